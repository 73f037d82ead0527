//! Groups of crossings whose horn zones overlap. Silencing only one of them may gain little.

use pathfinding::prelude::connected_components;
use rustc_hash::FxHashMap;

use crate::propagation::SourceModel;
use crate::study::ids::{AlignmentId, CrossingId};

/// Mileposts are put in order to a ten-thousandth of a mile.
const MILEPOST_STEPS_PER_MILE: f64 = 1e4;

/// The groups of two or more crossings. They and their members are in order along the track.
pub(super) fn horn_groups(source_model: &SourceModel) -> Vec<Vec<CrossingId>> {
    let neighbours = overlapping_neighbours(source_model);
    let members: Vec<CrossingId> = neighbours.keys().copied().collect();
    let components = connected_components(&members, |crossing| neighbours[crossing].clone());

    let track_order = |&id: &CrossingId| {
        let crossing = &source_model.horns().crossings[id];
        let milepost = (MILEPOST_STEPS_PER_MILE * crossing.milepost.unwrap_or(0.0)) as i64;
        (crossing.sub_segment, milepost, id)
    };
    let mut groups: Vec<Vec<CrossingId>> = components.into_iter().map(Vec::from_iter).collect();
    for group in &mut groups {
        group.sort_by_key(track_order);
    }
    groups.sort_by_key(|group| track_order(&group[0]));
    groups
}

/// For each crossing that has any, the adjacent crossings whose horn zones overlap its own.
fn overlapping_neighbours(source_model: &SourceModel) -> FxHashMap<CrossingId, Vec<CrossingId>> {
    let mut neighbours: FxHashMap<CrossingId, Vec<CrossingId>> = FxHashMap::default();

    for (alignment, points) in source_model.horns().points.iter_enumerated() {
        for (first, second) in points.iter().zip(points.iter().skip(1)) {
            let midway = (first.along + second.along) / 2.0;
            let zone_ft = longest_horn_zone_ft(source_model, alignment, midway);
            let zones_overlap = second.along - first.along < 2.0 * zone_ft;

            if zones_overlap && first.crossing != second.crossing {
                let mut link = |from, to| neighbours.entry(from).or_default().push(to);
                link(first.crossing, second.crossing);
                link(second.crossing, first.crossing);
            }
        }
    }
    neighbours
}

/// Among the trains that pass a place on an alignment. Zero if none has a horn.
fn longest_horn_zone_ft(source_model: &SourceModel, alignment: AlignmentId, along: f64) -> f64 {
    let Some(stretch) = source_model.track().stretch_near(alignment, along, 0.0) else {
        return 0.0;
    };

    stretch
        .operations
        .iter()
        .filter_map(|&operation| source_model.emission(operation).horn.as_ref())
        .map(|horn| horn.zone.0)
        .fold(0.0, f64::max)
}
