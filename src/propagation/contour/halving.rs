//! Shares out the land of a tile that many sub-segments reach.
//!
//! The sub-segments are halved by where they lie, and the land is cut along the line on which the
//! loudest of one half is level with the loudest of the other. Each half then shares out its own
//! land, so that every line between neighbours is traced once, and only near that land.

use typed_index_collections::TiVec;

use super::boundary::{self, SMALLEST_CELL_FT};
use super::piece::ContourPiece;
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::geometry::point;
use crate::geometry::trace::{Sample, region};
use crate::propagation::interface::TileContours;
use crate::propagation::sources::sub_segment_tree::{Members, SubSegmentGroup};
use crate::study::ids::{LevelId, SubSegmentId};

pub(super) fn share_out(
    tile: &mut dyn TileContours,
    bounds: &Bounds,
    land: TiVec<LevelId, Area>,
    sub_segments: &[SubSegmentId],
) -> Vec<ContourPiece> {
    let mut pieces = Vec::new();
    if let Some(group) = tile.group(sub_segments) {
        share_within(&group, tile, bounds, land, &mut pieces);
    }
    pieces
}

/// `land` is that on which some sub-segment of the group is the loudest.
fn share_within(
    group: &SubSegmentGroup,
    tile: &dyn TileContours,
    bounds: &Bounds,
    land: TiVec<LevelId, Area>,
    pieces: &mut Vec<ContourPiece>,
) {
    let extent = land
        .iter()
        .map(Area::bounds)
        .fold(Bounds::EMPTY, Bounds::with);
    if extent.is_empty() {
        return;
    }
    let halves = match &group.members {
        Members::Halves(halves) => halves,
        Members::One(member) => {
            let sub_segment = member.sub_segment;
            let areas = land
                .into_iter_enumerated()
                .filter(|(_, area)| !area.is_empty());
            pieces.extend(areas.map(|(level, area)| ContourPiece {
                level,
                sub_segment,
                area,
            }));
            return;
        }
    };

    let first_is_louder = region(&square_around(&extent, bounds), SMALLEST_CELL_FT, |at| {
        let [first, second] = tile.loudest_in_each(at, halves);
        let outside = extent.gap_squared(&Bounds::at(at)).sqrt();
        let sample = boundary::sample(&first, &second, outside);
        Sample {
            spacing: sample.spacing.max(outside as f32),
            ..sample
        }
    });
    let mut land_of_first = TiVec::new();
    let mut land_of_second = TiVec::new();
    for area in land {
        let division = area.divided_by(&first_is_louder);
        land_of_first.push(division.inside);
        land_of_second.push(division.outside);
    }
    share_within(&halves[0], tile, bounds, land_of_first, pieces);
    share_within(&halves[1], tile, bounds, land_of_second, pieces);
}

/// A square of the tile that holds some land, and whose width is a power of two.
fn square_around(land: &Bounds, tile: &Bounds) -> Bounds {
    let longer_side = land.size().x.max(land.size().y);
    let cells = (longer_side / SMALLEST_CELL_FT) as u32 + 2;
    let width = (f64::from(cells.next_power_of_two()) * SMALLEST_CELL_FT).min(tile.size().x);
    let corner = land.centre() - point(width, width) / 2.0;
    let min = point(
        corner.x.round().clamp(tile.min.x, tile.max.x - width),
        corner.y.round().clamp(tile.min.y, tile.max.y - width),
    );
    Bounds {
        min,
        max: min + point(width, width),
    }
}
