//! What the building codes of USA Structures, the National Structure Inventory and OpenStreetMap mean as receptors.

use crate::base::words::{Keyword, plain};
use crate::study::inputs::ReceptorKind;

/// What one value of a column says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Meaning {
    Is(ReceptorKind),
    NoReceptor,
    /// It does not tell, such as OpenStreetMap's "yes".
    Unknown,
}

/// Values without case or punctuation, parted by spaces.
const VALUES: [(Meaning, &str); 8] = [
    (
        Meaning::Is(ReceptorKind::Residence),
        "singlefamilydwelling multifamilydwelling manufacturedhome institutionaldormitory temporarylodging apartments \
         detached semidetachedhouse terrace bungalow cabin dormitory farm staticcaravan houseboat hotel motel duplex townhouse",
    ),
    (
        Meaning::Is(ReceptorKind::School),
        "education prek12schools collegesuniversities othereducationalbuildings kindergarten college university childcare",
    ),
    (Meaning::Is(ReceptorKind::Hospital), "hospice"),
    (Meaning::Is(ReceptorKind::NursingHome), "nursinghome"),
    (
        Meaning::Is(ReceptorKind::Retirement),
        "assistedliving grouphome",
    ),
    (
        Meaning::Is(ReceptorKind::Worship),
        "religious chapel cathedral mosque synagogue temple monastery",
    ),
    (
        Meaning::NoReceptor,
        "none commercial industrial agriculture government assembly utilityandmisc retailtrade wholesaletrade \
         personalandrepairservices professionaltechnicalservices banks medicalofficeclinic entertainmentandrecreation theaters \
         parking veterinarypet heavy light fooddrugschemicals metalsmineralsprocessing hightechnology construction \
         generalservices emergencyresponse noncivilianstructures communitycenter conventioncenter indoorarena stadium aviation \
         ground marine rail energycontrolmonitoring shed garage garages carport warehouse retail office barn farmauxiliary \
         greenhouse roof service hangar silo storagetank stable cowshed kiosk supermarket trainstation transportation ruins hut \
         manufacture civic public firestation toilets sportshall restaurant fastfood cafe bar pub bank fuel pharmacy clinic \
         doctors dentist police postoffice townhall shelter bench carwash \
         bicycleparking bicyclerental parkingentrance parkingspace motorcycleparking wastebasket wastedisposal recycling \
         drinkingwater fountain postbox telephone atm vendingmachine chargingstation carsharing carrental busstation taxi \
         icecream nightclub cinema veterinary marketplace foodcourt bbq clock publicbookcase parcellocker loadingdock",
    ),
    (Meaning::Unknown, "yes unclassified"),
];

pub(crate) fn meaning(value: &str) -> Meaning {
    let word = plain(value);
    // The occupancy classes of Hazus, which the inventory extends as in "RES1-2SNB" and "RES3A".
    let class: String = value
        .to_lowercase()
        .chars()
        .take_while(char::is_ascii_alphanumeric)
        .collect();
    let class = class.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let by_class = match (
        class.get(..3),
        class.get(3..).and_then(|digits| digits.parse::<u8>().ok()),
    ) {
        (Some("res"), Some(1..=5)) => Some(Meaning::Is(ReceptorKind::Residence)),
        (Some("res"), Some(6)) => Some(Meaning::Is(ReceptorKind::NursingHome)),
        (Some("com"), Some(6)) => Some(Meaning::Is(ReceptorKind::Hospital)),
        (Some("edu"), Some(_)) => Some(Meaning::Is(ReceptorKind::School)),
        (Some("rel"), Some(_)) => Some(Meaning::Is(ReceptorKind::Worship)),
        (Some("com" | "ind" | "agr" | "gov"), Some(_)) => Some(Meaning::NoReceptor),
        _ => None,
    };
    let listed = || {
        VALUES
            .iter()
            .find(|(_, values)| values.split_whitespace().any(|known| known == word))
            .map(|(meaning, _)| *meaning)
    };
    ReceptorKind::parse(value)
        .map(Meaning::Is)
        .or(by_class)
        .or_else(listed)
        .unwrap_or(Meaning::Unknown)
}

/// The fewest dwelling units that a building of one of Hazus's multi-family classes has.
pub(crate) fn least_units(class: &str) -> Option<f64> {
    const CLASSES: [(&str, f64); 6] = [
        ("RES3A", 2.0),
        ("RES3B", 3.0),
        ("RES3C", 5.0),
        ("RES3D", 10.0),
        ("RES3E", 20.0),
        ("RES3F", 50.0),
    ];
    let start = class.get(..5)?;
    CLASSES
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(start))
        .map(|(_, units)| *units)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_source_has_its_own_codes() {
        for (value, expected) in [
            ("RES1-2SNB", Meaning::Is(ReceptorKind::Residence)),
            ("RES3A", Meaning::Is(ReceptorKind::Residence)),
            ("RES6", Meaning::Is(ReceptorKind::NursingHome)),
            ("COM6", Meaning::Is(ReceptorKind::Hospital)),
            ("COM10", Meaning::NoReceptor),
            ("Pre-K - 12 Schools", Meaning::Is(ReceptorKind::School)),
            (
                "Multi - Family Dwelling",
                Meaning::Is(ReceptorKind::Residence),
            ),
            ("place_of_worship", Meaning::Is(ReceptorKind::Worship)),
            ("shed", Meaning::NoReceptor),
            ("yes", Meaning::Unknown),
        ] {
            assert_eq!(meaning(value), expected, "{value}");
        }
    }
}
