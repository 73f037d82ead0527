//! Cuts a tile into the land of each shielding condition. The level jumps at their borders, so each
//! is contoured by itself.

use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::propagation::interface::TileZone;
use crate::study::inputs::ShieldingZones;

/// One for each condition in the tile, and last the land in no zone. None is empty.
pub(super) fn in_tile(all: &ShieldingZones, tile: &Bounds) -> Vec<TileZone> {
    let parts: Vec<_> = all.polygons.touching(tile).collect();
    let runs = parts.chunk_by(|a, b| all.conditions[a.polygon] == all.conditions[b.polygon]);

    let mut zones: Vec<TileZone> = Vec::new();
    let mut taken = Area::default();
    // The last polygon wins where they overlap, so it takes its land first.
    for run in runs.rev() {
        let condition = Some(all.conditions[run[0].polygon]);
        let rings = run.iter().flat_map(|part| part.area.rings());
        let land = Area::fill(rings, Some(tile)).without(&taken);
        taken = if taken.is_empty() {
            land.clone()
        } else {
            Area::fill(taken.rings().chain(land.rings()), None)
        };
        let known = zones.iter_mut().find(|zone| zone.condition == condition);
        match known.and_then(|zone| zone.land.as_mut()) {
            Some(known) => known.0.extend(land.0),
            None => zones.push(TileZone {
                condition,
                land: Some(land),
            }),
        }
    }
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
