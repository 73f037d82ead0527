//! What the levels would be if some crossings were a quiet zone.

use super::interface::{Propagation, ReceiverLevel};
use super::sources::silenced_horns::SilencedHorns;
use crate::acoustics::units::Energy;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, ground};

/// A field without the horns of some crossings. It is worked out from their horn zones alone.
pub(crate) struct QuietZoneTrial<'a> {
    propagation: &'a dyn Propagation,
    horns: SilencedHorns,
}

impl<'a> QuietZoneTrial<'a> {
    pub(super) fn new(propagation: &'a dyn Propagation, horns: SilencedHorns) -> Self {
        Self { propagation, horns }
    }

    /// The land in which the horns can decide whether the threshold is reached.
    pub(crate) fn bounds(&self, threshold: Energy) -> Bounds {
        let horn_zones = self.horns.bounds;
        if horn_zones.is_empty() {
            return horn_zones;
        }
        let reach = self.propagation.horn_reach(&self.horns, threshold);
        horn_zones.grown(reach.0 * ground::scale_at_most(&horn_zones))
    }

    /// Whether a receiver that now reaches the threshold would fall below it.
    pub(crate) fn frees(&self, at: Point, level: &ReceiverLevel, threshold: Energy) -> bool {
        self.propagation
            .falls_below_without(&self.horns, at, level, threshold)
    }
}
