//! Operation tables: the trains on each sub-segment.

use crate::acoustics::model::AcousticModel;
use crate::acoustics::train::{EventCounts, HornKind, Power, Service, TrackKind, Train};
use crate::acoustics::units::{Feet, Mph};
use crate::base::format::{quoted, short};
use crate::base::log::{Log, WarningCode};
use crate::base::words::{Keyword, alike, key, plain};
use crate::input::format::Subject;
use crate::input::reader::{Reader, Request};
use crate::input::table::columns::{BEGIN, END, Field, ROUTE, SUB_SEGMENT, measure, number, text};
use crate::input::table::row::Row;
use crate::study::inputs::Operation;
use crate::study::settings::InputSettings;

const KILOMETRES_PER_MILE: f64 = 1.609_344;

pub(crate) static FIELDS: [Field; 26] = [
    text("segment", "segment_no, segment_number, segment_id").filling_down(),
    SUB_SEGMENT.filling_down(),
    ROUTE.filling_down(),
    BEGIN,
    END,
    text("train", "train_type, train_label"),
    number(
        "trains",
        "total_tpd, tpd, trains_per_day, total_trains, total_trains_per_day, daily_trains",
    ),
    number(
        "trains_day",
        "day_trains, daytime_trains, trains_daytime, day_tpd, tpd_day",
    ),
    number(
        "trains_night",
        "night_trains, nighttime_trains, trains_nighttime, night_tpd, tpd_night",
    ),
    number("trains_evening", "evening_trains"),
    number("trains_peak_hour", "peak_hour_trains"),
    number(
        "locomotives",
        "average_loco, average_locos, average_locomotives, avg_loco, avg_locos, loco, locos, locomotives_per_train",
    ),
    number("cars", "average_cars, avg_cars, railcars, cars_per_train").required(),
    measure("car_length_ft", "car_length", &["ft", "feet"]),
    measure(
        "speed_mph",
        "speed, average_speed, avg_speed, average_speed_mph, train_speed, mph",
        &["mph"],
    ),
    measure("speed_kmh", "speed_kph, kmh", &["km/h", "kmh", "kph"]),
    measure(
        "throttle",
        "throttle_setting, notch, throttle_notch",
        &["notch", "run"],
    ),
    text("track", "track_condition, track_type, rail_type")
        .required()
        .filling_down(),
    text("power", "power_type, traction"),
    text("service", ""),
    text("horn", "horn_type"),
    measure("wheel_flats_percent", "wheel_flats", &["%"]),
    text("wheel_rail", ""),
    text("motion", ""),
    text("shielding", "shielding_condition"),
    text("notes", "; note|remarks|comment|comments").forgiving(),
];

/// `track` is the track's input, whose attributes may be the table.
pub(crate) fn read(
    reader: Reader<'_>,
    input: &InputSettings,
    track: &InputSettings,
    model: &AcousticModel,
    log: &mut Log,
) -> Vec<Operation> {
    let (errors, mut rows) = (log.error_count(), Vec::<Operation>::new());
    let on_track = input.is_same_layer(track);
    let subject = if on_track {
        Subject::Track
    } else {
        Subject::Anything
    };
    let request = Request {
        shared: &crate::input::track::FIELDS,
        subject,
        ..Request::table(input, &FIELDS)
    };
    let tally = reader.read(request, log, |row| {
        // Spurs and sidings in a track layer have no traffic of their own.
        let is_idle = on_track
            && !["trains", "trains_day", "trains_night"]
                .iter()
                .any(|field| row.gives(field));
        if is_idle {
            row.dismiss();
        } else {
            rows.extend(operation(row, model, on_track));
        }
    });
    if tally.files.len() < input.files.len() {
        return Vec::new();
    }
    // A misspelt optional column would otherwise fall back to its default without a word.
    for columns in tally.files.iter().filter(|_| !on_track) {
        for name in &columns.unused {
            let fix =
                "If it is meant to count, name it in `fields`. docs/inputs.md lists the columns.";
            log.warn(
                WarningCode::UnusedColumn,
                &columns.file.column(name),
                "the column is not used",
                fix,
            );
        }
    }
    if on_track {
        // A sub-segment that is drawn as several lines repeats its row on each.
        let mut seen = rustc_hash::FxHashSet::default();
        rows.retain(|row| {
            seen.insert(format!(
                "{:?}",
                (
                    key(&row.sub_segment),
                    row.mileposts,
                    &row.label,
                    row.counts,
                    &row.train
                )
            ))
        });
    }
    if rows.is_empty() && log.error_count() == errors {
        log.error(
            &input.named(),
            "the table has no operations",
            "Give it one row for each sub-segment. For no trains, write 0.",
        );
    }
    rows
}

fn counts(row: &mut Row<'_>) -> Option<EventCounts> {
    let [total, day, night, evening, peak_hour] = [
        "trains",
        "trains_day",
        "trains_night",
        "trains_evening",
        "trains_peak_hour",
    ]
    .map(|field| row.number(field, 0.0..=10_000.0));
    let counts = match (total, day, night) {
        (_, Some(day), Some(night)) => EventCounts::new(day, night),
        (Some(total), None, None) => {
            if let Some(field) = ["trains_night", "trains_day"]
                .into_iter()
                .find(|field| total > 0.0 && row.origin.has(field) && !row.failed)
            {
                row.warn(
                    WarningCode::AssumedValue,
                    field,
                    "there is no number here, so 9/24 of the trains were taken to run at night",
                    "For none, write 0.",
                );
            }
            EventCounts::around_the_clock(total)
        }
        (Some(total), Some(day), None) => EventCounts::new(day, (total - day).max(0.0)),
        (Some(total), None, Some(night)) => EventCounts::new((total - night).max(0.0), night),
        _ if row.failed => return None,
        _ => {
            let field = if day.is_some() {
                "trains_night"
            } else if night.is_some() || !row.origin.has("trains") {
                "trains_day"
            } else {
                "trains"
            };
            row.error(
                field,
                "the number of trains is missing",
                "Give `trains`, or both `trains_day` and `trains_night`. For none, write 0.",
            );
            return None;
        }
    };
    if let Some(total) = total.filter(|total| (total - counts.total()).abs() > 0.051) {
        let message = format!(
            "{} trains are not the {} of day and night together",
            short(total),
            short(counts.total())
        );
        row.error(
            "trains",
            message,
            "Make them agree, or leave the total out.",
        );
    }
    for (field, _) in [("trains_evening", evening), ("trains_peak_hour", peak_hour)]
        .iter()
        .filter(|(_, some)| some.is_some_and(|n| n > counts.day))
    {
        row.error(
            field,
            "there are more of these than trains by day",
            "They are some of the trains from 7 am to 10 pm.",
        );
    }
    Some(EventCounts {
        evening,
        peak_hour,
        ..counts
    })
}

fn speed(row: &mut Row<'_>) -> Option<Mph> {
    let field = if row.gives("speed_kmh") && !row.gives("speed_mph") {
        "speed_kmh"
    } else {
        "speed_mph"
    };
    let written = row.require(field).number(field, -1e3..=1e3)?;
    if written < 0.5 {
        row.error(
            field,
            format!("{} is not a speed", short(written)),
            "Trains that stand still belong in the scenario's `sidings` or `sources`.",
        );
    }
    Some(Mph(if field == "speed_kmh" {
        written / KILOMETRES_PER_MILE
    } else {
        written
    }))
}

fn train(row: &mut Row<'_>, label: &str, model: &AcousticModel) -> Option<Train> {
    let power = row.word("power").unwrap_or(Power::Diesel);
    let by_label = ["passenger", "commuter", "amtrak", "intercity"]
        .iter()
        .any(|word| plain(label).contains(word));
    let usual_service = if by_label || power != Power::Diesel {
        Service::Passenger
    } else {
        Service::Freight
    };
    let cars = row.require("cars").number("cars", 0.0..=2_000.0);
    let locomotives = match model.method.estimate_locomotives(cars.unwrap_or(0.0)) {
        _ if !power.has_locomotives() => {
            Some(row.number("locomotives", 0.0..=100.0).unwrap_or(0.0))
        }
        Some(estimate) if !row.gives("locomotives") => Some(estimate),
        _ => row
            .require("locomotives")
            .number("locomotives", 0.0..=100.0),
    };
    if !power.has_locomotives() && locomotives > Some(0.0) {
        row.error(
            "locomotives",
            format!("a {power} train has no locomotives"),
            "Write 0, and count every vehicle under `cars`.",
        );
    }
    let is_idle = row
        .text("throttle")
        .is_some_and(|text| alike(&text, "idle"));
    let throttle = if is_idle {
        Some(0.0)
    } else {
        row.number("throttle", 0.0..=8.0)
    };
    if !row.gives("throttle") && power.has_throttle() && model.method.uses().contains(&"throttle") {
        let place = if row.origin.has("throttle") {
            row.place()
        } else {
            row.origin.location.clone()
        };
        row.log.warn(
            WarningCode::AssumedValue,
            &place,
            "the throttle is not given, and was taken as notch 8",
            "Give `throttle`, if it is known.",
        );
    }
    let (speed, track) = (speed(row), row.require("track").word::<TrackKind>("track"));
    let usual_horn = match power {
        _ if power.has_locomotives() => HornKind::Locomotive,
        Power::Transit => HornKind::Transit,
        _ => HornKind::Silent,
    };
    Some(Train {
        power,
        service: row.word("service").unwrap_or(usual_service),
        car_length: row.number("car_length_ft", 5.0..=500.0).map(Feet),
        throttle: throttle.unwrap_or(8.0),
        horn: row.word("horn").unwrap_or(usual_horn),
        wheel_flats: row.share("wheel_flats_percent"),
        wear: row.word("wheel_rail"),
        motion: row.word("motion"),
        locomotives: locomotives?,
        cars: cars?,
        speed: speed?,
        track: track?,
    })
}

fn operation(row: &mut Row<'_>, model: &AcousticModel, on_track: bool) -> Option<Operation> {
    let (label, segment, route) = (
        row.string("train").unwrap_or_default(),
        row.string("segment"),
        row.string("route"),
    );
    let counts = counts(row);
    if crate::input::table::cell::is_total(&label) {
        row.error(
            "train",
            "the row looks like a total of the others",
            "Delete it.",
        );
    }
    // A line with no trains need not describe them. No level depends on this speed.
    let is_bare = counts.is_some_and(|counts| counts.total() == 0.0)
        && ["speed_mph", "speed_kmh"]
            .iter()
            .all(|field| row.number(field, -1e3..=1e3).unwrap_or(0.0) == 0.0);
    let train = if is_bare {
        Some(Train::freight(0.0, 0.0, Mph(40.0)))
    } else {
        train(row, &label, model)
    };
    let mileposts = row
        .mileposts()
        .map(|[begin, end]| [begin.min(end), begin.max(end)]);
    if let Some([begin, _]) = mileposts.filter(|[begin, end]| begin == end) {
        row.error(
            "end",
            format!("the row begins and ends at milepost {}", short(begin)),
            "Give the sub-segment a length.",
        );
    }
    let by_mileposts = mileposts.map(|[a, b]| {
        format!(
            "{} {}-{}",
            route.as_deref().unwrap_or("MP"),
            short(a),
            short(b)
        )
    });
    let by_row = on_track.then(|| crate::input::track::line_id(row));
    let sub_segment = row
        .string("sub_segment")
        .or(by_mileposts)
        .or(by_row)
        .or_else(|| segment.clone());
    match &sub_segment {
        None => row.error(
            "sub_segment",
            "the row does not say where it applies",
            "Give its `sub_segment`, or its `begin` and `end` mileposts.",
        ),
        Some(id) if key(id) == "all" => row.error(
            "sub_segment",
            format!("{} names the totals", quoted(id)),
            "Give the sub-segment another ID.",
        ),
        Some(_) => {}
    }
    let (shielding, counts, train) = (row.word("shielding"), counts?, train?);
    if row.failed {
        return None;
    }
    if counts.total() > 0.0 && train.locomotives + train.cars == 0.0 {
        row.error(
            "cars",
            "the train has neither locomotives nor cars",
            "Give it some, or write 0 trains.",
        );
    }
    if !is_bare {
        cautions(row, &train, counts, model);
    }
    Some(Operation {
        location: row.place(),
        segment,
        sub_segment: sub_segment?,
        route,
        mileposts,
        label,
        counts,
        train,
        shielding,
    })
}

fn cautions(row: &mut Row<'_>, train: &Train, counts: EventCounts, model: &AcousticModel) {
    let is_freight = train.service != Service::Passenger;
    for (field, value, most, what) in [
        (
            "speed_mph",
            train.speed.0,
            if is_freight && train.cars > 20.0 {
                80.0
            } else {
                225.0
            },
            "mph",
        ),
        (
            "trains",
            counts.total(),
            if is_freight { 200.0 } else { 1_000.0 },
            "trains a day",
        ),
        ("locomotives", train.locomotives, 12.0, "locomotives"),
        (
            "cars",
            train.cars,
            if is_freight { 300.0 } else { 50.0 },
            "cars",
        ),
    ] {
        if value > most {
            row.warn(
                WarningCode::Implausible,
                field,
                format!("{} {what} is beyond belief for such a train", short(value)),
                "Check the value and its unit.",
            );
        }
    }
    if train.power.has_locomotives() && train.locomotives == 0.0 && counts.total() > 0.0 {
        row.warn(
            WarningCode::Implausible,
            "locomotives",
            format!(
                "a {} train with no locomotive makes no engine noise",
                train.power
            ),
            "Give the number, or another `power`.",
        );
    }
    let method = model.options.method.name();
    for caution in model.method.cautions(train) {
        row.warn(
            WarningCode::OutsideRange,
            "",
            caution,
            format!("Check that the {method} method suits this train."),
        );
    }
    for field in model.ignored_columns(train) {
        let place = row
            .origin
            .location
            .column(row.origin.heading(field).unwrap_or(field));
        row.log.warn(
            WarningCode::IgnoredSetting,
            &place,
            format!("the {method} method has no use for this column"),
            "Empty it, or choose another method.",
        );
    }
}
