//! The CREATE Railroad Noise Model (HMMH, 2006): Tables 1 and 2 of its user guide.

use super::{BORROWED_HORN, Method, fta};
use crate::acoustics::emitter::{Emitter, Term, Wayside, term};
use crate::acoustics::spreading::{Excess, Ground, Spreading};
use crate::acoustics::stationary::Catalogue;
use crate::acoustics::train::{Power, Service, TrackKind, Train};
use crate::acoustics::units::{Decibels, Feet, Mph, log};
use crate::base::format::short;
use crate::base::words::keywords;

const MOVING: &str = "CREATE 2006, Table 1";
pub(crate) const STATIONARY: &str = "CREATE 2006, Table 2";
const TEXT: &str = "CREATE 2006, user guide";

keywords! {
    /// The guide's 15 moving and 8 stationary sources, numbered in the order of its tables.
    Source, "a CREATE source" {
        ElectricLocomotive = "commuter electric locomotive" | "1" | "electric locomotive",
        DieselLocomotive = "commuter diesel locomotive" | "2" | "diesel locomotive",
        CommuterCar = "commuter rail car" | "3" | "commuter rail cars" | "commuter car" | "commuter cars",
        TransitCar = "RRT/LRT" | "4" | "LRT" | "RRT" | "light rail",
        AgtSteel = "AGT, steel wheel" | "5" | "agt steel",
        AgtRubber = "AGT, rubber tire" | "6" | "agt rubber",
        Monorail = "monorail" | "7",
        Maglev = "maglev" | "8",
        FreightLocomotive = "freight locomotive" | "9" | "freight locomotives",
        FreightCars = "freight cars" | "10" | "freight car",
        EmptyHoppers = "hopper cars (empty)" | "11" | "empty hopper cars" | "empty hoppers",
        FullHoppers = "hopper cars (full)" | "12" | "full hopper cars" | "full hoppers",
        Automobile = "automobile" | "13" | "automobiles",
        CityBus = "city bus" | "14",
        CommuterBus = "commuter bus" | "15",
        Crossover = "track crossover" | "16" | "crossover",
        RailYard = "rail yard or shop" | "17" | "rail yard",
        Layover = "layover tracks" | "18" | "layover track",
        BusStorage = "bus storage yard" | "19",
        BusOperations = "bus operating facility" | "20" | "bus operations facility",
        TransitCenter = "bus transit center" | "21" | "transit center",
        Garage = "parking garage" | "22",
        ParkAndRide = "park and ride lot" | "23" | "park & ride lot" | "park and ride",
    }
}

/// What the number that goes with each event counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Units {
    Locomotives,
    Cars,
    FeetOfCars,
    Seconds,
    /// An event is one vehicle, or one train of any length.
    Nothing,
}

/// A source's row in Table 1 or Table 2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reference {
    pub sel: f64,
    /// The speed coefficient and the reference speed of a moving source.
    pub speed: Option<(f64, f64)>,
    pub units: Units,
    /// How many units or events the SEL stands for.
    pub per: f64,
    /// The same for a second count: buses serviced, or the buses of a park and ride lot.
    pub buses_per: Option<f64>,
}

impl Source {
    pub(crate) fn reference(self) -> Reference {
        let moving = |sel, k, mph, units| {
            let per = if units == Units::FeetOfCars {
                2_000.0
            } else {
                1.0
            };
            Reference {
                sel,
                speed: Some((k, mph)),
                units,
                per,
                buses_per: None,
            }
        };
        let fixed = |sel, per, buses_per| Reference {
            sel,
            speed: None,
            units: Units::Nothing,
            per,
            buses_per,
        };
        match self {
            Self::ElectricLocomotive => moving(90.0, 10.0, 50.0, Units::Locomotives),
            Self::DieselLocomotive => moving(92.0, -10.0, 50.0, Units::Locomotives),
            Self::CommuterCar | Self::TransitCar | Self::Monorail => {
                moving(82.0, 20.0, 50.0, Units::Cars)
            }
            Self::AgtSteel => moving(80.0, 20.0, 50.0, Units::Cars),
            Self::AgtRubber => moving(78.0, 20.0, 50.0, Units::Cars),
            Self::Maglev => moving(72.0, 20.0, 50.0, Units::Cars),
            Self::FreightLocomotive => moving(97.0, 10.0, 40.0, Units::Locomotives),
            Self::FreightCars | Self::FullHoppers => moving(100.0, 20.0, 40.0, Units::FeetOfCars),
            Self::EmptyHoppers => moving(104.0, 20.0, 40.0, Units::FeetOfCars),
            Self::Automobile => moving(73.0, 28.1, 50.0, Units::Nothing),
            Self::CityBus => moving(84.0, 23.9, 50.0, Units::Nothing),
            Self::CommuterBus => moving(88.0, 14.6, 50.0, Units::Nothing),
            Self::Crossover => Reference {
                units: Units::Seconds,
                ..fixed(100.0, 3_600.0, None)
            },
            Self::RailYard => fixed(118.0, 20.0, None),
            Self::Layover => fixed(109.0, 1.0, None),
            Self::BusStorage => fixed(111.0, 100.0, None),
            // The guide prints the buses serviced one row too low, under the transit center.
            Self::BusOperations => fixed(114.0, 200.0, Some(60.0)),
            Self::TransitCenter => fixed(101.0, 20.0, None),
            Self::Garage => fixed(92.0, 1_000.0, None),
            Self::ParkAndRide => fixed(101.0, 2_000.0, Some(24.0)),
        }
    }

    /// Whether it has steel wheels on rails, and so can meet joints.
    pub(crate) fn is_on_rails(self) -> bool {
        self <= Self::TransitCar || (Self::FreightLocomotive..=Self::FullHoppers).contains(&self)
    }

    pub(crate) fn is_train(self) -> bool {
        self <= Self::FullHoppers
    }

    pub(crate) fn can_have_flats(self) -> bool {
        self.is_on_rails() && self.reference().units != Units::Locomotives
    }

    /// One event. `units` is 1 for a source that counts nothing, and `speed` is unused for one that stands still.
    pub(crate) fn emitter(
        self,
        units: f64,
        speed: Mph,
        conditions: &Conditions,
        height: Feet,
    ) -> Emitter {
        let reference = self.reference();
        let table = if reference.speed.is_some() {
            MOVING
        } else {
            STATIONARY
        };
        let noun = match reference.units {
            Units::Locomotives => "locomotives",
            Units::Cars => "cars",
            Units::FeetOfCars => "feet of cars",
            Units::Seconds => "seconds",
            Units::Nothing => "one event",
        };
        let amount = format!("{noun}: 10 log({}/{})", short(units), reference.per);
        let mut terms = vec![
            term(
                format!("SEL at 50 ft: {self}"),
                Decibels(reference.sel),
                table,
            ),
            term(amount, log(10.0, units / reference.per), table),
        ];
        terms.extend(
            reference
                .speed
                .map(|(k, mph)| fta::speed(k, speed.0, mph, table)),
        );
        terms.extend(
            conditions
                .tracks
                .iter()
                .filter(|kind| self.feels(**kind))
                .map(|kind| fta::track(*kind, TEXT)),
        );
        terms.extend(
            self.can_have_flats()
                .then(|| wheel_flats(conditions.wheel_flats)),
        );
        let spread = match reference.speed {
            Some(_) => Spreading::line(15.0, Feet(50.0), Excess::None, TEXT),
            None => point_spread(),
        };
        Emitter::new(terms, spread, height)
    }

    pub(crate) fn feels(self, track: TrackKind) -> bool {
        if track == TrackKind::Jointed {
            self.is_on_rails()
        } else {
            self.is_train()
        }
    }
}

pub(crate) fn point_spread() -> Spreading {
    Spreading::point(25.0, Feet(50.0), Excess::None, TEXT)
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Conditions {
    pub tracks: Vec<TrackKind>,
    /// The share of cars with wheel flats.
    pub wheel_flats: f64,
}

/// The guide says only that flats add up to 5 dB, so this assumes that each car with flats is 5 dB louder.
fn wheel_flats(share: f64) -> Term {
    let gain = log(10.0, 1.0 + share * (Decibels(5.0).energy() - 1.0));
    term(
        format!("wheel flats on {}% of cars", short(100.0 * share)),
        gain,
        "assumed: 5 dB on each such car",
    )
}

/// What rows of buildings or a barrier take off. Where there are both, the larger counts.
pub(crate) fn shielding(building_rows: f64, barrier: bool) -> Term {
    let rows = if building_rows >= 1.0 {
        (4.5 + 1.5 * (building_rows - 1.0)).min(10.0)
    } else {
        0.0
    };
    if barrier && rows < 5.0 {
        term("barrier", Decibels(-5.0), TEXT)
    } else {
        term(
            format!("rows of buildings: {}", short(building_rows)),
            Decibels(-rows),
            TEXT,
        )
    }
}

pub(crate) struct Create {
    pub ground: Ground,
}

impl Method for Create {
    fn ground(&self) -> Ground {
        self.ground
    }

    fn wayside(&self, train: &Train) -> Wayside {
        let engine = match (train.power, train.service) {
            (Power::Electric, _) => Source::ElectricLocomotive,
            (_, Service::Passenger) => Source::DieselLocomotive,
            _ => Source::FreightLocomotive,
        };
        let car = match (train.power, train.service) {
            (Power::Transit, _) => Source::TransitCar,
            (Power::AgtSteel, _) => Source::AgtSteel,
            (Power::AgtRubber, _) => Source::AgtRubber,
            (Power::Monorail, _) => Source::Monorail,
            (Power::Maglev, _) => Source::Maglev,
            (_, Service::Passenger) => Source::CommuterCar,
            (_, Service::EmptyHoppers) => Source::EmptyHoppers,
            (_, Service::Freight) => Source::FreightCars,
        };
        let cars = if car.reference().units == Units::FeetOfCars {
            train.length_of_cars().0
        } else {
            train.cars
        };
        let conditions = Conditions {
            tracks: vec![train.track],
            wheel_flats: train.wheel_flats.unwrap_or(0.0),
        };
        let emitter = |source: Source, units: f64| {
            (units > 0.0)
                .then(|| source.emitter(units, train.speed, &conditions, fta::height(train)))
        };
        Wayside {
            locomotives: emitter(engine, train.locomotives),
            cars: emitter(car, cars),
        }
    }

    fn document(&self) -> &'static str {
        "Harris Miller Miller & Hanson, CREATE Railroad Noise Model User Guide (2006)"
    }

    fn describe(&self) -> Vec<String> {
        vec![
            "At 50 ft and S mph, n freight locomotives give SEL = 97 + 10 log n + 10 log(S/40), and L ft of freight \
             cars give 100 + 10 log(L/2,000) + 20 log(S/40), or 4 dB more for empty hoppers. In passenger service a \
             diesel locomotive gives 92 − 10 log(S/50), an electric one 90 + 10 log(S/50), and a car 82 + 20 \
             log(S/50). The throttle setting plays no part."
                .into(),
            "Jointed track adds 5 dB to locomotives and cars alike, embedded track 3 dB and an aerial structure 4 dB. \
             The guide has no equation for wheel flats; where a row gives a share of cars with flats, each such car \
             was assumed to be 5 dB louder."
                .into(),
            "At D ft the level is lower by 15 log(D/50), which is the guide's rate for soft ground.".into(),
            BORROWED_HORN.into(),
        ]
    }

    fn uses(&self) -> &'static [&'static str] {
        &["wheel_flats_percent"]
    }

    fn cautions(&self, train: &Train) -> Vec<String> {
        let dmu = "the guide has no diesel multiple unit, so each is taken as a diesel locomotive";
        (train.power == Power::Dmu)
            .then(|| dmu.into())
            .into_iter()
            .collect()
    }

    fn catalogue(&self) -> Catalogue {
        Catalogue::Create
    }
}
