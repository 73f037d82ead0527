//! Polygons with a ground factor of their own.

use crate::base::format::count;
use crate::base::log::{Log, WarningCode};
use crate::geometry::area::Area;
use crate::geometry::mosaic::Mosaic;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::reader::{Reader, Request, SpatialFilter};
use crate::input::table::field::{Field, number};
use crate::study::inputs::GroundZones;
use crate::study::settings::InputSettings;

static FIELDS: [Field; 1] = [number("g", "ground_factor").required()];

/// Where two overlap, the later counts.
pub(super) fn read_ground_zones(
    reader: Reader<'_>,
    input: &InputSettings,
    is_near: SpatialFilter<'_>,
    log: &mut Log,
) -> GroundZones {
    let request = Request::layer(input, &FIELDS, GeometryTypes::POLYGONS).within(is_near);
    let mut areas = Vec::new();
    let mut factors = Vec::new();
    let errors_before = log.error_count();
    let summary = reader.read(request, log, |row| {
        if let Some(g) = row.require("g").number("g", 0.0..=1.0) {
            areas.push(Area::from_polygons(&row.shape.polygons));
            factors.push(g);
        }
    });

    let location = input.files_location();
    if areas.is_empty() && summary.rows > 0 && log.error_count() == errors_before {
        let fix = "Check the `file`, `layer` and `where` of [ground].";
        log.warn(
            WarningCode::EmptyInput,
            &location,
            "no polygon lies near the track",
            fix,
        );
    }
    log.note(
        &location,
        format!("{} near the track", count(areas.len(), "ground polygon")),
    );

    let polygons = Mosaic::new(areas);
    let overlaps = polygons.overlaps(|later, earlier| factors[later] != factors[earlier]);
    let overlaps = overlaps
        .iter()
        .filter(|overlap| overlap.plane_area > 1.0)
        .count();
    if overlaps > 0 {
        let note = format!(
            "{} of polygons with different `g`; the later row counts",
            count(overlaps, "overlap")
        );
        log.note(&location, note);
    }
    GroundZones {
        polygons: polygons.into(),
        factors,
    }
}
