//! What each input takes from OpenStreetMap: which elements, and which of their tags.

use super::element::{Element, ElementType};
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::format::record_reader::Theme;
use crate::input::table::cell::Cell;

/// The values of `railway` for track on which trains run today.
const TRACK_IN_SERVICE: [&str; 7] = [
    "rail",
    "light_rail",
    "subway",
    "tram",
    "narrow_gauge",
    "monorail",
    "preserved",
];

/// The values of `railway` for a road and for a footpath that cross the track at grade.
const CROSSINGS: [&str; 2] = ["level_crossing", "crossing"];

/// The tags that tell what a building or a site is used for.
const USE_KEYS: [&str; 3] = ["social_facility", "amenity", "building"];

/// A closed way with one of these is an area.
const AREA_KEYS: [&str; 6] = [
    "building", "amenity", "landuse", "leisure", "natural", "boundary",
];

/// Which elements an input takes.
#[derive(Clone, Copy)]
pub(super) struct Selection {
    pub theme: Theme,
    pub geometry_types: GeometryTypes,
    /// Whether the study's filter chooses among the values of `railway` itself.
    pub takes_any_railway: bool,
}

impl Selection {
    pub(super) fn includes(&self, element: &Element<'_>) -> bool {
        !element.tags.is_empty() && self.fits_theme(element) && self.fits_geometry(element)
    }

    fn fits_theme(&self, element: &Element<'_>) -> bool {
        let is_railway = |usual: &[&str]| {
            element
                .tag("railway")
                .is_some_and(|kind| self.takes_any_railway || usual.contains(&kind))
        };
        match self.theme {
            Theme::Track => is_railway(&TRACK_IN_SERVICE),
            Theme::Crossings => is_railway(&CROSSINGS),
            Theme::Buildings => USE_KEYS
                .iter()
                .any(|key| element.tag(key).is_some_and(|value| value != "no")),
            Theme::Any => true,
        }
    }

    fn fits_geometry(&self, element: &Element<'_>) -> bool {
        let wanted = self.geometry_types;
        match element.kind {
            ElementType::Node => wanted.points,
            ElementType::Way if self.is_area(element) => wanted.polygons,
            ElementType::Way => wanted.lines,
            ElementType::Relation => wanted.polygons && element.tag("type") == Some("multipolygon"),
        }
    }

    /// Whether a way is a polygon rather than a line.
    pub(super) fn is_area(&self, way: &Element<'_>) -> bool {
        match self.theme {
            Theme::Track => false,
            Theme::Buildings => true,
            Theme::Crossings | Theme::Any => {
                is_closed(way) && (is_tagged_as_area(way) || !self.geometry_types.lines)
            }
        }
    }

    /// The columns that every such file has. Any other tag is a column only if the study names it,
    /// since tags such as `type` and `crossing` would otherwise be taken for our fields.
    pub(super) fn usual_columns(&self) -> &'static [&'static str] {
        match self.theme {
            Theme::Track => &[
                "id", "osm_id", "name", "ref", "operator", "railway", "usage", "tunnel", "bridge",
            ],
            Theme::Crossings => &[
                "id",
                "osm_id",
                "name",
                "ref",
                "railway",
                "type",
                "quiet_zone",
            ],
            Theme::Buildings => &[
                "id",
                "osm_id",
                "name",
                "social_facility",
                "amenity",
                "building",
                "units",
            ],
            Theme::Any => &["id", "osm_id", "name"],
        }
    }

    /// The tag of a column's name, or for a few columns what other tags imply.
    pub(super) fn cell<'a>(&self, element: &'a Element<'_>, heading: &str) -> Cell<'a> {
        match (heading, self.theme) {
            ("id", _) => Cell::Text(element.name().into()),
            ("osm_id", _) => Cell::Whole(element.id),
            ("type", Theme::Crossings) => match element.tag("access") {
                Some("private") => Cell::text("private"),
                _ => Cell::text("public"),
            },
            ("quiet_zone", Theme::Crossings) => match element.tag("crossing:horn") {
                Some("no") => Cell::text("yes"),
                _ => Cell::text("no"),
            },
            ("units", Theme::Buildings) => element
                .tag("building:flats")
                .and_then(|flats| flats.parse().ok())
                .map_or(Cell::Blank, Cell::Whole),
            _ => element.tag(heading).map_or(Cell::Blank, Cell::text),
        }
    }
}

/// It takes four nodes to close a triangle.
fn is_closed(way: &Element<'_>) -> bool {
    match way.nodes[..] {
        [first, _, _, .., last] => first.id == last.id && first.position == last.position,
        _ => false,
    }
}

fn is_tagged_as_area(way: &Element<'_>) -> bool {
    AREA_KEYS.iter().any(|key| way.tag(key).is_some()) || way.tag("area") == Some("yes")
}
