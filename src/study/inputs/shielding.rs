//! What stands between the sources and the receivers.

use std::sync::Arc;

use crate::acoustics::barrier::BarrierKind;
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::units::Feet;
use crate::base::log::FileLocation;
use crate::geometry::mosaic::Mosaic;
use crate::geometry::{Edge, Point, edges, ground};

/// The polygons in which rows of buildings shield receivers.
#[derive(Clone, Debug, Default)]
pub(crate) struct ShieldingZones {
    pub polygons: Arc<Mosaic>,
    /// One for each polygon.
    pub conditions: Vec<ShieldingCondition>,
}

impl ShieldingZones {
    pub(crate) fn at(&self, at: Point) -> Option<ShieldingCondition> {
        self.polygons.at(at).map(|zone| self.conditions[zone])
    }
}

/// A wall or a berm.
#[derive(Clone, Debug)]
pub(crate) struct Barrier {
    pub location: FileLocation,
    pub name: String,
    pub kind: BarrierKind,
    /// Above the ground. With `tops`, the mean along it.
    pub height: Feet,
    pub parts: Vec<Vec<Point>>,
    /// The elevation of the top at each point of each part, in feet, where Z values give it.
    pub tops: Option<Vec<Vec<f64>>>,
    /// The share of the sound that its faces absorb, in the octave bands from 63 to 8,000 Hz.
    pub absorption: [f64; 8],
}

impl Barrier {
    /// Its straight pieces.
    pub(crate) fn panels(&self) -> impl Iterator<Item = Edge> {
        self.parts.iter().flat_map(|part| edges(part))
    }

    /// On the ground.
    pub(crate) fn length_ft(&self) -> f64 {
        self.panels().map(|panel| ground::length(&panel)).sum()
    }
}
