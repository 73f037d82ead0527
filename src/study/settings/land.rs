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
