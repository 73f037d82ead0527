//! Shielding zones: polygons that say how densely the land is built up.
//!
//! They are read from a file, or else [`built_up`] derives them from the [`footprints`] of
//! buildings.

mod built_up;
mod footprints;

pub(super) use built_up::{derive_shielding_zones, track_in_use};
pub(super) use footprints::{BuildingLayers, TAG_FIELDS, is_grounds, warn_of_unused_buildings};

use crate::acoustics::shielding::ShieldingCondition;
use crate::base::log::{FileLocation, Log, WarningCode};
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::geometry::mosaic::{Mosaic, Overlap};
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::reader::{Reader, Request, SpatialFilter};
use crate::input::table::field::{Field, text};
use crate::input::table::row::Row;
use crate::study::inputs::ShieldingZones;
use crate::study::settings::ShieldingSettings;

static FIELDS: [Field; 1] = [text("condition", "shielding, shielding_condition").required()];

/// Zones may overlap by this much through careless drawing.
const SLIVER_SQ_FT: f64 = 2_000.0;

/// What is wrong with the zones in one rectangle. It counts only if that is in the study area,
/// which is known later.
pub(crate) struct DeferredMessages {
    pub bounds: Bounds,
    pub log: Log,
}

/// What is wrong with a file as a whole goes to `log`, and what is wrong with a zone to `deferred`.
pub(super) fn read_shielding_zones(
    reader: Reader<'_>,
    settings: &ShieldingSettings,
    is_near: SpatialFilter<'_>,
    deferred: &mut Vec<DeferredMessages>,
    log: &mut Log,
) -> ShieldingZones {
    let Some(input) = &settings.input else {
        return ShieldingZones::default();
    };
    let fields: &[Field] = match settings.condition {
        Some(_) => &[],
        None => &FIELDS,
    };
    let request = Request::layer(input, fields, GeometryTypes::POLYGONS).within(is_near);

    let mut areas = Vec::new();
    let mut conditions = Vec::new();
    let mut locations = Vec::new();
    reader.read(request, log, |row| {
        if let Some(condition) = settings.condition.or_else(|| read_condition(row)) {
            areas.push(Area::from_polygons(&row.shape.polygons));
            conditions.push(condition);
            locations.push(row.location());
        }
        if !row.log.is_empty() {
            deferred.push(DeferredMessages {
                bounds: row.shape.bounds(),
                log: row.take_log(),
            });
        }
    });

    let zones = ShieldingZones {
        polygons: Mosaic::new(areas).into(),
        conditions,
    };
    warn_of_overlaps(&zones, &locations, deferred);
    zones
}

fn read_condition(row: &mut Row<'_>) -> Option<ShieldingCondition> {
    row.require("condition").keyword("condition")
}

/// Warns where zones of different conditions overlap. `locations` has the row of each zone.
fn warn_of_overlaps(
    zones: &ShieldingZones,
    locations: &[FileLocation],
    deferred: &mut Vec<DeferredMessages>,
) {
    let ShieldingZones {
        polygons,
        conditions,
    } = zones;
    let overlaps = polygons.overlaps(|later, earlier| conditions[later] != conditions[earlier]);

    for Overlap {
        later,
        earlier,
        plane_area,
    } in overlaps
    {
        if plane_area > SLIVER_SQ_FT {
            let message = format!(
                "the zone overlaps one that is {} ({}), and takes its place there",
                conditions[earlier], locations[earlier]
            );
            let fix = "Cut one out of the other.";
            let mut log = Log::default();
            log.warn(WarningCode::ZonesOverlap, &locations[later], message, fix);

            let areas = polygons.areas();
            let bounds = areas[later].intersection(&areas[earlier]).bounds();
            deferred.push(DeferredMessages { bounds, log });
        }
    }
}
