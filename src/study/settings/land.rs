//! The sections that describe the land in three dimensions.

use serde::Serialize;

use super::input::InputSettings;
use crate::acoustics::units::METRES_PER_FOOT;
use crate::base::words::keywords;

keywords! {
    /// What elevations are given in.
    LengthUnit, "a unit of elevation" {
        Metres = "m" | "metre" | "metres" | "meter" | "meters",
        Feet = "ft" | "foot" | "feet",
    }
}

impl LengthUnit {
    /// The length of one.
    pub(crate) fn feet(self) -> f64 {
        match self {
            Self::Metres => 1.0 / METRES_PER_FOOT,
            Self::Feet => 1.0,
        }
    }
}

/// The `[terrain]` section.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct TerrainSettings {
    #[serde(flatten)]
    pub input: InputSettings,
    /// `None` if the files are to say.
    pub unit: Option<LengthUnit>,
}

/// The `[buildings]` section.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct BuildingSettings {
    #[serde(flatten)]
    pub input: InputSettings,
    #[serde(rename = "default_height_ft", skip_serializing_if = "Option::is_none")]
    pub given_default_height_ft: Option<f64>,
}

impl BuildingSettings {
    pub(crate) const STOREY_FT: f64 = 10.0;
    /// That of a house of one storey, to the middle of its roof.
    const USUAL_HEIGHT_FT: f64 = 15.0;

    /// Of a building that has no height and no storeys.
    pub(crate) fn default_height_ft(&self) -> f64 {
        self.given_default_height_ft
            .unwrap_or(Self::USUAL_HEIGHT_FT)
    }
}
