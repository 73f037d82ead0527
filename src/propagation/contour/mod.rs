//! Contours, drawn tile by tile. In each tile: the land that reaches each level under each shielding condition,
//! cut to the zones that have that condition, then shared out among the sub-segments.

mod buffered;
mod crowd;
mod owners;
mod strip;
mod traced;

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{SoundField, TILE_FT};
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::units::Decibels;
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;

/// Up to this many sub-segments take their shares of a tile in turn. That costs the square of their number, but
/// needs less preparation than halving them.
const FEW_OWNERS: usize = 6;

/// Land at or above a level, on which one sub-segment is the loudest.
#[derive(Debug)]
pub(crate) struct ContourPiece {
    /// Its index among the levels.
    pub level: usize,
    pub sub_segment: usize,
    pub area: Area,
}

/// The land of one tile that has one shielding condition. `None` stands for the land in no zone.
struct Zone {
    condition: Option<ShieldingCondition>,
    /// `None` for the whole tile.
    land: Option<Area>,
}

fn zones(field: &SoundField, tile: &Bounds) -> Vec<Zone> {
    let all = &field.source_model.environment.zones;
    let parts: Vec<(usize, &Area)> = all.polygons.touching(tile).collect();
    let (mut zones, mut taken) = (Vec::<Zone>::new(), Area::default());
    // The last polygon wins where they overlap, so it takes its land first.
    for run in parts
        .chunk_by(|a, b| all.conditions[a.0] == all.conditions[b.0])
        .rev()
    {
        let land =
            Area::fill(run.iter().flat_map(|(_, part)| part.rings()), Some(tile)).without(&taken);
        let condition = Some(all.conditions[run[0].0]);
        taken = if taken.is_empty() {
            land.clone()
        } else {
            Area::fill(taken.rings().chain(land.rings()), None)
        };
        match zones
            .iter_mut()
            .find(|zone| zone.condition == condition)
            .and_then(|zone| zone.land.as_mut())
        {
            Some(known) => known.0.extend(land.0),
            None => zones.push(Zone {
                condition,
                land: Some(land),
            }),
        }
    }
    zones.push(Zone {
        condition: None,
        land: (!taken.is_empty()).then(|| Area::rectangle(tile).without(&taken)),
    });
    zones.retain(|zone| zone.land.as_ref().is_none_or(|land| !land.is_empty()));
    zones
        .into_iter()
        .map(|zone| Zone {
            land: zone.land.map(|land| land.swollen(tile)),
            ..zone
        })
        .collect()
}

fn tile(field: &SoundField, bounds: &Bounds, levels: &[Decibels]) -> Vec<ContourPiece> {
    let (zones, mut listener) = (zones(field, bounds), field.sampler());
    let (areas, owners) = if field.is_summed() {
        traced::draw(&mut listener, bounds, &zones, levels)
    } else {
        buffered::draw(field, bounds, &zones, levels)
    };
    let join = |mut parts: Vec<Area>| {
        parts.retain(|part| !part.is_empty());
        if parts.len() > 1 {
            Area::fill(parts.iter().flat_map(Area::rings), None)
        } else {
            parts.pop().unwrap_or_default()
        }
    };
    let areas = areas.into_iter().map(join).collect();
    if owners.len() <= FEW_OWNERS {
        owners::share_out(&mut listener, bounds, areas, &owners, levels[0].energy())
    } else {
        crowd::share_out(field, bounds, areas, &owners, levels[0].energy())
    }
}

/// The pieces of each tile. `levels` rise. `done` is told of the share of the work that each tile was.
pub(crate) fn draw(
    field: &SoundField,
    levels: &[Decibels],
    done: &(dyn Fn(f64) + Sync),
) -> Vec<ContourPiece> {
    let cells = field.tiles(levels[0]);
    let pieces = |cell: &[i32; 2]| {
        let mut pieces = tile(field, &Bounds::cell(*cell, TILE_FT), levels);
        pieces
            .iter_mut()
            .flat_map(|piece| piece.area.0.iter_mut().flatten())
            .for_each(Vec::shrink_to_fit);
        done(1.0 / cells.len() as f64);
        pieces
    };
    cells
        .par_iter()
        .with_max_len(16)
        .flat_map_iter(pieces)
        .collect()
}

/// Joins the pieces across the borders of the tiles: one for each level and sub-segment, in that order.
pub(crate) fn merge(pieces: Vec<ContourPiece>) -> Vec<ContourPiece> {
    let mut groups: BTreeMap<(usize, usize), Vec<Area>> = BTreeMap::new();
    pieces.into_iter().for_each(|piece| {
        groups
            .entry((piece.level, piece.sub_segment))
            .or_default()
            .push(piece.area)
    });
    let join = |((level, owner), areas): (_, Vec<Area>)| ContourPiece {
        level,
        sub_segment: owner,
        area: Area::fill(areas.iter().flat_map(Area::rings), None).without_slivers(),
    };
    groups
        .into_iter()
        .collect::<Vec<_>>()
        .into_par_iter()
        .map(join)
        .collect()
}
