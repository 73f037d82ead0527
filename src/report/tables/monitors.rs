//! The tables that set the measured levels beside the predicted ones.

use crate::exposure::validation::{SiteComparison, Validation};
use crate::report::results::Results;
use crate::report::table::{Cell, Table, change, given, number, text};
use crate::report::validation::{BACKGROUND_CAVEAT, ValidationSummary};
use crate::study::ids::ScenarioId;

pub(super) fn monitors(results: Results<'_>) -> Vec<Table> {
    match results.validation() {
        Some(validation) => vec![sites(results, validation), statistics(validation)],
        None => Vec::new(),
    }
}

fn sites(results: Results<'_>, validation: &Validation) -> Table {
    let title = format!("Measured and predicted Ldn: {}", validation.scenario);
    Table::new("Monitors", title)
        .columns(["Site", "Sub-segment", "Milepost"])
        .columns(["Distance (ft)", "Shielding (dB)"])
        .group("Ldn (dBA)", ["Measured", "Predicted"])
        .columns(["Difference (dB)", "Why left out of the statistics"])
        .rows(validation.sites.iter().map(|site| site_row(results, site)))
        .note("The difference is predicted minus measured. The distance is to the nearest source.")
        .note(BACKGROUND_CAVEAT)
        .without_empty_columns()
}

fn site_row(results: Results<'_>, site: &SiteComparison) -> Vec<Cell> {
    let sub_segment = match site.sub_segment() {
        Some(id) => text(results.sub_segment_name(ScenarioId::BASELINE, id)),
        None => Cell::Blank,
    };
    vec![
        text(&site.monitor.id),
        sub_segment,
        number(site.predicted.milepost(), 2),
        number(site.predicted.distance_ft(), 0),
        number(site.predicted.shielding_db(), 1),
        given(site.monitor.ldn, 1),
        number(site.predicted.ldn(), 1),
        change(site.difference_db(), 1),
        text(site.exclusion.map_or("", |exclusion| exclusion.reason())),
    ]
}

/// It has no rows if every site is left out.
fn statistics(validation: &Validation) -> Table {
    let summary = ValidationSummary::new(validation);
    let row = vec![
        number(summary.sites_used as f64, 0),
        change(summary.mean_error_db, 1),
        number(summary.standard_deviation_db, 1),
        number(summary.rms_error_db, 1),
        change(summary.offset_db.unwrap_or(0.0), 1),
        change(summary.fitted_offset_db, 1),
    ];

    let title = format!("Agreement with the measurements: {}", summary.scenario);
    Table::new("Monitor statistics", title)
        .columns(["Sites used"])
        .group("Error (dB)", ["Mean", "Standard deviation", "RMS"])
        .group("Offset (dB)", ["Applied", "Would fit"])
        .rows((summary.sites_used > 0).then_some(row))
        .note(
            "A positive error means that the prediction is the louder. The standard deviation is \
             that of a sample (n − 1), so one site has none.",
        )
        .note(summary.fit())
}
