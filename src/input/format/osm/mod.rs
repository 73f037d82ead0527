//! OpenStreetMap files, from which each input takes its own features: track, level crossings or buildings.
//!
//! GDAL's driver needs nodes before ways and in the order of their IDs, and drops a way in silence otherwise.
//! A download from Overpass is seldom in that order, so these files are read here.

mod assemble;
mod element;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use assemble::Parts;
pub(super) use element::is_pbf;
use element::{Element, ElementType, each_element};
use rustc_hash::FxHashSet;

use super::{Defect, Record, Source, Subject, Visitor, Wanted, archive};
use crate::base::format::quoted;
use crate::base::log::{Fault, FileLocation, Log, WarningCode};
use crate::input::coordinates::crs::Crs;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::table::cell::Cell;
use crate::input::table::filter::names_in;
use crate::input::table::row::Origin;

/// The values of `railway` for track on which trains run today.
const IN_SERVICE: [&str; 7] = [
    "rail",
    "light_rail",
    "subway",
    "tram",
    "narrow_gauge",
    "monorail",
    "preserved",
];
/// The tags that tell what a building or a site is used for.
const USES: [&str; 3] = ["social_facility", "amenity", "building"];
/// A closed way with one of these is an area.
const AREA_KEYS: [&str; 6] = [
    "building", "amenity", "landuse", "leisure", "natural", "boundary",
];
/// GDAL's names for the layers of such a file, which `layer` may use.
const LAYERS: [(&str, GeometryTypes); 3] = [
    ("points", GeometryTypes::POINTS),
    ("lines", GeometryTypes::LINES),
    ("multipolygons", GeometryTypes::POLYGONS),
];

/// The tags that are taken from the `other_tags` column, into which ogr2ogr and QGIS pack them.
pub(super) const PACKED_TAGS: [&str; 5] = [
    "tunnel",
    "railway",
    "social_facility",
    "amenity",
    "building",
];

/// The value of one tag in a list such as `"tunnel"=>"yes","layer"=>"-1"`, or in a JSON object.
pub(crate) fn tag_in_list(list: &str, key: &str) -> Option<String> {
    if list.starts_with('{') {
        return Some(
            serde_json::from_str::<serde_json::Value>(list)
                .ok()?
                .get(key)?
                .as_str()?
                .to_owned(),
        );
    }
    let (_, rest) = list.split_once(&format!("\"{key}\"=>\""))?;
    let mut value = String::new();
    let mut characters = rest.chars();
    while let Some(c) = characters.next().filter(|c| *c != '"') {
        value.extend(if c == '\\' {
            characters.next()
        } else {
            Some(c)
        });
    }
    Some(value)
}

/// Which elements an input takes.
#[derive(Clone, Copy)]
struct Selection {
    subject: Subject,
    takes: GeometryTypes,
    /// Whether the study's filter chooses among the values of `railway` itself.
    any_railway: bool,
}

impl Selection {
    fn is_area(&self, way: &Element<'_>) -> bool {
        let ends = way.nodes.first().zip(way.nodes.last());
        let is_closed =
            way.nodes.len() > 3 && ends.is_some_and(|(a, b)| a.id == b.id && a.at == b.at);
        let is_tagged =
            AREA_KEYS.iter().any(|key| way.tag(key).is_some()) || way.tag("area") == Some("yes");
        match self.subject {
            Subject::Track => false,
            Subject::Buildings => true,
            _ => is_closed && (is_tagged || !self.takes.lines),
        }
    }

    fn includes(&self, element: &Element<'_>) -> bool {
        let is_about_subject = || match (self.subject, element.tag("railway")) {
            (Subject::Track, Some(kind)) => self.any_railway || IN_SERVICE.contains(&kind),
            (Subject::Crossings, Some(kind)) => {
                self.any_railway || matches!(kind, "level_crossing" | "crossing")
            }
            (Subject::Track | Subject::Crossings, None) => false,
            (Subject::Buildings, _) => USES
                .iter()
                .any(|key| element.tag(key).is_some_and(|value| value != "no")),
            (Subject::Anything, _) => true,
        };
        let has_right_geometry = || match element.kind {
            ElementType::Node => self.takes.points,
            ElementType::Way if self.is_area(element) => self.takes.polygons,
            ElementType::Way => self.takes.lines,
            ElementType::Relation => {
                self.takes.polygons && element.tag("type") == Some("multipolygon")
            }
        };
        !element.tags.is_empty() && is_about_subject() && has_right_geometry()
    }

    /// The columns that every such file has. Any other tag is a column only if the study names it, since tags such
    /// as `type` and `crossing` would otherwise be taken for our fields.
    fn usual_columns(&self) -> &'static [&'static str] {
        match self.subject {
            Subject::Track => &[
                "id", "osm_id", "name", "ref", "operator", "railway", "usage", "tunnel", "bridge",
            ],
            Subject::Crossings => &[
                "id",
                "osm_id",
                "name",
                "ref",
                "railway",
                "type",
                "quiet_zone",
            ],
            Subject::Buildings => &[
                "id",
                "osm_id",
                "name",
                "social_facility",
                "amenity",
                "building",
                "units",
            ],
            Subject::Anything => &["id", "osm_id", "name"],
        }
    }

    fn cell<'a>(&self, element: &'a Element<'_>, column: &str) -> Cell<'a> {
        let tag = |key: &str| element.tag(key).map_or(Cell::Blank, Cell::text);
        let word = |is_so: bool, yes: &'static str, no: &'static str| {
            Cell::text(if is_so { yes } else { no })
        };
        match (column, self.subject) {
            ("id", _) => Cell::Text(
                format!("{:?}/{}", element.kind, element.id)
                    .to_lowercase()
                    .into(),
            ),
            ("osm_id", _) => Cell::Whole(element.id),
            ("type", Subject::Crossings) => word(
                element.tag("access") == Some("private"),
                "private",
                "public",
            ),
            ("quiet_zone", Subject::Crossings) => {
                word(element.tag("crossing:horn") == Some("no"), "yes", "no")
            }
            ("units", Subject::Buildings) => element
                .tag("building:flats")
                .and_then(|flats| flats.parse().ok())
                .map_or(Cell::Blank, Cell::Whole),
            _ => tag(column),
        }
    }
}

pub(super) struct Map {
    path: PathBuf,
    selection: Selection,
    headings: Vec<String>,
    /// The ways of the relations that are taken.
    members: Vec<i64>,
}

impl Map {
    pub(super) fn open(
        path: &Path,
        layer: Option<&str>,
        wanted: Wanted<'_>,
        file: &FileLocation,
        log: &mut Log,
    ) -> Result<Self, Fault> {
        let mut named = wanted
            .input
            .filter
            .as_deref()
            .map(names_in)
            .unwrap_or_default();
        let takes = match layer {
            Some(_) => LAYERS[archive::choose(&LAYERS.map(|(name, _)| name), layer)?].1,
            None if wanted.takes == GeometryTypes::NOTHING => GeometryTypes::LINES,
            None => wanted.takes,
        };
        let any_railway = named
            .iter()
            .any(|name| name.eq_ignore_ascii_case("railway"));
        let selection = Selection {
            subject: wanted.subject,
            takes,
            any_railway,
        };
        let mut headings: Vec<String> = selection
            .usual_columns()
            .iter()
            .map(|name| name.to_string())
            .collect();
        named.extend(wanted.input.fields.values().cloned());
        // An extract with no siding has no such tag, and a filter on it must still work.
        if named.iter().any(|name| name == "service") {
            headings.push("service".into());
        }
        let mut members = Vec::new();
        let remark = each_element(path, |element| {
            if !selection.includes(element) {
                return;
            }
            members.extend(element.members.iter().map(|member| member.way));
            let is_new = |name: &String| {
                !headings
                    .iter()
                    .any(|known| known.eq_ignore_ascii_case(name))
            };
            let found: Vec<String> = named
                .extract_if(.., |name| element.tag(name).is_some() && is_new(name))
                .collect();
            for name in found {
                if !headings.contains(&name) {
                    headings.push(name);
                }
            }
        })?;
        if let Some(remark) = remark {
            let message = format!(
                "the download is incomplete, since the server says {}",
                quoted(&remark)
            );
            log.warn(
                WarningCode::IncompleteDownload,
                file,
                message,
                "Download a smaller area, or allow the query more time.",
            );
        }
        Ok(Self {
            path: path.to_owned(),
            selection,
            headings,
            members,
        })
    }
}

impl Source for Map {
    fn headings(&self) -> &[String] {
        &self.headings
    }

    fn geometry(&self) -> GeometryTypes {
        self.selection.takes
    }

    fn crs(&self) -> Option<Result<Crs, Fault>> {
        Some(Crs::wgs84())
    }

    fn read(
        self: Box<Self>,
        _: &Origin<'_>,
        columns: &[Option<usize>],
        log: &mut Log,
        each: &mut Visitor<'_>,
    ) -> Result<(), Fault> {
        let Self {
            path,
            selection,
            headings,
            members,
        } = &*self;
        let parts = Parts::read(path, members, |element| selection.includes(element))?;
        // A query with two `out` statements repeats elements.
        let mut seen = FxHashSet::default();
        let mut flow = ControlFlow::Continue(());
        each_element(path, |element| {
            if flow.is_break()
                || !selection.includes(element)
                || !seen.insert((element.kind, element.id))
            {
                return;
            }
            let cell = |column: &Option<usize>| {
                column.map_or(Cell::Blank, |i| selection.cell(element, &headings[i]))
            };
            let cells: Vec<Cell<'_>> = columns.iter().map(cell).collect();
            let shape = || {
                parts
                    .shape(element, selection.is_area(element))
                    .within_limit()
            };
            let defect = parts.is_incomplete(element).then_some(Defect::Incomplete);
            flow = each(
                &Record {
                    feature_id: element.id,
                    defect,
                    ..Record::new(seen.len(), &cells, &shape)
                },
                log,
            );
        })?;
        Ok(())
    }
}
