//! Runs a study under every method and over the range of each assumption, reading it once.

use std::collections::BTreeSet;
use std::sync::Arc;

use typed_index_collections::{TiSlice, TiVec};

use super::checks::check_model;
use super::lay_out::{RailroadLayout, layout_settings};
use super::progress::Progress;
use super::propagate::{PropagationSettings, propagate};
use super::site::{nearest_to_any_source, report_zones_in};
use crate::acoustics::model::AcousticModel;
use crate::acoustics::units::{Decibels, Energy};
use crate::base::error::Result;
use crate::base::log::Log;
use crate::exposure::{ExposureSettings, count_case, sounds_horns};
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::geometry::terrain::Terrain;
use crate::input::{
    Corridor, DeferredMessages, Frame, RailroadSettings, StudyArea, Surroundings,
    SurroundingsSettings, read_railroad, read_surroundings, reread_fixed_sources,
};
use crate::propagation::{SoundField, TILE_FT};
use crate::report::sensitivity::{CaseResult, RefusedCase, Sensitivity};
use crate::study::cases::{Case, CaseInputs};
use crate::study::ids::ScenarioId;
use crate::study::inputs::{LandCover, Milepost, TerrainSurvey, TrackLine};
use crate::study::settings::StudySettings;
use crate::track::{self, Land, TrackInputs};

type SoundFields = TiVec<ScenarioId, SoundField>;

/// `log` gets what is wrong with the study as it stands. What the other cases would warn of is no
/// fault of its inputs.
pub(crate) fn compare(
    study: &StudySettings,
    progress: &Progress<'_>,
    log: &mut Log,
) -> Result<Sensitivity> {
    let study = &for_totals_only(study);
    let exposure = ExposureSettings::new(study);
    let mut runner = CaseRunner::read(study, log)?;
    let own_fields = runner.propagate(Case::AsItStands, log);
    log.stop_on_errors()?;

    // The surroundings must be read as far out as the loudest case carries. A field is quickly made
    // and large, so each is made once for that, and again to be counted.
    let least_counted = Decibels(exposure.least_counted_level());
    let mut tiles = tiles_reaching(least_counted, &own_fields);
    let mut cases = vec![Case::AsItStands];
    let mut refused = Vec::new();
    for case in Case::all_that_change(&runner.inputs, has_horns(&own_fields)) {
        let mut case_log = Log::default();
        let fields = runner.propagate(case, &mut case_log);
        match case_log.stop_on_errors() {
            Err(error) => refused.push(RefusedCase::new(case, &error)),
            Ok(()) => {
                tiles.extend(tiles_reaching(least_counted, &fields));
                cases.push(case);
            }
        }
    }
    let Surroundings {
        census, receptors, ..
    } = runner.read_surroundings(tiles, own_fields, least_counted, log);
    log.stop_on_errors()?;

    let mut results = Vec::new();
    for &case in &cases {
        let fields = runner.propagate(case, &mut Log::default());
        let model = fields[ScenarioId::BASELINE].source_model().acoustic_model();
        results.push(CaseResult {
            case,
            method: model.settings.method,
            cautions: Vec::from_iter(case.applied_to(&runner.inputs).cautions()),
            scenarios: count_case(&fields, receptors.as_ref(), census.as_ref(), &exposure),
        });
        progress.advance(1.0 / cases.len() as f64);
    }
    Ok(Sensitivity::new(study, results, refused))
}

/// `None` unless the appendix is to have the cases. The run itself reports what is wrong.
pub(super) fn cases_for_appendix(
    study: &StudySettings,
    progress: &Progress<'_>,
) -> Result<Option<Sensitivity>> {
    if !study.appendix_has_cases() {
        return Ok(None);
    }
    progress.stage("cases");
    compare(study, progress, &mut Log::default()).map(Some)
}

/// The study without what changes no total.
fn for_totals_only(study: &StudySettings) -> StudySettings {
    let mut study = study.clone();
    study.figures = None;
    study.monitors = None;
    study.impact.epa = false;
    // Here that section is one of the cases.
    study.model.has_spare_custom = false;
    study
}

fn tiles_reaching(level: Decibels, fields: &TiSlice<ScenarioId, SoundField>) -> BTreeSet<[i32; 2]> {
    fields.iter().flat_map(|field| field.tiles(level)).collect()
}

fn has_horns(fields: &TiSlice<ScenarioId, SoundField>) -> bool {
    fields
        .iter()
        .any(|field| sounds_horns(field.source_model()))
}

/// The railroad as it was read, from which the fields of any case can be made.
struct CaseRunner<'a> {
    study: &'a StudySettings,
    frame: Frame,
    lines: Vec<TrackLine>,
    mileposts: Option<Vec<Milepost>>,
    terrain: Option<Arc<Terrain>>,
    terrain_survey: Option<TerrainSurvey>,
    cover: Arc<LandCover>,
    inputs: CaseInputs,
    zone_messages: Vec<DeferredMessages>,
}

impl<'a> CaseRunner<'a> {
    fn read(study: &'a StudySettings, log: &mut Log) -> Result<Self> {
        let model = AcousticModel::new(&study.model);
        let read = read_railroad(RailroadSettings::new(study), &model, log);
        check_model(&model, &read.railroad, &study.location, log);
        log.stop_on_errors()?;

        Ok(Self {
            study,
            frame: read.frame.ok_or_else(|| log.failure())?,
            zone_messages: read.zone_messages,
            lines: read.railroad.lines,
            mileposts: read.railroad.mileposts,
            terrain: read.railroad.terrain,
            terrain_survey: read.railroad.terrain_survey,
            cover: read.railroad.cover,
            inputs: CaseInputs {
                model: study.model.clone(),
                scenarios: read.railroad.scenarios,
                zones: read.railroad.zones,
                default_shielding: study.shielding.default,
            },
        })
    }

    /// Empty once an error has been logged.
    fn propagate(&self, case: Case, log: &mut Log) -> SoundFields {
        let study = self.study;
        let mut inputs = case.applied_to(&self.inputs);
        let model = AcousticModel::new(&inputs.model);
        if matches!(case, Case::Method(_) | Case::Ground(_)) {
            // The level of a fixed source is looked up in the method's own document.
            for (scenario, settings) in inputs.scenarios.iter_mut().zip(&study.scenarios) {
                if let Some(input) = &settings.sources {
                    scenario.sources =
                        reread_fixed_sources(&study.folder, &self.frame, input, &model, log);
                }
            }
        }

        let scenarios = track::lay_out(
            layout_settings(study),
            TrackInputs {
                lines: &self.lines,
                mileposts: self.mileposts.as_deref(),
                land: Land::new(self.terrain.as_deref(), self.terrain_survey.as_ref()),
            },
            inputs.scenarios.into(),
            &model,
            &|at| self.frame.plane.describe(at),
            log,
        );
        if log.error_count() > 0 {
            return SoundFields::new();
        }
        let layout = RailroadLayout {
            scenarios,
            shielding_zones: inputs.zones,
            terrain: self.terrain.clone(),
            cover: self.cover.clone(),
        };
        let settings =
            PropagationSettings::new(study).with_default_shielding(inputs.default_shielding);
        propagate(layout, model, settings, log)
    }

    /// `own_fields` are those of the study as it stands. No case moves a source.
    fn read_surroundings(
        &mut self,
        tiles: BTreeSet<[i32; 2]>,
        own_fields: SoundFields,
        least_counted: Decibels,
        log: &mut Log,
    ) -> Surroundings {
        let corridor = Corridor::new(TILE_FT, Vec::from_iter(tiles));
        report_zones_in(
            Some(&corridor),
            std::mem::take(&mut self.zone_messages),
            log,
        );
        let threshold = Energy::of(least_counted);
        let area = StudyArea {
            corridor: Some(&corridor),
            may_be_in_contour: &|bounds: &Bounds| {
                own_fields
                    .iter()
                    .any(|field| field.may_reach(bounds, threshold))
            },
            may_vibrate: &|_| false,
            nearest_point: &|outline: &Area| nearest_to_any_source(outline, &own_fields),
            buildings: self
                .study
                .model
                .iso9613
                .as_ref()
                .map(|_| &self.cover.buildings),
        };
        read_surroundings(
            SurroundingsSettings::new(self.study),
            Some(&self.frame),
            area,
            log,
        )
    }
}
