//! A whole study with all that a run found, from which every layer, table and figure is made.

use typed_index_collections::TiSlice;

use super::columns::{CensusColumn, census_columns};
use super::sensitivity::Sensitivity;
use crate::acoustics::criteria::{ByWeighting, Thresholds};
use crate::acoustics::model::AcousticModel;
use crate::exposure::epa_bands::PeopleByBand;
use crate::exposure::validation::Validation;
use crate::exposure::vibration::Vibration;
use crate::exposure::{Assessment, ReceptorLevels, ScenarioResult};
use crate::propagation::SourceModel;
use crate::study::ids::{LevelId, ScenarioId, SubSegmentId};
use crate::study::inputs::Census;
use crate::study::settings::{StudyInput, StudySettings};
use crate::track::layout::TrackLayout;

/// All that a run was given, and all that it found.
#[derive(Clone, Copy)]
pub(crate) struct Results<'a> {
    settings: &'a StudySettings,
    assessment: Assessment<'a>,
    scenario_results: &'a TiSlice<ScenarioId, ScenarioResult>,
    validation: Option<&'a Validation>,
    sensitivity: Option<&'a Sensitivity>,
}

impl<'a> Results<'a> {
    pub(crate) fn new(
        settings: &'a StudySettings,
        assessment: Assessment<'a>,
        scenario_results: &'a TiSlice<ScenarioId, ScenarioResult>,
        validation: Option<&'a Validation>,
    ) -> Self {
        Self {
            settings,
            assessment,
            scenario_results,
            validation,
            sensitivity: None,
        }
    }

    pub(crate) fn with_sensitivity(self, sensitivity: Option<&'a Sensitivity>) -> Self {
        Self {
            sensitivity,
            ..self
        }
    }

    /// The cases of `compare`. `None` unless the appendix is to have them.
    pub(crate) fn sensitivity(self) -> Option<&'a Sensitivity> {
        self.sensitivity
    }

    /// The whole study file, for the words and tables that describe it.
    pub(super) fn settings(self) -> &'a StudySettings {
        self.settings
    }

    pub(crate) fn title(self) -> &'a str {
        &self.settings.title
    }

    /// Every input that the study names, each with what it is for.
    pub(crate) fn inputs(self) -> Vec<StudyInput<'a>> {
        self.settings.inputs()
    }

    pub(crate) fn thresholds(self) -> &'a Thresholds {
        self.assessment.thresholds()
    }

    /// The Ldn below which a receptor is listed only if it has an FTA impact, in dBA.
    pub(crate) fn quietest_receptor(self) -> f64 {
        self.settings.quietest_receptor()
    }

    /// The contour levels, as Ldn in dBA. Rising.
    pub(crate) fn levels(self) -> &'a TiSlice<LevelId, f64> {
        self.assessment.levels()
    }

    pub(crate) fn lowest_level(self) -> f64 {
        self.assessment.lowest_level()
    }

    pub(crate) fn assessment(self) -> Assessment<'a> {
        self.assessment
    }

    /// In the order of the study file, so the baseline comes first.
    pub(crate) fn scenarios(
        self,
    ) -> impl DoubleEndedIterator<Item = ScenarioId> + ExactSizeIterator + Clone + use<> {
        self.assessment.scenarios()
    }

    pub(crate) fn last_scenario(self) -> ScenarioId {
        self.assessment.last_scenario()
    }

    pub(crate) fn compares_scenarios(self) -> bool {
        self.assessment.compares_scenarios()
    }

    pub(crate) fn scenario_name(self, scenario: ScenarioId) -> &'a str {
        self.assessment.scenario_name(scenario)
    }

    pub(crate) fn scenario_result(self, scenario: ScenarioId) -> &'a ScenarioResult {
        &self.scenario_results[scenario]
    }

    pub(crate) fn source_model(self, scenario: ScenarioId) -> &'a SourceModel {
        self.assessment.source_model(scenario)
    }

    pub(crate) fn track(self, scenario: ScenarioId) -> &'a TrackLayout {
        self.source_model(scenario).track()
    }

    /// The method and its options, which all scenarios share.
    pub(super) fn acoustic_model(self) -> &'a AcousticModel {
        self.source_model(ScenarioId::BASELINE).acoustic_model()
    }

    /// What the operation table calls a sub-segment.
    pub(crate) fn sub_segment_name(
        self,
        scenario: ScenarioId,
        sub_segment: SubSegmentId,
    ) -> &'a str {
        self.assessment.sub_segment_name(scenario, sub_segment)
    }

    pub(crate) fn census(self) -> Option<&'a Census> {
        self.assessment.census()
    }

    /// The counts of the census that are reported.
    pub(super) fn census_columns(self) -> Vec<CensusColumn> {
        census_columns(self.settings.carried())
    }

    pub(super) fn has_epa_measures(self) -> bool {
        self.settings.impact.epa
    }

    /// The relative change in impact under one sub-segment or all, in percent, from the people that
    /// the baseline exposes there. Unknown for the baseline itself.
    pub(super) fn rci(
        self,
        scenario: ScenarioId,
        sub_segment: Option<SubSegmentId>,
        baseline_people: Option<PeopleByBand>,
    ) -> ByWeighting<Option<f64>> {
        let people = self.scenario_result(scenario).people_by_band(sub_segment);
        match (baseline_people, people) {
            (Some(before), Some(after)) if scenario != ScenarioId::BASELINE => {
                after.eni().change_from(&before.eni())
            }
            _ => ByWeighting::default(),
        }
    }

    pub(crate) fn receptor_levels(self) -> Option<&'a ReceptorLevels> {
        self.assessment.receptor_levels()
    }

    /// The baseline beside the measurements. `None` if the study names no monitors.
    pub(crate) fn validation(self) -> Option<&'a Validation> {
        self.validation
    }

    /// `None` without `[vibration]`.
    pub(crate) fn vibration(self) -> Option<&'a Vibration> {
        self.assessment.vibration()
    }

    /// Whether receptors are judged against a baseline, in any scenario.
    pub(crate) fn judges_impact(self) -> bool {
        self.compares_scenarios() && self.receptor_levels().is_some()
    }

    /// Whether the receptors of one scenario are judged against the baseline.
    pub(super) fn judges_impact_in(self, scenario: ScenarioId) -> bool {
        scenario != ScenarioId::BASELINE && self.judges_impact()
    }
}
