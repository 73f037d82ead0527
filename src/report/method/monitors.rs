//! How the predictions were compared with measurements.

use crate::report::passage::Passage;
use crate::report::results::Results;
use crate::report::validation::{BACKGROUND_CAVEAT, ValidationSummary};

pub(super) fn measurements(results: Results<'_>) -> Passage {
    let mut passage = Passage::new("Measurements");
    let Some(validation) = results.validation() else {
        return passage;
    };

    let mut paragraph = format!(
        "The Ldn that was measured at each monitor is compared with the baseline's, which is \
         worked out as for a receptor. {} {BACKGROUND_CAVEAT}",
        ValidationSummary::new(validation).agreement()
    );
    if validation.offset_db.is_some() {
        paragraph += " The predictions include the study's offset. If that was fitted to these \
                      monitors, their mean error is no longer an independent check.";
    }
    passage.paragraph(paragraph);
    passage
}
