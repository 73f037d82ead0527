//! What the levels would be if some crossings were a quiet zone.

use std::sync::Arc;

use super::interface::{FallsBelow, Propagation, ReceiverLevel};
use super::sources::silenced_horns::SilencedHorns;
use crate::acoustics::units::Energy;
use crate::geometry::bounds::Bounds;
use crate::geometry::ground;

/// A field without the horns of some crossings.
pub(crate) struct QuietZoneTrial<'a> {
    propagation: &'a dyn Propagation,
    horns: Arc<SilencedHorns>,
    falls_below: FallsBelow<'a>,
}

impl<'a> QuietZoneTrial<'a> {
    pub(super) fn new(propagation: &'a dyn Propagation, horns: SilencedHorns) -> Self {
        let horns = Arc::new(horns);
        Self {
            propagation,
            falls_below: propagation.without_horns(horns.clone()),
            horns,
        }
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
    pub(crate) fn frees(&self, level: &ReceiverLevel, threshold: Energy) -> bool {
        (self.falls_below)(level, threshold)
    }
}
