//! The Ontario pass-by model (Hemingway, 1975), by the equations of its supplement.

use super::fta_terms;
use super::method::{Method, diesels_only};
use crate::acoustics::emitter::{Emitter, Wayside};
use crate::acoustics::ground::Ground;
use crate::acoustics::lmax::ByPart;
use crate::acoustics::profile::{LOCOMOTIVE_LENGTH, Profile};
use crate::acoustics::spreading::{Excess, Spreading};
use crate::acoustics::term::{Term, duration_term, term, total};
use crate::acoustics::train::{Motion, TrackKind, Train};
use crate::acoustics::units::{Decibels, Feet, Mph, log};
use crate::base::format::short;

const SUPPLEMENT: &str = "Hemingway 1975, supplement";
const LOCOMOTIVE_LEVELS: &str = "Hemingway 1975, eq. 14 to 16";
const WHEEL_LEVELS: &str = "Hemingway 1975, eq. 17";

const CAR_LENGTH: Feet = Feet(57.0);
const REFERENCE_SPEED: Mph = Mph(60.0);
/// The Lmax of a locomotive at 50 ft and the reference speed, in dBA.
const RUNNING_LMAX: f64 = 94.8;
/// The same when it idles, or runs slower than [`SLOW`].
const IDLING_LMAX: f64 = 83.6;
const SLOW: Mph = Mph(20.0);
/// The load that the supplement expects.
const CARS_PER_LOCOMOTIVE: f64 = 35.0;

/// The Ontario method: the greatest level at 50 ft, and the time for which it lasts.
pub(super) struct Ontario {
    pub ground: Ground,
}

fn length_of_cars(train: &Train) -> Feet {
    Feet(train.cars * train.car_length.unwrap_or(CAR_LENGTH).0)
}

fn seconds_to_pass(length: Feet, train: &Train) -> f64 {
    length.0 / train.speed.feet_per_second()
}

/// The greatest level of one locomotive at 50 ft.
fn locomotive_level(train: &Train) -> [Term; 4] {
    let motion = train.motion.unwrap_or(Motion::Steady);
    let load = if motion == Motion::Idling {
        0.0
    } else {
        train.cars / train.locomotives
    };
    let speed = if motion == Motion::Idling || train.speed < SLOW {
        term(
            format!("idling or under 20 mph: held at {IDLING_LMAX}"),
            Decibels(IDLING_LMAX - RUNNING_LMAX),
            LOCOMOTIVE_LEVELS,
        )
    } else {
        fta_terms::speed(23.5, train.speed, REFERENCE_SPEED, LOCOMOTIVE_LEVELS)
    };

    [
        term(
            "Lmax of a locomotive at 50 ft and 60 mph",
            Decibels(RUNNING_LMAX),
            LOCOMOTIVE_LEVELS,
        ),
        speed,
        term(
            format!("load: 0.15 × {} cars each", short(load)),
            Decibels(0.15 * load),
            LOCOMOTIVE_LEVELS,
        ),
        term(
            "accelerating",
            Decibels(3.0 * f64::from(motion == Motion::Accelerating)),
            "Hemingway 1975, section 4.1",
        ),
    ]
}

/// From a locomotive's greatest level to the SEL of all of them. The supplement's 20 log(50/d) + 10
/// log(d/55) is 10 log(50/55) here and 10 log(50/d) in the spreading.
fn locomotive_exposure(train: &Train) -> [Term; 2] {
    let length = Feet(train.locomotives * LOCOMOTIVE_LENGTH.0);
    let rise_and_fall = log(10.0, 50.0 / LOCOMOTIVE_LENGTH.0) + Decibels(3.0);
    [
        term(
            "rise and fall: 10 log(50/55) + 3",
            rise_and_fall,
            SUPPLEMENT,
        ),
        duration_term(seconds_to_pass(length, train), SUPPLEMENT),
    ]
}

fn spreading(excess: Excess) -> Spreading {
    Spreading::line(10.0, Feet(50.0), excess, SUPPLEMENT)
}

fn locomotives(train: &Train) -> Emitter {
    let terms = locomotive_level(train)
        .into_iter()
        .chain(locomotive_exposure(train));
    Emitter::new(terms, spreading(Excess::None), fta_terms::height(train))
}

fn cars(train: &Train) -> Emitter {
    let length = length_of_cars(train);
    let terms = [
        term(
            "level of the wheels at 50 ft and 60 mph",
            Decibels(87.8),
            WHEEL_LEVELS,
        ),
        fta_terms::speed(25.7, train.speed, REFERENCE_SPEED, WHEEL_LEVELS),
        duration_term(seconds_to_pass(length, train), SUPPLEMENT),
    ];
    Emitter::new(
        terms,
        spreading(Excess::TrainLength(length)),
        fta_terms::height(train),
    )
}

/// The pass-by against time. The reference levels are taken from `wayside`, where they may be
/// measured ones.
pub(crate) fn profile(train: &Train, wayside: &Wayside, distance: Feet) -> Profile {
    // Each SEL at 50 ft, less the terms that turned a level into it.
    let sels = wayside.by_part(|emitter| total(&emitter.terms));
    let duration = |length: Feet| log(10.0, seconds_to_pass(length, train));
    let levels = ByPart {
        locomotives: sels
            .locomotives
            .map(|sel| sel - duration(Feet(train.locomotives * 50.0)) - Decibels(3.0)),
        cars: sels.cars.map(|sel| sel - duration(length_of_cars(train))),
    };

    Profile {
        levels,
        locomotives: train.locomotives,
        length_of_cars: length_of_cars(train),
        speed: train.speed,
        distance,
    }
}

/// One standard deviation of the locomotive level and of the wheel level (equations 14 to 17).
pub(crate) fn standard_deviations(train: &Train) -> StandardDeviations {
    let load = if train.motion == Some(Motion::Idling) {
        0.0
    } else {
        2.6
    };
    StandardDeviations {
        locomotives: Decibels(f64::hypot(2.4, load)),
        wheels: Decibels(3.5),
    }
}

/// The scatter of the paper's measurements about its equations.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StandardDeviations {
    pub locomotives: Decibels,
    pub wheels: Decibels,
}

impl Method for Ontario {
    fn ground(&self) -> Ground {
        self.ground
    }

    fn wayside(&self, train: &Train) -> Wayside {
        Wayside {
            locomotives: (train.locomotives > 0.0).then(|| locomotives(train)),
            cars: (train.cars > 0.0).then(|| cars(train)),
        }
    }

    fn estimate_locomotives(&self, cars: f64) -> Option<f64> {
        Some((cars / CARS_PER_LOCOMOTIVE).ceil().clamp(1.0, 4.0))
    }

    fn lmax(
        &self,
        train: &Train,
        wayside: &Wayside,
        distance: Feet,
        _sels: ByPart,
    ) -> Option<Decibels> {
        profile(train, wayside, distance).lmax().together
    }

    fn document(&self) -> &'static str {
        "J. R. Hemingway, Development of a Model for Predicting Train Pass-by Noise Profiles, \
         Ontario Ministry of the Environment (1975), with its supplementary notes"
    }

    fn uses(&self) -> &'static [&'static str] {
        &["motion"]
    }

    fn cautions(&self, train: &Train) -> Vec<String> {
        let mut cautions = Vec::from_iter(diesels_only(train));
        if !(10.0..=70.0).contains(&train.speed.0) {
            cautions.push(format!(
                "{} mph is outside the 10 to 70 mph that the model was fitted on",
                short(train.speed.0)
            ));
        }
        if train.locomotives > 0.0 && train.cars / train.locomotives > 2.0 * CARS_PER_LOCOMOTIVE {
            cautions.push(
                "over 70 cars for each locomotive is twice the load that the model expects".into(),
            );
        }
        if matches!(train.track, TrackKind::Embedded | TrackKind::Aerial) {
            cautions.push(format!("the model has no term for {} track", train.track));
        }
        cautions
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const METHOD: Ontario = Ontario {
        ground: Ground::Soft,
    };

    proptest! {
        #![proptest_config(crate::base::testing::seeded(50))]

        #[test]
        fn integrating_the_profile_gives_the_supplements_exposure(
            locomotives in 1..5_u8,
            cars in 4..140_u8,
            mph in 10.0..70.0,
            feet in 25.0..525.0,
        ) {
            let train = Train::freight(locomotives.into(), cars.into(), Mph(mph));
            let wayside = METHOD.wayside(&train);
            let distance = Feet(feet);

            let integrated = profile(&train, &wayside, distance).integrated_sel().unwrap();
            let excess = integrated - wayside.sel(distance);

            // The supplement counts the wheels only while they pass, which loses up to its
            // train-length term.
            let lost = 5.0 * (1.0 + 4.0 * (distance.0 / (57.0 * train.cars)).powi(2)).log10();
            prop_assert!((-0.01..lost + 0.02).contains(&excess.0), "{excess:?}");
        }
    }

    #[test]
    fn the_profile_peaks_at_the_papers_levels() {
        // One locomotive and 20 cars at 60 mph, at 100 ft: 94.8 + 3 − 6.02, and 87.8 − 3.01 − 0.06.
        for (motion, expected) in [
            (Motion::Steady, 91.78),
            (Motion::Accelerating, 94.78),
            (Motion::Idling, 77.58),
        ] {
            let train = Train {
                motion: Some(motion),
                ..Train::freight(1.0, 20.0, Mph(60.0))
            };
            let profile = profile(&train, &METHOD.wayside(&train), Feet(100.0));
            let lmax = profile.lmax();
            assert!(
                (lmax.parts.locomotives.unwrap().0 - expected).abs() < 0.01
                    && (lmax.parts.cars.unwrap().0 - 84.73).abs() < 0.01
            );
            let sampled = (-500..2_000)
                .map(|i| Decibels::combine(profile.at(f64::from(i) / 100.0).levels()).0);
            assert!((lmax.together.unwrap().0 - sampled.fold(0.0, f64::max)).abs() < 0.01);
        }
    }

    #[test]
    fn locomotives_are_estimated_as_in_the_supplement() {
        assert_eq!(
            [0.0, 35.0, 36.0, 100.0, 200.0].map(|cars| METHOD.estimate_locomotives(cars).unwrap()),
            [1.0, 1.0, 2.0, 3.0, 4.0]
        );
    }
}
