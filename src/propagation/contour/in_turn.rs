//! Shares out the land of a tile that a few sub-segments reach. Each in turn takes the land on
//! which it is at least as loud as all that come after it.

use typed_index_collections::TiVec;

use super::boundary::{self, SMALLEST_CELL_FT};
use super::piece::ContourPiece;
use crate::acoustics::units::Energy;
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::geometry::trace::{Sample, region};
use crate::propagation::interface::{Comparison, TileContours};
use crate::study::ids::{LevelId, SubSegmentId};

/// `lowest` is the level of the lowest contour.
pub(super) fn share_out(
    tile: &mut dyn TileContours,
    bounds: &Bounds,
    mut land: TiVec<LevelId, Area>,
    sub_segments: &[SubSegmentId],
    lowest: Energy,
) -> Vec<ContourPiece> {
    let mut pieces = Vec::new();
    for (turn, &sub_segment) in sub_segments.iter().enumerate() {
        if land.iter().all(Area::is_empty) {
            break;
        }
        let contenders = &sub_segments[turn..];
        let where_loudest = (contenders.len() > 1).then(|| {
            region(bounds, SMALLEST_CELL_FT, |at| {
                first_is_loudest(&tile.compare(at, contenders), lowest)
            })
        });
        for (level, left) in land.iter_mut_enumerated() {
            let mut area = std::mem::take(left);
            if let Some(where_loudest) = &where_loudest {
                let division = area.divided_by(where_loudest);
                area = division.inside;
                *left = division.outside;
            }
            if !area.is_empty() {
                pieces.push(ContourPiece {
                    level,
                    sub_segment,
                    area,
                });
            }
        }
    }
    pieces
}

/// Not negative where the first of two or more sub-segments is at least as loud as the others.
fn first_is_loudest(Comparison { levels, unshielded }: &Comparison, lowest: Energy) -> Sample {
    let mut loudest_other = &levels[1];
    for other in &levels[2..] {
        if other.energy > loudest_other.energy {
            loudest_other = other;
        }
    }
    let nearest = boundary::distance_to(&levels[0]).min(boundary::distance_to(loudest_other));
    // The contour is at least this far off, were the energy to fall with the cube of the distance.
    let outside = nearest * (1.0 - (unshielded.0 / lowest.0).cbrt()).max(0.0);
    boundary::sample(&levels[0], loudest_other, outside)
}
