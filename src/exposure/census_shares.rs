//! How much of each census unit, and so of its people, lies inside a contour.

use rayon::prelude::*;
use typed_index_collections::TiSlice;

use super::receptor_levels::ReceptorLevels;
use crate::geometry::overlap::Outline;
use crate::propagation::ContourPiece;
use crate::study::ids::{CensusUnitId, LevelId, ScenarioId, SubSegmentId};
use crate::study::inputs::Census;

/// An overlap of no more than this is rounding.
const NEGLIGIBLE_OVERLAP_SQ_FT: f64 = 0.5;

/// The part of one census unit that reaches one level under one sub-segment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CensusShare {
    pub level: LevelId,
    pub unit: CensusUnitId,
    pub sub_segment: SubSegmentId,
    /// In square feet of the plane.
    pub area: f64,
    /// Of the unit's people, from 0 to 1.
    pub share: f64,
}

/// The shares of all census units inside the contours, in order of level, unit and sub-segment.
///
/// A unit's people are spread evenly over its area, unless they are placed on its homes.
pub(super) fn census_shares(
    pieces: &[ContourPiece],
    levels: &TiSlice<LevelId, f64>,
    census: &Census,
    receptor_levels: Option<&ReceptorLevels>,
    scenario: ScenarioId,
) -> Vec<CensusShare> {
    let homes = receptor_levels.filter(|receptors| receptors.places_people_on_homes());

    let mut shares: Vec<CensusShare> = pieces
        .par_iter()
        .flat_map_iter(|piece| shares_by_area(piece, census, homes))
        .collect();
    if let Some(homes) = homes {
        add_shares_by_home(&mut shares, homes, scenario, levels, census);
    }

    sort_and_merge(&mut shares);
    shares
}

/// The overlap of one piece of a contour with each census unit. Where a unit's people are placed on
/// `homes`, its overlap has an area but no people.
fn shares_by_area(
    piece: &ContourPiece,
    census: &Census,
    homes: Option<&ReceptorLevels>,
) -> Vec<CensusShare> {
    let outline = Outline::new(&piece.area);

    let mut shares = Vec::new();
    for part in census.polygons.touching(&outline.bounds) {
        let unit = part.polygon;
        let area = outline.overlap(part.area, &part.area.bounds());
        if area > NEGLIGIBLE_OVERLAP_SQ_FT {
            let has_homes = homes.is_some_and(|homes| homes.dwellings_in(unit).is_some());
            let share = if has_homes {
                0.0
            } else {
                area / census.units[unit].area
            };
            shares.push(CensusShare {
                level: piece.level,
                unit,
                sub_segment: piece.sub_segment,
                area,
                share,
            });
        }
    }
    shares
}

/// Adds each home's share of the dwelling units in its census unit, at every level that it reaches.
fn add_shares_by_home(
    shares: &mut Vec<CensusShare>,
    homes: &ReceptorLevels,
    scenario: ScenarioId,
    levels: &TiSlice<LevelId, f64>,
    census: &Census,
) {
    for (home, home_level) in homes.in_scenario(scenario) {
        if !home.kind.is_residential() || !home_level.reaches(levels[LevelId::LOWEST]) {
            continue;
        }
        let Some(unit) = census.polygons.at(home.at) else {
            continue;
        };
        let Some(dwellings) = homes.dwellings_in(unit) else {
            continue;
        };

        for (level, &ldn) in levels.iter_enumerated() {
            if home_level.reaches(ldn) {
                shares.push(CensusShare {
                    level,
                    unit,
                    sub_segment: home_level.sub_segment,
                    area: 0.0,
                    share: f64::from(home.units) / dwellings,
                });
            }
        }
    }
}

/// Leaves one share for each level, unit and sub-segment.
fn sort_and_merge(shares: &mut Vec<CensusShare>) {
    let key = |share: &CensusShare| (share.level, share.unit, share.sub_segment);

    // The sort is stable, so the sums below are the same on any number of threads.
    shares.par_sort_by_key(key);
    shares.dedup_by(|next, kept| {
        let is_same = key(next) == key(kept);
        if is_same {
            kept.area += next.area;
            kept.share += next.share;
        }
        is_same
    });
    shares.shrink_to_fit();
}
