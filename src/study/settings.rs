//! The study file in its checked form, which the rest of the code trusts. It is saved whole in `run.json`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;

use super::inputs::ReceptorKind;
use crate::acoustics::criteria::{LandUseCategory, QUIETEST_BACKGROUND, Thresholds, fta_onsets};
use crate::acoustics::model::ModelSettings;
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::stationary::Idling;
use crate::base::log::{FileLocation, WarningCode};
use crate::base::words::keywords;

/// Receptors that are quieter than this in every scenario are left out, unless a contour is lower still or they have
/// an FTA impact.
const QUIETEST_RECEPTOR: f64 = 45.0;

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
    pub census: Option<CensusSettings>,
    pub receptors: Vec<ReceptorSettings>,
    #[serde(rename = "scenario")]
    pub scenarios: Vec<ScenarioSettings>,
    pub model: ModelSettings,
    pub contours: ContourSettings,
    pub impact: ImpactSettings,
    pub figures: Option<FigureSettings>,
}

impl StudySettings {
    pub(crate) fn quietest_receptor(&self) -> f64 {
        self.contours.levels.iter().copied().fold(
            QUIETEST_RECEPTOR.min(self.impact.thresholds.level),
            f64::min,
        )
    }

    /// The least Ldn at which a home with no measurement can have an FTA impact, or be listed.
    pub(crate) fn quietest_impact(&self) -> f64 {
        let [moderate, _] = fta_onsets(QUIETEST_BACKGROUND, LandUseCategory::Sleeping);
        if self.compares_scenarios() {
            self.quietest_receptor().min(moderate.0)
        } else {
            self.quietest_receptor()
        }
    }

    /// The level by which the sheets mark receptors: the STB's if it is drawn, else the lowest.
    pub(crate) fn marked_level(&self) -> f64 {
        Some(self.impact.thresholds.level)
            .filter(|level| self.contours.levels.contains(level))
            .unwrap_or(self.contours.levels[0])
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

    pub(crate) fn compares_scenarios(&self) -> bool {
        self.scenarios.len() > 1
    }

    /// Every input that the study names, each with what it is for.
    pub(crate) fn inputs(&self) -> Vec<(&'static str, &InputSettings)> {
        let census = self.census.as_ref();
        let mut all = vec![
            ("track", Some(&self.track.input)),
            ("mileposts", self.mileposts.as_ref()),
            ("crossings", self.crossings.input.as_ref()),
            ("shielding", self.shielding.input.as_ref()),
            ("census", census.map(|census| &census.input)),
            (
                "census table",
                census.and_then(|census| census.table.as_ref()),
            ),
        ];
        all.extend(
            self.receptors
                .iter()
                .map(|receptors| ("receptors", Some(&receptors.input))),
        );
        for scenario in &self.scenarios {
            all.extend([
                ("operations", Some(&scenario.operations)),
                ("crossings", scenario.crossings.as_ref()),
                ("sidings", scenario.sidings.as_ref()),
                ("sources", scenario.sources.as_ref()),
                ("barriers", scenario.barriers.as_ref()),
            ]);
        }
        if let Some(figures) = &self.figures {
            all.extend(
                figures
                    .context
                    .iter()
                    .map(|context| ("context", Some(&context.input))),
            );
            all.push(("aerial", figures.aerial.as_ref()));
        }
        all.into_iter()
            .filter_map(|(role, input)| Some((role, input?)))
            .collect()
    }
}

keywords! {
    DecimalMark, "a decimal mark" { Point = "point", Comma = "comma" }
}

/// Where something is read from, and how.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct InputSettings {
    #[serde(skip)]
    pub location: FileLocation,
    #[serde(rename = "file")]
    pub files: Vec<String>,
    pub layer: Option<String>,
    #[serde(rename = "where")]
    pub filter: Option<String>,
    pub crs: Option<String>,
    /// Our names for columns, and the file's. An empty name says that the file has no such column.
    pub fields: BTreeMap<String, String>,
    pub encoding: Option<String>,
    pub decimal: Option<DecimalMark>,
    /// Who the data is from, for the figures.
    pub credit: Option<String>,
}

impl InputSettings {
    /// The files, for messages about the input as a whole.
    pub(crate) fn named(&self) -> FileLocation {
        FileLocation::file(&self.files.join(", "))
    }

    pub(crate) fn is_same_layer(&self, other: &Self) -> bool {
        self.files == other.files && self.layer == other.layer
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct TrackSettings {
    #[serde(flatten)]
    pub input: InputSettings,
    /// Ends of lines this close together are joined.
    pub gap_ft: f64,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct CrossingSettings {
    #[serde(flatten)]
    pub input: Option<InputSettings>,
    pub snap_ft: f64,
    pub private: bool,
    /// Whether horns sound at pathway and station crossings.
    pub pathway: bool,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct ShieldingSettings {
    #[serde(flatten)]
    pub input: Option<InputSettings>,
    /// That of every polygon, in place of a column.
    pub condition: Option<ShieldingCondition>,
    pub default: ShieldingCondition,
}

keywords! {
    #[derive(Default)]
    Placement, "a way to place people" {
        #[default]
        Area = "area",
        Residences = "residences" | "receptors" | "dwellings",
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct CensusSettings {
    #[serde(flatten)]
    pub input: InputSettings,
    /// Counts that are joined to the polygons by GEOID.
    pub table: Option<InputSettings>,
    /// Further columns to weight like the population.
    pub carry: Vec<String>,
    pub placement: Placement,
}

/// The field that a carried column gets in the outputs.
pub(crate) fn carried_name(column: &str) -> String {
    let words = column
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());
    format!(
        "census_{}",
        words.collect::<Vec<_>>().join("_").to_lowercase()
    )
}

keywords! {
    #[derive(Default)]
    ReceiverPosition, "a point of a polygon" {
        #[default]
        Nearest = "nearest",
        Centroid = "centroid",
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct ReceptorSettings {
    #[serde(flatten)]
    pub input: InputSettings,
    pub kind: Option<ReceptorKind>,
    /// Values of the kind column, and what they are. `None` is no receptor.
    pub kinds: BTreeMap<String, Option<ReceptorKind>>,
    pub at: ReceiverPosition,
    pub category: Option<LandUseCategory>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct ScenarioSettings {
    pub name: String,
    pub operations: InputSettings,
    pub crossings: Option<InputSettings>,
    /// Crossing IDs, or just "all".
    pub quiet: Vec<String>,
    #[serde(skip)]
    pub quiet_location: FileLocation,
    pub sidings: Option<InputSettings>,
    pub idling: Idling,
    pub sources: Option<InputSettings>,
    pub barriers: Option<InputSettings>,
}

keywords! {
    #[derive(Default)]
    ContourShape, "a shape of contour" {
        #[default]
        Buffer = "buffer",
        Summed = "summed",
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct ContourSettings {
    /// Rising.
    pub levels: Vec<f64>,
    pub shape: ContourShape,
    pub raster_cell_ft: Option<f64>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct ImpactSettings {
    #[serde(flatten)]
    pub thresholds: Thresholds,
    /// Whether to work out the EPA's measures, which need contours down to 55.
    pub epa: bool,
}

keywords! {
    #[derive(Default)]
    Paper, "a page size" {
        #[default]
        Letter = "letter",
        Legal = "legal",
        Tabloid = "tabloid" | "ledger" | "11x17",
        A4 = "a4",
        A3 = "a3",
    }
}

keywords! {
    #[derive(Default)]
    Orientation, "an orientation" {
        #[default]
        Landscape = "landscape",
        Portrait = "portrait",
    }
}

keywords! {
    #[derive(Default)]
    Sheets, "a choice of sheets" {
        #[default]
        All = "all",
        Exposed = "exposed",
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct FigureSettings {
    pub page: Paper,
    pub orientation: Orientation,
    /// Feet on the ground for each inch of a sheet.
    pub scale_ft: f64,
    pub prefix: String,
    pub sheets: Sheets,
    pub svg: bool,
    pub date: Option<String>,
    pub context: Vec<ContextSettings>,
    pub aerial: Option<InputSettings>,
}

/// A layer that is drawn only to help the reader find their way.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct ContextSettings {
    #[serde(flatten)]
    pub input: InputSettings,
    /// Its name in the legend.
    pub name: String,
}
