//! The Ontario pass-by model (Hemingway, 1975), by the equations of its supplement.

use super::{BORROWED_HORN, Method, diesels_only, fta};
use crate::acoustics::emitter::{Emitter, Term, Wayside, term};
use crate::acoustics::lmax::ByPart;
use crate::acoustics::profile::{LOCOMOTIVE_LENGTH, Profile};
use crate::acoustics::spreading::{Excess, Ground, Spreading};
use crate::acoustics::train::{Motion, TrackKind, Train};
use crate::acoustics::units::{Decibels, Feet, log};
use crate::base::format::short;

const SUPPLEMENT: &str = "Hemingway 1975, supplement";
const LOCOMOTIVE_LEVELS: &str = "Hemingway 1975, eq. 14 to 16";
const CAR_LENGTH: Feet = Feet(57.0);
const AT_60_MPH: f64 = 94.8;
const UNLOADED: f64 = 83.6;

pub(crate) struct Ontario {
    pub ground: Ground,
}

fn length_of_cars(train: &Train) -> Feet {
    Feet(train.cars * train.car_length.unwrap_or(CAR_LENGTH).0)
}

/// The greatest level of one locomotive at 50 ft.
fn locomotive_level(train: &Train) -> [Term; 4] {
    let motion = train.motion.unwrap_or(Motion::Steady);
    let load = if motion == Motion::Idling {
        0.0
    } else {
        train.cars / train.locomotives
    };
    [
        term(
            "Lmax of a locomotive at 50 ft and 60 mph",
            Decibels(AT_60_MPH),
            LOCOMOTIVE_LEVELS,
        ),
        if motion == Motion::Idling || train.speed.0 < 20.0 {
            term(
                format!("idling or under 20 mph: held at {UNLOADED}"),
                Decibels(UNLOADED - AT_60_MPH),
                LOCOMOTIVE_LEVELS,
            )
        } else {
            fta::speed(23.5, train.speed.0, 60.0, LOCOMOTIVE_LEVELS)
        },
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

/// From a locomotive's greatest level to the SEL of all of them. The supplement's 20 log(50/d) + 10 log(d/55) is
/// 10 log(50/55) here and 10 log(50/d) in the spread.
fn locomotive_exposure(train: &Train) -> [Term; 2] {
    let passing = Feet(train.locomotives * LOCOMOTIVE_LENGTH.0);
    let rise_and_fall = log(10.0, 50.0 / LOCOMOTIVE_LENGTH.0) + Decibels(3.0);
    [
        term(
            "rise and fall: 10 log(50/55) + 3",
            rise_and_fall,
            SUPPLEMENT,
        ),
        duration(passing, train),
    ]
}

fn duration(length: Feet, train: &Train) -> Term {
    let seconds = length.0 / train.speed.feet_per_second();
    term(
        format!("duration: 10 log({seconds:.1} s)"),
        log(10.0, seconds),
        SUPPLEMENT,
    )
}

fn wheel_level(train: &Train) -> [Term; 2] {
    [
        term(
            "level of the wheels at 50 ft and 60 mph",
            Decibels(87.8),
            "Hemingway 1975, eq. 17",
        ),
        fta::speed(25.7, train.speed.0, 60.0, "Hemingway 1975, eq. 17"),
    ]
}

/// The pass-by against time. The reference levels are taken from `wayside`, where they may be measured ones.
pub(crate) fn profile(train: &Train, wayside: &Wayside, distance: Feet) -> Profile {
    let exposure = |length: f64| log(10.0, length / train.speed.feet_per_second());
    let at_50_ft = |emitter: &Emitter| crate::acoustics::emitter::total(&emitter.terms);
    Profile {
        levels: [
            wayside
                .locomotives
                .as_ref()
                .map(|e| at_50_ft(e) - exposure(train.locomotives * 50.0) - Decibels(3.0)),
            wayside
                .cars
                .as_ref()
                .map(|e| at_50_ft(e) - exposure(length_of_cars(train).0)),
        ],
        locomotives: train.locomotives,
        length_of_cars: length_of_cars(train),
        speed: train.speed,
        distance,
    }
}

/// One standard deviation of the locomotive level and of the wheel level (equations 14 to 17).
pub(crate) fn spread_of_measurements(train: &Train) -> [Decibels; 2] {
    let load = if train.motion == Some(Motion::Idling) {
        0.0
    } else {
        2.6
    };
    [Decibels(f64::hypot(2.4, load)), Decibels(3.5)]
}

impl Method for Ontario {
    fn ground(&self) -> Ground {
        self.ground
    }

    fn wayside(&self, train: &Train) -> Wayside {
        let spread = |excess| Spreading::line(10.0, Feet(50.0), excess, SUPPLEMENT);
        Wayside {
            locomotives: (train.locomotives > 0.0).then(|| {
                let terms = locomotive_level(train)
                    .into_iter()
                    .chain(locomotive_exposure(train));
                Emitter::new(terms, spread(Excess::None), fta::height(train))
            }),
            cars: (train.cars > 0.0).then(|| {
                let terms = wheel_level(train)
                    .into_iter()
                    .chain([duration(length_of_cars(train), train)]);
                Emitter::new(
                    terms,
                    spread(Excess::TrainLength(length_of_cars(train))),
                    fta::height(train),
                )
            }),
        }
    }

    fn estimate_locomotives(&self, cars: f64) -> Option<f64> {
        Some((cars / 35.0).ceil().clamp(1.0, 4.0))
    }

    fn lmax(
        &self,
        train: &Train,
        wayside: &Wayside,
        distance: Feet,
        _sels: ByPart,
    ) -> Option<Decibels> {
        profile(train, wayside, distance).greatest().1
    }

    fn document(&self) -> &'static str {
        "J. R. Hemingway, Development of a Model for Predicting Train Pass-by Noise Profiles, Ontario Ministry of \
         the Environment (1975), with its supplementary notes"
    }

    fn describe(&self) -> Vec<String> {
        vec![
            "At 50 ft and V mph a locomotive reaches 94.8 + 23.5 log(V/60) dBA, or 83.6 dBA under 20 mph, plus 0.15 dB \
             for each car that it pulls. It is 3 dB louder when accelerating, and 83.6 dBA when idling or coasting. \
             At d ft its level while it passes is this, plus 20 log(50/d) + 10 log(d/55) + 3."
                .into(),
            "The wheels give 87.8 + 25.7 log(V/60) dBA at 50 ft. For cars l ft long in all, the level at d ft is lower \
             by 10 log(d/50) + 5 log(1 + 4 (d/l)²)."
                .into(),
            "Each level lasts as long as its vehicles take to pass, a locomotive being 55 ft long and a car 57 ft unless \
             the table says otherwise. The model has no term for ground, throttle or the kind of track; it was fitted \
             to trains on jointed rail."
                .into(),
            BORROWED_HORN.into(),
        ]
    }

    fn uses(&self) -> &'static [&'static str] {
        &["motion"]
    }

    fn cautions(&self, train: &Train) -> Vec<String> {
        let mut cautions: Vec<String> = diesels_only(train).into_iter().collect();
        if !(10.0..=70.0).contains(&train.speed.0) {
            cautions.push(format!(
                "{} mph is outside the 10 to 70 mph that the model was fitted on",
                short(train.speed.0)
            ));
        }
        if train.locomotives > 0.0 && train.cars / train.locomotives > 70.0 {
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
    use super::*;
    use crate::acoustics::units::Mph;

    const METHOD: Ontario = Ontario {
        ground: Ground::Soft,
    };

    #[test]
    fn integrating_the_profile_gives_the_supplements_exposure() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..50 {
            let train = Train::freight(
                random.u8(1..5).into(),
                random.u8(4..140).into(),
                Mph(10.0 + 60.0 * random.f64()),
            );
            let (wayside, distance) = (METHOD.wayside(&train), Feet(25.0 + 500.0 * random.f64()));
            let excess = profile(&train, &wayside, distance)
                .integrated_sel()
                .unwrap()
                - wayside.sel(distance);
            // The supplement counts the wheels only while they pass, which loses up to its train-length term.
            let lost = 5.0 * (1.0 + 4.0 * (distance.0 / (57.0 * train.cars)).powi(2)).log10();
            assert!(
                (-0.01..lost + 0.02).contains(&excess.0),
                "{train:?} at {distance:?}: {excess:?}"
            );
        }
    }

    #[test]
    fn the_profile_peaks_at_the_papers_levels() {
        // One locomotive and 20 cars at 60 mph, heard at 100 ft: 94.8 + 3 − 6.02, and 87.8 − 3.01 − 0.06.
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
            let ([locomotives, wheels], total) = profile.greatest();
            assert!(
                (locomotives.unwrap().0 - expected).abs() < 0.01
                    && (wheels.unwrap().0 - 84.73).abs() < 0.01
            );
            let sampled = (-500..2_000).map(|i| {
                Decibels::combine(profile.at(f64::from(i) / 100.0).into_iter().flatten()).0
            });
            assert!((total.unwrap().0 - sampled.fold(0.0, f64::max)).abs() < 0.01);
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
