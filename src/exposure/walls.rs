//! The lowest height at which a barrier brings the receptors behind it under a target.

use std::collections::BTreeSet;

use rayon::prelude::*;
use serde::Serialize;

use super::receptors::{listen, reported};
use crate::acoustics::units::Feet;
use crate::base::format::round;
use crate::geometry::bounds::Index;
use crate::geometry::{Edge, Point};
use crate::propagation::{Panel, SoundField};
use crate::study::inputs::Receptor;

/// A receptor that gains this much counts as benefited.
const BENEFIT_DB: f64 = 5.0;

#[derive(Debug, Serialize)]
pub(crate) struct Design {
    pub scenario: String,
    pub barrier: String,
    pub length_ft: f64,
    pub target: f64,
    /// Those whose straight line to the nearest track or source crosses the barrier.
    pub receptors_behind: usize,
    pub over_target_without: usize,
    /// `None` if no height up to the limit will do. The rest then tells of a barrier at the limit.
    pub height_ft: Option<u32>,
    pub over_target_with: usize,
    pub loudest_ldn: Option<f64>,
    pub benefited: usize,
    pub area_sq_ft: f64,
    pub area_per_benefited_sq_ft: Option<f64>,
}

/// For each barrier, the receptors whose straight line to the nearest track or source crosses it.
fn receptors_behind(field: &SoundField, receptors: &[Receptor]) -> Vec<Vec<Point>> {
    let barriers = &field.source_model.layout.barriers;
    let panels = barriers
        .iter()
        .enumerate()
        .flat_map(|(barrier, own)| own.panels().map(move |edge| Panel { edge, barrier }));
    let index = Index::new(panels.map(|panel| (panel.edge.bounds(), panel)));
    let sight = |receptor: &Receptor| {
        Some(Edge {
            a: receptor.at,
            b: field.position(field.nearest(receptor.at, None)?),
        })
    };
    let sights: Vec<Edge> = receptors.par_iter().filter_map(sight).collect();

    let mut behind = vec![Vec::new(); barriers.len()];
    for sight in sights {
        let crossed = index
            .touching(&sight.bounds())
            .filter(|panel| sight.crossing(&panel.edge).is_some());
        for barrier in crossed
            .map(|panel| panel.barrier)
            .collect::<BTreeSet<usize>>()
        {
            behind[barrier].push(sight.a);
        }
    }
    behind
}

/// Each barrier is sized by itself, with the others at their given heights.
pub(crate) fn size(
    field: &SoundField,
    receptors: &[Receptor],
    targets: &[f64],
    limit_ft: u32,
) -> Vec<Design> {
    let mut designs = Vec::new();
    for (index, behind) in receptors_behind(field, receptors).into_iter().enumerate() {
        let barrier = &field.source_model.layout.barriers[index];
        let levels = |feet: u32| {
            listen(field, &behind, |listener, at| {
                listener.heights[index] = Feet(feet.into());
                listener
                    .level_at(*at)
                    .and_then(|heard| reported(heard.energy))
                    .unwrap_or(0.0)
            })
        };
        let (without, length_ft, heights) =
            (levels(0), barrier.length_ft(), Vec::from_iter(0..=limit_ft));
        for target in targets {
            let over = |levels: &[f64]| levels.iter().filter(|level| *level >= target).count();
            // A higher barrier is never louder, so halving finds the lowest.
            let height_ft = heights
                .get(heights.partition_point(|feet| over(&levels(*feet)) > 0))
                .copied();
            let (with, area) = (
                levels(height_ft.unwrap_or(limit_ft)),
                length_ft * f64::from(height_ft.unwrap_or(limit_ft)),
            );
            let benefited = without
                .iter()
                .zip(&with)
                .filter(|(before, after)| *before - *after >= BENEFIT_DB)
                .count();
            designs.push(Design {
                scenario: field.source_model.name.clone(),
                barrier: barrier.name.clone(),
                length_ft: round(length_ft, 0),
                target: *target,
                receptors_behind: behind.len(),
                over_target_without: over(&without),
                height_ft,
                over_target_with: over(&with),
                loudest_ldn: with.iter().copied().reduce(f64::max),
                benefited,
                area_sq_ft: round(area, 0),
                area_per_benefited_sq_ft: (benefited > 0)
                    .then(|| round(area / benefited as f64, 0)),
            });
        }
    }
    designs
}
