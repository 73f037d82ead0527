//! Stationary sources, and those that move about a yard.

use crate::acoustics::emitter::Emitter;
use crate::acoustics::iso9613::voice::{Spectrum, Voice};
use crate::acoustics::stationary::SourceKind;
use crate::acoustics::train::{EventCounts, Metric};
use crate::acoustics::units::{Decibels, Feet};
use crate::base::log::FileLocation;
use crate::geometry::Point;

/// A source that is not a train on the line.
#[derive(Clone, Debug)]
pub(crate) struct FixedSource {
    pub location: FileLocation,
    pub name: String,
    pub kind: SourceKind,
    pub emitter: Emitter,
    /// Its own, or the stand-in for its kind.
    pub spectrum: Spectrum,
    /// Events, or hours.
    pub counts: EventCounts,
    /// Whether `counts` are hours of running, and not events.
    pub timed: bool,
    /// One point, or a line.
    pub points: Vec<Point>,
}

impl FixedSource {
    pub(crate) fn voice(&self) -> Voice {
        Voice {
            height: self.emitter.height,
            spectrum: self.spectrum,
        }
    }

    /// `None` for a source that is counted in hours.
    pub(crate) fn events(&self) -> Option<EventCounts> {
        (!self.timed).then_some(self.counts)
    }

    /// `None` for a source that is counted in events.
    pub(crate) fn minutes(&self) -> Option<EventCounts> {
        self.timed.then(|| self.counts.times(60.0))
    }

    /// In dBA. `None` for a source that never runs.
    pub(crate) fn ldn_100ft(&self) -> Option<f64> {
        let energy = self.emitter.sel(Feet(100.0)).energy() * self.counts.weight(Metric::Ldn);
        Decibels::audible(energy).map(|level| level.0)
    }
}
