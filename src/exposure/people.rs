//! How much of each census polygon, and so of its people, lies inside a contour.

use rayon::prelude::*;

use super::receptors::Audience;
use crate::field::contour::Piece;
use crate::geometry::overlap::Outline;
use crate::study::inputs::Census;

/// Less than this many square feet in common is rounding.
const SPECK: f64 = 0.5;

/// The part of one census polygon that reaches one level under one sub-segment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Portion {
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
    pieces: &[Piece],
    levels: &[f64],
    census: &Census,
    audience: Option<&Audience>,
    scenario: usize,
) -> Vec<Portion> {
    let dwellings = audience.map_or(&[][..], |audience| &audience.dwellings);
    let has_homes = |unit: usize| dwellings.get(unit).is_some_and(|units| *units > 0.0);
    let of_piece = |piece: &Piece| {
        let outline = Outline::new(&piece.area);
        let portion = |(unit, part): (usize, &crate::geometry::area::Area)| {
            let area = outline.overlap(part, &part.bounds());
            let share = if has_homes(unit) { 0.0 } else { area / census.units[unit].area };
            (area > SPECK).then_some(Portion {
                level: piece.level as u32,
                unit: unit as u32,
                owner: piece.owner as u32,
                area,
                share,
            })
        };
        census.polygons.touching(&outline.bounds).filter_map(portion).collect::<Vec<_>>()
    };
    let mut portions: Vec<Portion> = pieces.par_iter().flat_map_iter(of_piece).collect();
    if let Some(audience) = audience.filter(|_| !dwellings.is_empty()) {
        let homes = audience
            .receptors
            .iter()
            .zip(&audience.hearings[scenario])
            .filter(|(home, heard)| home.kind.is_residential() && heard.reaches(levels[0]));
        for (home, heard, unit) in homes.filter_map(|(home, heard)| {
            Some((home, heard, census.polygons.at(home.at).filter(|unit| has_homes(*unit))?))
        }) {
            let (owner, share) = (heard.owner, f64::from(home.units) / dwellings[unit]);
            let reached = (0..).zip(levels).filter(|(_, level)| heard.reaches(**level));
            portions.extend(reached.map(|(level, _)| Portion { level, unit: unit as u32, owner, area: 0.0, share }));
        }
    }
    let key = |portion: &Portion| (portion.level, portion.unit, portion.owner);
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
