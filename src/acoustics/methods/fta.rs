//! The detailed analysis of the FTA manual, Transit Noise and Vibration Impact Assessment (2006), chapter 6.

use super::Method;
use crate::acoustics::emitter::{Emitter, Term, Wayside, term};
use crate::acoustics::horn;
use crate::acoustics::spreading::{Excess, Ground, Spreading};
use crate::acoustics::train::{HornKind, Power, TrackKind, Train};
use crate::acoustics::units::{Decibels, Feet, log};
use crate::base::format::short;

const REFERENCES: &str = "FTA 2006, Table 6-3";
const EQUATIONS: &str = "FTA 2006, Table 6-4";
pub(crate) const PROPAGATION: &str = "FTA 2006, section 6.3.1";
/// The distances at which the ground effect is nil, for engines and tires and for steel wheels.
const ENGINE_PIVOT: Feet = Feet(29.0);
const WHEEL_PIVOT: Feet = Feet(42.0);
pub(crate) const DIESEL_HEIGHT: Feet = Feet(8.0);
pub(crate) const WHEEL_HEIGHT: Feet = Feet(2.0);

pub(crate) struct Fta {
    pub ground: Ground,
}

/// The height of a train's sound above the ground (Figure 6-5).
pub(crate) fn height(train: &Train) -> Feet {
    if train.power == Power::Diesel {
        DIESEL_HEIGHT
    } else {
        WHEEL_HEIGHT
    }
}

fn spread(train: &Train, ground: Ground, pivot: Feet) -> Spreading {
    let factor = ground.factor(height(train), Feet(0.0));
    Spreading::line(
        10.0,
        Feet(50.0),
        Excess::Ground { factor, pivot },
        PROPAGATION,
    )
}

/// 10 log n, for the vehicles of one train.
pub(crate) fn vehicles(count: f64, noun: &str, source: &'static str) -> Term {
    term(
        format!("{noun} per train: 10 log({})", short(count)),
        log(10.0, count),
        source,
    )
}

/// K log(S / reference).
pub(crate) fn speed(coefficient: f64, mph: f64, reference: f64, source: &'static str) -> Term {
    term(
        format!("speed: {coefficient} log({}/{reference})", short(mph)),
        log(coefficient, mph / reference),
        source,
    )
}

/// 2 dB for each notch above 5.
pub(crate) fn throttle(train: &Train, source: &'static str) -> Term {
    let gain = if train.power.has_throttle() {
        2.0 * (train.throttle - 5.0).max(0.0)
    } else {
        0.0
    };
    term(
        format!("throttle: 2 × ({} - 5)", short(train.throttle)),
        Decibels(gain),
        source,
    )
}

pub(crate) fn track(kind: TrackKind, source: &'static str) -> Term {
    let gain = match kind {
        TrackKind::Welded => 0.0,
        TrackKind::Jointed => 5.0,
        TrackKind::Embedded => 3.0,
        TrackKind::Aerial => 4.0,
    };
    term(format!("{kind} track"), Decibels(gain), source)
}

fn reference(what: &str, sel: f64) -> Term {
    term(
        format!("SEL of {what} at 50 ft and 50 mph"),
        Decibels(sel),
        REFERENCES,
    )
}

pub(crate) fn horn(train: &Train, ground: Ground) -> Option<(Emitter, bool)> {
    let transit = |what, sel| {
        vec![
            reference(what, sel),
            speed(-10.0, train.speed.0, 50.0, EQUATIONS),
        ]
    };
    let terms = match train.horn {
        HornKind::Locomotive => vec![term(
            "SEL of a locomotive horn at 50 ft",
            Decibels(113.0),
            REFERENCES,
        )],
        HornKind::Transit => transit("a transit horn", 93.0),
        HornKind::Whistle => transit("a transit whistle", 81.0),
        HornKind::Silent => return None,
    };
    Some((
        Emitter::new(terms, spread(train, ground, ENGINE_PIVOT), horn::HEIGHT),
        train.horn == HornKind::Locomotive,
    ))
}

impl Method for Fta {
    fn ground(&self) -> Ground {
        self.ground
    }

    fn wayside(&self, train: &Train) -> Wayside {
        let (engine, engine_sel, k) = match train.power {
            Power::Electric => ("an electric locomotive", 90.0, 10.0),
            Power::Dmu => ("a diesel multiple unit", 85.0, 0.0),
            _ => ("a diesel locomotive", 92.0, -10.0),
        };
        let (car, car_sel, pivot) = match train.power {
            Power::AgtSteel => ("a steel-wheeled AGT car", 80.0, WHEEL_PIVOT),
            Power::AgtRubber => ("a rubber-tired AGT car", 78.0, ENGINE_PIVOT),
            Power::Monorail => ("a monorail car", 82.0, WHEEL_PIVOT),
            Power::Maglev => ("a maglev car", 72.0, WHEEL_PIVOT),
            _ => ("a rail car", 82.0, WHEEL_PIVOT),
        };
        Wayside {
            locomotives: (train.locomotives > 0.0).then(|| {
                let terms = [
                    reference(engine, engine_sel),
                    vehicles(train.locomotives, "locomotives", EQUATIONS),
                    speed(k, train.speed.0, 50.0, EQUATIONS),
                    throttle(train, EQUATIONS),
                ];
                Emitter::new(
                    terms,
                    spread(train, self.ground, ENGINE_PIVOT),
                    height(train),
                )
            }),
            cars: (train.cars > 0.0).then(|| {
                let terms = [
                    reference(car, car_sel),
                    vehicles(train.cars, "cars", EQUATIONS),
                    speed(20.0, train.speed.0, 50.0, EQUATIONS),
                    track(train.track, EQUATIONS),
                ];
                Emitter::new(terms, spread(train, self.ground, pivot), height(train))
            }),
        }
    }

    fn document(&self) -> &'static str {
        "Federal Transit Administration, Transit Noise and Vibration Impact Assessment (2006), chapter 6"
    }

    fn describe(&self) -> Vec<String> {
        let g = |height| self.ground.factor(height, Feet(0.0));
        vec![
            "At 50 ft, n locomotives at S mph give SEL = R + 10 log n + K log(S/50). R and K are 92 dBA and −10 for \
             a diesel, 90 and +10 for an electric, and 85 and 0 for a diesel multiple unit. Each throttle notch above \
             5 adds 2 dB to an engine that burns diesel."
                .into(),
            "The n cars of a train give SEL = 82 + 10 log n + 20 log(S/50), with 5 dB more on jointed track, 3 dB on \
             embedded track and 4 dB on an aerial structure. Guideway cars start from 80 (steel wheels), 78 (rubber \
             tires), 82 (monorail) or 72 (maglev)."
                .into(),
            format!(
                "At D ft the level is lower by 10 log(D/50) + 10 G log(D/29) for locomotives, horns and rubber tires, \
                 and by 10 log(D/50) + 10 G log(D/42) for other cars. The ground was taken as {}, so G is {:.3} for \
                 trains with diesel locomotives and {:.3} for others.",
                self.ground,
                g(DIESEL_HEIGHT),
                g(WHEEL_HEIGHT)
            ),
            "A locomotive horn gives an SEL of 113 dBA at 50 ft from a crossing. This falls evenly to 110 dBA at 660 \
             ft along the track, and stays there to the end of the horn zone. A transit horn gives 93 dBA and a \
             whistle 81 dBA, less 10 log(S/50)."
                .into(),
        ]
    }

    fn uses(&self) -> &'static [&'static str] {
        &["ground", "throttle"]
    }

    fn cautions(&self, train: &Train) -> Vec<String> {
        let fast = train.speed.0 > 125.0;
        fast.then(|| "the equations leave out the aerodynamic noise of trains above 125 mph".into())
            .into_iter()
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::acoustics::units::Mph;

    #[test]
    fn every_vehicle_type_matches_a_hand_calculation() {
        // Two locomotives and ten cars at 25 mph and notch 7, at 50 ft on hard ground. log 2 = 0.30103.
        for (power, locomotives, cars) in [
            (Power::Diesel, 92.0 + 3.0103 + 3.0103 + 4.0, 82.0),
            (Power::Electric, 90.0 + 3.0103 - 3.0103, 82.0),
            (Power::Dmu, 85.0 + 3.0103 + 4.0, 82.0),
            (Power::Transit, 0.0, 82.0),
            (Power::AgtSteel, 0.0, 80.0),
            (Power::AgtRubber, 0.0, 78.0),
            (Power::Monorail, 0.0, 82.0),
            (Power::Maglev, 0.0, 72.0),
        ] {
            let count = if power.has_locomotives() { 2.0 } else { 0.0 };
            let train = Train {
                power,
                throttle: 7.0,
                ..Train::freight(count, 10.0, Mph(25.0))
            };
            let wayside = Fta {
                ground: Ground::Hard,
            }
            .wayside(&train);
            let sel =
                |emitter: Option<Emitter>| emitter.map_or(0.0, |emitter| emitter.sel(Feet(50.0)).0);
            assert!(
                (sel(wayside.locomotives) - locomotives).abs() < 1e-3,
                "{power}"
            );
            assert!(
                (sel(wayside.cars) - (cars + 10.0 - 6.0206)).abs() < 1e-3,
                "{power}"
            );
        }
    }

    #[test]
    fn low_sources_and_transit_horns_match_a_hand_calculation() {
        let train = Train {
            power: Power::AgtRubber,
            track: TrackKind::Aerial,
            ..Train::freight(0.0, 1.0, Mph(50.0))
        };
        // 78 + 4 − 10 log(290/50) − 6.6 log(290/29).
        assert!(
            (Fta {
                ground: Ground::Soft
            }
            .wayside(&train)
            .sel(Feet(290.0))
            .0 - 67.766)
                .abs()
                < 1e-3
        );
        for (kind, sel) in [(HornKind::Transit, 96.01), (HornKind::Whistle, 84.01)] {
            let (emitter, tapered) = horn(
                &Train {
                    horn: kind,
                    speed: Mph(25.0),
                    ..train.clone()
                },
                Ground::Hard,
            )
            .unwrap();
            assert!((emitter.sel(Feet(50.0)).0 - sel).abs() < 0.01 && !tapered);
        }
    }
}
