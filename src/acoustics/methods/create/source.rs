//! The sources of the CREATE model: Tables 1 and 2 of its user guide.

use crate::acoustics::train::TrackKind;
use crate::acoustics::units::Mph;
use crate::base::words::keywords;

keywords! {
    /// The guide's 15 moving and 8 stationary sources, numbered in the order of its tables.
    Source, "a CREATE source" {
        ElectricLocomotive = "commuter electric locomotive" | "1" | "electric locomotive",
        DieselLocomotive = "commuter diesel locomotive" | "2" | "diesel locomotive",
        CommuterCar = "commuter rail car" | "3" | "commuter rail cars" | "commuter car"
            | "commuter cars",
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

/// How the SEL of a moving source changes with speed: K log(S / reference).
#[derive(Clone, Copy, Debug)]
pub(crate) struct SpeedDependence {
    pub coefficient: f64,
    pub reference: Mph,
}

/// A source's row in Table 1 or Table 2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reference {
    /// At 50 ft, in dBA.
    pub sel: f64,
    /// `None` for a stationary source.
    pub speed: Option<SpeedDependence>,
    pub units: Units,
    /// How many units or events the SEL stands for.
    pub per: f64,
    /// The same for a second count: buses serviced, or the buses of a park and ride lot.
    pub buses_per: Option<f64>,
}

impl Reference {
    /// A row of Table 1.
    fn moving(sel: f64, coefficient: f64, mph: f64, units: Units) -> Self {
        Self {
            sel,
            speed: Some(SpeedDependence {
                coefficient,
                reference: Mph(mph),
            }),
            units,
            per: if units == Units::FeetOfCars {
                2_000.0
            } else {
                1.0
            },
            buses_per: None,
        }
    }

    /// A row of Table 2.
    fn stationary(sel: f64, per: f64, buses_per: Option<f64>) -> Self {
        Self {
            sel,
            speed: None,
            units: Units::Nothing,
            per,
            buses_per,
        }
    }
}

impl Source {
    /// Its row in the guide's tables.
    pub(crate) fn reference(self) -> Reference {
        let moving = Reference::moving;
        let stationary = Reference::stationary;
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
                ..stationary(100.0, 3_600.0, None)
            },
            Self::RailYard => stationary(118.0, 20.0, None),
            Self::Layover => stationary(109.0, 1.0, None),
            Self::BusStorage => stationary(111.0, 100.0, None),
            // The guide prints the buses serviced one row too low, under the transit center.
            Self::BusOperations => stationary(114.0, 200.0, Some(60.0)),
            Self::TransitCenter => stationary(101.0, 20.0, None),
            Self::Garage => stationary(92.0, 1_000.0, None),
            Self::ParkAndRide => stationary(101.0, 2_000.0, Some(24.0)),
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

    /// Whether the guide's adjustment for a kind of track applies to it.
    pub(crate) fn feels(self, track: TrackKind) -> bool {
        if track == TrackKind::Jointed {
            self.is_on_rails()
        } else {
            self.is_train()
        }
    }
}
