//! How much of each census polygon, and so of its people, lies inside a contour.

use rayon::prelude::*;

use super::receptors::ReceptorLevels;
use crate::geometry::overlap::Outline;
use crate::propagation::contour::ContourPiece;
use crate::study::inputs::Census;

/// Less than this many square feet in common is rounding.
const SPECK: f64 = 0.5;

/// The part of one census polygon that reaches one level under one sub-segment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CensusShare {
    pub level: u32,
    pub unit: u32,
    pub owner: u32,
    /// In square feet of the plane.
    pub area: f64,
    /// Of the polygon's people.
    pub share: f64,
}

/// In order of level, polygon and sub-segment.
pub(crate) fn portions(
    pieces: &[ContourPiece],
    levels: &[f64],
    census: &Census,
    audience: Option<&ReceptorLevels>,
    scenario: usize,
) -> Vec<CensusShare> {
    let dwellings = audience.map_or(&[][..], |audience| &audience.dwellings);
    let has_homes = |unit: usize| dwellings.get(unit).is_some_and(|units| *units > 0.0);
    let of_piece = |piece: &ContourPiece| {
        let outline = Outline::new(&piece.area);
        let portion = |(unit, part): (usize, &crate::geometry::area::Area)| {
            let area = outline.overlap(part, &part.bounds());
            let share = if has_homes(unit) {
                0.0
            } else {
                area / census.units[unit].area
            };
            (area > SPECK).then_some(CensusShare {
                level: piece.level as u32,
                unit: unit as u32,
                owner: piece.sub_segment as u32,
                area,
                share,
            })
        };
        census
            .polygons
            .touching(&outline.bounds)
            .filter_map(portion)
            .collect::<Vec<_>>()
    };
    let mut portions: Vec<CensusShare> = pieces.par_iter().flat_map_iter(of_piece).collect();
    if let Some(audience) = audience.filter(|_| !dwellings.is_empty()) {
        let homes = audience
            .receptors
            .iter()
            .zip(&audience.levels[scenario])
            .filter(|(home, heard)| home.kind.is_residential() && heard.reaches(levels[0]));
        for (home, heard, unit) in homes.filter_map(|(home, heard)| {
            Some((
                home,
                heard,
                census
                    .polygons
                    .at(home.at)
                    .filter(|unit| has_homes(*unit))?,
            ))
        }) {
            let (owner, share) = (heard.sub_segment, f64::from(home.units) / dwellings[unit]);
            let reached = (0..)
                .zip(levels)
                .filter(|(_, level)| heard.reaches(**level));
            portions.extend(reached.map(|(level, _)| CensusShare {
                level,
                unit: unit as u32,
                owner,
                area: 0.0,
                share,
            }));
        }
    }
    let key = |portion: &CensusShare| (portion.level, portion.unit, portion.owner);
    portions.par_sort_by_key(key);
    portions.dedup_by(|next, kept| {
        if key(next) == key(kept) {
            (kept.area, kept.share) = (kept.area + next.area, kept.share + next.share);
        }
        key(next) == key(kept)
    });
    portions.shrink_to_fit();
    portions
}
