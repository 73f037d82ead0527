//! Whether the ground between source and receiver absorbs sound.

use super::units::{Feet, RECEIVER_HEIGHT};
use crate::base::words::keywords;

keywords! {
    /// Soft ground, such as grass, absorbs sound. Hard ground, such as paving or water, does not.
    #[derive(Default)]
    Ground, "a kind of ground" {
        #[default]
        Soft = "soft",
        Hard = "hard",
    }
}

impl Ground {
    /// The ground factor G of ISO 9613-2.
    pub(crate) fn iso_factor(self) -> f64 {
        match self {
            Self::Soft => 1.0,
            Self::Hard => 0.0,
        }
    }

    /// The ground factor G for a path over a barrier, which may be of no height (FTA 2006, Figure
    /// 6-5).
    pub(crate) fn factor(self, source_height: Feet, barrier_height: Feet) -> f64 {
        let effective_height = (source_height.0 + 2.0 * barrier_height.0 + RECEIVER_HEIGHT.0) / 2.0;
        match self {
            Self::Soft => (0.75 * (1.0 - effective_height / 42.0)).clamp(0.0, 0.66),
            Self::Hard => 0.0,
        }
    }
}
