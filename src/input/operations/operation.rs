//! One row of an operation table: one kind of train, and where it runs.

use super::plausibility::warn_of_implausible_train;
use super::traffic::{note_huds_night_share, read_train_counts};
use super::train::{gives_no_speed, read_train};
use crate::acoustics::methods::MethodName;
use crate::acoustics::model::AcousticModel;
use crate::acoustics::train::Train;
use crate::acoustics::units::Mph;
use crate::base::format::{quoted, short};
use crate::base::words::key;
use crate::input::table::row::Row;
use crate::input::table::text::is_total;
use crate::input::vibration;
use crate::study::inputs::Operation;

/// The speed of a row that has no trains and does not describe them. No level depends on it.
const PLACEHOLDER_SPEED: Mph = Mph(40.0);

/// `None` once an error has been logged. Every cell is read first, so that each is reported.
pub(super) fn read_operation(
    row: &mut Row<'_>,
    model: &AcousticModel,
    is_track_layer: bool,
) -> Option<Operation> {
    let label = row.string("train").unwrap_or_default();
    let counts = read_train_counts(row);
    if is_total(&label) {
        row.error(
            "train",
            "the row looks like a total of the others",
            "Delete it.",
        );
    }

    // A line with no trains need not describe them.
    let has_no_trains = counts.is_some_and(|counts| counts.total() == 0.0);
    let is_placeholder = has_no_trains && gives_no_speed(row);
    let train = if is_placeholder {
        Some(Train::freight(0.0, 0.0, PLACEHOLDER_SPEED))
    } else {
        read_train(row, &label, model)
    };

    let mileposts = read_rising_mileposts(row);
    let sub_segment = sub_segment_id(row, mileposts, is_track_layer);
    check_sub_segment_id(row, sub_segment.as_deref());
    let shielding = row.keyword("shielding");
    let vibration = vibration::read_columns(row, train.as_ref().filter(|_| !has_no_trains));

    let counts = counts?;
    let train = train?;
    if row.has_error {
        return None;
    }
    if counts.total() > 0.0 && train.locomotives + train.cars == 0.0 {
        let message = "the train has neither locomotives nor cars";
        row.error("cars", message, "Give it some, or write 0 trains.");
    }
    if !is_placeholder {
        warn_of_implausible_train(row, &train, counts, model);
    }
    if model.settings.method == MethodName::Hud && !has_no_trains {
        note_huds_night_share(row);
    }

    Some(Operation {
        location: row.location(),
        segment: row.string("segment"),
        sub_segment: sub_segment?,
        route: row.string("route"),
        mileposts,
        label,
        counts,
        train,
        shielding,
        vibration,
    })
}

fn read_rising_mileposts(row: &mut Row<'_>) -> Option<[f64; 2]> {
    let [begin, end] = row.mileposts()?;
    let low = begin.min(end);
    let high = begin.max(end);
    if low == high {
        let message = format!("the row begins and ends at milepost {}", short(low));
        row.error("end", message, "Give the sub-segment a length.");
    }
    Some([low, high])
}

/// The ID that a row gives; else one made of its mileposts, or of its line; else its segment's.
fn sub_segment_id(
    row: &Row<'_>,
    mileposts: Option<[f64; 2]>,
    is_track_layer: bool,
) -> Option<String> {
    if let Some(id) = row.string("sub_segment") {
        Some(id)
    } else if let Some([begin, end]) = mileposts {
        let route = row.text("route");
        let route = route.as_deref().unwrap_or("MP");
        Some(format!("{route} {}-{}", short(begin), short(end)))
    } else if is_track_layer {
        Some(sub_segment_of_line(row))
    } else {
        row.string("segment")
    }
}

/// The sub-segment ID of a track line that carries its own traffic and has no other ID.
pub(crate) fn sub_segment_of_line(line: &Row<'_>) -> String {
    let layer = &line.file.location;
    format!("{} row {}", layer.file, line.number)
}

fn check_sub_segment_id(row: &mut Row<'_>, id: Option<&str>) {
    match id {
        None => {
            let message = "the row does not say where it applies";
            let fix = "Give its `sub_segment`, or its `begin` and `end` mileposts.";
            row.error("sub_segment", message, fix);
        }
        Some(id) if key(id) == "all" => {
            let message = format!("{} names the totals", quoted(id));
            row.error("sub_segment", message, "Give the sub-segment another ID.");
        }
        Some(_) => {}
    }
}
