//! `shape = "buffer"`: each point of track counts as an endless straight line, less the shielding
//! at its distance, and the loudest point governs. So a contour is the track widened by the
//! distance that its level carries.

mod contours;
mod loudest;
mod outline;
mod sampler;
mod terms;

use std::sync::Arc;

use contours::BufferedTile;
use loudest::BufferedReceiver;
use sampler::BufferedSampler;

use super::breakdown::Contribution;
use super::interface::{FallsBelow, LevelSampler, Propagation, ReceiverLevel, TileContours};
use super::sources::index::SourceIndex;
use super::sources::laws;
use super::sources::silenced_horns::SilencedHorns;
use crate::acoustics::units::{Energy, Feet};
use crate::geometry::bounds::Bounds;

pub(super) struct Buffered {
    sources: Arc<SourceIndex>,
}

impl Buffered {
    pub(super) fn new(sources: Arc<SourceIndex>) -> Self {
        Self { sources }
    }

    /// Whether a receiver that reaches the threshold would fall below it without some horns.
    fn falls_below_without(
        &self,
        horns: &SilencedHorns,
        level: &ReceiverLevel,
        threshold: Energy,
    ) -> bool {
        let at = level.receiver.at;
        let governing_span = self.sources.tree.elements[level.governing.element].span;
        if horns.spans.binary_search(&governing_span).is_err() {
            return false;
        }
        let receiver = BufferedReceiver::new(&self.sources.model, at);
        let in_horn_zones = receiver.loudest_above(&horns.after, threshold.0);
        let elsewhere = || receiver.loudest_except(&self.sources, threshold.0, &horns.spans);
        in_horn_zones.is_none() && elsewhere().is_none()
    }
}

impl Propagation for Buffered {
    fn sampler(&self) -> Box<dyn LevelSampler + '_> {
        Box::new(BufferedSampler::new(&self.sources))
    }

    fn contributions(&self, level: &ReceiverLevel) -> Vec<Contribution> {
        terms::contributions(&self.sources, level)
    }

    fn may_reach(&self, bounds: &Bounds, threshold: Energy) -> bool {
        let carries = self.sources.carries_to(bounds, threshold);
        let mut is_reached = false;
        self.sources.tree.walk(|id, node| {
            let enters = !is_reached && carries(node);
            is_reached |= enters && id.is_leaf();
            enters
        });
        is_reached
    }

    fn tile(&self, bounds: Bounds, lowest: Energy) -> Box<dyn TileContours + '_> {
        Box::new(BufferedTile::new(&self.sources, bounds, lowest))
    }

    fn horn_reach(&self, horns: &SilencedHorns, threshold: Energy) -> Feet {
        let envelope = &self.sources.model.laws.envelope;
        laws::reach(
            |squared| f64::from(horns.peak) * envelope.at(squared),
            threshold.0,
        )
    }

    fn without_horns(&self, horns: Arc<SilencedHorns>) -> FallsBelow<'_> {
        Box::new(move |level, threshold| self.falls_below_without(&horns, level, threshold))
    }
}
