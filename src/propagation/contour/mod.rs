//! Contours, for any way to propagate.
//!
//! They are drawn tile by tile. A tile is cut into its shielding zones (`zones`); the propagation
//! outlines the land of each that reaches each level; and that land is shared out among the
//! sub-segments (`in_turn` or `halving`), each getting that on which it is the loudest.

mod boundary;
mod halving;
mod in_turn;
mod piece;
mod zones;

use rayon::prelude::*;
use typed_index_collections::TiSlice;

pub(crate) use piece::{ContourPiece, merge_pieces};

use super::interface::Propagation;
use crate::acoustics::units::{Decibels, Energy};
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::study::ids::{LevelId, SubSegmentId};
use crate::study::inputs::ShieldingZones;

/// The width of the squares in which contours are drawn.
pub(crate) const TILE_FT: f64 = 8_192.0;
/// Four squares this wide, around the origin of the plane, hold any study.
const QUADRANT_FT: f64 = TILE_FT * 4_096.0;
/// Up to this many sub-segments take their shares of a tile in turn. That costs the square of their
/// number, but needs less preparation than halving them.
const FEW_SUB_SEGMENTS: usize = 6;
/// The most tiles that one thread takes at a time. A tile in a town costs many in the country.
const TILES_IN_A_BATCH: usize = 16;

/// Whose the land inside a contour is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Attribution {
    /// Each sub-segment has the land on which it is the loudest.
    ToLoudest,
    /// The first has all of it, which is quicker where only totals are wanted.
    AllToFirst,
}

/// The column and row of each tile in which the threshold may be reached. They are found by
/// halving, so that empty land costs nothing.
pub(super) fn tiles(propagation: &dyn Propagation, threshold: Energy) -> Vec<[i32; 2]> {
    let mut squares = vec![[-1, -1], [0, -1], [-1, 0], [0, 0]];
    let mut width = QUADRANT_FT;
    loop {
        let may_reach =
            |square: &[i32; 2]| propagation.may_reach(&Bounds::cell(*square, width), threshold);
        squares = squares.into_par_iter().filter(may_reach).collect();
        if width == TILE_FT {
            return squares;
        }
        squares = squares.into_iter().flat_map(quarters).collect();
        width /= 2.0;
    }
}

fn quarters([column, row]: [i32; 2]) -> [[i32; 2]; 4] {
    [[0, 0], [1, 0], [0, 1], [1, 1]].map(|[right, up]| [2 * column + right, 2 * row + up])
}

/// The pieces of each tile. `levels` rise. `done` is told of the share of the work that each was.
pub(super) fn draw(
    propagation: &dyn Propagation,
    zones: &ShieldingZones,
    levels: &TiSlice<LevelId, Decibels>,
    attribution: Attribution,
    done: &(dyn Fn(f64) + Sync),
) -> Vec<ContourPiece> {
    let tiles = tiles(propagation, Energy::of(levels[LevelId::LOWEST]));
    let pieces_of = |tile: &[i32; 2]| {
        let mut pieces = draw_tile(
            propagation,
            Bounds::cell(*tile, TILE_FT),
            zones,
            levels,
            attribution,
        );
        pieces.iter_mut().for_each(ContourPiece::shrink_to_fit);
        done(1.0 / tiles.len() as f64);
        pieces
    };
    tiles
        .par_iter()
        .with_max_len(TILES_IN_A_BATCH)
        .flat_map_iter(pieces_of)
        .collect()
}

fn draw_tile(
    propagation: &dyn Propagation,
    bounds: Bounds,
    zones: &ShieldingZones,
    levels: &TiSlice<LevelId, Decibels>,
    attribution: Attribution,
) -> Vec<ContourPiece> {
    let lowest = Energy::of(levels[LevelId::LOWEST]);
    let mut tile = propagation.tile(bounds, lowest);
    let outlines = tile.outlines(&zones::in_tile(zones, &bounds), levels);
    let land = outlines.parts.into_iter().map(union).collect();
    let sub_segments = match attribution {
        Attribution::ToLoudest => outlines.sub_segments,
        Attribution::AllToFirst => vec![SubSegmentId::new(0)],
    };
    if sub_segments.len() <= FEW_SUB_SEGMENTS {
        in_turn::share_out(&mut *tile, &bounds, land, &sub_segments, lowest)
    } else {
        halving::share_out(&mut *tile, &bounds, land, &sub_segments)
    }
}

fn union(mut parts: Vec<Area>) -> Area {
    parts.retain(|part| !part.is_empty());
    if parts.len() > 1 {
        Area::fill(parts.iter().flat_map(Area::rings), None)
    } else {
        parts.pop().unwrap_or_default()
    }
}
