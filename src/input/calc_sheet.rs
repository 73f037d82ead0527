//! The table that `railnoise calc` reads: one source to a row, as in the CREATE spreadsheet.

use std::ops::RangeInclusive;
use std::path::Path;

use crate::acoustics::methods::create::{Conditions, Source, Units};
use crate::acoustics::screening::sheet::{self, Period};
use crate::acoustics::train::TrackKind;
use crate::acoustics::units::{Feet, Mph, NEAREST};
use crate::base::format::quoted;
use crate::base::log::{Log, WarningCode};
use crate::base::words::{Answer, Keyword};
use crate::input::reader::{Reader, Request};
use crate::input::table::field::{Field, number, quantity, text};
use crate::input::table::row::Row;
use crate::study::settings::InputSettings;

static FIELDS: [Field; 17] = [
    text("source", "").required(),
    quantity("distance_ft", "distance", &["ft", "feet"]).required(),
    quantity("speed_mph", "speed", &["mph"]),
    number("per_hour_day", "").required(),
    number("per_hour_night", "").required(),
    number("units", ""),
    quantity("speed_night_mph", "", &["mph"]),
    number("units_night", ""),
    number("buses_per_hour_day", ""),
    number("buses_per_hour_night", ""),
    quantity("wheel_flats_percent", "wheel_flats", &["%"]),
    text("jointed", "jointed_track"),
    text("embedded", "embedded_track"),
    text("aerial", "aerial_structure"),
    text("barrier", ""),
    number("building_rows", "rows_of_buildings"),
    text("notes", "; note|remarks|comment").ignoring_errors(),
];

const SPEED_RANGE_MPH: RangeInclusive<f64> = 1.0..=400.0;
const UNITS_RANGE: RangeInclusive<f64> = 0.01..=50_000.0;
const EVENTS_PER_HOUR_RANGE: RangeInclusive<f64> = 0.0..=1e5;
const BUSES_PER_HOUR_RANGE: RangeInclusive<f64> = 0.0..=1e4;
/// A length of freight cars under this is more likely their number.
const MIN_FREIGHT_CARS_FT: f64 = 200.0;

/// Reads the table of `railnoise calc`, whose path is relative to the working directory.
pub(crate) fn read_calc_sheet(input: &InputSettings, log: &mut Log) -> Vec<sheet::Row> {
    let reader = Reader::unprojected(Path::new(""));
    let mut sources = Vec::new();
    let summary = reader.read(Request::table(input, &FIELDS), log, |row| {
        warn_of_unused_columns(row);
        if let Some(source) = read_source(row) {
            sources.push(source);
        }
    });

    if summary.rows == 0 && log.error_count() == 0 {
        let fix = "Give one row for each.";
        log.error(&input.files_location(), "the sheet has no source", fix);
    }
    sources
}

fn warn_of_unused_columns(row: &mut Row<'_>) {
    for heading in row.file.unused_headings() {
        row.log.warn(
            WarningCode::UnusedColumn,
            &row.file.location.column(heading),
            "the column is not used",
            "docs/calculators.md lists the columns.",
        );
    }
}

/// `None` once an error has been logged. As many cells as can be are read first, so that each is
/// reported.
fn read_source(row: &mut Row<'_>) -> Option<sheet::Row> {
    let distance = row
        .require("distance_ft")
        .number("distance_ft", 1.0..=100_000.0)
        .map(Feet);
    let per_hour_day = row
        .require("per_hour_day")
        .number("per_hour_day", EVENTS_PER_HOUR_RANGE);
    let per_hour_night = row
        .require("per_hour_night")
        .number("per_hour_night", EVENTS_PER_HOUR_RANGE);
    let source = row.require("source").keyword::<Source>("source")?;

    let reference = source.reference();
    let has_units = reference.units != Units::Nothing;
    let speed = match reference.speed {
        Some(_) => row
            .require("speed_mph")
            .number("speed_mph", SPEED_RANGE_MPH),
        None => Some(0.0),
    };
    let units = if has_units {
        row.require("units").number("units", UNITS_RANGE)
    } else {
        Some(1.0)
    };
    let speed_night = row.number("speed_night_mph", SPEED_RANGE_MPH);
    let units_night = row.number("units_night", UNITS_RANGE);
    let buses_day = row
        .number("buses_per_hour_day", BUSES_PER_HOUR_RANGE)
        .unwrap_or(0.0);
    let buses_night = row
        .number("buses_per_hour_night", BUSES_PER_HOUR_RANGE)
        .unwrap_or(0.0);
    let conditions = read_conditions(row);

    let has_buses = buses_day != 0.0 || buses_night != 0.0;
    warn_of_ignored_cells(row, source, &conditions, has_buses);
    warn_of_unlikely_values(row, source, units, distance);
    let barrier = row.keyword("barrier") == Some(Answer::Yes);
    let building_rows = row.number("building_rows", 0.0..=100.0).unwrap_or(0.0);

    let day = Period {
        per_hour: per_hour_day?,
        speed: Mph(speed?),
        units: units?,
        buses_per_hour: buses_day,
    };
    let night = Period {
        per_hour: per_hour_night?,
        speed: speed_night.map_or(day.speed, Mph),
        units: match units_night {
            Some(units) if has_units => units,
            _ => day.units,
        },
        buses_per_hour: buses_night,
    };
    Some(sheet::Row {
        source,
        distance: distance?,
        day,
        night,
        conditions,
        barrier,
        building_rows,
    })
}

/// The state of the wheels and of the track.
fn read_conditions(row: &mut Row<'_>) -> Conditions {
    let wheel_flats = row.share("wheel_flats_percent").unwrap_or(0.0);
    let mut tracks = Vec::new();
    for kind in [TrackKind::Jointed, TrackKind::Embedded, TrackKind::Aerial] {
        if row.keyword(kind.name()) == Some(Answer::Yes) {
            tracks.push(kind);
        }
    }
    Conditions {
        tracks,
        wheel_flats,
    }
}

/// Warns of each cell that is filled in, but has no effect on this kind of source.
fn warn_of_ignored_cells(
    row: &mut Row<'_>,
    source: Source,
    conditions: &Conditions,
    has_buses: bool,
) {
    let reference = source.reference();
    let mut ignored = Vec::new();
    for &kind in &conditions.tracks {
        if !source.feels(kind) {
            ignored.push(kind.name());
        }
    }
    if conditions.wheel_flats > 0.0 && !source.can_have_flats() {
        ignored.push("wheel_flats_percent");
    }
    if has_buses && reference.buses_per.is_none() {
        ignored.push("buses_per_hour_day");
    }
    if reference.units == Units::Nothing
        && let Some(units) = row.number("units", 0.0..=1e6)
        && units > 1.0
    {
        ignored.push("units");
    }

    for field in ignored {
        let message = format!("this does not apply to {}", quoted(source.name()));
        row.warn(
            WarningCode::IgnoredSetting,
            field,
            message,
            "Empty the cell.",
        );
    }
}

fn warn_of_unlikely_values(
    row: &mut Row<'_>,
    source: Source,
    units: Option<f64>,
    distance: Option<Feet>,
) {
    let is_in_feet = source.reference().units == Units::FeetOfCars;
    if is_in_feet && units.is_some_and(|feet| feet < MIN_FREIGHT_CARS_FT) {
        let message = "for freight cars this is their length in feet, not their number";
        let fix = "Multiply the number of cars by their length.";
        row.warn(WarningCode::Implausible, "units", message, fix);
    }
    if distance.is_some_and(|distance| distance < NEAREST) {
        let message = "the equations stop at 10 ft, which was used instead";
        let fix = "Check the distance.";
        row.warn(WarningCode::OutsideRange, "distance_ft", message, fix);
    }
}
