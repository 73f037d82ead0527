//! The study file in its checked form, which the rest of the code trusts. It is saved whole in
//! `run.json`.

mod appendix;
mod input;
mod land;
mod results;
mod vibration;

use std::path::PathBuf;

use serde::Serialize;
use typed_index_collections::TiVec;

pub(crate) use appendix::*;
pub(crate) use input::*;
pub(crate) use land::*;
pub(crate) use results::*;
pub(crate) use vibration::*;

use super::ids::ScenarioId;
use crate::acoustics::criteria::{LandUseCategory, QUIETEST_BACKGROUND, fta_onsets};
use crate::acoustics::model::ModelSettings;
use crate::acoustics::stationary::Idling;
use crate::base::log::{FileLocation, WarningCode};

/// Receptors that are quieter than this in every scenario are left out, unless a contour is lower
/// still or they have an FTA impact.
const QUIETEST_RECEPTOR: f64 = 45.0;

/// The whole study file. Each stage of a run takes only the sections that it uses.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct StudySettings {
    /// The study file, for messages.
    #[serde(skip)]
    pub location: FileLocation,
    /// What the paths are relative to.
    #[serde(skip)]
    pub folder: PathBuf,
    pub title: String,
    pub crs: Option<String>,
    pub accept_warnings: Vec<WarningCode>,
    pub track: TrackSettings,
    pub mileposts: Option<InputSettings>,
    pub crossings: CrossingSettings,
    pub shielding: ShieldingSettings,
    /// The outlines of buildings of every kind.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buildings: Option<BuildingSettings>,
    /// Polygons with a ground factor of their own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ground: Option<InputSettings>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub terrain: Option<TerrainSettings>,
    pub census: Option<CensusSettings>,
    pub receptors: Vec<ReceptorSettings>,
    /// Sites at which the Ldn of the baseline was measured.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub monitors: Option<InputSettings>,
    #[serde(rename = "scenario")]
    pub scenarios: TiVec<ScenarioId, ScenarioSettings>,
    pub model: ModelSettings,
    pub contours: ContourSettings,
    pub impact: ImpactSettings,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vibration: Option<VibrationSettings>,
    pub figures: Option<FigureSettings>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub appendix: Option<AppendixSettings>,
}

impl StudySettings {
    /// The least Ldn at which a receptor is listed, in dBA.
    pub(crate) fn quietest_receptor(&self) -> f64 {
        let without_contours = QUIETEST_RECEPTOR.min(self.impact.thresholds.level);
        let contour_levels = self.contours.levels.iter().copied();
        contour_levels.fold(without_contours, f64::min)
    }

    /// The least Ldn at which a home with no measurement can have an FTA impact, or be listed.
    pub(crate) fn quietest_impact(&self) -> f64 {
        if self.compares_scenarios() {
            let onsets = fta_onsets(QUIETEST_BACKGROUND, LandUseCategory::Sleeping);
            self.quietest_receptor().min(onsets.moderate.0)
        } else {
            self.quietest_receptor()
        }
    }

    /// The level by which the sheets mark receptors: the STB's if it is drawn, else the lowest.
    pub(crate) fn marked_level(&self) -> f64 {
        let stb_level = self.impact.thresholds.level;
        if self.contours.levels.contains(&stb_level) {
            stb_level
        } else {
            self.contours.levels[0]
        }
    }

    pub(crate) fn places_people_on_homes(&self) -> bool {
        self.census
            .as_ref()
            .is_some_and(|census| census.placement == Placement::Residences)
    }

    /// The census columns that are weighted like the population.
    pub(crate) fn carried(&self) -> &[String] {
        self.census.as_ref().map_or(&[], |census| &census.carry)
    }

    /// Whether the appendix is to have the cases of `compare`.
    pub(crate) fn appendix_has_cases(&self) -> bool {
        self.figures.as_ref().is_some_and(|figures| figures.compare)
    }

    pub(crate) fn compares_scenarios(&self) -> bool {
        self.scenarios.len() > 1
    }

    /// Every input that the study names, each with what it is for.
    pub(crate) fn inputs(&self) -> Vec<StudyInput<'_>> {
        let mut inputs = Vec::new();
        let mut add = |role, input| {
            if let Some(input) = input {
                inputs.push(StudyInput { role, input });
            }
        };

        add("track", Some(&self.track.input));
        add("mileposts", self.mileposts.as_ref());
        add("crossings", self.crossings.input.as_ref());
        add("shielding", self.shielding.input.as_ref());
        add(
            "buildings",
            self.buildings.as_ref().map(|buildings| &buildings.input),
        );
        add("ground", self.ground.as_ref());
        add(
            "terrain",
            self.terrain.as_ref().map(|terrain| &terrain.input),
        );
        if let Some(census) = &self.census {
            add("census", Some(&census.input));
            add("census table", census.table.as_ref());
        }
        for receptors in &self.receptors {
            add("receptors", Some(&receptors.input));
        }
        add("monitors", self.monitors.as_ref());
        if let Some(vibration) = &self.vibration {
            add("vibration zones", vibration.zones.as_ref());
        }
        for scenario in &self.scenarios {
            add("operations", Some(&scenario.operations));
            add("crossings", scenario.crossings.as_ref());
            add("sidings", scenario.sidings.as_ref());
            add("sources", scenario.sources.as_ref());
            add("barriers", scenario.barriers.as_ref());
        }
        if let Some(figures) = &self.figures {
            for context in &figures.context {
                add("context", Some(&context.input));
            }
            add("aerial", figures.aerial.as_ref());
            add("base map", figures.basemap.as_ref());
        }
        inputs
    }
}

/// One `[[scenario]]` section: the traffic, and all else that may differ between scenarios.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct ScenarioSettings {
    pub name: String,
    pub operations: InputSettings,
    pub crossings: Option<InputSettings>,
    /// The crossings at which no horn sounds: their IDs, or just "all".
    pub quiet: Vec<String>,
    #[serde(skip)]
    pub quiet_location: FileLocation,
    pub sidings: Option<InputSettings>,
    pub idling: Idling,
    pub sources: Option<InputSettings>,
    pub barriers: Option<InputSettings>,
    /// The unit of the barriers' Z values, if those are the elevations of their tops.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub barrier_z: Option<LengthUnit>,
}
