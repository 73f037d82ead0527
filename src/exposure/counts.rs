//! The land, receptors and people inside each contour, by sub-segment and in total.

use typed_index_collections::{TiSlice, TiVec};

use super::census_shares::CensusShare;
use super::receptor_levels::ReceptorLevels;
use crate::acoustics::units::SQUARE_FEET_PER_ACRE;
use crate::propagation::ContourPiece;
use crate::study::ids::{LevelId, ScenarioId, SubSegmentId};
use crate::study::inputs::{Census, CensusCounts, POPULATION, Receptor, ReceptorKind};

/// What lies at or above one level, under one sub-segment or under all.
#[derive(Clone, Debug, Default)]
pub(crate) struct ContourCount {
    pub acres: f64,
    /// `None` if the study has no receptors.
    receptors_by_kind: Option<[u32; ReceptorKind::COUNT]>,
    dwelling_units: f64,
    /// Empty if the study has no census.
    census_counts: CensusCounts,
    /// In square feet of the plane.
    area: f64,
    /// The part of `area` whose population is known.
    covered_area: f64,
}

impl ContourCount {
    /// The count of a contour with nothing inside.
    fn empty(census: Option<&Census>, has_receptors: bool) -> Self {
        Self {
            receptors_by_kind: has_receptors.then_some([0; ReceptorKind::COUNT]),
            census_counts: census.map(empty_census_counts).unwrap_or_default(),
            ..Self::default()
        }
    }

    /// Of every kind. `None` if the study has no receptors.
    pub(crate) fn receptors(&self) -> Option<u32> {
        Some(self.receptors_by_kind?.iter().sum())
    }

    pub(crate) fn receptors_of_kind(&self, kind: ReceptorKind) -> Option<u32> {
        Some(self.receptors_by_kind?[kind as usize])
    }

    /// Of the receptors, not of the census.
    pub(crate) fn dwelling_units(&self) -> Option<f64> {
        let has_receptors = self.receptors_by_kind.is_some();
        has_receptors.then_some(self.dwelling_units)
    }

    /// The share of the contour for which the population is known. Over 1 where polygons overlap.
    pub(crate) fn census_cover(&self) -> Option<f64> {
        let is_defined = !self.census_counts.is_empty() && self.area > 0.0;
        is_defined.then(|| self.covered_area / self.area)
    }

    /// People, housing units or a carried column. `None` if the column is blank, or the census
    /// covers none of the contour.
    pub(crate) fn census_count(&self, column: usize) -> Option<f64> {
        let count = *self.census_counts.get(column)?;
        let is_covered = self.census_cover() != Some(0.0) || count > 0.0;
        (!count.is_nan() && is_covered).then_some(count)
    }

    pub(crate) fn population(&self) -> Option<f64> {
        self.census_count(POPULATION)
    }

    fn add(&mut self, other: &Self) {
        if let (Some(sums), Some(more)) = (&mut self.receptors_by_kind, other.receptors_by_kind) {
            for (sum, more) in sums.iter_mut().zip(more) {
                *sum += more;
            }
        }
        for (sum, more) in self.census_counts.iter_mut().zip(&other.census_counts) {
            *sum += more;
        }

        self.acres += other.acres;
        self.dwelling_units += other.dwelling_units;
        self.area += other.area;
        self.covered_area += other.covered_area;
    }

    fn add_land(&mut self, piece: &ContourPiece) {
        self.acres += piece.area.ground_area() / SQUARE_FEET_PER_ACRE;
        self.area += piece.area.plane_area();
    }

    fn add_census_share(&mut self, share: &CensusShare, whole_unit: &CensusCounts) {
        if !whole_unit[POPULATION].is_nan() {
            self.covered_area += share.area;
        }

        for (sum, whole) in self.census_counts.iter_mut().zip(whole_unit) {
            // A blank adds nothing, and is warned of.
            if !whole.is_nan() {
                *sum += whole * share.share;
            }
        }
    }

    fn add_receptor(&mut self, receptor: &Receptor) {
        if let Some(by_kind) = &mut self.receptors_by_kind {
            by_kind[receptor.kind as usize] += 1;
        }
        if receptor.kind.is_residential() {
            self.dwelling_units += f64::from(receptor.units);
        }
    }
}

/// Zeros, but a column that is blank all along the track is unknown even where nothing lies inside.
fn empty_census_counts(census: &Census) -> CensusCounts {
    let is_known = |column: usize| {
        if census.units.is_empty() {
            return column == POPULATION;
        }
        let mut counts = census.units.iter().map(|unit| unit.counts[column]);
        counts.any(|count| !count.is_nan())
    };

    (0..census.has_column.len())
        .map(|column| if is_known(column) { 0.0 } else { f64::NAN })
        .collect()
}

/// What lies at or above one level.
#[derive(Clone, Debug)]
pub(crate) struct LevelCounts {
    pub by_sub_segment: TiVec<SubSegmentId, ContourCount>,
    pub total: ContourCount,
}

impl LevelCounts {
    fn new(by_sub_segment: TiVec<SubSegmentId, ContourCount>) -> Self {
        let mut parts = by_sub_segment.iter();
        let mut total = parts.next().cloned().unwrap_or_default();
        for part in parts {
            total.add(part);
        }

        Self {
            by_sub_segment,
            total,
        }
    }
}

/// Adds up what is inside the contours of one scenario.
pub(super) struct ContourCounter {
    counts: TiVec<LevelId, TiVec<SubSegmentId, ContourCount>>,
}

impl ContourCounter {
    pub(super) fn new(
        level_count: usize,
        sub_segment_count: usize,
        census: Option<&Census>,
        has_receptors: bool,
    ) -> Self {
        let empty = ContourCount::empty(census, has_receptors);
        let by_sub_segment = TiVec::from(vec![empty; sub_segment_count]);
        Self {
            counts: TiVec::from(vec![by_sub_segment; level_count]),
        }
    }

    pub(super) fn add_land(&mut self, pieces: &[ContourPiece]) {
        for piece in pieces {
            self.counts[piece.level][piece.sub_segment].add_land(piece);
        }
    }

    pub(super) fn add_people(&mut self, shares: &[CensusShare], census: &Census) {
        for share in shares {
            let count = &mut self.counts[share.level][share.sub_segment];
            count.add_census_share(share, &census.units[share.unit].counts);
        }
    }

    /// A receptor is inside a contour when its own level reaches the contour's.
    pub(super) fn add_receptors(
        &mut self,
        receptor_levels: &ReceptorLevels,
        scenario: ScenarioId,
        levels: &TiSlice<LevelId, f64>,
    ) {
        for (receptor, receptor_level) in receptor_levels.in_scenario(scenario) {
            for (level, &ldn) in levels.iter_enumerated() {
                if !receptor_level.reaches(ldn) {
                    break;
                }
                self.counts[level][receptor_level.sub_segment].add_receptor(receptor);
            }
        }
    }

    pub(super) fn finish(self) -> TiVec<LevelId, LevelCounts> {
        self.counts.into_iter().map(LevelCounts::new).collect()
    }
}
