//! How many trains a row of an operation table has, by day and by night.

use std::ops::RangeInclusive;

use crate::acoustics::train::EventCounts;
use crate::base::format::short;
use crate::base::log::WarningCode;
use crate::input::table::row::Row;

const TRAINS_RANGE: RangeInclusive<f64> = 0.0..=10_000.0;
/// By how many trains a total may differ from day and night together, through rounding to tenths.
const ROUNDING_TOLERANCE: f64 = 0.051;

/// Any two of the total, the day and the night give the third. A total alone is spread evenly
/// around the clock. `None` once an error has been logged.
pub(super) fn read_train_counts(row: &mut Row<'_>) -> Option<EventCounts> {
    let total = row.number("trains", TRAINS_RANGE);
    let day = row.number("trains_day", TRAINS_RANGE);
    let night = row.number("trains_night", TRAINS_RANGE);
    let evening = row.number("trains_evening", TRAINS_RANGE);
    let peak_hour = row.number("trains_peak_hour", TRAINS_RANGE);

    let counts = match (total, day, night) {
        (_, Some(day), Some(night)) => EventCounts::new(day, night),
        (Some(total), Some(day), None) => EventCounts::new(day, (total - day).max(0.0)),
        (Some(total), None, Some(night)) => EventCounts::new((total - night).max(0.0), night),
        (Some(total), None, None) => {
            if total > 0.0 && !row.has_error {
                warn_of_blank_period(row);
            }
            EventCounts::around_the_clock(total)
        }
        (None, ..) => {
            if !row.has_error {
                report_missing_count(row, day, night);
            }
            return None;
        }
    };

    check_total(row, total, counts);
    check_part_of_day(row, "trains_evening", evening, counts);
    check_part_of_day(row, "trains_peak_hour", peak_hour, counts);
    Some(EventCounts {
        evening,
        peak_hour,
        ..counts
    })
}

/// In a table that has a column for the day or the night, a blank there may have meant none.
fn warn_of_blank_period(row: &mut Row<'_>) {
    let period = ["trains_night", "trains_day"]
        .into_iter()
        .find(|field| row.file.has(field));
    if let Some(field) = period {
        let message = "there is no number here, so 9/24 of the trains were taken to run at night";
        row.warn(
            WarningCode::AssumedValue,
            field,
            message,
            "For none, write 0.",
        );
    }
}

/// Someone who checks a run against HUD's calculator would find a difference, and not its cause.
pub(super) fn note_huds_night_share(row: &mut Row<'_>) {
    if !row.has_value("trains_day") && !row.has_value("trains_night") {
        // 10 log((0.625 + 3.75) / (0.85 + 1.5)).
        let text = "9/24 of the trains were taken to run at night, which gives 2.7 dB more than \
                    HUD's usual 15%. Give `trains_night` to choose.";
        row.log.note(&row.file.location, text);
    }
}

/// Points at the cell that would complete a row that has no total.
fn report_missing_count(row: &mut Row<'_>, day: Option<f64>, night: Option<f64>) {
    let field = if day.is_some() {
        "trains_night"
    } else if night.is_some() || !row.file.has("trains") {
        "trains_day"
    } else {
        "trains"
    };
    let fix = "Give `trains`, or both `trains_day` and `trains_night`. For none, write 0.";
    row.error(field, "the number of trains is missing", fix);
}

fn check_total(row: &mut Row<'_>, total: Option<f64>, counts: EventCounts) {
    if let Some(total) = total
        && (total - counts.total()).abs() > ROUNDING_TOLERANCE
    {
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
}

/// The trains of the evening and of the peak hour are among those of the day.
fn check_part_of_day(row: &mut Row<'_>, field: &str, trains: Option<f64>, counts: EventCounts) {
    if trains.is_some_and(|trains| trains > counts.day) {
        let message = "there are more of these than trains by day";
        let fix = "They are some of the trains from 7 am to 10 pm.";
        row.error(field, message, fix);
    }
}
