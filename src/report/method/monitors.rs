//! How the predictions were compared with measurements, and any offset that they carry.

use crate::base::format::short;
use crate::report::results::Results;
use crate::report::validation::{BACKGROUND_CAVEAT, ValidationSummary};

pub(super) fn measurements_and_offset(results: Results<'_>) -> Vec<String> {
    let mut paragraphs = Vec::new();
    if let Some(validation) = results.validation() {
        let summary = ValidationSummary::new(validation);
        paragraphs.push(format!(
            "The Ldn that was measured at each monitor is compared with the baseline's, which is \
             worked out as for a receptor. {} {BACKGROUND_CAVEAT}",
            summary.agreement()
        ));
    }
    if let Some(offset_db) = results.settings().model.offset_db {
        paragraphs.push(offset(offset_db, results.validation().is_some()));
    }
    paragraphs
}

fn offset(offset_db: f64, has_monitors: bool) -> String {
    let mut paragraph = format!(
        "The study adds an offset of {} dB to the level of every train and horn, in every \
         scenario, and not to fixed sources. It is no part of the published method.",
        short(offset_db)
    );
    if has_monitors {
        paragraph += " If it was fitted to these monitors, their mean error is no longer an \
                      independent check.";
    }
    paragraph
}
