//! The stage that gives each receptor its level, draws the contours, and counts what is in them.

use std::sync::Arc;

use typed_index_collections::{TiSlice, TiVec};

use super::progress::Progress;
use crate::base::log::Log;
use crate::exposure::vibration::Vibration;
use crate::exposure::{Assessment, ExposureSettings, ReceptorLevels, ScenarioResult};
use crate::propagation::{SoundField, SourceModel};
use crate::study::ids::ScenarioId;
use crate::study::inputs::{Census, Receptors};

/// What the reports need of each field, which can outlive the field itself.
pub(super) fn source_models(
    fields: &TiSlice<ScenarioId, SoundField>,
) -> TiVec<ScenarioId, Arc<SourceModel>> {
    fields
        .iter()
        .map(|field| field.source_model().clone())
        .collect()
}

/// `None` if the study names no receptors.
pub(super) fn receptor_levels(
    receptors: Option<Receptors>,
    fields: &TiSlice<ScenarioId, SoundField>,
    census: Option<&Census>,
    vibration: Option<&mut Vibration>,
    settings: &ExposureSettings,
    progress: &Progress<'_>,
) -> Option<ReceptorLevels> {
    let findings = vibration.map(Vibration::take_findings).unwrap_or_default();
    Some(ReceptorLevels::new(
        receptors?,
        fields,
        census,
        findings,
        settings,
        &|share| progress.advance(share),
    ))
}

/// One scenario at a time. Each field is dropped when it has served, since on a large network the
/// fields take the most memory.
pub(super) fn count_scenarios(
    assessment: Assessment<'_>,
    fields: TiVec<ScenarioId, SoundField>,
    progress: &Progress<'_>,
    log: &mut Log,
) -> TiVec<ScenarioId, ScenarioResult> {
    let scenario_count = fields.len() as f64;
    let done = |share: f64| progress.advance(share / scenario_count);
    fields
        .into_iter_enumerated()
        .map(|(scenario, field)| assessment.assess(scenario, &field, &done, log))
        .collect()
}
