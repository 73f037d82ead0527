//! What the building codes of USA Structures, the National Structure Inventory and OpenStreetMap
//! mean as receptors.

use crate::base::words::{Keyword, plain};
use crate::study::inputs::ReceptorKind;

/// What one value of a column says that a building is used for. Reports list them in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum BuildingUse {
    Receptor(ReceptorKind),
    /// A use that is not sensitive to noise, such as a shop or a shed.
    NotSensitive,
    /// It does not tell, such as OpenStreetMap's "yes".
    Unknown,
}

/// The values for each use, without case or punctuation, parted by spaces.
const KNOWN_VALUES: [(BuildingUse, &str); 8] = [
    (
        BuildingUse::Receptor(ReceptorKind::Residence),
        "singlefamilydwelling multifamilydwelling manufacturedhome institutionaldormitory \
         temporarylodging apartments detached semidetachedhouse terrace bungalow cabin \
         dormitory farm staticcaravan houseboat hotel motel duplex townhouse",
    ),
    (
        BuildingUse::Receptor(ReceptorKind::School),
        "education prek12schools collegesuniversities othereducationalbuildings kindergarten \
         college university childcare",
    ),
    (BuildingUse::Receptor(ReceptorKind::Hospital), "hospice"),
    (
        BuildingUse::Receptor(ReceptorKind::NursingHome),
        "nursinghome",
    ),
    (
        BuildingUse::Receptor(ReceptorKind::Retirement),
        "assistedliving grouphome",
    ),
    (
        BuildingUse::Receptor(ReceptorKind::Worship),
        "religious chapel cathedral mosque synagogue temple monastery",
    ),
    (
        BuildingUse::NotSensitive,
        "none commercial industrial agriculture government assembly utilityandmisc retailtrade \
         wholesaletrade personalandrepairservices professionaltechnicalservices banks \
         medicalofficeclinic entertainmentandrecreation theaters parking veterinarypet heavy \
         light fooddrugschemicals metalsmineralsprocessing hightechnology construction \
         generalservices emergencyresponse noncivilianstructures communitycenter \
         conventioncenter indoorarena stadium aviation ground marine rail \
         energycontrolmonitoring shed garage garages carport warehouse retail office barn \
         farmauxiliary greenhouse roof service hangar silo storagetank stable cowshed kiosk \
         supermarket trainstation transportation ruins hut manufacture civic public firestation \
         toilets sportshall restaurant fastfood cafe bar pub bank fuel pharmacy clinic doctors \
         dentist police postoffice townhall shelter bench carwash bicycleparking bicyclerental \
         parkingentrance parkingspace motorcycleparking wastebasket wastedisposal recycling \
         drinkingwater fountain postbox telephone atm vendingmachine chargingstation carsharing \
         carrental busstation taxi icecream nightclub cinema veterinary marketplace foodcourt \
         bbq clock publicbookcase parcellocker loadingdock",
    ),
    (BuildingUse::Unknown, "yes unclassified"),
];

/// The multi-family classes of Hazus, each with the fewest dwelling units that it has.
const MULTI_FAMILY_CLASSES: [(&str, f64); 6] = [
    ("RES3A", 2.0),
    ("RES3B", 3.0),
    ("RES3C", 5.0),
    ("RES3D", 10.0),
    ("RES3E", 20.0),
    ("RES3F", 50.0),
];

/// Reads a value as one of our own kinds, else as a class of Hazus, else as a known value.
pub(super) fn building_use(value: &str) -> BuildingUse {
    ReceptorKind::parse(value)
        .map(BuildingUse::Receptor)
        .or_else(|| use_of_hazus_class(value))
        .or_else(|| use_of_known_value(value))
        .unwrap_or(BuildingUse::Unknown)
}

/// The occupancy classes of Hazus, which the inventory extends as in "RES1-2SNB" and "RES3A".
fn use_of_hazus_class(value: &str) -> Option<BuildingUse> {
    let first_word: String = value
        .to_lowercase()
        .chars()
        .take_while(char::is_ascii_alphanumeric)
        .collect();
    let class = first_word.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let (occupancy, digits) = class.split_at_checked(3)?;
    let number: u8 = digits.parse().ok()?;

    let kind = match (occupancy, number) {
        ("res", 1..=5) => ReceptorKind::Residence,
        ("res", 6) => ReceptorKind::NursingHome,
        ("com", 6) => ReceptorKind::Hospital,
        ("edu", _) => ReceptorKind::School,
        ("rel", _) => ReceptorKind::Worship,
        ("com" | "ind" | "agr" | "gov", _) => return Some(BuildingUse::NotSensitive),
        _ => return None,
    };
    Some(BuildingUse::Receptor(kind))
}

fn use_of_known_value(value: &str) -> Option<BuildingUse> {
    let word = plain(value);
    KNOWN_VALUES
        .iter()
        .find(|(_, values)| values.split_whitespace().any(|known| known == word))
        .map(|(building_use, _)| *building_use)
}

/// The fewest dwelling units that a building of a class has. `None` unless it is multi-family.
pub(super) fn min_dwelling_units(class: &str) -> Option<f64> {
    let start = class.get(..5)?;
    MULTI_FAMILY_CLASSES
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
            ("RES1-2SNB", BuildingUse::Receptor(ReceptorKind::Residence)),
            ("RES3A", BuildingUse::Receptor(ReceptorKind::Residence)),
            ("RES6", BuildingUse::Receptor(ReceptorKind::NursingHome)),
            ("COM6", BuildingUse::Receptor(ReceptorKind::Hospital)),
            ("COM10", BuildingUse::NotSensitive),
            (
                "Pre-K - 12 Schools",
                BuildingUse::Receptor(ReceptorKind::School),
            ),
            (
                "Multi - Family Dwelling",
                BuildingUse::Receptor(ReceptorKind::Residence),
            ),
            (
                "place_of_worship",
                BuildingUse::Receptor(ReceptorKind::Worship),
            ),
            ("shed", BuildingUse::NotSensitive),
            ("yes", BuildingUse::Unknown),
        ] {
            assert_eq!(building_use(value), expected, "{value}");
        }
    }
}
