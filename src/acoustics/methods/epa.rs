//! The railroad line model of the EPA's Railroad Noise Impact Study (Qian, 1987), section 2.2.

use std::f64::consts::PI;

use super::fta_terms;
use super::method::{Catalogue, Method, diesels_only};
use crate::acoustics::barrier::BarrierModel;
use crate::acoustics::emitter::{Emitter, Wayside};
use crate::acoustics::ground::Ground;
use crate::acoustics::spreading::{Excess, Spreading};
use crate::acoustics::term::{Term, duration_term, term};
use crate::acoustics::train::{Service, TrackKind, Train, Wear};
use crate::acoustics::units::{Decibels, Feet, Mph, log};
use crate::base::format::short;
use crate::base::words::keywords;

const CORRECTIONS: &str = "EPA 1987, Table 2-3";
/// The exhaust stack, 4.9 m above the rail, and the axles, 4.4 m below it (section 2.2.4 b).
pub(crate) const STACK_HEIGHT: Feet = Feet(16.1);
pub(crate) const AXLE_HEIGHT: Feet = Feet(1.6);
/// The report names no frequency for A-weighted levels. This one is the usual stand-in.
pub(crate) const FREQUENCY_HZ: f64 = 500.0;

keywords! {
    /// Whether ground and air absorb by equations 2-15 and 2-16, by Table 2-5, or not at all.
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
    /// What such buildings take off.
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

    /// The column for residential land of some density.
    pub(crate) fn by_density(people_per_square_mile: f64) -> Self {
        match people_per_square_mile {
            ..2_000.0 => Self::None,
            ..=8_000.0 => Self::MediumDensity,
            _ => Self::HighDensity,
        }
    }
}

/// The EPA's method: the level at 100 ft, and the time for which it lasts.
pub(super) struct Epa {
    pub ground: Ground,
    pub absorption: Absorption,
    pub frequency_hz: f64,
    pub buildings: Buildings,
}

impl Epa {
    fn spreading(&self) -> Spreading {
        let excess = match self.absorption {
            Absorption::None => Excess::None,
            Absorption::Equations => Excess::AtFrequency(self.frequency_hz),
            // Table 2-5's road-haul locomotive, and Table 2-6's group of moving sources.
            Absorption::Table => Excess::PerFoot(0.002),
        };
        Spreading::line(15.0, Feet(100.0), excess, "EPA 1987, eq. 2-11")
    }
}

/// The SEL of a train's locomotives at 100 ft (equation 2-4).
fn locomotive_terms(train: &Train) -> Vec<Term> {
    let n = train.locomotives;
    let v = train.speed.feet_per_second();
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

/// The SEL of a train's cars at 100 ft (equations 2-1 and 2-5 to 2-7).
fn car_terms(train: &Train) -> Vec<Term> {
    let length = train.length_of_cars().0;
    let seconds = length / train.speed.feet_per_second();

    let mut terms = if train.service == Service::Passenger {
        vec![
            term(
                "Lmax of passenger cars at 100 ft and 37 mph",
                Decibels(74.0),
                "EPA 1987, eq. 2-1",
            ),
            fta_terms::speed(30.0, train.speed, Mph(37.0), "EPA 1987, eq. 2-1"),
            duration_term(
                seconds * (1.0 + 1.2 * 100.0 / length),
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
            fta_terms::speed(30.0, train.speed, Mph(20.0), "EPA 1987, eq. 2-7"),
            duration_term(seconds, "EPA 1987, eq. 2-7"),
        ]
    };
    terms.push(wheel_and_rail(train));
    terms
}

/// Table 2-3. Each of its corrections is from smooth wheels on welded rail, so only one applies:
/// the largest.
fn wheel_and_rail(train: &Train) -> Term {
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
                .then(|| Emitter::new(locomotive_terms(train), self.spreading(), STACK_HEIGHT)),
            cars: (train.cars > 0.0)
                .then(|| Emitter::new(car_terms(train), self.spreading(), AXLE_HEIGHT)),
        }
    }

    fn document(&self) -> &'static str {
        "D. Qian, Railroad Noise Impact Study, US Environmental Protection Agency (1987)"
    }

    fn uses(&self) -> &'static [&'static str] {
        &["absorption", "frequency_hz", "buildings", "wheel_rail"]
    }

    fn cautions(&self, train: &Train) -> Vec<String> {
        let mut cautions = Vec::new();
        if train.locomotives > 0.0 {
            cautions.extend(diesels_only(train));
        }
        if matches!(train.track, TrackKind::Embedded | TrackKind::Aerial) {
            cautions.push(format!(
                "the report measured ballasted track at grade, so {} track adds nothing",
                train.track
            ));
        }
        cautions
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

    #[test]
    fn passenger_cars_and_options_match_a_hand_calculation() {
        let train = Train {
            service: Service::Passenger,
            track: TrackKind::Jointed,
            ..Train::freight(0.0, 6.0, Mph(37.0))
        };
        let sel = |train: &Train, absorption, feet| {
            let method = Epa {
                ground: Ground::Soft,
                absorption,
                frequency_hz: FREQUENCY_HZ,
                buildings: Buildings::None,
            };
            method.wayside(train).sel(Feet(feet)).0
        };

        // 74 + 10 log(540 ft / 54.27 ft/s) + 7.
        assert!((sel(&train, Absorption::default(), 100.0) - 90.98).abs() < 0.01);

        let with_flats = Train {
            wear: Some(Wear::Flats),
            ..train.clone()
        };
        assert!((sel(&with_flats, Absorption::default(), 100.0) - 95.98).abs() < 0.01);

        // At 1,000 ft: −15 for distance, then 0.002 × 900, or 10 log(1.25) + (1.0 − 0.1) at 500 Hz.
        assert!((sel(&train, Absorption::Table, 1_000.0) - 74.18).abs() < 0.01);
        assert!((sel(&train, Absorption::Equations, 1_000.0) - 74.11).abs() < 0.01);
    }
}
