//! One feature of a KML file, and the text that its coordinates and attributes are written in.

use std::mem;
use std::sync::Arc;

use crate::base::format::quoted;
use crate::base::log::{Fault, fault};
use crate::geometry::{Point, point};
use crate::input::coordinates::shape::{GeometryTypes, Shape};
use crate::input::format::xml;

/// The two columns that every file has, under the names that GDAL gives them.
pub(super) const NAME: &str = "Name";
pub(super) const DESCRIPTION: &str = "description";

/// KML's word for a feature.
pub(super) struct Placemark {
    /// The names of the files, documents and folders that it lies in, the outermost first.
    pub folders: Arc<[String]>,
    /// Of two with one name, the later counts.
    pub attributes: Vec<Attribute>,
    pub shape: Result<Shape, Fault>,
}

pub(super) struct Attribute {
    pub name: String,
    pub value: String,
}

impl Placemark {
    /// The value of an attribute, whose name may be in any case.
    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        let is_named =
            |own: &str| own.eq_ignore_ascii_case(name) || own.to_lowercase() == name.to_lowercase();
        let found = self.attributes.iter().rfind(|own| is_named(&own.name))?;
        Some(&found.value)
    }

    pub(super) fn geometry_types(&self) -> GeometryTypes {
        self.shape
            .as_ref()
            .map_or(GeometryTypes::NOTHING, Shape::geometry_types)
    }

    /// Whether it has no attribute but its name and description.
    pub(super) fn is_bare(&self) -> bool {
        self.attributes
            .iter()
            .all(|own| own.name == NAME || own.name == DESCRIPTION)
    }
}

/// Tuples of longitude, latitude and perhaps height, parted by spaces. Google Earth allows a space
/// after a comma.
pub(super) fn parse_coordinates(text: &str) -> Result<Vec<Point>, Fault> {
    let trimmed: Vec<&str> = text.split(',').map(str::trim).collect();
    let tuples = trimmed.join(",");

    let mut vertices = Vec::new();
    for tuple in tuples.split_whitespace() {
        let Some(vertex) = parse_vertex(tuple) else {
            return Err(fault(
                format!("{} is not a longitude and a latitude", quoted(tuple)),
                "Correct the placemark, or delete it.",
            ));
        };
        vertices.push(vertex);
    }
    Ok(vertices)
}

fn parse_vertex(tuple: &str) -> Option<Point> {
    let mut parts = tuple.split(',');
    let longitude: f64 = parts.next()?.parse().ok()?;
    let latitude: f64 = parts.next()?.parse().ok()?;
    let _height = parts.next();

    let is_valid = longitude.is_finite() && latitude.is_finite() && parts.next().is_none();
    is_valid.then(|| point(longitude, latitude))
}

/// The attributes in a description. ArcGIS writes them there as an HTML table, with a name and a
/// value in each row.
pub(super) fn attributes_in_html(html: &str) -> Vec<Attribute> {
    let mut attributes = Vec::new();
    let mut row: Vec<String> = Vec::new();
    let mut is_in_cell = false;

    for (tag, text_after) in html.split('<').filter_map(|piece| piece.split_once('>')) {
        let tag_name = tag.split_whitespace().next().unwrap_or_default();
        match &*tag_name.to_lowercase() {
            "td" | "th" => {
                row.push(String::new());
                is_in_cell = true;
            }
            "/td" | "/th" => is_in_cell = false,
            "tr" | "/tr" | "/table" => {
                if let Some(attribute) = attribute_in_row(mem::take(&mut row)) {
                    attributes.push(attribute);
                }
            }
            _ => {}
        }
        if is_in_cell && let Some(cell) = row.last_mut() {
            cell.push_str(&xml::unescape(text_after));
        }
    }
    attributes
}

/// `None` unless the row has just two cells, and a name in the first.
fn attribute_in_row(cells: Vec<String>) -> Option<Attribute> {
    let [name, mut value] = <[String; 2]>::try_from(cells).ok()?;
    let name = name.trim().trim_end_matches(':');
    if name.is_empty() {
        return None;
    }
    if value.trim() == "<Null>" {
        value.clear();
    }
    Some(Attribute {
        name: name.to_owned(),
        value,
    })
}
