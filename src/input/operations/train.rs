//! The train that a row of an operation table describes, with defaults for what it leaves out.

use std::ops::RangeInclusive;

use crate::acoustics::model::AcousticModel;
use crate::acoustics::train::{HornKind, Power, Service, TrackKind, Train};
use crate::acoustics::units::{Feet, Mph};
use crate::base::format::short;
use crate::base::log::WarningCode;
use crate::base::words::{alike, plain};
use crate::input::table::row::Row;

const KILOMETRES_PER_MILE: f64 = 1.609_344;
/// In either unit. It is wide, since a speed that is too low or too high has a message of its own.
const SPEED_RANGE: RangeInclusive<f64> = -1e3..=1e3;
/// In either unit. A train that is slower stands still.
const MIN_SPEED: f64 = 0.5;
const LOCOMOTIVES_RANGE: RangeInclusive<f64> = 0.0..=100.0;
const IDLE_NOTCH: f64 = 0.0;
const TOP_NOTCH: f64 = 8.0;
/// A label with one of these in it is that of a passenger train.
const PASSENGER_WORDS: [&str; 4] = ["passenger", "commuter", "amtrak", "intercity"];

/// `label` is the row's `train`. `None` once an error has been logged; every cell is read first, so
/// that each is reported.
pub(super) fn read_train(row: &mut Row<'_>, label: &str, model: &AcousticModel) -> Option<Train> {
    let power = row.keyword("power").unwrap_or(Power::Diesel);
    let cars = row.require("cars").number("cars", 0.0..=2_000.0);
    let locomotives = read_locomotives(row, power, cars, model);
    let throttle = read_throttle(row, power, model);
    let speed = read_speed(row);
    let track = row.require("track").keyword::<TrackKind>("track");
    let service = row.keyword("service");
    let car_length = row.number("car_length_ft", 5.0..=500.0).map(Feet);
    let horn = row.keyword("horn");
    let wheel_flats = row.share("wheel_flats_percent");
    let wear = row.keyword("wheel_rail");
    let motion = row.keyword("motion");

    Some(Train {
        power,
        service: service.unwrap_or_else(|| default_service(label, power)),
        car_length,
        throttle,
        horn: horn.unwrap_or_else(|| default_horn(power)),
        wheel_flats,
        wear,
        motion,
        locomotives: locomotives?,
        cars: cars?,
        speed: speed?,
        track: track?,
    })
}

fn default_service(label: &str, power: Power) -> Service {
    let label = plain(label);
    let is_named_passenger = PASSENGER_WORDS.iter().any(|word| label.contains(word));
    if is_named_passenger || power != Power::Diesel {
        Service::Passenger
    } else {
        Service::Freight
    }
}

fn default_horn(power: Power) -> HornKind {
    if power.has_locomotives() {
        HornKind::Locomotive
    } else if power == Power::Transit {
        HornKind::Transit
    } else {
        HornKind::Silent
    }
}

/// The number is required, unless the train has none or the method can estimate it from the cars.
fn read_locomotives(
    row: &mut Row<'_>,
    power: Power,
    cars: Option<f64>,
    model: &AcousticModel,
) -> Option<f64> {
    if !power.has_locomotives() {
        let locomotives = row.number("locomotives", LOCOMOTIVES_RANGE).unwrap_or(0.0);
        if locomotives > 0.0 {
            let message = format!("a {power} train has no locomotives");
            let fix = "Write 0, and count every vehicle under `cars`.";
            row.error("locomotives", message, fix);
        }
        return Some(locomotives);
    }

    if !row.has_value("locomotives")
        && let Some(estimate) = model.method.estimate_locomotives(cars.unwrap_or(0.0))
    {
        return Some(estimate);
    }
    row.require("locomotives")
        .number("locomotives", LOCOMOTIVES_RANGE)
}

/// The throttle notch. It is the top one if none is given, with a warning where that matters.
fn read_throttle(row: &mut Row<'_>, power: Power, model: &AcousticModel) -> f64 {
    let is_idle = row
        .text("throttle")
        .is_some_and(|text| alike(&text, "idle"));
    let notch = if is_idle {
        Some(IDLE_NOTCH)
    } else {
        row.number("throttle", IDLE_NOTCH..=TOP_NOTCH)
    };

    let matters = power.has_throttle() && model.method.uses().contains(&"throttle");
    if matters && !row.has_value("throttle") {
        // A table without the column gets one warning, and not one for each row.
        let location = if row.file.has("throttle") {
            row.location()
        } else {
            row.file.location.clone()
        };
        let message = "the throttle is not given, and was taken as notch 8";
        let fix = "Give `throttle`, if it is known.";
        row.log
            .warn(WarningCode::AssumedValue, &location, message, fix);
    }
    notch.unwrap_or(TOP_NOTCH)
}

fn read_speed(row: &mut Row<'_>) -> Option<Mph> {
    let is_metric = row.has_value("speed_kmh") && !row.has_value("speed_mph");
    let field = if is_metric { "speed_kmh" } else { "speed_mph" };

    let speed = row.require(field).number(field, SPEED_RANGE)?;
    if speed < MIN_SPEED {
        let message = format!("{} is not a speed", short(speed));
        let fix = "Trains that stand still belong in the scenario's `sidings` or `sources`.";
        row.error(field, message, fix);
    }

    if is_metric {
        Some(Mph(speed / KILOMETRES_PER_MILE))
    } else {
        Some(Mph(speed))
    }
}

/// Whether the speed is blank or zero in both units.
pub(super) fn gives_no_speed(row: &mut Row<'_>) -> bool {
    ["speed_mph", "speed_kmh"]
        .iter()
        .all(|field| row.number(field, SPEED_RANGE).unwrap_or(0.0) == 0.0)
}
