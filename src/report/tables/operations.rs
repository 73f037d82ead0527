//! The table of the trains that a scenario was given.

use crate::acoustics::train::{HornKind, Power, Service, TrackKind, Train};
use crate::base::words::Keyword;
use crate::propagation::SourceModel;
use crate::report::table::{Cell, Table, given, number, text};
use crate::study::inputs::Operation;

pub(super) fn operations(source_model: &SourceModel) -> Table {
    let name = source_model.name();
    let operations = &source_model.track().operations;
    let shows_kind = !operations
        .iter()
        .all(|operation| is_usual_kind(&operation.train));
    let rows = operations
        .iter()
        .map(|operation| operation_row(operation, shows_kind));

    let mut trains = operations.iter().filter_map(Operation::described_train);
    let note = if trains.any(|train| train.track == TrackKind::Welded) {
        "Night is 10 pm to 7 am. CWR is continuous welded rail."
    } else {
        "Night is 10 pm to 7 am."
    };

    Table::new(
        format!("Operations {name}"),
        format!("Rail line operations: {name}"),
    )
    .columns(["Route", "Segment", "Sub-segment", "Train"])
    .group("Milepost", ["Begin", "End"])
    .group("Trains per day", ["Total", "Day", "Night"])
    .columns([
        "Average locos",
        "Average cars",
        "Speed (mph)",
        "Throttle setting",
        "Track condition",
        "Shielding",
        "Other",
    ])
    .rows(rows)
    .note(note)
    .without_empty_columns()
}

/// Whether a train is of the kind that goes without saying.
fn is_usual_kind(train: &Train) -> bool {
    train.power == Power::Diesel
        && train.service == Service::Freight
        && train.horn == HornKind::Locomotive
}

fn operation_row(operation: &Operation, shows_kind: bool) -> Vec<Cell> {
    let described = operation.described_train();
    let throttle = match described {
        Some(train) if train.power.has_throttle() => Some(train.throttle),
        _ => None,
    };

    vec![
        text(operation.route.as_deref().unwrap_or_default()),
        text(operation.segment.as_deref().unwrap_or_default()),
        text(&operation.sub_segment),
        text(&operation.label),
        given(operation.mileposts.map(|[begin, _]| begin), 1),
        given(operation.mileposts.map(|[_, end]| end), 1),
        given(operation.counts.total(), 1),
        number(operation.counts.day, 2),
        number(operation.counts.night, 2),
        given(operation.train.locomotives, 1),
        given(operation.train.cars, 1),
        number(described.map(|train| train.speed.0), 1),
        given(throttle, 0),
        keyword(described.map(|train| train.track)),
        keyword(operation.shielding),
        text(remarks(operation, shows_kind)),
    ]
}

fn keyword<K: Keyword>(keyword: Option<K>) -> Cell {
    text(keyword.map_or("", Keyword::name))
}

/// What is given of an operation, and has no column of its own.
fn remarks(operation: &Operation, shows_kind: bool) -> String {
    let train = &operation.train;
    let mut remarks = Vec::new();

    if shows_kind {
        let kind = format!("{}, {}, {} horn", train.power, train.service, train.horn);
        remarks.push(kind.replace("none horn", "no horn"));
    }
    if let Some(length) = train.car_length {
        remarks.push(format!("cars {} ft", length.0));
    }
    if let Some(share) = train.wheel_flats {
        remarks.push(format!("flats on {:.0}%", 100.0 * share));
    }
    if let Some(wear) = train.wear {
        remarks.push(wear.to_string());
    }
    if let Some(motion) = train.motion {
        remarks.push(motion.to_string());
    }
    if let Some(trains) = operation.counts.evening {
        remarks.push(format!("{trains} by evening"));
    }
    if let Some(trains) = operation.counts.peak_hour {
        remarks.push(format!("{trains} in the peak hour"));
    }

    remarks.join("; ")
}
