//! Assesses one scenario at a time against what they all share.

use std::sync::Arc;

use typed_index_collections::TiSlice;

use super::contour_exposure::ContourExposure;
use super::impact_counts::ScenarioImpact;
use super::quiet_zones::rank_quiet_zones;
use super::receptor_levels::ReceptorLevels;
use super::scenario_result::ScenarioResult;
use super::settings::ExposureSettings;
use super::traffic::{compare_traffic, has_evening_trains};
use super::vibration::Vibration;
use super::warnings;
use crate::acoustics::criteria::Thresholds;
use crate::base::log::{FileLocation, Log};
use crate::propagation::{Attribution, SoundField, SourceModel};
use crate::study::ids::{LevelId, ScenarioId, SubSegmentId};
use crate::study::inputs::Census;

/// The sources of every scenario, and the receptors, people and criteria that all share.
///
/// It holds no [`SoundField`], so that each can be dropped as soon as its scenario is assessed.
#[derive(Clone, Copy)]
pub(crate) struct Assessment<'a> {
    settings: &'a ExposureSettings,
    source_models: &'a TiSlice<ScenarioId, Arc<SourceModel>>,
    census: Option<&'a Census>,
    receptor_levels: Option<&'a ReceptorLevels>,
    vibration: Option<&'a Vibration>,
}

impl<'a> Assessment<'a> {
    pub(crate) fn new(
        settings: &'a ExposureSettings,
        source_models: &'a TiSlice<ScenarioId, Arc<SourceModel>>,
        census: Option<&'a Census>,
        receptor_levels: Option<&'a ReceptorLevels>,
    ) -> Self {
        Self {
            settings,
            source_models,
            census,
            receptor_levels,
            vibration: None,
        }
    }

    pub(crate) fn with_vibration(self, vibration: Option<&'a Vibration>) -> Self {
        Self { vibration, ..self }
    }

    /// `None` without `[vibration]`.
    pub(crate) fn vibration(self) -> Option<&'a Vibration> {
        self.vibration
    }

    /// Draws the contours of one scenario from its field of Ldn, counts what is inside them, and
    /// judges the impact. `done` is told of each share of the contours that has been drawn.
    pub(crate) fn assess(
        self,
        scenario: ScenarioId,
        field: &SoundField,
        done: &(dyn Fn(f64) + Sync),
        log: &mut Log,
    ) -> ScenarioResult {
        let mut exposure = ContourExposure::draw_and_count(
            field,
            scenario,
            self.settings.drawn_levels(),
            self.census,
            self.receptor_levels,
            Attribution::ToLoudest,
            done,
        );
        let wants_epa_measures = self.settings.wants_epa_measures;
        let epa = wants_epa_measures.then(|| exposure.epa_exposure());
        exposure.retain_levels(self.levels());

        let baseline = self.source_model(ScenarioId::BASELINE);
        let traffic = compare_traffic(field.source_model(), baseline, self.thresholds());

        let mut impact = ScenarioImpact::default();
        let mut quiet_zones = Vec::new();
        if let Some(receptors) = self.receptor_levels {
            impact = ScenarioImpact::count(receptors, scenario, traffic.len(), self.thresholds());
            quiet_zones = rank_quiet_zones(field, receptors, scenario, self.levels());
        }

        let result = ScenarioResult {
            contours: exposure.contours,
            counts: exposure.counts,
            census_shares: exposure.census_shares,
            traffic,
            impact,
            epa,
            quiet_zones,
        };
        self.warn(scenario, field, &result, log);
        result
    }

    fn warn(
        self,
        scenario: ScenarioId,
        field: &SoundField,
        result: &ScenarioResult,
        log: &mut Log,
    ) {
        let settings = self.settings;

        if let Some(receptor_levels) = self.receptor_levels {
            warnings::warn_of_second_lines(field, receptor_levels, scenario, settings, log);
        }
        if let Some(census_settings) = &settings.census {
            if let Some(census) = self.census {
                warnings::warn_of_blank_counts(&result.census_shares, census, census_settings, log);
            }
            let name = self.scenario_name(scenario);
            warnings::warn_of_census_cover(name, result, self.lowest_level(), census_settings, log);
        }
        warnings::warn_of_missing_background(result, &settings.location, log);
    }

    /// In the order of the study file, so the baseline comes first.
    pub(crate) fn scenarios(
        self,
    ) -> impl DoubleEndedIterator<Item = ScenarioId> + ExactSizeIterator + Clone + use<> {
        (0..self.source_models.len()).map(ScenarioId::new)
    }

    pub(crate) fn last_scenario(self) -> ScenarioId {
        ScenarioId::new(self.source_models.len() - 1)
    }

    /// Whether there is a scenario besides the baseline.
    pub(crate) fn compares_scenarios(self) -> bool {
        self.settings.compares_scenarios
    }

    pub(crate) fn scenario_name(self, scenario: ScenarioId) -> &'a str {
        self.source_model(scenario).name()
    }

    pub(crate) fn source_models(self) -> &'a TiSlice<ScenarioId, Arc<SourceModel>> {
        self.source_models
    }

    pub(crate) fn source_model(self, scenario: ScenarioId) -> &'a SourceModel {
        &self.source_models[scenario]
    }

    /// What the operation table calls a sub-segment.
    pub(crate) fn sub_segment_name(
        self,
        scenario: ScenarioId,
        sub_segment: SubSegmentId,
    ) -> &'a str {
        let track = self.source_model(scenario).track();
        &track.sub_segments[sub_segment].id
    }

    /// Whether any scenario gives its evening trains, so that the results have a CNEL.
    pub(crate) fn has_evening_trains(self) -> bool {
        self.source_models
            .iter()
            .any(|source_model| has_evening_trains(source_model))
    }

    pub(crate) fn census(self) -> Option<&'a Census> {
        self.census
    }

    pub(crate) fn receptor_levels(self) -> Option<&'a ReceptorLevels> {
        self.receptor_levels
    }

    /// The contour levels that the study reports, as Ldn in dBA. Rising.
    pub(crate) fn levels(self) -> &'a TiSlice<LevelId, f64> {
        &self.settings.levels
    }

    pub(crate) fn lowest_level(self) -> f64 {
        self.settings.lowest_level()
    }

    /// The level by which the maps mark receptors: the STB's if it is drawn, else the lowest.
    pub(crate) fn marked_level(self) -> f64 {
        self.settings.marked_level
    }

    pub(crate) fn thresholds(self) -> &'a Thresholds {
        &self.settings.thresholds
    }

    /// The study file, for messages.
    pub(crate) fn study_location(self) -> &'a FileLocation {
        &self.settings.location
    }
}
