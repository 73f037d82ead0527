//! The pieces that contours are made of.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::geometry::area::Area;
use crate::study::ids::{LevelId, SubSegmentId};

/// Land at or above a level, on which one sub-segment is the loudest.
#[derive(Debug)]
pub(crate) struct ContourPiece {
    pub level: LevelId,
    pub sub_segment: SubSegmentId,
    pub area: Area,
}

impl ContourPiece {
    /// The pieces of a whole network are held at once, so spare capacity adds up.
    pub(super) fn shrink_to_fit(&mut self) {
        for ring in self.area.0.iter_mut().flatten() {
            ring.shrink_to_fit();
        }
    }
}

/// Joins pieces across the borders of the tiles: one for each level and sub-segment, in that order.
pub(crate) fn merge_pieces(pieces: Vec<ContourPiece>) -> Vec<ContourPiece> {
    let mut groups: BTreeMap<(LevelId, SubSegmentId), Vec<Area>> = BTreeMap::new();
    for piece in pieces {
        groups
            .entry((piece.level, piece.sub_segment))
            .or_default()
            .push(piece.area);
    }
    Vec::from_iter(groups)
        .into_par_iter()
        .map(|((level, sub_segment), areas)| {
            let area = Area::fill(areas.iter().flat_map(Area::rings), None).without_slivers();
            ContourPiece {
                level,
                sub_segment,
                area,
            }
        })
        .collect()
}
