//! A method with the study's options applied to it.

use serde::Serialize;

use super::emitter::{Emitter, TrainPart, Wayside};
use super::ground::Ground;
use super::horn::{self, Horn};
use super::iso9613::IsoSettings;
use super::methods::custom::CustomEquations;
use super::methods::epa::{self, Absorption, Buildings};
use super::methods::stb::CarPower;
use super::methods::{Method, MethodName, MethodOptions};
use super::shielding::{ShieldingCondition, ShieldingSteps};
use super::term::term;
use super::train::Train;
use super::units::Decibels;
use crate::base::words::{Keyword, key};

/// A measured level that stands in for a method's reference level.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Measured {
    pub source: TrainPart,
    /// In dBA, of the same quantity as the reference level.
    pub level: f64,
    /// The `train` label that it applies to, or `None` for all.
    pub train: Option<String>,
    /// Who measured it, for the appendix.
    pub note: Option<String>,
}

impl Measured {
    /// Whether it is for trains with this `train` label.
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
    /// How long before a crossing a horn starts to sound.
    pub horn_seconds: Option<f64>,
    /// The share of trains that run towards higher mileposts.
    pub horn_share_up: Option<f64>,
    pub car_power: Option<CarPower>,
    pub absorption: Option<Absorption>,
    pub frequency_hz: Option<f64>,
    pub buildings: Option<Buildings>,
    pub measured: Vec<Measured>,
    /// Added to every train's level, as when monitors show that the method is off at this site.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offset_db: Option<f64>,
    /// There whenever `method` is `Custom`. The other methods pass it by.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub custom: Option<CustomEquations>,
    /// Whether the study file has `custom` and names another method, whichever is in use.
    #[serde(skip)]
    pub has_spare_custom: bool,
    /// Whether the study has `[vibration]`, for which more is read of each train.
    #[serde(skip)]
    pub assesses_vibration: bool,
    /// `None` where the land is taken to be flat.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub iso9613: Option<IsoSettings>,
}

impl ModelSettings {
    /// G of ISO 9613-2, outside the `[ground]` polygons.
    pub(crate) fn ground_factor(&self) -> f64 {
        let given = self
            .iso9613
            .as_ref()
            .and_then(|settings| settings.ground_factor);
        given.unwrap_or(self.ground.iso_factor())
    }

    fn method_options(&self) -> MethodOptions<'_> {
        MethodOptions {
            ground: self.ground,
            car_power: self.car_power.unwrap_or_default(),
            absorption: self.absorption.unwrap_or_default(),
            frequency_hz: self.frequency_hz.unwrap_or(epa::FREQUENCY_HZ),
            buildings: self.buildings.unwrap_or_default(),
            custom: self.custom.as_ref(),
        }
    }
}

/// All that one train emits.
#[derive(Clone, Debug)]
pub(crate) struct TrainEmission {
    pub wayside: Wayside,
    pub horn: Option<Horn>,
}

impl TrainEmission {
    /// The parts that the train has: locomotives, cars, then horn.
    pub(crate) fn parts(&self) -> impl Iterator<Item = (TrainPart, &Emitter)> {
        let horn = self
            .horn
            .iter()
            .map(|horn| (TrainPart::Horn, &horn.emitter));
        self.wayside.parts().chain(horn)
    }
}

/// The equations that one study uses.
pub(crate) struct AcousticModel {
    pub settings: ModelSettings,
    pub method: Box<dyn Method>,
    /// One for each [`ShieldingCondition`], in the order in which they are declared.
    shielding: Vec<ShieldingSteps>,
}

impl AcousticModel {
    pub(crate) fn new(settings: &ModelSettings) -> Self {
        let method = settings.method.build(settings.method_options());
        let shielding = ShieldingCondition::ALL
            .iter()
            .map(|condition| ShieldingSteps::new(*condition, method.building_loss()))
            .collect();

        Self {
            settings: settings.clone(),
            method,
            shielding,
        }
    }

    /// Whether receptors get HUD's rating, which rests on HUD's own equations.
    pub(crate) fn has_hud_ratings(&self) -> bool {
        self.settings.method == MethodName::Hud
    }

    /// What buildings take off at each distance from the track, under one condition.
    pub(crate) fn shielding_steps(&self, condition: ShieldingCondition) -> &ShieldingSteps {
        &self.shielding[condition as usize]
    }

    /// The sources of one train. `label` is its `train` column, which picks the measured levels.
    pub(crate) fn emission(&self, train: &Train, label: &str) -> TrainEmission {
        let adjusted =
            |part, emitter| self.with_offset(self.with_measured_level(emitter, part, label));

        let Wayside { locomotives, cars } = self.method.wayside(train);
        let wayside = Wayside {
            locomotives: locomotives.map(|emitter| adjusted(TrainPart::Locomotives, emitter)),
            cars: cars.map(|emitter| adjusted(TrainPart::Cars, emitter)),
        };
        let horn = self.method.horn(train).map(|emission| Horn {
            emitter: adjusted(TrainPart::Horn, emission.emitter),
            taper: emission.taper,
            zone: horn::zone(self.settings.horn_seconds, train.speed),
            share_up: self.settings.horn_share_up,
        });
        TrainEmission { wayside, horn }
    }

    fn with_offset(&self, mut emitter: Emitter) -> Emitter {
        if let Some(offset) = self.settings.offset_db {
            let offset = term("offset for this site", Decibels(offset), "the study file");
            emitter.terms.push(offset);
        }
        emitter
    }

    /// Puts the study's measured level, if it has one, in place of the method's reference level.
    fn with_measured_level(&self, mut emitter: Emitter, part: TrainPart, label: &str) -> Emitter {
        let candidates = self
            .settings
            .measured
            .iter()
            .filter(|measured| measured.source == part && measured.applies_to(label));

        // One that names the train comes before one for all trains.
        if let Some(measured) = candidates.max_by_key(|measured| measured.train.is_some()) {
            let reference = &emitter.terms[0];
            let description = format!(
                "{}, measured (in place of {})",
                reference.label, reference.db.0
            );
            emitter.terms[0] = term(description, Decibels(measured.level), "the study file");
        }
        emitter
    }

    /// The keys of `[model]` that are set and that the method has no use for.
    pub(crate) fn ignored_settings(&self) -> Vec<&'static str> {
        let settings = &self.settings;
        // ISO 9613-2 has a use for the ground, whatever the method.
        let is_flat = settings.iso9613.is_none();
        self.ignored([
            ("ground", is_flat && settings.ground != Ground::default()),
            ("car_power", settings.car_power.is_some()),
            ("absorption", settings.absorption.is_some()),
            ("frequency_hz", settings.frequency_hz.is_some()),
            ("buildings", settings.buildings.is_some()),
            ("custom", settings.has_spare_custom),
        ])
    }

    /// The optional columns that a row fills in and that the method has no use for.
    pub(crate) fn ignored_columns(&self, train: &Train) -> Vec<&'static str> {
        // The state of the wheels and the rails counts for vibration under any method.
        let is_for_noise = !self.settings.assesses_vibration;
        self.ignored([
            (
                "wheel_flats_percent",
                is_for_noise && train.wheel_flats.is_some(),
            ),
            ("wheel_rail", is_for_noise && train.wear.is_some()),
            ("motion", train.motion.is_some()),
        ])
    }

    /// Of some names, each with whether it is set, those that are set in vain.
    fn ignored<const N: usize>(&self, options: [(&'static str, bool); N]) -> Vec<&'static str> {
        options
            .into_iter()
            .filter(|(name, is_set)| *is_set && !self.method.uses().contains(name))
            .map(|(name, _)| name)
            .collect()
    }
}
