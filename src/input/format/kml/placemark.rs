//! One feature of a KML file.

use std::sync::Arc;

use crate::base::format::quoted;
use crate::base::log::{Fault, fault};
use crate::geometry::{Point, point};
use crate::input::coordinates::shape::{GeometryTypes, Shape};
use crate::input::format::xml;

pub(super) struct Placemark {
    /// The names of the files, documents and folders that it lies in, the outermost first.
    pub folders: Arc<[String]>,
    /// Names and values. Of two with one name, the later counts.
    pub attributes: Vec<(String, String)>,
    pub shape: Result<Shape, Fault>,
}

impl Placemark {
    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        let is_named =
            |own: &str| own.eq_ignore_ascii_case(name) || own.to_lowercase() == name.to_lowercase();
        self.attributes
            .iter()
            .rfind(|(own, _)| is_named(own))
            .map(|(_, value)| value.as_str())
    }

    pub(super) fn geometry(&self) -> GeometryTypes {
        self.shape
            .as_ref()
            .map_or(GeometryTypes::NOTHING, Shape::kinds)
    }

    /// Whether it has no attribute but its name and description.
    pub(super) fn is_bare(&self) -> bool {
        self.attributes
            .iter()
            .all(|(name, _)| name == "Name" || name == "description")
    }
}

/// Tuples of longitude, latitude and perhaps height, parted by spaces. Google Earth allows a space after a comma.
pub(super) fn coordinates(text: &str) -> Result<Vec<Point>, Fault> {
    let joined = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    let vertex = |tuple: &str| {
        let mut numbers = tuple.split(',').map(|number| {
            number
                .parse::<f64>()
                .ok()
                .filter(|number| number.is_finite())
        });
        let pair = numbers.next().flatten().zip(numbers.next().flatten());
        pair.filter(|_| numbers.count() <= 1)
            .map(|(x, y)| point(x, y))
            .ok_or_else(|| {
                fault(
                    format!("{} is not a longitude and a latitude", quoted(tuple)),
                    "Correct the placemark, or delete it.",
                )
            })
    };
    joined.split_whitespace().map(vertex).collect()
}

/// The attributes in a description. ArcGIS writes them there as an HTML table, with a name and a value in each row.
pub(super) fn attributes_in_html(html: &str) -> Vec<(String, String)> {
    let mut pairs = Vec::new();
    let mut row: Vec<String> = Vec::new();
    let mut is_in_cell = false;
    for (tag, text) in html.split('<').filter_map(|piece| piece.split_once('>')) {
        let name = tag
            .split_whitespace()
            .next()
            .unwrap_or_default()
            .to_lowercase();
        match &*name {
            "td" | "th" => {
                row.push(String::new());
                is_in_cell = true;
            }
            "/td" | "/th" => is_in_cell = false,
            "tr" | "/tr" | "/table" => {
                if let Ok([name, value]) = <[String; 2]>::try_from(std::mem::take(&mut row)) {
                    let value = if value.trim() == "<Null>" {
                        String::new()
                    } else {
                        value
                    };
                    pairs.push((name.trim().trim_end_matches(':').to_owned(), value));
                }
            }
            _ => {}
        }
        if let Some(cell) = row.last_mut().filter(|_| is_in_cell) {
            cell.push_str(&xml::unescape(text));
        }
    }
    pairs.retain(|(name, _)| !name.is_empty());
    pairs
}
