//! The table that `railnoise calc` reads.

use crate::acoustics::methods::create::{Conditions, Source, Units};
use crate::acoustics::screening::sheet::{self, Period};
use crate::acoustics::train::TrackKind;
use crate::acoustics::units::{Feet, Mph, NEAREST};
use crate::base::format::quoted;
use crate::base::log::{Log, WarningCode};
use crate::base::words::{Answer, Keyword};
use crate::input::reader::{Reader, Request};
use crate::input::table::columns::{Field, measure, number, text};
use crate::input::table::row::Row;
use crate::study::settings::InputSettings;

const FIELDS: [Field; 17] = [
    text("source", "").required(),
    measure("distance_ft", "distance", &["ft", "feet"]).required(),
    measure("speed_mph", "speed", &["mph"]),
    number("per_hour_day", "").required(),
    number("per_hour_night", "").required(),
    number("units", ""),
    measure("speed_night_mph", "", &["mph"]),
    number("units_night", ""),
    number("buses_per_hour_day", ""),
    number("buses_per_hour_night", ""),
    measure("wheel_flats_percent", "wheel_flats", &["%"]),
    text("jointed", "jointed_track"),
    text("embedded", "embedded_track"),
    text("aerial", "aerial_structure"),
    text("barrier", ""),
    number("building_rows", "rows_of_buildings"),
    text("notes", "; note|remarks|comment").forgiving(),
];

pub(crate) fn read(reader: Reader<'_>, input: &InputSettings, log: &mut Log) -> Vec<sheet::Row> {
    let mut rows = Vec::new();
    let tally = reader.read(Request::table(input, &FIELDS), log, |row| {
        for name in row.origin.unused() {
            row.log.warn(
                WarningCode::UnusedColumn,
                &row.origin.location.column(name),
                "the column is not used",
                "docs/calculators.md lists the columns.",
            );
        }
        rows.extend(source(row));
    });
    if tally.rows == 0 && log.error_count() == 0 {
        log.error(
            &input.named(),
            "the sheet has no source",
            "Give one row for each.",
        );
    }
    rows
}

fn source(row: &mut Row<'_>) -> Option<sheet::Row> {
    let distance = row
        .require("distance_ft")
        .number("distance_ft", 1.0..=100_000.0)
        .map(Feet);
    let per_hour =
        ["per_hour_day", "per_hour_night"].map(|field| row.require(field).number(field, 0.0..=1e5));
    let source = row.require("source").word::<Source>("source")?;
    let reference = source.reference();
    let speed = if reference.speed.is_some() {
        row.require("speed_mph").number("speed_mph", 1.0..=400.0)
    } else {
        Some(0.0)
    };
    let units = if reference.units == Units::Nothing {
        Some(1.0)
    } else {
        row.require("units").number("units", 0.01..=50_000.0)
    };
    let night_speed = row.number("speed_night_mph", 1.0..=400.0);
    let night_units = row
        .number("units_night", 0.01..=50_000.0)
        .filter(|_| reference.units != Units::Nothing);
    let buses = ["buses_per_hour_day", "buses_per_hour_night"]
        .map(|field| row.number(field, 0.0..=1e4).unwrap_or(0.0));
    let wheel_flats = row.share("wheel_flats_percent").unwrap_or(0.0);
    let kinds = [TrackKind::Jointed, TrackKind::Embedded, TrackKind::Aerial].into_iter();
    let tracks: Vec<TrackKind> = kinds
        .filter(|kind| row.word(kind.name()) == Some(Answer::Yes))
        .collect();

    let counts_nothing = reference.units == Units::Nothing
        && row
            .number("units", 0.0..=1e6)
            .is_some_and(|units| units > 1.0);
    let unfelt = tracks
        .iter()
        .map(|kind| (kind.name(), !source.feels(*kind)))
        .chain([
            (
                "wheel_flats_percent",
                wheel_flats > 0.0 && !source.can_have_flats(),
            ),
            (
                "buses_per_hour_day",
                buses != [0.0; 2] && reference.buses_per.is_none(),
            ),
            ("units", counts_nothing),
        ]);
    for (field, _) in unfelt.filter(|(_, is_ignored)| *is_ignored) {
        row.warn(
            WarningCode::IgnoredSetting,
            field,
            format!("this does not apply to {}", quoted(source.name())),
            "Empty the cell.",
        );
    }
    if reference.units == Units::FeetOfCars && units.is_some_and(|feet| feet < 200.0) {
        row.warn(
            WarningCode::Implausible,
            "units",
            "for freight cars this is their length in feet, not their number",
            "Multiply the number of cars by their length.",
        );
    }
    if distance.is_some_and(|distance| distance < NEAREST) {
        row.warn(
            WarningCode::OutsideRange,
            "distance_ft",
            "the equations stop at 10 ft, which was used instead",
            "Check the distance.",
        );
    }
    let (barrier, building_rows) = (
        row.word("barrier") == Some(Answer::Yes),
        row.number("building_rows", 0.0..=100.0),
    );
    let day = Period {
        per_hour: per_hour[0]?,
        speed: Mph(speed?),
        units: units?,
        buses_per_hour: buses[0],
    };
    let night = Period {
        per_hour: per_hour[1]?,
        speed: night_speed.map_or(day.speed, Mph),
        units: night_units.unwrap_or(day.units),
        buses_per_hour: buses[1],
    };
    let conditions = Conditions {
        tracks,
        wheel_flats,
    };
    Some(sheet::Row {
        source,
        distance: distance?,
        periods: [day, night],
        conditions,
        barrier,
        building_rows: building_rows.unwrap_or(0.0),
    })
}
