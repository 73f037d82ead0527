//! The railroad line model of the EPA's Railroad Noise Impact Study (Qian, 1987), section 2.2.

use std::f64::consts::PI;

use super::{BORROWED_HORN, Method, diesels_only, fta};
use crate::acoustics::barrier::BarrierModel;
use crate::acoustics::emitter::{Emitter, Term, Wayside, term};
use crate::acoustics::model::ModelSettings;
use crate::acoustics::spreading::{Excess, Ground, Spreading};
use crate::acoustics::stationary::Catalogue;
use crate::acoustics::train::{Service, TrackKind, Train};
use crate::acoustics::units::{Decibels, Feet, log};
use crate::base::format::short;
use crate::base::words::keywords;

const CORRECTIONS: &str = "EPA 1987, Table 2-3";
/// The exhaust stack, 4.9 m above the rail, and the axles, 4.4 m below it (section 2.2.4 b).
pub(crate) const STACK_HEIGHT: Feet = Feet(16.1);
pub(crate) const AXLE_HEIGHT: Feet = Feet(1.6);
/// The report names no frequency for A-weighted levels. This one is the usual stand-in.
pub(crate) const FREQUENCY_HZ: f64 = 500.0;

keywords! {
    #[derive(Default)]
    Absorption, "a way to take off ground and air absorption" {
        #[default]
        None = "none",
        Equations = "equations",
        Table = "table",
    }
}

keywords! {
    /// The columns of Table 2-4.
    #[derive(Default)]
    Buildings, "a column of the EPA report's Table 2-4" {
        #[default]
        None = "none",
        HalfRow = "row 40-65%",
        FullRow = "row 65-90%",
        MediumDensity = "density 2000-8000",
        HighDensity = "density over 8000",
        IndustrialMoving = "industrial moving",
        IndustrialStationary = "industrial stationary",
        IndustrialMixed = "industrial mixed",
    }
}

impl Buildings {
    pub(crate) fn loss(self) -> Decibels {
        Decibels(match self {
            Self::None => 0.0,
            Self::HalfRow => 3.0,
            Self::MediumDensity => 4.0,
            Self::FullRow | Self::IndustrialMoving => 5.0,
            Self::IndustrialMixed => 7.0,
            Self::HighDensity => 8.0,
            Self::IndustrialStationary => 10.0,
        })
    }

    pub(crate) fn by_density(people_per_square_mile: f64) -> Self {
        match people_per_square_mile {
            ..2_000.0 => Self::None,
            ..=8_000.0 => Self::MediumDensity,
            _ => Self::HighDensity,
        }
    }
}

pub(crate) struct Epa {
    ground: Ground,
    absorption: Absorption,
    frequency_hz: f64,
    buildings: Buildings,
}

impl Epa {
    pub(crate) fn new(options: &ModelSettings) -> Self {
        Self {
            ground: options.ground,
            absorption: options.absorption.unwrap_or_default(),
            frequency_hz: options.frequency_hz.unwrap_or(FREQUENCY_HZ),
            buildings: options.buildings.unwrap_or_default(),
        }
    }

    fn spread(&self) -> Spreading {
        let excess = match self.absorption {
            Absorption::None => Excess::None,
            Absorption::Equations => Excess::AtFrequency(self.frequency_hz),
            // Table 2-5's road-haul locomotive, and Table 2-6's group of moving sources.
            Absorption::Table => Excess::PerFoot(0.002),
        };
        Spreading::line(15.0, Feet(100.0), excess, "EPA 1987, eq. 2-11")
    }
}

fn locomotives(train: &Train) -> Vec<Term> {
    let (n, v) = (train.locomotives, train.speed.feet_per_second());
    let label = format!(
        "duration: 10 log(π × 100 × {} / (2 × {v:.1} ft/s))",
        short(n)
    );
    vec![
        term(
            "Lmax of a locomotive at 100 ft",
            Decibels(90.0),
            "EPA 1987, Table 3-3",
        ),
        term(
            label,
            log(10.0, PI * 100.0 * n / (2.0 * v)),
            "EPA 1987, eq. 2-4",
        ),
    ]
}

fn cars(train: &Train) -> Vec<Term> {
    let (length, v) = (train.length_of_cars().0, train.speed.feet_per_second());
    let duration = |seconds: f64, source| {
        term(
            format!("duration: 10 log({seconds:.1} s)"),
            log(10.0, seconds),
            source,
        )
    };
    let mut terms = if train.service == Service::Passenger {
        vec![
            term(
                "Lmax of passenger cars at 100 ft and 37 mph",
                Decibels(74.0),
                "EPA 1987, eq. 2-1",
            ),
            fta::speed(30.0, train.speed.0, 37.0, "EPA 1987, eq. 2-1"),
            duration(
                length / v * (1.0 + 1.2 * 100.0 / length),
                "EPA 1987, eq. 2-5, 2-6",
            ),
        ]
    } else {
        vec![
            term(
                "level of freight cars at 100 ft and 20 mph",
                Decibels(72.0),
                "EPA 1987, eq. 2-7",
            ),
            fta::speed(30.0, train.speed.0, 20.0, "EPA 1987, eq. 2-7"),
            duration(length / v, "EPA 1987, eq. 2-7"),
        ]
    };
    terms.push(wheel_and_rail(train));
    terms
}

/// Table 2-3. Each of its corrections is from smooth wheels on welded rail, so only one applies: the largest.
fn wheel_and_rail(train: &Train) -> Term {
    use crate::acoustics::train::Wear;
    let joints = match (train.track, train.service) {
        (TrackKind::Jointed, Service::Passenger) => 7.0,
        (TrackKind::Jointed, _) => 1.0,
        _ => 0.0,
    };
    let wear = train.wear.unwrap_or(Wear::Smooth);
    let gain = match wear {
        Wear::Smooth => 0.0,
        Wear::RoughRail => 4.0,
        Wear::RoughWheels => 5.0,
        Wear::Corrugated => 10.0,
        Wear::Flats => 12.0,
        Wear::LowSpeedTrack | Wear::Switch => 6.0,
        Wear::Damped => -1.0,
        Wear::Resilient => -2.0,
    };
    match gain {
        // A treated wheel is that much quieter on any rail.
        ..0.0 => term(
            format!("{wear} on {} track", train.track),
            Decibels(joints + gain),
            CORRECTIONS,
        ),
        _ if gain > joints => term(wear.to_string(), Decibels(gain), CORRECTIONS),
        _ => term("jointed track", Decibels(joints), CORRECTIONS),
    }
}

impl Method for Epa {
    fn ground(&self) -> Ground {
        self.ground
    }

    fn wayside(&self, train: &Train) -> Wayside {
        Wayside {
            locomotives: (train.locomotives > 0.0)
                .then(|| Emitter::new(locomotives(train), self.spread(), STACK_HEIGHT)),
            cars: (train.cars > 0.0).then(|| Emitter::new(cars(train), self.spread(), AXLE_HEIGHT)),
        }
    }

    fn document(&self) -> &'static str {
        "D. Qian, Railroad Noise Impact Study, US Environmental Protection Agency (1987)"
    }

    fn describe(&self) -> Vec<String> {
        let absorption = match self.absorption {
            Absorption::None => "Nothing more was taken off for ground and air.".into(),
            Absorption::Table => {
                "Ground and air take off a further 0.002 dB for each foot beyond 100 ft.".into()
            }
            Absorption::Equations => format!(
                "Beyond 100 ft, ground and air take off what the report's equations 2-15 and 2-16 give at {} Hz.",
                self.frequency_hz
            ),
        };
        let buildings = (self.buildings != Buildings::None).then(|| {
            format!(
                "From 100 ft outwards, buildings take off {} dB (the report's Table 2-4, \"{}\") wherever the \
                 shielding condition gives less.",
                self.buildings.loss().0,
                self.buildings
            )
        });
        let fixed = [
            "At 100 ft, n locomotives at v ft/s give SEL = 90 + 10 log(100 π n / 2v). Freight cars at S mph that take \
             t seconds to pass give 72 + 30 log(S/20) + 10 log t. Passenger cars l ft long in all give 74 + 30 \
             log(S/37) + 10 log((l + 120)/v). The throttle setting plays no part."
                .into(),
            "Jointed track adds 1 dB to freight cars and 7 dB to passenger cars. Where a row names another state of \
             wheel or rail, its correction from the report's Table 2-3 applies if it is larger."
                .into(),
            format!("At D ft the level is lower by 15 log(D/100). {absorption}"),
        ];
        fixed
            .into_iter()
            .chain(buildings)
            .chain([BORROWED_HORN.into()])
            .collect()
    }

    fn uses(&self) -> &'static [&'static str] {
        &["absorption", "frequency_hz", "buildings", "wheel_rail"]
    }

    fn cautions(&self, train: &Train) -> Vec<String> {
        let raised = matches!(train.track, TrackKind::Embedded | TrackKind::Aerial);
        let track = format!(
            "the report measured ballasted track at grade, so {} track adds nothing",
            train.track
        );
        diesels_only(train)
            .filter(|_| train.locomotives > 0.0)
            .into_iter()
            .chain(raised.then_some(track))
            .collect()
    }

    fn barriers(&self) -> BarrierModel {
        BarrierModel::Epa {
            frequency_hz: self.frequency_hz,
        }
    }

    fn catalogue(&self) -> Catalogue {
        Catalogue::Epa
    }

    fn building_loss(&self) -> Decibels {
        self.buildings.loss()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::acoustics::train::Wear;
    use crate::acoustics::units::Mph;

    #[test]
    fn passenger_cars_and_options_match_a_hand_calculation() {
        let train = Train {
            service: Service::Passenger,
            track: TrackKind::Jointed,
            ..Train::freight(0.0, 6.0, Mph(37.0))
        };
        let sel = |train: &Train, absorption, feet| {
            Epa::new(&ModelSettings {
                absorption,
                ..ModelSettings::default()
            })
            .wayside(train)
            .sel(Feet(feet))
            .0
        };
        // 74 + 10 log(540 ft / 54.27 ft/s) + 7.
        assert!((sel(&train, None, 100.0) - 90.98).abs() < 0.01);
        assert!(
            (sel(
                &Train {
                    wear: Some(Wear::Flats),
                    ..train.clone()
                },
                None,
                100.0
            ) - 95.98)
                .abs()
                < 0.01
        );
        // At 1,000 ft: −15 for distance, then 0.002 × 900, or 10 log(1.25) + (1.0 − 0.1) at 500 Hz.
        assert!((sel(&train, Some(Absorption::Table), 1_000.0) - 74.18).abs() < 0.01);
        assert!((sel(&train, Some(Absorption::Equations), 1_000.0) - 74.11).abs() < 0.01);
    }
}
