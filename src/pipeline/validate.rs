//! The stage that compares the baseline with the levels that were measured.

use typed_index_collections::TiSlice;

use crate::base::format::{quoted, signed};
use crate::base::log::Log;
use crate::exposure::validation::Validation;
use crate::input::Surroundings;
use crate::propagation::SoundField;
use crate::report::validation::ValidationSummary;
use crate::study::ids::ScenarioId;

/// A difference of this size is more likely a slip in the inputs than an error of the method.
const SUSPECT_DIFFERENCE_DB: f64 = 10.0;

/// `None` if the study names no monitors.
pub(super) fn validate(
    surroundings: &Surroundings,
    fields: &TiSlice<ScenarioId, SoundField>,
    log: &mut Log,
) -> Option<Validation> {
    let monitors = surroundings.monitors.as_deref()?;
    let validation = Validation::new(monitors, &fields[ScenarioId::BASELINE]);

    let summary = ValidationSummary::new(&validation);
    for sentence in summary.findings().iter().chain(&summary.exclusions()) {
        log.note("monitors", sentence);
    }
    note_suspect_sites(&validation, log);
    Some(validation)
}

fn note_suspect_sites(validation: &Validation, log: &mut Log) {
    for site in validation.sites.iter().filter(|site| site.is_used()) {
        if let Some(difference) = site.difference_db()
            && difference.abs() >= SUSPECT_DIFFERENCE_DB
        {
            let note = format!(
                "{} differs by {} dB, and is in the statistics; check its place, its level and \
                 what else is heard there",
                quoted(&site.monitor.id),
                signed(difference, 1)
            );
            log.note(&site.monitor.location, note);
        }
    }
}
