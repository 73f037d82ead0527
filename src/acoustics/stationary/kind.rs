//! The kinds of source that a study can name.

use crate::acoustics::horn;
use crate::acoustics::iso9613::voice::Spectrum;
use crate::acoustics::methods::fta_terms;
use crate::acoustics::units::Feet;
use crate::base::words::keywords;

/// The height of a source that has none of its own, from a document or from the user.
pub(crate) const DEFAULT_HEIGHT: Feet = Feet(5.0);

keywords! {
    /// Every source that one of the documents lists, and one for the user's own measurements.
    SourceKind, "a kind of source" {
        IdlingLocomotive = "idling locomotive" | "idling locomotives" | "locomotive idling" | "IL",
        CrossingBell = "crossing bell" | "crossing signal" | "crossing signals",
        Crossover = "crossover" | "track crossover",
        CurveSqueal = "curve squeal",
        WaysideHorn = "wayside horn",
        RailYard = "rail yard or shop" | "rail yard",
        Layover = "layover tracks" | "layover track",
        BusStorage = "bus storage yard",
        BusOperations = "bus operating facility" | "bus operations facility",
        BusServicing = "bus servicing",
        TransitCenter = "bus transit center" | "transit center",
        Garage = "parking garage",
        ParkAndRide = "park and ride lot" | "park & ride lot" | "park and ride",
        ParkAndRideBuses = "park and ride buses",
        HumpSwitcher = "hump switcher" | "hump lead switcher" | "hump switch engine" | "HS",
        MakeupSwitcher = "makeup switcher" | "MS",
        IndustrialSwitcher = "industrial switcher" | "switch engine" | "switcher" | "IS" | "SE",
        ClassificationSwitcher = "classification switcher" | "CS" | "CSE" | "CSW",
        InboundTrain = "inbound train" | "inbound trains" | "IB",
        OutboundTrain = "outbound train" | "outbound trains" | "outbound road train" | "OB" | "OB1",
        OutboundLocal = "outbound local train" | "outbound local" | "OB2",
        MasterRetarder = "master retarder" | "group retarder" | "MR",
        InertRetarder = "inert retarder" | "IR",
        CarImpact = "car impact" | "car impacts" | "car coupling" | "CI",
        RefrigeratorCar = "refrigerator car" | "refrigerator cars" | "refrigeration car" | "RC",
        LoadTest = "load test" | "locomotive load test" | "LT",
        HostlerTruck = "hostler truck" | "goat truck" | "GT",
        CraneLift = "crane lift" | "crane" | "CT",
        AuxiliaryEquipment = "auxiliary equipment",
        IdlingTransit = "idling transit train" | "rail transit idling",
        IdlingBus = "idling bus" | "idling buses" | "bus idling" | "buses idling",
        FerryLanding = "ferry landing" | "ferry boat landing"
            | "ferry boat landing, idling and departing",
        FerryFogHorn = "ferry fog horn" | "ferry boat fog horn" | "fog horn",
        CarWash = "car wash" | "car washes",
        Substation = "substation" | "substations",
        Custom = "custom",
    }
}

impl SourceKind {
    /// Whether the sound comes from the top of a locomotive.
    pub(crate) fn is_engine(self) -> bool {
        (Self::HumpSwitcher..=Self::OutboundLocal).contains(&self)
            || matches!(
                self,
                Self::IdlingLocomotive | Self::LoadTest | Self::Layover | Self::RailYard
            )
    }

    /// The stand-in that is most like it, for ISO 9613-2.
    pub(crate) fn spectrum(self) -> Spectrum {
        match self {
            Self::WaysideHorn | Self::FerryFogHorn => Spectrum::HORN,
            Self::IdlingLocomotive | Self::Layover | Self::RefrigeratorCar | Self::IdlingBus => {
                Spectrum::IDLING
            }
            _ if self.is_engine() => Spectrum::LOCOMOTIVE,
            _ => Spectrum::CARS,
        }
    }

    /// Above the ground, for barriers and the ground effect.
    pub(super) fn height(self) -> Feet {
        match self {
            Self::WaysideHorn => horn::HEIGHT,
            Self::AuxiliaryEquipment
            | Self::IdlingTransit
            | Self::IdlingBus
            | Self::FerryLanding
            | Self::FerryFogHorn
            | Self::CarWash
            | Self::Substation => DEFAULT_HEIGHT,
            _ if self.is_engine() => fta_terms::DIESEL_HEIGHT,
            _ => fta_terms::WHEEL_HEIGHT,
        }
    }
}

/// What a source's activity is counted in. Its emitter gives the SEL of one event, or of one hour.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Activity {
    Events,
    Hours,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::words::Keyword;

    #[test]
    fn no_two_kinds_share_a_spelling() {
        for &kind in SourceKind::ALL {
            for spelling in kind.spellings() {
                assert_eq!(SourceKind::parse(spelling), Some(kind), "{spelling}");
            }
        }
    }
}
