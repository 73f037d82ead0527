//! The lowest height at which a barrier brings the receptors behind it under a target.

use std::collections::BTreeSet;

use rayon::prelude::*;
use serde::Serialize;
use typed_index_collections::TiVec;

use super::sampling::sample_each;
use super::stored_level::reported_level;
use crate::acoustics::units::Feet;
use crate::base::format::round;
use crate::geometry::Edge;
use crate::geometry::bounds::Index;
use crate::propagation::{Panel, SoundField};
use crate::study::ids::BarrierId;
use crate::study::inputs::{Receiver, Receptor};

/// A receptor with at least this insertion loss counts as benefited.
const BENEFIT_DB: f64 = 5.0;

/// One barrier, sized for one target. The names of the fields are those of `walls --json`.
#[derive(Debug, Serialize)]
pub(crate) struct BarrierDesign {
    pub scenario: String,
    pub barrier: String,
    pub length_ft: f64,
    /// The Ldn to get under, in dBA.
    pub target: f64,
    /// Those whose straight line to the nearest track or source crosses the barrier.
    pub receptors_behind: usize,
    /// Of those, how many are at or above the target without the barrier.
    pub over_target_without: usize,
    /// `None` if no height up to the limit will do. The rest then tells of a barrier at the limit.
    pub height_ft: Option<u32>,
    pub over_target_with: usize,
    pub loudest_ldn: Option<f64>,
    pub benefited: usize,
    pub area_sq_ft: f64,
    pub area_per_benefited_sq_ft: Option<f64>,
}

/// Sizes each barrier for each target Ldn, in whole feet up to `limit_ft`.
///
/// Each barrier is sized by itself, with the others at their given heights.
pub(crate) fn size_barriers(
    field: &SoundField,
    receptors: &[Receptor],
    targets: &[f64],
    limit_ft: u32,
) -> Vec<BarrierDesign> {
    let mut designs = Vec::new();
    for (barrier, receivers) in receivers_behind_barriers(field, receptors).into_iter_enumerated() {
        let trial = BarrierTrial {
            field,
            barrier,
            receivers,
            limit_ft,
        };
        let levels_without = trial.levels_at_height(0);
        for &target in targets {
            designs.push(trial.design(target, &levels_without));
        }
    }
    designs
}

/// For each barrier, the receptors whose line of sight to the nearest track or source crosses it.
fn receivers_behind_barriers(
    field: &SoundField,
    receptors: &[Receptor],
) -> TiVec<BarrierId, Vec<Receiver>> {
    let barriers = field.source_model().barriers();
    let panels = barriers.iter_enumerated().flat_map(|(id, barrier)| {
        barrier
            .panels()
            .map(move |edge| Panel { edge, barrier: id })
    });
    let panel_index = Index::new(panels.map(|panel| (panel.edge.bounds(), panel)));

    let line_of_sight = |receptor: &Receptor| {
        let source = field.nearest_source(receptor.at)?;
        let line = Edge {
            a: receptor.at,
            b: field.position(source),
        };
        Some((receptor.receiver(), line))
    };
    let lines_of_sight: Vec<(Receiver, Edge)> =
        receptors.par_iter().filter_map(line_of_sight).collect();

    let mut behind: TiVec<BarrierId, _> = vec![Vec::new(); barriers.len()].into();
    for (receiver, line) in lines_of_sight {
        let crossed: BTreeSet<BarrierId> = panel_index
            .touching(&line.bounds())
            .filter(|panel| line.crossing(&panel.edge).is_some())
            .map(|panel| panel.barrier)
            .collect();
        for barrier in crossed {
            behind[barrier].push(receiver);
        }
    }
    behind
}

/// One barrier whose height is varied, and the receivers behind it.
struct BarrierTrial<'a> {
    field: &'a SoundField,
    barrier: BarrierId,
    receivers: Vec<Receiver>,
    limit_ft: u32,
}

impl BarrierTrial<'_> {
    /// The Ldn at each receiver in dBA, or zero for silence.
    fn levels_at_height(&self, height_ft: u32) -> Vec<f64> {
        sample_each(self.field, &self.receivers, |sampler, &receiver| {
            sampler.set_barrier_height(self.barrier, Feet(height_ft.into()));
            let level = sampler.level_for(receiver);
            let ldn = level.and_then(|level| reported_level(level.total));
            ldn.unwrap_or(0.0)
        })
    }

    /// The least height that brings every receiver under `target`, if one within the limit does.
    fn lowest_height_ft(&self, target: f64) -> Option<u32> {
        let is_too_low =
            |&height_ft: &u32| count_over(&self.levels_at_height(height_ft), target) > 0;

        // A higher barrier is never louder, so halving finds the lowest.
        let heights_ft = Vec::from_iter(0..=self.limit_ft);
        let lowest = heights_ft.partition_point(is_too_low);
        heights_ft.get(lowest).copied()
    }

    fn design(&self, target: f64, levels_without: &[f64]) -> BarrierDesign {
        let source_model = self.field.source_model();
        let barrier = &source_model.barriers()[self.barrier];

        let height_ft = self.lowest_height_ft(target);
        let built_height_ft = height_ft.unwrap_or(self.limit_ft);
        let length_ft = barrier.length_ft();
        let area_sq_ft = length_ft * f64::from(built_height_ft);

        let levels_with = self.levels_at_height(built_height_ft);
        let insertion_losses = levels_without
            .iter()
            .zip(&levels_with)
            .map(|(without, with)| without - with);
        let benefited = insertion_losses.filter(|&loss| loss >= BENEFIT_DB).count();
        let area_per_benefited = (benefited > 0).then(|| area_sq_ft / benefited as f64);

        BarrierDesign {
            scenario: source_model.name().to_owned(),
            barrier: barrier.name.clone(),
            length_ft: round(length_ft, 0),
            target,
            receptors_behind: self.receivers.len(),
            over_target_without: count_over(levels_without, target),
            height_ft,
            over_target_with: count_over(&levels_with, target),
            loudest_ldn: levels_with.iter().copied().reduce(f64::max),
            benefited,
            area_sq_ft: round(area_sq_ft, 0),
            area_per_benefited_sq_ft: area_per_benefited.map(|area| round(area, 0)),
        }
    }
}

/// How many levels are at or above a target.
fn count_over(levels: &[f64], target: f64) -> usize {
    levels.iter().filter(|&&level| level >= target).count()
}
