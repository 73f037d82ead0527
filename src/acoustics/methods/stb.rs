//! The Surface Transportation Board's moving point sources (CSXT-LIRC Draft EA, 2013, Appendix G,
//! Table G-1).

use super::fta_terms;
use super::method::{Catalogue, Method, diesels_only};
use crate::acoustics::emitter::{Emitter, Wayside};
use crate::acoustics::ground::Ground;
use crate::acoustics::horn::{self, HornEmission, Taper};
use crate::acoustics::spreading::{Extent, Spreading};
use crate::acoustics::term::{Term, term};
use crate::acoustics::train::{HornKind, TrackKind, Train, VEHICLE_LENGTH};
use crate::acoustics::units::{Decibels, Feet, Mph, log};
use crate::base::words::keywords;

pub(crate) const TABLE: &str = "STB 2013, Table G-1";

keywords! {
    /// How to read the table's 97 dB for railcars. `docs/methods/stb.md` says why per metre is the
    /// default.
    #[derive(Default)]
    CarPower, "a reading of the railcar's sound power" {
        #[default]
        PerMetre = "per-metre" | "per-meter",
        PerCar = "per-car",
    }
}

/// The STB's method: each vehicle is a sound power that moves along the track.
pub(super) struct Stb {
    pub ground: Ground,
    pub car_power: CarPower,
}

impl Stb {
    /// One pass-by of a source whose sound power level is `power`, in dBA.
    fn moving_source(
        &self,
        what: &str,
        power: f64,
        adjustments: Vec<Term>,
        train: &Train,
        height: Feet,
    ) -> Emitter {
        let mut terms = vec![
            term(format!("sound power of {what}"), Decibels(power), TABLE),
            term("margin for under-prediction", Decibels(2.0), TABLE),
        ];
        terms.extend(adjustments);

        let metres_per_second = Feet(train.speed.feet_per_second()).metres();
        terms.push(term(
            format!("time on each metre: -10 log({metres_per_second:.2} m/s)"),
            log(-10.0, metres_per_second),
            TABLE,
        ));

        let spreading = Spreading::Iso {
            extent: Extent::Line,
            ground: self.ground,
        };
        Emitter::new(terms, spreading, height)
    }

    fn locomotives(&self, train: &Train) -> Emitter {
        let adjustments = vec![
            fta_terms::vehicles(train.locomotives, "locomotives", TABLE),
            fta_terms::throttle(train, TABLE),
        ];
        self.moving_source(
            "a locomotive",
            120.0,
            adjustments,
            train,
            fta_terms::DIESEL_HEIGHT,
        )
    }

    fn cars(&self, train: &Train) -> Emitter {
        let track_source = if is_in_table(train.track) {
            TABLE
        } else {
            fta_terms::EQUATIONS
        };
        let mut adjustments = vec![
            fta_terms::vehicles(train.cars, "cars", TABLE),
            fta_terms::speed(30.0, train.speed, Mph(50.0), TABLE),
            fta_terms::track(train.track, track_source),
        ];

        if self.car_power == CarPower::PerMetre {
            let metres = train.car_length.unwrap_or(VEHICLE_LENGTH).metres();
            adjustments.push(term(
                format!("metres per car: 10 log({metres:.2})"),
                log(10.0, metres),
                "Table G-1, read per metre of train",
            ));
        }
        self.moving_source(
            "railcars",
            97.0,
            adjustments,
            train,
            fta_terms::height(train),
        )
    }
}

/// Whether Table G-1 has this kind of track.
fn is_in_table(track: TrackKind) -> bool {
    matches!(track, TrackKind::Welded | TrackKind::Jointed)
}

impl Method for Stb {
    fn ground(&self) -> Ground {
        self.ground
    }

    fn wayside(&self, train: &Train) -> Wayside {
        Wayside {
            locomotives: (train.locomotives > 0.0).then(|| self.locomotives(train)),
            cars: (train.cars > 0.0).then(|| self.cars(train)),
        }
    }

    fn horn(&self, train: &Train) -> Option<HornEmission> {
        match train.horn {
            HornKind::Locomotive => Some(HornEmission {
                emitter: self.moving_source("a horn", 142.0, Vec::new(), train, horn::HEIGHT),
                taper: Taper::None,
            }),
            _ => fta_terms::horn(train, self.ground),
        }
    }

    fn document(&self) -> &'static str {
        "Surface Transportation Board, CSXT-LIRC Joint Use Draft Environmental Assessment (2013), \
         Appendix G"
    }

    fn uses(&self) -> &'static [&'static str] {
        &["ground", "throttle", "car_power"]
    }

    fn cautions(&self, train: &Train) -> Vec<String> {
        let mut cautions = Vec::from_iter(diesels_only(train));
        if !is_in_table(train.track) {
            cautions.push(format!(
                "Table G-1 has no {} track, so the FTA manual's adjustment is used",
                train.track
            ));
        }
        cautions
    }

    fn catalogue(&self) -> Catalogue {
        Catalogue::Stb
    }
}
