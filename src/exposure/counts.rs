//! What lies inside each contour, by sub-segment and in total.

use super::people::CensusShare;
use super::receptors::ReceptorLevels;
use crate::acoustics::criteria::{CRITERION, Eni};
use crate::acoustics::units::{Decibels, SQUARE_FEET_PER_ACRE};
use crate::propagation::contour::ContourPiece;
use crate::study::inputs::{Census, CensusCounts, POPULATION, ReceptorKind};

pub(crate) const EPA_BAND_DB: f64 = 5.0;
/// From 55 to 90 and above.
pub(crate) const EPA_BANDS: usize = 8;

/// The lower edge of a band.
pub(crate) fn epa_level(band: usize) -> f64 {
    CRITERION.0 + EPA_BAND_DB * band as f64
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ContourCount {
    pub acres: f64,
    /// `None` if the study has no receptors.
    pub kinds: Option<[u32; ReceptorKind::COUNT]>,
    pub dwelling_units: f64,
    /// Empty if the study has no census.
    tallies: CensusCounts,
    /// Square feet of the plane: of the contour, and of what the census covers of it.
    area: f64,
    covered: f64,
}

impl ContourCount {
    pub(crate) fn receptors(&self) -> Option<u32> {
        self.kinds.map(|kinds| kinds.iter().sum())
    }

    /// The share of the contour for which the population is known.
    pub(crate) fn cover(&self) -> Option<f64> {
        (!self.tallies.is_empty() && self.area > 0.0).then(|| self.covered / self.area)
    }

    /// People, housing units or a carried column. Unknown where the census covers none of the contour.
    pub(crate) fn tally(&self, which: usize) -> Option<f64> {
        self.tallies
            .get(which)
            .copied()
            .filter(|tally| !tally.is_nan() && (self.cover() != Some(0.0) || *tally > 0.0))
    }

    pub(crate) fn total(parts: &[Self]) -> Self {
        let mut total = parts.first().cloned().unwrap_or_default();
        for part in parts.iter().skip(1) {
            total.kinds = total
                .kinds
                .zip(part.kinds)
                .map(|(a, b)| std::array::from_fn(|i| a[i] + b[i]));
            total
                .tallies
                .iter_mut()
                .zip(&part.tallies)
                .for_each(|(sum, more)| *sum += more);
            (total.acres, total.dwelling_units) = (
                total.acres + part.acres,
                total.dwelling_units + part.dwelling_units,
            );
            (total.area, total.covered) = (total.area + part.area, total.covered + part.covered);
        }
        total
    }
}

/// By level, then sub-segment.
pub(crate) struct Counts(pub Vec<Vec<ContourCount>>);

impl Counts {
    pub(crate) fn new(
        levels: usize,
        sub_segments: usize,
        census: Option<&Census>,
        has_receptors: bool,
    ) -> Self {
        // A column that is blank all along the track is unknown even where nothing lies inside.
        let empty = |census: &Census| {
            let is_known = |i: usize| match census.units.is_empty() {
                true => i == POPULATION,
                false => census.units.iter().any(|unit| !unit.counts[i].is_nan()),
            };
            (0..census.has_column.len())
                .map(|i| if is_known(i) { 0.0 } else { f64::NAN })
                .collect()
        };
        let count = ContourCount {
            kinds: has_receptors.then_some([0; ReceptorKind::COUNT]),
            tallies: census.map(empty).unwrap_or_default(),
            ..ContourCount::default()
        };
        Self(vec![vec![count; sub_segments]; levels])
    }

    pub(crate) fn add_land(&mut self, pieces: &[ContourPiece]) {
        for piece in pieces {
            let count = &mut self.0[piece.level][piece.sub_segment];
            count.acres += piece.area.ground_area() / SQUARE_FEET_PER_ACRE;
            count.area += piece.area.plane_area();
        }
    }

    pub(crate) fn add_people(&mut self, portions: &[CensusShare], census: &Census) {
        for portion in portions {
            let (count, unit) = (
                &mut self.0[portion.level as usize][portion.owner as usize],
                &census.units[portion.unit as usize],
            );
            if !unit.counts[POPULATION].is_nan() {
                count.covered += portion.area;
            }
            // A blank adds nothing, and is warned of.
            for (sum, whole) in count
                .tallies
                .iter_mut()
                .zip(&unit.counts)
                .filter(|(_, whole)| !whole.is_nan())
            {
                *sum += whole * portion.share;
            }
        }
    }

    pub(crate) fn add_receptors(
        &mut self,
        audience: &ReceptorLevels,
        scenario: usize,
        levels: &[f64],
    ) {
        for (receptor, heard) in audience.receptors.iter().zip(&audience.levels[scenario]) {
            for (counts, _) in self
                .0
                .iter_mut()
                .zip(levels)
                .take_while(|(_, level)| heard.reaches(**level))
            {
                let count = &mut counts[heard.sub_segment as usize];
                count
                    .kinds
                    .iter_mut()
                    .for_each(|kinds| kinds[receptor.kind as usize] += 1);
                count.dwelling_units += if receptor.kind.is_residential() {
                    f64::from(receptor.units)
                } else {
                    0.0
                };
            }
        }
    }
}

/// The people in each of the EPA's bands.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct EpaBands(pub [f64; EPA_BANDS]);

impl EpaBands {
    /// From what lies at or above each band's lower edge.
    pub(crate) fn new(at_or_above: impl Fn(usize) -> ContourCount) -> Option<Self> {
        at_or_above(0).tally(POPULATION)?;
        let people = |band| {
            if band < EPA_BANDS {
                at_or_above(band).tally(POPULATION).unwrap_or(0.0)
            } else {
                0.0
            }
        };
        Some(Self(std::array::from_fn(|band| {
            (people(band) - people(band + 1)).max(0.0)
        })))
    }

    /// Each band counts at its middle, as in the report's Table 3-4.
    pub(crate) fn impact(&self) -> Eni {
        (0..EPA_BANDS)
            .map(|band| Eni::of(self.0[band], Decibels(epa_level(band) + EPA_BAND_DB / 2.0)))
            .sum()
    }
}
