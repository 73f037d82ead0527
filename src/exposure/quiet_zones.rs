//! How many receptors would leave a contour if a crossing, or a group of them, were a quiet zone.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use typed_index_collections::{TiSlice, TiVec};

use super::horn_groups::horn_groups;
use super::receptor_levels::ReceptorLevels;
use super::sampling::sample_each;
use crate::acoustics::units::{Decibels, Energy};
use crate::base::id::id_types;
use crate::geometry::bounds::Bounds;
use crate::propagation::{QuietZoneTrial, ReceiverLevel, SoundField, TrackPosition};
use crate::study::ids::{CrossingId, LevelId, ReceptorId, ScenarioId};
use crate::track::horns::HornZones;

/// The side of the grid cells by which receptors are looked up.
const CELL_FT: f64 = 2_048.0;
/// Levels are counted as they are written, so a contour's edge lies half a thousandth lower.
const ROUNDING_DB: f64 = 0.000_5;

/// One crossing at which horns sound, or all of those whose horn zones overlap.
#[derive(Debug)]
pub(crate) struct QuietZoneCandidate {
    pub crossings: Vec<CrossingId>,
    /// What the inventory calls them, as one text.
    pub inventory_ids: String,
    /// The group that it is or belongs to, numbered from 1 along the track.
    pub group_number: Option<u32>,
    pub benefits: TiVec<LevelId, QuietZoneBenefit>,
}

impl QuietZoneCandidate {
    pub(crate) fn is_group(&self) -> bool {
        self.crossings.len() > 1
    }
}

/// What a quiet zone would gain at one contour level.
#[derive(Clone, Copy, Debug)]
pub(crate) struct QuietZoneBenefit {
    /// The receptors that would leave the contour.
    pub receptors_freed: u32,
    /// From 1, among single crossings or among groups. Equals share a rank.
    pub rank: u32,
}

/// Tries every candidate. Returns the single crossings in their order, then the groups.
pub(super) fn rank_quiet_zones(
    field: &SoundField,
    receptor_levels: &ReceptorLevels,
    scenario: ScenarioId,
    levels: &TiSlice<LevelId, f64>,
) -> Vec<QuietZoneCandidate> {
    let horns = field.source_model().horns();
    if horns.crossings.is_empty() {
        return Vec::new();
    }

    let exposed = ExposedReceptors::new(field, receptor_levels, scenario, levels[LevelId::LOWEST]);
    let positions = horn_positions(horns);
    let groups = horn_groups(field.source_model());
    let group_numbers = number_groups(&groups, horns.crossings.len());

    let try_candidate = |crossings: Vec<CrossingId>| {
        let silenced: Vec<TrackPosition> = crossings
            .iter()
            .flat_map(|&crossing| positions[crossing].iter().copied())
            .collect();
        let trial = field.quiet_zone_trial(&crossings, &silenced);
        let unranked_benefit = |&level: &f64| QuietZoneBenefit {
            receptors_freed: exposed.count_freed(&trial, level),
            rank: 0,
        };

        QuietZoneCandidate {
            benefits: levels.iter().map(unranked_benefit).collect(),
            inventory_ids: inventory_ids(horns, &crossings),
            group_number: group_numbers[crossings[0]],
            crossings,
        }
    };

    let sounding = positions.keys().filter(|&id| !positions[id].is_empty());
    let zones: Vec<Vec<CrossingId>> = sounding.map(|id| vec![id]).chain(groups).collect();
    let mut candidates: Vec<QuietZoneCandidate> =
        zones.into_par_iter().map(try_candidate).collect();

    for rivals in candidates.chunk_by_mut(|a, b| a.is_group() == b.is_group()) {
        for level in levels.keys() {
            assign_ranks(rivals, level);
        }
    }
    candidates
}

/// For each crossing, the places on the track at which horns sound for it.
fn horn_positions(horns: &HornZones) -> TiVec<CrossingId, Vec<TrackPosition>> {
    let mut positions: TiVec<CrossingId, _> = vec![Vec::new(); horns.crossings.len()].into();
    for (alignment, points) in horns.points.iter_enumerated() {
        for point in points {
            positions[point.crossing].push(TrackPosition {
                alignment,
                along: point.along,
            });
        }
    }
    positions
}

/// For each crossing, the number of its group, from 1.
fn number_groups(
    groups: &[Vec<CrossingId>],
    crossing_count: usize,
) -> TiVec<CrossingId, Option<u32>> {
    let mut numbers = TiVec::from(vec![None; crossing_count]);
    for (number, group) in (1..).zip(groups) {
        for &crossing in group {
            numbers[crossing] = Some(number);
        }
    }
    numbers
}

fn inventory_ids(horns: &HornZones, crossings: &[CrossingId]) -> String {
    let ids: Vec<&str> = crossings
        .iter()
        .map(|&id| horns.crossings[id].crossing.id.as_str())
        .collect();
    ids.join(", ")
}

/// Ranks candidates by the receptors that they free at one level, most first.
fn assign_ranks(candidates: &mut [QuietZoneCandidate], level: LevelId) {
    let mut most_first: Vec<u32> = candidates
        .iter()
        .map(|candidate| candidate.benefits[level].receptors_freed)
        .collect();
    most_first.sort_unstable_by(|a, b| b.cmp(a));

    for candidate in candidates {
        let benefit = &mut candidate.benefits[level];
        let better = most_first.partition_point(|&freed| freed > benefit.receptors_freed);
        benefit.rank = 1 + better as u32;
    }
}

id_types! {
    /// One of the [`ExposedReceptors`].
    ExposedId,
}

/// The receptors inside the lowest contour of one scenario, to be looked up by place.
struct ExposedReceptors<'a> {
    receptor_levels: &'a ReceptorLevels,
    scenario: ScenarioId,
    receptors: TiVec<ExposedId, ReceptorId>,
    /// In full, since a trial needs more than is stored for every receptor.
    levels: TiVec<ExposedId, Option<ReceiverLevel>>,
    by_cell: FxHashMap<[i32; 2], Vec<ExposedId>>,
}

impl<'a> ExposedReceptors<'a> {
    fn new(
        field: &SoundField,
        receptor_levels: &'a ReceptorLevels,
        scenario: ScenarioId,
        lowest_level: f64,
    ) -> Self {
        let position = |receptor: ReceptorId| receptor_levels.receptors()[receptor].at;
        let receptors: TiVec<ExposedId, ReceptorId> =
            receptor_levels.reaching(scenario, lowest_level).into();
        let levels = sample_each(field, &receptors.raw, |sampler, &receptor| {
            sampler.level_for(receptor_levels.receptors()[receptor].receiver())
        });

        let mut by_cell: FxHashMap<[i32; 2], Vec<ExposedId>> = FxHashMap::default();
        for (id, &receptor) in receptors.iter_enumerated() {
            let cell = Bounds::cell_of(position(receptor), CELL_FT);
            by_cell.entry(cell).or_default().push(id);
        }

        Self {
            receptor_levels,
            scenario,
            receptors,
            levels: levels.into(),
            by_cell,
        }
    }

    /// How many are at or above `level`, in dBA, and would fall below it in a trial.
    fn count_freed(&self, trial: &QuietZoneTrial<'_>, level: f64) -> u32 {
        let threshold = Energy::of(Decibels(level - ROUNDING_DB));
        let bounds = trial.bounds(threshold);
        if bounds.is_empty() {
            return 0;
        }

        let is_freed = |&id: &ExposedId| {
            let receptor = self.receptors[id];
            let stored = self.receptor_levels.level(self.scenario, receptor);
            if !stored.reaches(level) {
                return false;
            }

            self.levels[id].is_some_and(|before| trial.frees(&before, threshold))
        };

        let cells = bounds.cells(CELL_FT);
        let nearby = cells.filter_map(|cell| self.by_cell.get(&cell)).flatten();
        nearby.copied().filter(is_freed).count() as u32
    }
}
