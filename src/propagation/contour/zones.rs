//! Cuts a tile into the land of each shielding condition. The level jumps at their borders, so each
//! is contoured by itself.

use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::propagation::interface::TileZone;
use crate::study::inputs::ShieldingZones;

/// One for each condition in the tile, and last the land in no zone. None is empty.
pub(super) fn in_tile(all: &ShieldingZones, tile: &Bounds) -> Vec<TileZone> {
    let condition_of = |polygon| all.conditions[polygon];
    let (by_condition, taken) = all.polygons.land_by_class(tile, condition_of);
    let zone = |(condition, land)| TileZone {
        condition: Some(condition),
        land: Some(land),
    };
    let mut zones: Vec<TileZone> = by_condition.into_iter().map(zone).collect();
    let rest = (!taken.is_empty()).then(|| Area::rectangle(tile).without(&taken));
    zones.push(TileZone {
        condition: None,
        land: rest,
    });

    zones.retain(|zone| zone.land.as_ref().is_none_or(|land| !land.is_empty()));
    // Neighbours overlap by a hair, so that no crack is left between their contours.
    for land in zones.iter_mut().filter_map(|zone| zone.land.as_mut()) {
        *land = land.swollen(tile);
    }
    zones
}
