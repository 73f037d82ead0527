//! What a study may choose in ISO 9613-2.

use serde::Serialize;

use super::bands::OCTAVES;
use crate::acoustics::emitter::TrainPart;
use crate::base::words::keywords;

keywords! {
    /// The standard's two ways to the effect of the ground: band by band (7.3.1), or one figure for
    /// A-weighted levels over mostly porous ground (7.3.2).
    #[derive(Default)]
    GroundMethod, "a ground method" {
        #[default]
        General = "general",
        Alternative = "alternative",
    }
}

/// The keys of `[model]` that go with `propagation = "iso9613"`.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct IsoSettings {
    pub temperature_c: f64,
    pub humidity_percent: f64,
    /// C0, by which weather that does not carry the sound lowers the long-term level.
    pub c0_db: f64,
    /// Whether walls reflect, once.
    pub reflections: bool,
    pub ground_method: GroundMethod,
    /// G outside the `[ground]` polygons, if `ground` is a number and not a word.
    pub ground_factor: Option<f64>,
    pub locomotives: VoiceSettings,
    pub cars: VoiceSettings,
    pub horn: VoiceSettings,
}

impl Default for IsoSettings {
    fn default() -> Self {
        Self {
            temperature_c: 10.0,
            humidity_percent: 70.0,
            c0_db: 0.0,
            reflections: false,
            ground_method: GroundMethod::default(),
            ground_factor: None,
            locomotives: VoiceSettings::default(),
            cars: VoiceSettings::default(),
            horn: VoiceSettings::default(),
        }
    }
}

impl IsoSettings {
    pub(crate) fn given_for(&self, part: TrainPart) -> &VoiceSettings {
        match part {
            TrainPart::Locomotives => &self.locomotives,
            TrainPart::Cars => &self.cars,
            TrainPart::Horn => &self.horn,
        }
    }
}

/// What a study puts in place of the stand-ins for one part of its trains.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct VoiceSettings {
    /// Above the rails.
    pub height_ft: Option<f64>,
    /// Unweighted octave levels. Only their differences count.
    pub spectrum: Option<[f64; OCTAVES]>,
}
