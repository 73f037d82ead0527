//! A method whose reference levels and slopes come from the study file.

use serde::Serialize;

use super::fta_terms;
use super::method::Method;
use crate::acoustics::barrier::BarrierModel;
use crate::acoustics::emitter::{Emitter, Wayside};
use crate::acoustics::ground::Ground;
use crate::acoustics::horn::{self, HornEmission, Taper};
use crate::acoustics::spreading::{Excess, Spreading};
use crate::acoustics::term::{Term, duration_term, term};
use crate::acoustics::train::{HornKind, TrackKind, Train};
use crate::acoustics::units::{Decibels, Feet, Mph};

/// The spreading of a line source over hard ground, in dB for each tenfold distance.
pub(crate) const LEAST_SPREADING: f64 = 10.0;

/// The `[model.custom]` section.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct CustomEquations {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The document that the numbers come from.
    pub source: &'static str,
    /// At which the levels are given.
    pub distance_ft: f64,
    /// At which the levels of locomotives and cars are given.
    pub speed_mph: f64,
    /// In dB for each tenfold distance.
    pub spreading: f64,
    pub locomotive: CustomVehicle,
    pub car: CustomVehicle,
    /// `None` for the FTA's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub horn: Option<CustomHorn>,
    /// Added to the cars on jointed track. `None` for the FTA's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub jointed_db: Option<f64>,
}

/// The equation of the locomotives, or of the cars.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct CustomVehicle {
    #[serde(flatten)]
    pub level: ReferenceLevel,
    /// In dB for each tenfold speed.
    pub speed: f64,
}

/// A level at the reference distance and speed, in dBA.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ReferenceLevel {
    /// Of one vehicle going by.
    Sel(f64),
    /// While a line of cars goes by.
    Leq(f64),
}

/// The SELs of a locomotive horn at the reference distance, in dBA.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct CustomHorn {
    pub sel: f64,
    /// Over the half of the zone that is farther from the crossing. No more than `sel`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub far_sel: Option<f64>,
}

/// The user's own method.
pub(super) struct Custom {
    pub equations: CustomEquations,
    pub ground: Ground,
}

impl CustomEquations {
    /// sel + 10 log n, or leq + 10 log(seconds); then speed × log(S / speed_mph).
    fn terms(&self, vehicle: CustomVehicle, noun: &str, count: f64, train: &Train) -> Vec<Term> {
        let source = self.source;
        let at = format!("at {} ft and {} mph", self.distance_ft, self.speed_mph);
        let mut terms = match vehicle.level {
            ReferenceLevel::Sel(sel) => vec![
                term(format!("SEL of a {noun} {at}"), Decibels(sel), source),
                fta_terms::vehicles(count, &format!("{noun}s"), source),
            ],
            ReferenceLevel::Leq(leq) => {
                let seconds = train.length_of_cars().0 / train.speed.feet_per_second();
                vec![
                    term(format!("Leq of passing cars {at}"), Decibels(leq), source),
                    duration_term(seconds, source),
                ]
            }
        };

        let reference = Mph(self.speed_mph);
        terms.push(fta_terms::speed(
            vehicle.speed,
            train.speed,
            reference,
            source,
        ));
        terms
    }

    /// Some terms, with −spreading × log(D / distance_ft).
    fn emitter(&self, terms: Vec<Term>, height: Feet) -> Emitter {
        let reference = Feet(self.distance_ft);
        let spreading = Spreading::line(self.spreading, reference, Excess::None, self.source);
        Emitter::new(terms, spreading, height)
    }

    fn locomotives(&self, train: &Train) -> Emitter {
        let terms = self.terms(self.locomotive, "locomotive", train.locomotives, train);
        self.emitter(terms, fta_terms::height(train))
    }

    fn cars(&self, train: &Train) -> Emitter {
        let mut terms = self.terms(self.car, "car", train.cars, train);
        terms.push(match self.track_gain(train.track) {
            Some(gain) => term(format!("{} track", train.track), gain, self.source),
            None => fta_terms::track(train.track, fta_terms::EQUATIONS),
        });
        self.emitter(terms, fta_terms::height(train))
    }

    /// What a kind of track adds to the cars. `None` if the section does not say.
    fn track_gain(&self, track: TrackKind) -> Option<Decibels> {
        match track {
            TrackKind::Welded => Some(Decibels(0.0)),
            TrackKind::Jointed => self.jointed_db.map(Decibels),
            TrackKind::Embedded | TrackKind::Aerial => None,
        }
    }

    fn horn_emission(&self, levels: CustomHorn) -> HornEmission {
        let label = format!("SEL of a horn at {} ft", self.distance_ft);
        let terms = vec![term(label, Decibels(levels.sel), self.source)];
        let taper = Taper::Step {
            loss: Decibels(levels.sel - levels.far_sel.unwrap_or(levels.sel)),
            source: self.source,
        };

        HornEmission {
            emitter: self.emitter(terms, horn::HEIGHT),
            taper,
        }
    }
}

impl Method for Custom {
    fn ground(&self) -> Ground {
        self.ground
    }

    fn wayside(&self, train: &Train) -> Wayside {
        Wayside {
            locomotives: (train.locomotives > 0.0).then(|| self.equations.locomotives(train)),
            cars: (train.cars > 0.0).then(|| self.equations.cars(train)),
        }
    }

    fn horn(&self, train: &Train) -> Option<HornEmission> {
        match (train.horn, self.equations.horn) {
            (HornKind::Locomotive, Some(levels)) => Some(self.equations.horn_emission(levels)),
            _ => fta_terms::horn(train, self.ground),
        }
    }

    fn barriers(&self) -> BarrierModel {
        // A raised path cannot lose a ground effect that the equations never had.
        if self.equations.spreading > LEAST_SPREADING {
            BarrierModel::Fta(self.ground)
        } else {
            BarrierModel::Fta(Ground::Hard)
        }
    }

    fn document(&self) -> &'static str {
        // The appendix ends the sentence.
        self.equations.source.trim_end_matches('.')
    }

    fn uses(&self) -> &'static [&'static str] {
        &["custom"]
    }

    fn cautions(&self, train: &Train) -> Vec<String> {
        let mut cautions = Vec::new();
        if self.equations.track_gain(train.track).is_none() {
            cautions.push(format!(
                "[model.custom] gives nothing for {} track, so the FTA manual's adjustment is used",
                train.track
            ));
        }
        let has_transit_horn = matches!(train.horn, HornKind::Transit | HornKind::Whistle);
        if has_transit_horn && self.equations.horn.is_some() {
            cautions.push(
                "the `horn` of [model.custom] is a locomotive's, so this train's transit horn or \
                 whistle is the FTA manual's"
                    .into(),
            );
        }
        cautions
    }
}
