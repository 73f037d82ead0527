//! The railway equations of HUD's Day/Night Noise Level Calculator, and HUD's rating of a site.

use super::fta_terms;
use super::method::Method;
use crate::acoustics::emitter::{Emitter, Wayside};
use crate::acoustics::ground::Ground;
use crate::acoustics::horn::{self, HornEmission, Taper};
use crate::acoustics::lmax::{self, ByPart};
use crate::acoustics::spreading::{Excess, Spreading};
use crate::acoustics::term::{Term, term};
use crate::acoustics::train::{HornKind, Power, TrackKind, Train, VEHICLE_LENGTH};
use crate::acoustics::units::{Decibels, Feet, Mph, log};
use crate::base::format::short;
use crate::base::words::keywords;

const CALCULATOR: &str = "HUD DNL Calculator";

keywords! {
    /// HUD's site acceptability standards (24 CFR 51.103).
    HudRating, "a HUD rating" {
        Acceptable = "acceptable",
        NormallyUnacceptable = "normally unacceptable",
        Unacceptable = "unacceptable",
    }
}

impl HudRating {
    /// The highest Ldn that is acceptable, in dBA.
    pub(crate) const ACCEPTABLE_UP_TO: f64 = 65.0;
    /// The highest Ldn that is only normally unacceptable, in dBA.
    pub(crate) const NORMALLY_UNACCEPTABLE_UP_TO: f64 = 75.0;

    /// For an Ldn in dBA, or `None` for silence. A level on a limit has the better rating.
    pub(crate) fn of(ldn: Option<f64>) -> Self {
        match ldn {
            Some(ldn) if ldn > Self::NORMALLY_UNACCEPTABLE_UP_TO => Self::Unacceptable,
            Some(ldn) if ldn > Self::ACCEPTABLE_UP_TO => Self::NormallyUnacceptable,
            _ => Self::Acceptable,
        }
    }
}

/// HUD's method. Its constants are for 1 ft and 1 mph.
pub(super) struct Hud {
    pub ground: Ground,
}

/// HUD has two kinds of train: diesel and electric.
fn is_electric(train: &Train) -> bool {
    !matches!(train.power, Power::Diesel | Power::Dmu)
}

fn is_bolted(train: &Train) -> bool {
    train.track == TrackKind::Jointed
}

/// Some terms, with −15 log D.
fn emitter(terms: Vec<Term>, height: Feet) -> Emitter {
    let spreading = Spreading::line(15.0, Feet(1.0), Excess::None, CALCULATOR);
    Emitter::new(terms, spreading, height)
}

/// 141.7 − 10 log S + 10 log E.
fn engine_terms(train: &Train) -> Vec<Term> {
    vec![
        term("constant for diesel engines", Decibels(141.7), CALCULATOR),
        fta_terms::speed(-10.0, train.speed, Mph(1.0), CALCULATOR),
        fta_terms::vehicles(train.locomotives, "engines", CALCULATOR),
    ]
}

/// 71.4 + 20 log S + 10 log n.
fn wheel_terms(train: &Train, count: f64, noun: &str) -> Vec<Term> {
    vec![
        term("constant for rail cars", Decibels(71.4), CALCULATOR),
        fta_terms::speed(20.0, train.speed, Mph(1.0), CALCULATOR),
        fta_terms::vehicles(count, noun, CALCULATOR),
    ]
}

/// 71.4 + 20 log S + 10 log(E + C + 1).
fn electric_terms(train: &Train) -> Vec<Term> {
    let count = train.locomotives + train.cars + 1.0;
    wheel_terms(train, count, "engines + cars + 1")
}

/// 10 log of a number by which the calculator multiplies the trains.
fn multiple(cause: &str, factor: f64) -> Term {
    let label = format!("{cause}: 10 log({})", short(factor));
    term(label, log(10.0, factor), CALCULATOR)
}

fn diesel_train(train: &Train) -> Wayside {
    let height = fta_terms::height(train);
    let mut car_terms = wheel_terms(train, train.cars, "cars");
    if is_bolted(train) {
        car_terms.push(term("bolted track", Decibels(6.0), CALCULATOR));
    }

    Wayside {
        locomotives: (train.locomotives > 0.0).then(|| emitter(engine_terms(train), height)),
        cars: (train.cars > 0.0).then(|| emitter(car_terms, height)),
    }
}

/// One equation covers the whole train, which is listed as its cars.
fn electric_train(train: &Train) -> Wayside {
    let mut terms = electric_terms(train);
    terms.push(if is_bolted(train) {
        multiple("electric train on bolted track", 5.0)
    } else {
        multiple("electric train on welded track", 2.0)
    });

    let has_vehicles = train.locomotives + train.cars > 0.0;
    Wayside {
        locomotives: None,
        cars: has_vehicles.then(|| emitter(terms, fta_terms::height(train))),
    }
}

/// The terms of what a horn adds to the train, which is heard in the horn zone as well.
fn horn_terms(train: &Train) -> Option<Vec<Term>> {
    if is_electric(train) {
        // On bolted track horns take the multiple from 5 to 104. They add as much on welded track.
        let mut terms = electric_terms(train);
        terms.push(multiple("horn, which takes a multiple of 5 to 104", 99.0));
        (train.locomotives + train.cars > 0.0).then_some(terms)
    } else {
        // Ten times the engines' energy, of which the engines themselves bring one.
        let mut terms = engine_terms(train);
        terms.push(multiple("horn, which puts the engines 10 dB up", 9.0));
        (train.locomotives > 0.0).then_some(terms)
    }
}

impl Method for Hud {
    fn ground(&self) -> Ground {
        self.ground
    }

    fn wayside(&self, train: &Train) -> Wayside {
        if is_electric(train) {
            electric_train(train)
        } else {
            diesel_train(train)
        }
    }

    fn horn(&self, train: &Train) -> Option<HornEmission> {
        if train.horn == HornKind::Silent {
            return None;
        }
        Some(HornEmission {
            emitter: emitter(horn_terms(train)?, horn::HEIGHT),
            taper: Taper::None,
        })
    }

    fn lmax(&self, train: &Train, _: &Wayside, distance: Feet, sels: ByPart) -> Option<Decibels> {
        if !is_electric(train) {
            return lmax::from_sels(train, distance, sels).larger();
        }

        // The one SEL of an electric train is spread over its whole length.
        let length = Feet(train.locomotives * VEHICLE_LENGTH.0 + train.length_of_cars().0);
        let as_one_car = Train {
            cars: 1.0,
            car_length: Some(length),
            ..train.clone()
        };
        lmax::from_sels(&as_one_car, distance, sels).larger()
    }

    fn document(&self) -> &'static str {
        "the railway equations of the Department of Housing and Urban Development's (HUD's) \
         Day/Night Noise Level Calculator"
    }

    fn uses(&self) -> &'static [&'static str] {
        &[]
    }

    fn cautions(&self, train: &Train) -> Vec<String> {
        let mut cautions = Vec::new();
        match train.power {
            Power::Diesel | Power::Electric | Power::Transit => {}
            Power::Dmu => cautions.push(
                "HUD has no diesel multiple unit, so each is taken as a diesel engine".into(),
            ),
            power => cautions.push(format!(
                "HUD has no {power} train, so it is taken as an electric train on rails"
            )),
        }
        if matches!(train.track, TrackKind::Embedded | TrackKind::Aerial) {
            cautions.push(format!(
                "HUD has no {} track, so it is taken as welded",
                train.track
            ));
        }
        cautions
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HUD: Hud = Hud {
        ground: Ground::Soft,
    };

    /// Of the train and its horn together.
    fn sel_in_horn_zone(train: &Train, distance: Feet) -> f64 {
        let horn = HUD.horn(train).unwrap().emitter.sel(distance);
        Decibels::combine([HUD.wayside(train).sel(distance), horn]).0
    }

    #[test]
    fn a_horn_puts_the_engines_ten_decibels_up() {
        // 141.7 − 10 + 0 − 30, for one engine at 10 mph and 100 ft.
        let engine = Train::freight(1.0, 0.0, Mph(10.0));
        assert!((HUD.wayside(&engine).sel(Feet(100.0)).0 - 101.7).abs() < 1e-9);
        assert!((sel_in_horn_zone(&engine, Feet(100.0)) - 111.7).abs() < 1e-9);
    }

    #[test]
    fn an_electric_train_counts_as_many_times_as_in_the_calculator() {
        for (track, alone, with_horn) in [
            (TrackKind::Welded, 2.0_f64, 101.0_f64),
            (TrackKind::Jointed, 5.0, 104.0),
        ] {
            let train = Train {
                power: Power::Electric,
                track,
                ..Train::freight(1.0, 8.0, Mph(100.0))
            };
            // 71.4 + 40 + 10 − 30.
            let times = |factor: f64| 91.4 + 10.0 * factor.log10();
            assert!((HUD.wayside(&train).sel(Feet(100.0)).0 - times(alone)).abs() < 1e-9);
            assert!((sel_in_horn_zone(&train, Feet(100.0)) - times(with_horn)).abs() < 1e-9);
        }
    }

    #[test]
    fn an_electric_engine_alone_has_an_lmax() {
        let train = Train {
            power: Power::Electric,
            ..Train::freight(1.0, 0.0, Mph(70.0))
        };
        let wayside = HUD.wayside(&train);
        let sels = wayside.sels(Feet(35.0));
        // S/L is 1 and α is π/4, so Lmax = SEL + 10 log(π/2 + 1) − 3.3.
        let lmax = HUD.lmax(&train, &wayside, Feet(35.0), sels).unwrap();
        assert!((lmax.0 - sels.cars.unwrap().0 - 0.8007).abs() < 1e-3);
    }

    #[test]
    fn a_level_on_a_limit_has_the_better_rating() {
        for (ldn, rating) in [
            (None, HudRating::Acceptable),
            (Some(65.0), HudRating::Acceptable),
            (Some(65.001), HudRating::NormallyUnacceptable),
            (Some(75.0), HudRating::NormallyUnacceptable),
            (Some(75.001), HudRating::Unacceptable),
        ] {
            assert_eq!(HudRating::of(ldn), rating);
        }
    }
}
