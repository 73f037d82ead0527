//! A method with the study's options applied to it.

use serde::Serialize;

use super::emitter::{Emitter, Part, Wayside};
use super::horn::{self, Horn};
use super::methods::epa::{Absorption, Buildings};
use super::methods::stb::CarPower;
use super::methods::{Method, MethodName};
use super::shielding::{Bands, Condition};
use super::spread::Ground;
use super::train::Train;
use super::units::Decibels;
use crate::base::words::{Word, key};

/// A measured level that stands in for a method's reference level.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Measured {
    pub source: Part,
    pub level: f64,
    /// The `train` label that it applies to, or `None` for all.
    pub train: Option<String>,
    /// Who measured it, for the appendix.
    pub note: Option<String>,
}

impl Measured {
    pub(crate) fn applies_to(&self, label: &str) -> bool {
        self.train.as_ref().is_none_or(|train| key(train) == key(label))
    }
}

/// The `[model]` section. What is `None` was not set, and has its default.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Options {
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
pub(crate) struct TrainSound {
    pub wayside: Wayside,
    pub horn: Option<Horn>,
}

impl TrainSound {
    pub(crate) fn parts(&self) -> impl Iterator<Item = (Part, &Emitter)> {
        self.wayside.parts().chain(self.horn.iter().map(|horn| (Part::Horn, &horn.emitter)))
    }
}

pub(crate) struct Model {
    pub options: Options,
    pub method: Box<dyn Method>,
    bands: Vec<Bands>,
}

impl Model {
    pub(crate) fn new(options: &Options) -> Self {
        let method = options.method.with(options);
        let bands = Condition::ALL.iter().map(|condition| Bands::new(*condition, method.building_loss())).collect();
        Self { options: options.clone(), method, bands }
    }

    pub(crate) fn bands(&self, condition: Condition) -> &Bands {
        &self.bands[condition as usize]
    }

    pub(crate) fn sound(&self, train: &Train, label: &str) -> TrainSound {
        let measure = |part: Part, mut emitter: Emitter| {
            let candidates = self.options.measured.iter().filter(|m| m.source == part && m.applies_to(label));
            // One that names the train comes before one for all trains.
            if let Some(measured) = candidates.max_by_key(|m| m.train.is_some()) {
                let reference = &mut emitter.terms[0];
                reference.label = format!("{}, measured (in place of {})", reference.label, reference.db.0);
                (reference.db, reference.source) = (Decibels(measured.level), "the study file");
            }
            emitter
        };
        let Wayside { locomotives, cars } = self.method.wayside(train);
        TrainSound {
            wayside: Wayside {
                locomotives: locomotives.map(|emitter| measure(Part::Locomotives, emitter)),
                cars: cars.map(|emitter| measure(Part::Cars, emitter)),
            },
            horn: self.method.horn(train).map(|(emitter, tapered)| Horn {
                emitter: measure(Part::Horn, emitter),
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
