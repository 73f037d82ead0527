//! The section that turns on the assessment of vibration.

use serde::Serialize;

use super::input::InputSettings;
use crate::acoustics::vibration::{FreightCars, Site};

/// The `[vibration]` section.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct VibrationSettings {
    /// Polygons with a soil, a foundation or a floor of their own.
    #[serde(flatten)]
    pub zones: Option<InputSettings>,
    /// Where neither a receptor nor a zone says otherwise.
    #[serde(flatten)]
    pub site: Site,
    #[serde(flatten)]
    pub freight_cars: FreightCars,
}
