//! The study file in its checked form, which the rest of the code trusts. It is saved whole in `run.json`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;

use super::inputs::Kind;
use crate::acoustics::criteria::{Category, QUIETEST_BACKGROUND, Thresholds, fta_onsets};
use crate::acoustics::model::Options;
use crate::acoustics::shielding::Condition;
use crate::acoustics::stationary::Idling;
use crate::base::log::{Code, Place};
use crate::base::words::words;

/// Receptors that are quieter than this in every scenario are left out, unless a contour is lower still or they have
/// an FTA impact.
const QUIETEST_RECEPTOR: f64 = 45.0;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Settings {
    /// The study file, for messages.
    #[serde(skip)]
    pub place: Place,
    /// What the paths are relative to.
    #[serde(skip)]
    pub folder: PathBuf,
    pub title: String,
    pub crs: Option<String>,
    pub accept_warnings: Vec<Code>,
    pub track: Track,
    pub mileposts: Option<Input>,
    pub crossings: Crossings,
    pub shielding: Shielding,
    pub census: Option<Census>,
    pub receptors: Vec<Receptors>,
    #[serde(rename = "scenario")]
    pub scenarios: Vec<Scenario>,
    pub model: Options,
    pub contours: Contours,
    pub impact: Impact,
    pub figures: Option<Figures>,
}

impl Settings {
    pub(crate) fn quietest_receptor(&self) -> f64 {
        self.contours.levels.iter().copied().fold(QUIETEST_RECEPTOR.min(self.impact.thresholds.level), f64::min)
    }

    /// The least Ldn at which a home with no measurement can have an FTA impact, or be listed.
    pub(crate) fn quietest_impact(&self) -> f64 {
        let [moderate, _] = fta_onsets(QUIETEST_BACKGROUND, Category::Sleeping);
        if self.compares_scenarios() { self.quietest_receptor().min(moderate.0) } else { self.quietest_receptor() }
    }

    /// The level by which the sheets mark receptors: the STB's if it is drawn, else the lowest.
    pub(crate) fn marked_level(&self) -> f64 {
        Some(self.impact.thresholds.level)
            .filter(|level| self.contours.levels.contains(level))
            .unwrap_or(self.contours.levels[0])
    }

    pub(crate) fn places_people_on_homes(&self) -> bool {
        self.census.as_ref().is_some_and(|census| census.placement == Placement::Residences)
    }

    /// The census columns that are weighted like the population.
    pub(crate) fn carried(&self) -> &[String] {
        self.census.as_ref().map_or(&[], |census| &census.carry)
    }

    pub(crate) fn compares_scenarios(&self) -> bool {
        self.scenarios.len() > 1
    }

    /// Every input that the study names, each with what it is for.
    pub(crate) fn inputs(&self) -> Vec<(&'static str, &Input)> {
        let census = self.census.as_ref();
        let mut all = vec![
            ("track", Some(&self.track.input)),
            ("mileposts", self.mileposts.as_ref()),
            ("crossings", self.crossings.input.as_ref()),
            ("shielding", self.shielding.input.as_ref()),
            ("census", census.map(|census| &census.input)),
            ("census table", census.and_then(|census| census.table.as_ref())),
        ];
        all.extend(self.receptors.iter().map(|receptors| ("receptors", Some(&receptors.input))));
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
            all.extend(figures.context.iter().map(|context| ("context", Some(&context.input))));
            all.push(("aerial", figures.aerial.as_ref()));
        }
        all.into_iter().filter_map(|(role, input)| Some((role, input?))).collect()
    }
}

words! {
    DecimalMark, "a decimal mark" { Point = "point", Comma = "comma" }
}

/// Where something is read from, and how.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Input {
    #[serde(skip)]
    pub place: Place,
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

impl Input {
    /// The files, for messages about the input as a whole.
    pub(crate) fn named(&self) -> Place {
        Place::file(&self.files.join(", "))
    }

    pub(crate) fn is_same_layer(&self, other: &Self) -> bool {
        self.files == other.files && self.layer == other.layer
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Track {
    #[serde(flatten)]
    pub input: Input,
    /// Ends of lines this close together are joined.
    pub gap_ft: f64,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Crossings {
    #[serde(flatten)]
    pub input: Option<Input>,
    pub snap_ft: f64,
    pub private: bool,
    /// Whether horns sound at pathway and station crossings.
    pub pathway: bool,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Shielding {
    #[serde(flatten)]
    pub input: Option<Input>,
    /// That of every polygon, in place of a column.
    pub condition: Option<Condition>,
    pub default: Condition,
}

words! {
    #[derive(Default)]
    Placement, "a way to place people" {
        #[default]
        Area = "area",
        Residences = "residences" | "receptors" | "dwellings",
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Census {
    #[serde(flatten)]
    pub input: Input,
    /// Counts that are joined to the polygons by GEOID.
    pub table: Option<Input>,
    /// Further columns to weight like the population.
    pub carry: Vec<String>,
    pub placement: Placement,
}

/// The field that a carried column gets in the outputs.
pub(crate) fn carried_name(column: &str) -> String {
    let words = column.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    format!("census_{}", words.collect::<Vec<_>>().join("_").to_lowercase())
}

words! {
    #[derive(Default)]
    At, "a point of a polygon" {
        #[default]
        Nearest = "nearest",
        Centroid = "centroid",
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Receptors {
    #[serde(flatten)]
    pub input: Input,
    pub kind: Option<Kind>,
    /// Values of the kind column, and what they are. `None` is no receptor.
    pub kinds: BTreeMap<String, Option<Kind>>,
    pub at: At,
    pub category: Option<Category>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Scenario {
    pub name: String,
    pub operations: Input,
    pub crossings: Option<Input>,
    /// Crossing IDs, or just "all".
    pub quiet: Vec<String>,
    #[serde(skip)]
    pub quiet_place: Place,
    pub sidings: Option<Input>,
    pub idling: Idling,
    pub sources: Option<Input>,
    pub barriers: Option<Input>,
}

words! {
    #[derive(Default)]
    Shape, "a shape of contour" {
        #[default]
        Buffer = "buffer",
        Summed = "summed",
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Contours {
    /// Rising.
    pub levels: Vec<f64>,
    pub shape: Shape,
    pub raster_cell_ft: Option<f64>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Impact {
    #[serde(flatten)]
    pub thresholds: Thresholds,
    /// Whether to work out the EPA's measures, which need contours down to 55.
    pub epa: bool,
}

words! {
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

words! {
    #[derive(Default)]
    Orientation, "an orientation" {
        #[default]
        Landscape = "landscape",
        Portrait = "portrait",
    }
}

words! {
    #[derive(Default)]
    Sheets, "a choice of sheets" {
        #[default]
        All = "all",
        Exposed = "exposed",
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Figures {
    pub page: Paper,
    pub orientation: Orientation,
    /// Feet on the ground for each inch of a sheet.
    pub scale_ft: f64,
    pub prefix: String,
    pub sheets: Sheets,
    pub svg: bool,
    pub date: Option<String>,
    pub context: Vec<Context>,
    pub aerial: Option<Input>,
}

/// A layer that is drawn only to help the reader find their way.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Context {
    #[serde(flatten)]
    pub input: Input,
    /// Its name in the legend.
    pub name: String,
}
