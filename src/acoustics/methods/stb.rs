//! The Surface Transportation Board's moving point sources (CSXT-LIRC Draft EA, 2013, Appendix G, Table G-1).

use super::{Method, diesels_only, fta};
use crate::acoustics::emitter::{Emitter, Term, Wayside, term};
use crate::acoustics::horn;
use crate::acoustics::spreading::{Extent, Ground, Spreading};
use crate::acoustics::stationary::Catalogue;
use crate::acoustics::train::{HornKind, TrackKind, Train, VEHICLE_LENGTH};
use crate::acoustics::units::{Decibels, Feet, log};
use crate::base::words::keywords;

pub(crate) const TABLE: &str = "STB 2013, Table G-1";

keywords! {
    /// How to read the table's 97 dB for railcars. `docs/methods/stb.md` says why per metre is the default.
    #[derive(Default)]
    CarPower, "a reading of the railcar's sound power" {
        #[default]
        PerMetre = "per-metre" | "per-meter",
        PerCar = "per-car",
    }
}

pub(crate) struct Stb {
    pub ground: Ground,
    pub car_power: CarPower,
}

impl Stb {
    fn moving(
        &self,
        what: &str,
        power: f64,
        adjustments: Vec<Term>,
        train: &Train,
        height: Feet,
    ) -> Emitter {
        let speed = Feet(train.speed.feet_per_second()).metres();
        let first = [
            term(format!("sound power of {what}"), Decibels(power), TABLE),
            term("margin for under-prediction", Decibels(2.0), TABLE),
        ];
        let passing = term(
            format!("time on each metre: -10 log({speed:.2} m/s)"),
            log(-10.0, speed),
            TABLE,
        );
        let terms = first.into_iter().chain(adjustments).chain([passing]);
        Emitter::new(
            terms,
            Spreading::Iso {
                extent: Extent::Line,
                ground: self.ground,
            },
            height,
        )
    }
}

fn is_listed(track: TrackKind) -> bool {
    matches!(track, TrackKind::Welded | TrackKind::Jointed)
}

impl Method for Stb {
    fn ground(&self) -> Ground {
        self.ground
    }

    fn wayside(&self, train: &Train) -> Wayside {
        Wayside {
            locomotives: (train.locomotives > 0.0).then(|| {
                let terms = vec![
                    fta::vehicles(train.locomotives, "locomotives", TABLE),
                    fta::throttle(train, TABLE),
                ];
                self.moving("a locomotive", 120.0, terms, train, fta::DIESEL_HEIGHT)
            }),
            cars: (train.cars > 0.0).then(|| {
                let mut terms = vec![
                    fta::vehicles(train.cars, "cars", TABLE),
                    fta::speed(30.0, train.speed.0, 50.0, TABLE),
                    fta::track(
                        train.track,
                        if is_listed(train.track) {
                            TABLE
                        } else {
                            "FTA 2006, Table 6-4"
                        },
                    ),
                ];
                if self.car_power == CarPower::PerMetre {
                    let metres = train.car_length.unwrap_or(VEHICLE_LENGTH).metres();
                    let label = format!("metres per car: 10 log({metres:.2})");
                    terms.push(term(
                        label,
                        log(10.0, metres),
                        "Table G-1, read per metre of train",
                    ));
                }
                self.moving("railcars", 97.0, terms, train, fta::height(train))
            }),
        }
    }

    fn horn(&self, train: &Train) -> Option<(Emitter, bool)> {
        match train.horn {
            HornKind::Locomotive => Some((
                self.moving("a horn", 142.0, Vec::new(), train, horn::HEIGHT),
                false,
            )),
            _ => fta::horn(train, self.ground),
        }
    }

    fn document(&self) -> &'static str {
        "Surface Transportation Board, CSXT-LIRC Joint Use Draft Environmental Assessment (2013), Appendix G"
    }

    fn describe(&self) -> Vec<String> {
        let cars = match self.car_power {
            CarPower::PerMetre => {
                "The railcar figure was read as sound power per metre of train. Table G-1 of that document prints it \
                 per car, but only the reading per metre comes within the 1 dB of the FTA equations that it reports."
            }
            CarPower::PerCar => {
                "The railcar figure was taken per car, as printed. This is about 13 dB less than the FTA value from \
                 which that document says it is derived."
            }
        };
        vec![
            "Each vehicle is a point source that moves along the track at the train's speed. Its sound power level, \
             with a margin of 2 dB, is 122 dBA for a locomotive (2 dB more for each throttle notch above 5), 99 + \
             30 log(S/50) for railcars at S mph (5 dB more on jointed track), and 144 dBA for a horn throughout the \
             horn zone."
                .into(),
            cars.into(),
            format!(
                "Sound travels as in ISO 9613-2. At r metres the level is Lw − 20 log r − 11 − 0.0019 r, {}. The SEL \
                 of a pass-by is this level's energy, integrated over time.",
                match self.ground {
                    Ground::Hard => "plus 3 dB for hard ground",
                    Ground::Soft =>
                        "less the standard's A-weighted term for soft ground, with the source 2.44 m and the listener \
                         1.52 m high",
                }
            ),
        ]
    }

    fn uses(&self) -> &'static [&'static str] {
        &["ground", "throttle", "car_power"]
    }

    fn cautions(&self, train: &Train) -> Vec<String> {
        let track = format!(
            "Table G-1 has no {} track, so the FTA manual's adjustment is used",
            train.track
        );
        diesels_only(train)
            .into_iter()
            .chain((!is_listed(train.track)).then_some(track))
            .collect()
    }

    fn catalogue(&self) -> Catalogue {
        Catalogue::Stb
    }
}
