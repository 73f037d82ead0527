//! How many receptors would leave a contour if a crossing, or a group of them, were silent.

use pathfinding::prelude::connected_components;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::receptors::{ReceptorLevels, listen};
use crate::acoustics::units::Decibels;
use crate::geometry::bounds::Bounds;
use crate::propagation::SoundField;
use crate::propagation::silence::QuietZoneTrial;

const CELL_FT: f64 = 2_048.0;

/// One sounding crossing, or all of those whose horn zones overlap.
#[derive(Debug)]
pub(crate) struct QuietZoneCandidate {
    pub crossings: Vec<usize>,
    /// Their IDs, as one text.
    pub ids: String,
    /// The group that it is or belongs to, numbered from 1 along the track.
    pub group: Option<usize>,
    /// For each level, the receptors freed, and its rank among single crossings or among groups.
    pub freed: Vec<(u32, u32)>,
}

impl QuietZoneCandidate {
    pub(crate) fn is_group(&self) -> bool {
        self.crossings.len() > 1
    }
}

/// The groups of two or more crossings whose horn zones overlap.
fn groups(field: &SoundField) -> Vec<Vec<usize>> {
    let (laid, mut neighbours) = (
        &field.source_model.layout,
        FxHashMap::<usize, Vec<usize>>::default(),
    );
    for (path, pair) in laid
        .horns
        .points
        .iter()
        .enumerate()
        .flat_map(|(path, sites)| sites.windows(2).map(move |pair| (path, pair)))
    {
        let rows = laid
            .track
            .stretch_near(path, (pair[0].along + pair[1].along) / 2.0, 0.0)
            .map_or(&[][..], |stretch| &stretch.operations);
        let zone = rows
            .iter()
            .filter_map(|row| field.source_model.emissions[*row].horn.as_ref())
            .map(|horn| horn.zone.0)
            .fold(0.0, f64::max);
        if pair[1].along - pair[0].along < 2.0 * zone && pair[0].crossing != pair[1].crossing {
            [(0, 1), (1, 0)].into_iter().for_each(|(a, b)| {
                neighbours
                    .entry(pair[a].crossing)
                    .or_default()
                    .push(pair[b].crossing)
            });
        }
    }
    let members: Vec<usize> = neighbours.keys().copied().collect();
    let order = |i: &usize| {
        (
            laid.horns.crossings[*i].sub_segment,
            (1e4 * laid.horns.crossings[*i].milepost.unwrap_or(0.0)) as i64,
            *i,
        )
    };
    let mut groups: Vec<Vec<usize>> = connected_components(&members, |i| neighbours[i].clone())
        .into_iter()
        .map(Vec::from_iter)
        .collect();
    groups.iter_mut().for_each(|group| group.sort_by_key(order));
    groups.sort_by_key(|group| order(&group[0]));
    groups
}

/// Single crossings in their order, then the groups.
pub(crate) fn rank(
    field: &SoundField,
    audience: &ReceptorLevels,
    scenario: usize,
    levels: &[f64],
) -> Vec<QuietZoneCandidate> {
    let (horns, hearings) = (&field.source_model.layout.horns, &audience.levels[scenario]);
    let mut sites = vec![Vec::new(); horns.crossings.len()];
    horns.points.iter().enumerate().for_each(|(path, all)| {
        all.iter()
            .for_each(|site| sites[site.crossing].push((path, site.along)))
    });
    let inside: Vec<usize> = (0..hearings.len())
        .filter(|i| !horns.crossings.is_empty() && hearings[*i].reaches(levels[0]))
        .collect();
    let heard = listen(field, &inside, |listener, i| {
        listener.level_at(audience.receptors[*i].at)
    });
    let mut cells = FxHashMap::<[i32; 2], Vec<usize>>::default();
    inside.iter().enumerate().for_each(|(slot, i)| {
        cells
            .entry(Bounds::cell_of(audience.receptors[*i].at, CELL_FT))
            .or_default()
            .push(slot)
    });

    let (groups, mut group_of) = (groups(field), vec![None; sites.len()]);
    (1..).zip(&groups).for_each(|(number, group)| {
        group
            .iter()
            .for_each(|crossing| group_of[*crossing] = Some(number))
    });
    let remedy = |crossings: Vec<usize>| {
        let silence = QuietZoneTrial::new(
            field,
            &crossings,
            &crossings
                .iter()
                .flat_map(|i| sites[*i].iter().copied())
                .collect::<Vec<_>>(),
        );
        let freed = |level: &f64| {
            // Levels are counted as they are written, so the edge lies half a thousandth lower.
            let threshold = Decibels(level - 0.000_5).energy();
            let (bounds, frees) = (silence.bounds(threshold), silence.frees(threshold));
            let near = (!bounds.is_empty())
                .then(|| bounds.cells(CELL_FT))
                .into_iter()
                .flatten()
                .filter_map(|cell| cells.get(&cell))
                .flatten();
            let is_freed = |slot: &&usize| {
                hearings[inside[**slot]].reaches(*level)
                    && heard[**slot]
                        .is_some_and(|heard| frees(audience.receptors[inside[**slot]].at, &heard))
            };
            (near.filter(is_freed).count() as u32, 0)
        };
        let ids = crossings
            .iter()
            .map(|i| horns.crossings[*i].crossing.id.as_str())
            .collect::<Vec<_>>()
            .join(", ");
        QuietZoneCandidate {
            freed: levels.iter().map(freed).collect(),
            ids,
            group: group_of[crossings[0]],
            crossings,
        }
    };
    let singles = (0..sites.len())
        .filter(|i| !sites[*i].is_empty())
        .map(|i| vec![i]);
    let mut remedies: Vec<QuietZoneCandidate> = singles
        .chain(groups)
        .collect::<Vec<_>>()
        .into_par_iter()
        .map(remedy)
        .collect();
    for alike in remedies.chunk_by_mut(|a, b| a.is_group() == b.is_group()) {
        for level in 0..levels.len() {
            let mut all: Vec<u32> = alike.iter().map(|remedy| remedy.freed[level].0).collect();
            all.sort_unstable_by(|a, b| b.cmp(a));
            alike.iter_mut().for_each(|remedy| {
                remedy.freed[level].1 =
                    1 + all.partition_point(|more| *more > remedy.freed[level].0) as u32
            });
        }
    }
    remedies
}
