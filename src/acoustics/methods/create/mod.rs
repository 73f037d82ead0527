//! The CREATE Railroad Noise Model (HMMH, 2006).

mod emission;
mod source;

pub(crate) use emission::{Conditions, shielding};
pub(crate) use source::{Source, Units};

use super::fta_terms;
use super::method::{Catalogue, Method};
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
