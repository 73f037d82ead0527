//! What a feature of the base map is, by OpenStreetMap's tags or the Census Bureau's codes.

use std::borrow::Cow;

use super::{PlaceClass, RoadClass};
use crate::input::table::field::{Field, text};
use crate::input::table::packed_tags::packed_tag;
use crate::input::table::row::Row;

/// The tags that are read. Each is a field of its own name.
pub(super) const OSM_KEYS: [&str; 11] = [
    "highway", "railway", "waterway", "natural", "leisure", "landuse", "place", "building", "ref",
    "tunnel", "service",
];

/// `fclass` is the value of the main tag in Geofabrik's layers, and `mtfcc` is TIGER's class.
/// `placefp` marks the Census Bureau's generalised places, which have no class.
const OTHER_FIELDS: [Field; 5] = [
    text("name", "; fullname|full_name"),
    text("other_tags", ""),
    text("fclass", ""),
    text("mtfcc", "; mtfcc20|mtfcc10"),
    text("placefp", "; placefp20|placefp10"),
];

pub(super) fn fields() -> Vec<Field> {
    let tags = OSM_KEYS.into_iter().map(|key| text(key, ""));
    tags.chain(OTHER_FIELDS)
        .map(|field| field.unless_ambiguous().ignoring_errors())
        .collect()
}

/// What a base map draws.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum FeatureClass {
    Road(RoadClass),
    Railway,
    Water,
    River,
    Stream,
    Park,
    Building,
    /// Without a class, its area must tell how large it is.
    Place(Option<PlaceClass>),
}

/// Whose data a feature is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Publisher {
    OpenStreetMap,
    CensusBureau,
}

impl Publisher {
    pub(super) fn credit(self) -> &'static str {
        match self {
            Self::OpenStreetMap => "© OpenStreetMap contributors",
            Self::CensusBureau => "U.S. Census Bureau, TIGER/Line",
        }
    }
}

/// `None` for what is not drawn.
pub(super) fn classify(row: &Row<'_>) -> Option<(FeatureClass, Publisher)> {
    if let Some(code) = row.text("mtfcc") {
        return Some((tiger_class(&code)?, Publisher::CensusBureau));
    }
    if row.has_value("placefp") {
        return Some((FeatureClass::Place(None), Publisher::CensusBureau));
    }
    if is_hidden_or_private(row) {
        return None;
    }

    let class = match row.text("fclass") {
        Some(value) => geofabrik_class(&value),
        None => OSM_KEYS
            .iter()
            .find_map(|key| osm_class(key, &tag(row, key)?)),
    };
    Some((class?, Publisher::OpenStreetMap))
}

/// A tag from its own column, or else from the one into which ogr2ogr packs the rest.
pub(super) fn tag<'a>(row: &Row<'a>, key: &str) -> Option<Cow<'a, str>> {
    row.text(key)
        .or_else(|| packed_tag(&row.text("other_tags")?, key).map(Cow::Owned))
}

/// Tunnels and culverts, and the driveways and aisles that would clutter a map.
fn is_hidden_or_private(row: &Row<'_>) -> bool {
    matches!(tag(row, "tunnel").as_deref(), Some("yes" | "culvert" | "T"))
        || matches!(
            tag(row, "service").as_deref(),
            Some("driveway" | "parking_aisle" | "drive-through")
        )
}

fn osm_class(key: &str, value: &str) -> Option<FeatureClass> {
    use FeatureClass::*;
    Some(match (key, value) {
        ("highway", _) => Road(osm_road_class(value)?),
        ("railway", "rail" | "light_rail" | "tram" | "narrow_gauge" | "subway") => Railway,
        ("natural", "water") | ("landuse", "reservoir") | ("waterway", "riverbank" | "dock") => {
            Water
        }
        ("waterway", "river" | "canal") | ("natural", "coastline") => River,
        ("waterway", "stream") => Stream,
        ("leisure", "park" | "nature_reserve" | "golf_course")
        | ("landuse", "cemetery" | "recreation_ground" | "village_green") => Park,
        ("place", "city" | "national_capital") => Place(Some(PlaceClass::City)),
        ("place", "town") => Place(Some(PlaceClass::Town)),
        ("place", "village") => Place(Some(PlaceClass::Village)),
        ("place", "hamlet" | "suburb" | "quarter" | "neighbourhood") => {
            Place(Some(PlaceClass::Neighbourhood))
        }
        ("building", _) if value != "no" => Building,
        _ => return None,
    })
}

fn osm_road_class(highway: &str) -> Option<RoadClass> {
    Some(match highway {
        "motorway" => RoadClass::Freeway,
        "trunk" | "primary" => RoadClass::Arterial,
        "secondary" | "tertiary" => RoadClass::Collector,
        "motorway_link" | "trunk_link" | "primary_link" => RoadClass::Ramp,
        "residential" | "unclassified" | "living_street" | "road" | "secondary_link"
        | "tertiary_link" => RoadClass::Local,
        "service" | "track" | "pedestrian" | "busway" => RoadClass::Service,
        "cycleway" | "path" | "bridleway" => RoadClass::Path,
        _ => return None,
    })
}

/// Geofabrik gives the value of a tag without its key.
fn geofabrik_class(value: &str) -> Option<FeatureClass> {
    let mut keys = OSM_KEYS.into_iter();
    keys.find_map(|key| osm_class(key, value).filter(|_| key != "building" || value == key))
}

/// By the MAF/TIGER Feature Class Code.
fn tiger_class(code: &str) -> Option<FeatureClass> {
    use FeatureClass::*;
    Some(match code {
        "S1100" => Road(RoadClass::Freeway),
        "S1200" => Road(RoadClass::Arterial),
        "S1630" => Road(RoadClass::Ramp),
        "S1400" | "S1640" => Road(RoadClass::Local),
        "S1500" | "S1730" | "S1740" => Road(RoadClass::Service),
        "S1710" | "S1820" | "S1830" => Road(RoadClass::Path),
        "R1011" | "R1051" | "R1052" => Railway,
        "H2030" | "H2040" | "H2041" | "H2051" | "H2053" | "H2060" => Water,
        "H3010" | "H3013" | "H3020" => Stream,
        "K2561" | "K2582" => Park,
        _ if code.starts_with("K218") || code == "K2190" => Park,
        "G4110" | "G4210" => Place(None),
        _ => return None,
    })
}
