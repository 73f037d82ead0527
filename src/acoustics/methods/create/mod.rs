//! The CREATE Railroad Noise Model (HMMH, 2006).

mod emission;
mod source;

pub(crate) use emission::{Conditions, shielding};
pub(crate) use source::{Source, Units};

use super::fta_terms;
use super::method::{BORROWED_HORN, Catalogue, Method};
use crate::acoustics::emitter::Wayside;
use crate::acoustics::ground::Ground;
use crate::acoustics::train::{Power, Service, Train};

/// The CREATE method: each part of a train is one of the guide's moving sources.
pub(super) struct Create {
    pub ground: Ground,
}

fn locomotive_source(train: &Train) -> Source {
    match (train.power, train.service) {
        (Power::Electric, _) => Source::ElectricLocomotive,
        (_, Service::Passenger) => Source::DieselLocomotive,
        _ => Source::FreightLocomotive,
    }
}

fn car_source(train: &Train) -> Source {
    match (train.power, train.service) {
        (Power::Transit, _) => Source::TransitCar,
        (Power::AgtSteel, _) => Source::AgtSteel,
        (Power::AgtRubber, _) => Source::AgtRubber,
        (Power::Monorail, _) => Source::Monorail,
        (Power::Maglev, _) => Source::Maglev,
        (_, Service::Passenger) => Source::CommuterCar,
        (_, Service::EmptyHoppers) => Source::EmptyHoppers,
        (_, Service::Freight) => Source::FreightCars,
    }
}

impl Method for Create {
    fn ground(&self) -> Ground {
        self.ground
    }

    fn wayside(&self, train: &Train) -> Wayside {
        let conditions = Conditions {
            tracks: vec![train.track],
            wheel_flats: train.wheel_flats.unwrap_or(0.0),
        };
        let height = fta_terms::height(train);
        let emitter = |source: Source, units: f64| {
            (units > 0.0).then(|| source.emitter(units, train.speed, &conditions, height))
        };

        let car = car_source(train);
        let car_units = if car.reference().units == Units::FeetOfCars {
            train.length_of_cars().0
        } else {
            train.cars
        };
        Wayside {
            locomotives: emitter(locomotive_source(train), train.locomotives),
            cars: emitter(car, car_units),
        }
    }

    fn document(&self) -> &'static str {
        "Harris Miller Miller & Hanson, CREATE Railroad Noise Model User Guide (2006)"
    }

    fn describe(&self) -> Vec<String> {
        vec![
            "At 50 ft and S mph, n freight locomotives give SEL = 97 + 10 log n + 10 log(S/40), \
             and L ft of freight cars give 100 + 10 log(L/2,000) + 20 log(S/40), or 4 dB more for \
             empty hoppers. In passenger service a diesel locomotive gives 92 − 10 log(S/50), an \
             electric one 90 + 10 log(S/50), and a car 82 + 20 log(S/50). The throttle setting \
             plays no part."
                .into(),
            "Jointed track adds 5 dB to locomotives and cars alike, embedded track 3 dB and an \
             aerial structure 4 dB. The guide has no equation for wheel flats; where a row gives \
             a share of cars with flats, each such car was assumed to be 5 dB louder."
                .into(),
            "At D ft the level is lower by 15 log(D/50), which is the guide's rate for soft \
             ground."
                .into(),
            BORROWED_HORN.into(),
        ]
    }

    fn uses(&self) -> &'static [&'static str] {
        &["wheel_flats_percent"]
    }

    fn cautions(&self, train: &Train) -> Vec<String> {
        let mut cautions = Vec::new();
        if train.power == Power::Dmu {
            cautions.push(
                "the guide has no diesel multiple unit, so each is taken as a diesel \
                 locomotive"
                    .into(),
            );
        }
        cautions
    }

    fn catalogue(&self) -> Catalogue {
        Catalogue::Create
    }
}
