//! A method with the study's options applied to it.

use serde::Serialize;

use super::emitter::{Emitter, TrainPart, Wayside};
use super::horn::{self, Horn};
use super::methods::epa::{Absorption, Buildings};
use super::methods::stb::CarPower;
use super::methods::{Method, MethodName};
use super::shielding::{ShieldingCondition, ShieldingSteps};
use super::spreading::Ground;
use super::train::Train;
use super::units::Decibels;
use crate::base::words::{Keyword, key};

/// A measured level that stands in for a method's reference level.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Measured {
    pub source: TrainPart,
    pub level: f64,
    /// The `train` label that it applies to, or `None` for all.
    pub train: Option<String>,
    /// Who measured it, for the appendix.
    pub note: Option<String>,
}

impl Measured {
    pub(crate) fn applies_to(&self, label: &str) -> bool {
        self.train
            .as_ref()
            .is_none_or(|train| key(train) == key(label))
    }
}

/// The `[model]` section. What is `None` was not set, and has its default.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct ModelSettings {
    pub method: MethodName,
    pub ground: Ground,
    pub horn_seconds: Option<f64>,
    pub horn_share_up: Option<f64>,
    pub car_power: Option<CarPower>,
    pub absorption: Option<Absorption>,
    pub frequency_hz: Option<f64>,
    pub buildings: Option<Buildings>,
    pub measured: Vec<Measured>,
}

/// All that one train gives off.
#[derive(Clone, Debug)]
pub(crate) struct TrainEmission {
    pub wayside: Wayside,
    pub horn: Option<Horn>,
}

impl TrainEmission {
    pub(crate) fn parts(&self) -> impl Iterator<Item = (TrainPart, &Emitter)> {
        self.wayside.parts().chain(
            self.horn
                .iter()
                .map(|horn| (TrainPart::Horn, &horn.emitter)),
        )
    }
}

pub(crate) struct AcousticModel {
    pub options: ModelSettings,
    pub method: Box<dyn Method>,
    bands: Vec<ShieldingSteps>,
}

impl AcousticModel {
    pub(crate) fn new(options: &ModelSettings) -> Self {
        let method = options.method.with(options);
        let bands = ShieldingCondition::ALL
            .iter()
            .map(|condition| ShieldingSteps::new(*condition, method.building_loss()))
            .collect();
        Self {
            options: options.clone(),
            method,
            bands,
        }
    }

    pub(crate) fn bands(&self, condition: ShieldingCondition) -> &ShieldingSteps {
        &self.bands[condition as usize]
    }

    pub(crate) fn sound(&self, train: &Train, label: &str) -> TrainEmission {
        let measure = |part: TrainPart, mut emitter: Emitter| {
            let candidates = self
                .options
                .measured
                .iter()
                .filter(|m| m.source == part && m.applies_to(label));
            // One that names the train comes before one for all trains.
            if let Some(measured) = candidates.max_by_key(|m| m.train.is_some()) {
                let reference = &mut emitter.terms[0];
                reference.label = format!(
                    "{}, measured (in place of {})",
                    reference.label, reference.db.0
                );
                (reference.db, reference.source) = (Decibels(measured.level), "the study file");
            }
            emitter
        };
        let Wayside { locomotives, cars } = self.method.wayside(train);
        TrainEmission {
            wayside: Wayside {
                locomotives: locomotives.map(|emitter| measure(TrainPart::Locomotives, emitter)),
                cars: cars.map(|emitter| measure(TrainPart::Cars, emitter)),
            },
            horn: self.method.horn(train).map(|(emitter, tapered)| Horn {
                emitter: measure(TrainPart::Horn, emitter),
                tapered,
                zone: horn::zone(self.options.horn_seconds, train.speed),
                share_up: self.options.horn_share_up,
            }),
        }
    }

    /// The keys of `[model]` that are set and that the method has no use for.
    pub(crate) fn ignored_settings(&self) -> Vec<&'static str> {
        let options = &self.options;
        let set = [
            ("ground", options.ground != Ground::default()),
            ("car_power", options.car_power.is_some()),
            ("absorption", options.absorption.is_some()),
            ("frequency_hz", options.frequency_hz.is_some()),
            ("buildings", options.buildings.is_some()),
        ];
        self.unused(set)
    }

    /// The optional columns that a row fills in and that the method has no use for.
    pub(crate) fn ignored_columns(&self, train: &Train) -> Vec<&'static str> {
        self.unused([
            ("wheel_flats_percent", train.wheel_flats.is_some()),
            ("wheel_rail", train.wear.is_some()),
            ("motion", train.motion.is_some()),
        ])
    }

    fn unused<const N: usize>(&self, given: [(&'static str, bool); N]) -> Vec<&'static str> {
        given
            .into_iter()
            .filter(|(name, set)| *set && !self.method.uses().contains(name))
            .map(|(name, _)| name)
            .collect()
    }
}
