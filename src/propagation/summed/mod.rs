//! `shape = "summed"`: the energy of every foot of track and of every source is added up.
//!
//! `integral` is the plain sum, element by element. To make it fast, `cell_tree` divides the land
//! into square cells, and `lumping` decides for each which far sources may count as points and
//! planes. docs/methods/error-bound.md has the argument, with a drawing.

mod cell;
mod cell_tree;
mod contours;
mod integral;
mod lumping;
mod margin;
mod quadrature;
mod sampler;
mod screened;
mod strip;
mod terms;
mod tolerances;

use std::sync::Arc;

use contours::SummedTile;
use integral::{SummedReceiver, upper_bound};
use sampler::SummedSampler;

use super::breakdown::Contribution;
use super::interface::{FallsBelow, LevelSampler, Propagation, ReceiverLevel, TileContours};
use super::sources::index::SourceIndex;
use super::sources::laws;
use super::sources::silenced_horns::SilencedHorns;
use super::sources::tree::EquivalentSource;
use crate::acoustics::units::{Energy, Feet};
use crate::geometry::bounds::Bounds;
use crate::geometry::ground;

/// A change of less than this share of the energy, 0.004 dB, is taken to move no receptor.
const NEGLIGIBLE_CHANGE: f64 = 0.001;

pub(super) struct Summed {
    sources: Arc<SourceIndex>,
}

impl Summed {
    pub(super) fn new(sources: Arc<SourceIndex>) -> Self {
        Self { sources }
    }

    /// The most energy that some horn zones bring, at a squared distance from their rectangle.
    fn most_from(&self, horns: &SilencedHorns, squared: f64) -> f64 {
        let kernels = &self.sources.model.laws.kernels;
        let energy =
            |source: &EquivalentSource| source.power * kernels[source.law].energy.at(squared);
        horns.equivalent_sources.iter().map(energy).sum()
    }

    /// Whether a receiver that reaches the threshold would fall below it without some horns.
    fn falls_below_without(
        &self,
        horns: &SilencedHorns,
        level: &ReceiverLevel,
        threshold: Energy,
    ) -> bool {
        let at = level.receiver.at;
        let gap_squared = horns.bounds.gap_squared(&Bounds::at(at)) / ground::scale(at).powi(2);
        if level.total.0 - self.most_from(horns, gap_squared) >= threshold.0 {
            return false;
        }
        let model = &self.sources.model;
        let receiver = SummedReceiver {
            at,
            shielding_factor: model.shielding_factor(level.condition, level.nearest.distance),
            barrier_heights: &model.barrier_index.heights,
        };
        let before = receiver.sum_every_element(&horns.before).energy;
        let after = receiver.sum_every_element(&horns.after).energy;
        level.total.0 - before + after < threshold.0
    }
}

impl Propagation for Summed {
    fn sampler(&self) -> Box<dyn LevelSampler + '_> {
        Box::new(SummedSampler::new(&self.sources))
    }

    fn contributions(&self, level: &ReceiverLevel) -> Vec<Contribution> {
        terms::contributions(&self.sources, level)
    }

    fn may_reach(&self, bounds: &Bounds, threshold: Energy) -> bool {
        upper_bound(&self.sources, bounds, 0.0, threshold.0) >= threshold.0
    }

    fn tile(&self, bounds: Bounds, lowest: Energy) -> Box<dyn TileContours + '_> {
        Box::new(SummedTile::new(&self.sources, bounds, lowest))
    }

    fn horn_reach(&self, horns: &SilencedHorns, threshold: Energy) -> Feet {
        laws::reach(
            |squared| self.most_from(horns, squared),
            threshold.0 * NEGLIGIBLE_CHANGE,
        )
    }

    fn without_horns(&self, horns: Arc<SilencedHorns>) -> FallsBelow<'_> {
        Box::new(move |level, threshold| self.falls_below_without(&horns, level, threshold))
    }
}
