//! The sections that name input files.

use std::collections::BTreeMap;

use serde::Serialize;

use super::land::LengthUnit;
use crate::acoustics::criteria::LandUseCategory;
use crate::acoustics::shielding::ShieldingCondition;
use crate::base::log::FileLocation;
use crate::base::words::keywords;
use crate::study::inputs::ReceptorKind;

/// One input of a study, and what it is for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StudyInput<'a> {
    /// Such as "track" or "census table".
    pub role: &'static str,
    pub input: &'a InputSettings,
}

keywords! {
    /// How the numbers of a text table are written.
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
    pub(crate) fn files_location(&self) -> FileLocation {
        FileLocation::file(&self.files.join(", "))
    }

    pub(crate) fn is_same_layer(&self, other: &Self) -> bool {
        self.files == other.files && self.layer == other.layer
    }
}

keywords! {
    /// What lines that run side by side, and that the same rows apply to, carry of their trains.
    #[derive(Default)]
    ParallelLines, "a way to treat parallel lines" {
        #[default]
        Each = "each",
        Share = "share",
    }
}

/// The `[track]` section.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct TrackSettings {
    #[serde(flatten)]
    pub input: InputSettings,
    /// Ends of lines this close together are joined.
    pub gap_ft: f64,
    /// `None` for the default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parallel: Option<ParallelLines>,
    /// The unit of the lines' Z values, if those are the elevations of the rails.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub z: Option<LengthUnit>,
}

/// The `[crossings]` section.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct CrossingSettings {
    #[serde(flatten)]
    pub input: Option<InputSettings>,
    /// How far from the track a crossing may lie and still be on it.
    pub snap_ft: f64,
    /// Whether horns sound at private crossings.
    pub private: bool,
    /// Whether horns sound at pathway and station crossings.
    pub pathway: bool,
}

/// The `[shielding]` section.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct ShieldingSettings {
    #[serde(flatten)]
    pub input: Option<InputSettings>,
    /// That of every polygon, in place of a column.
    pub condition: Option<ShieldingCondition>,
    /// The condition outside the polygons.
    pub default: ShieldingCondition,
    /// How the polygons are derived, where there is no file of them.
    #[serde(flatten)]
    pub built_up: Option<BuiltUpSettings>,
}

keywords! {
    /// What built-up land is derived from.
    BuiltUpSource, "something to derive zones from" {
        Buildings = "buildings",
        Receptors = "receptors",
    }
}

/// The rule by which shielding zones are derived. Lengths are on the ground.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct BuiltUpSettings {
    #[serde(rename = "built_up")]
    pub source: BuiltUpSource,
    /// Land between buildings is open if a circle this wide fits into it.
    pub gap_ft: f64,
    /// The fewest that make a zone.
    pub min_buildings: usize,
    /// The depth of the row that faces the track, which is left out of the zone.
    pub first_row_ft: f64,
}

impl BuiltUpSettings {
    /// How far built-up land reaches beyond its outer buildings, so that a point stands for a
    /// house.
    pub(crate) const MARGIN_FT: f64 = 25.0;
    /// Buildings that are farther than this from the track are not read.
    pub(crate) const REACH_MILES: f64 = 3.0;

    /// Open land amid buildings is built up too, unless it is larger than a square of this side.
    pub(crate) fn enclosed_square_ft(&self) -> f64 {
        3.0 * self.gap_ft
    }
}

keywords! {
    /// Where the people of a census unit are taken to live: all over it, or in its residences.
    #[derive(Default)]
    Placement, "a way to place people" {
        #[default]
        Area = "area",
        Residences = "residences" | "receptors" | "dwellings",
    }
}

/// The `[census]` section.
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
    let words: Vec<&str> = column
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    format!("census_{}", words.join("_").to_lowercase())
}

keywords! {
    /// Where on a receptor's polygon the level is computed.
    #[derive(Default)]
    ReceiverPosition, "a point of a polygon" {
        #[default]
        Nearest = "nearest",
        Centroid = "centroid",
    }
}

/// One `[[receptors]]` section.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct ReceptorSettings {
    #[serde(flatten)]
    pub input: InputSettings,
    pub kind: Option<ReceptorKind>,
    /// Values of the kind column, and what they are. `None` is no receptor.
    pub kinds: BTreeMap<String, Option<ReceptorKind>>,
    pub at: ReceiverPosition,
    pub category: Option<LandUseCategory>,
    /// Of each receptor that has none of its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub receiver_height_ft: Option<f64>,
}

impl ReceptorSettings {
    pub(crate) const HEIGHT_RANGE_FT: std::ops::RangeInclusive<f64> = 1.0..=1_500.0;
}
