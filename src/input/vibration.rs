//! The columns and the zones that are read only for a study of vibration.

use crate::acoustics::train::{Service, Train};
use crate::acoustics::units::{Decibels, Feet};
use crate::acoustics::vibration::{GivenSite, VibrationColumns};
use crate::base::log::{Log, WarningCode};
use crate::geometry::area::Area;
use crate::geometry::mosaic::Mosaic;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::reader::{Reader, Request, SpatialFilter};
use crate::input::table::field::{Field, number, quantity, text};
use crate::input::table::row::Row;
use crate::study::inputs::vibration::{SiteZones, VibratingBuilding};
use crate::study::settings::VibrationSettings;

const SOIL: Field = text("soil", "");
const FOUNDATION: Field = text("foundation", "");
const FLOOR: Field = number("floor", "");

static ZONE_FIELDS: [Field; 3] = [SOIL, FOUNDATION, FLOOR];
pub(super) static RECEPTOR_FIELDS: [Field; 4] =
    [SOIL, FOUNDATION, FLOOR, text("vibration_category", "")];
pub(super) static OPERATION_FIELDS: [Field; 5] = [
    text("track_treatment", ""),
    text("suspension", ""),
    text("tunnel_type", ""),
    quantity("tunnel_depth_ft", "", &["ft", "feet"]),
    quantity("vibration_db", "", &["vdb", "db"]),
];

/// The defaults, for a table that was not read for these columns.
pub(super) fn read_columns(row: &mut Row<'_>, train: Option<&Train>) -> VibrationColumns {
    let columns = VibrationColumns {
        treatment: row.keyword("track_treatment"),
        suspension: row.keyword("suspension"),
        tunnel_type: row.keyword("tunnel_type").unwrap_or_default(),
        tunnel_depth: Feet(row.number("tunnel_depth_ft", 0.0..=5_000.0).unwrap_or(0.0)),
        adjustment: Decibels(row.number("vibration_db", -30.0..=30.0).unwrap_or(0.0)),
    };

    let is_freight = train.is_some_and(|train| train.service != Service::Passenger);
    if is_freight && columns.isolation().is_some() {
        let message = "the FTA takes no treatment to be effective for freight, so none was counted";
        let fix = "If this one has been shown to be, give its effect as `vibration_db`.";
        row.warn(WarningCode::IgnoredSetting, "track_treatment", message, fix);
    }
    columns
}

/// It has no place or outline yet.
pub(super) fn read_building(row: &mut Row<'_>) -> VibratingBuilding {
    VibratingBuilding {
        category: row.keyword("vibration_category"),
        site: read_site(row),
        ..VibratingBuilding::default()
    }
}

fn read_site(row: &mut Row<'_>) -> GivenSite {
    let floor = row.number("floor", 0.0..=GivenSite::HIGHEST_FLOOR);
    if floor.is_some_and(|floor| floor.fract() != 0.0) {
        let fix = "Give the lowest floor that is in use: 1 for the first.";
        row.error("floor", "this is not a whole number", fix);
    }
    GivenSite {
        soil: row.keyword("soil"),
        foundation: row.keyword("foundation"),
        floor: floor.map(|floor| floor as u8),
    }
}

/// Reads the zones that are near the track. A study need not have any.
pub(super) fn read_site_zones(
    reader: Reader<'_>,
    settings: &VibrationSettings,
    is_near: SpatialFilter<'_>,
    log: &mut Log,
) -> SiteZones {
    let mut areas = Vec::new();
    let mut sites = Vec::new();
    if let Some(input) = &settings.zones {
        let request = Request::layer(input, &ZONE_FIELDS, GeometryTypes::POLYGONS).within(is_near);
        let summary = reader.read(request, log, |row| {
            areas.push(Area::from_polygons(&row.shape.polygons));
            sites.push(settings.site.with(read_site(row)));
        });

        for file in &summary.files {
            if !ZONE_FIELDS.iter().any(|field| file.has(&field.name)) {
                let fix = "Add a `soil`, `foundation` or `floor` column, or name one in `fields`.";
                log.error(&file.location, "no column says what the zones are", fix);
            }
        }
    }
    SiteZones {
        default: settings.site,
        polygons: Mosaic::new(areas),
        sites,
    }
}
