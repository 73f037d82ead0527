//! Parses one KML document, however its folders and geometries are nested.

use std::path::Path;
use std::sync::Arc;

use encoding_rs::Encoding;

use super::placemark::{Placemark, attributes_in_html, coordinates};
use crate::base::log::Fault;
use crate::geometry::Point;
use crate::input::coordinates::shape::Shape;
use crate::input::format::xml::{self, Event, Tag};
use crate::input::format::{decode, vsi};

/// A NetworkLink.
pub(super) struct Link {
    pub address: String,
    /// The folders that it lies in, and its own name.
    pub folders: Vec<String>,
}

#[derive(Default)]
pub(super) struct Document {
    pub placemarks: Vec<Placemark>,
    /// The names in its Schema elements.
    pub declared: Vec<String>,
    pub links: Vec<Link>,
}

/// An element that has begun and not yet ended.
struct Open {
    element: String,
    /// Its `name` attribute; or for a folder, the text of its `name` element.
    name: Option<String>,
}

struct Parser<'a> {
    outer_folders: &'a [String],
    open: Vec<Open>,
    /// The text since the last element began.
    text: String,
    placemark: Option<Placemark>,
    /// The rings of the polygon that is being read, or the points of the track.
    rings: Vec<Vec<Point>>,
    document: Document,
}

/// The text of a file, by its byte order mark or else by what it declares.
fn text_of(bytes: &[u8]) -> String {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return encoding.decode(bytes).0.into_owned();
    }
    let declaration = String::from_utf8_lossy(&bytes[..bytes.len().min(100)]);
    let label = declaration
        .split_once("encoding=")
        .and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
    // Files that claim UTF-8 or UTF-16 without a mark are often in Windows-1252, which `decode` finds out.
    let declared = label
        .and_then(|label| Encoding::for_label(label.as_bytes()))
        .filter(|own| own.is_single_byte());
    decode(bytes, declared).into_owned()
}

impl Document {
    pub(super) fn read(path: &Path, outer_folders: &[String]) -> Result<Self, Fault> {
        let text = text_of(&vsi::read_up_to(path, u64::MAX)?);
        let mut parser = Parser {
            outer_folders,
            open: Vec::new(),
            text: String::new(),
            placemark: None,
            rings: Vec::new(),
            document: Self::default(),
        };
        xml::walk(text.as_bytes(), |event| {
            match event {
                Event::Open(tag) => parser.begin(&tag),
                Event::Text(piece) => parser.text.push_str(piece),
                Event::Close(_) => parser.end(),
            }
            Ok(())
        })?;
        Ok(parser.document)
    }
}

impl Parser<'_> {
    fn folders(&self) -> Vec<String> {
        let own = self
            .open
            .iter()
            .filter(|open| matches!(&*open.element, "Document" | "Folder" | "NetworkLink"));
        self.outer_folders
            .iter()
            .cloned()
            .chain(own.filter_map(|open| open.name.clone()))
            .collect()
    }

    fn is_inside(&self, element: &str) -> bool {
        self.open.iter().any(|open| open.element == element)
    }

    fn begin(&mut self, tag: &Tag<'_>) {
        self.text.clear();
        match tag.name() {
            "Placemark" => {
                let folders = self.folders();
                // Neighbours share one copy of their folders' names.
                let before = self
                    .document
                    .placemarks
                    .last()
                    .map(|before| &before.folders);
                let folders = before
                    .filter(|theirs| ***theirs == folders)
                    .cloned()
                    .unwrap_or_else(|| Arc::from(folders));
                self.placemark = Some(Placemark {
                    folders,
                    attributes: Vec::new(),
                    shape: Ok(Shape::default()),
                });
            }
            "Polygon" => self.rings.clear(),
            "Track" => self.rings = vec![Vec::new()],
            "SimpleField" => self.document.declared.extend(tag.attribute("name")),
            _ => {}
        }
        self.open.push(Open {
            element: tag.name().to_owned(),
            name: tag.attribute("name"),
        });
    }

    fn end(&mut self) {
        let Some(ended) = self.open.pop() else { return };
        let text = std::mem::take(&mut self.text).trim().to_owned();
        if ended.element == "Placemark" {
            self.document.placemarks.extend(self.placemark.take());
        } else if let Some(mut placemark) = self.placemark.take() {
            self.add_attribute(&mut placemark.attributes, &ended, &text);
            if let Ok(shape) = &mut placemark.shape
                && let Err(fault) = self.add_geometry(shape, &ended.element, &text)
            {
                placemark.shape = Err(fault);
            }
            self.placemark = Some(placemark);
        } else if ended.element == "href"
            && self.is_inside("NetworkLink")
            && !self.is_inside("Style")
        {
            self.document.links.push(Link {
                address: text,
                folders: self.folders(),
            });
        } else if let Some(folder) = self.open.last_mut().filter(|_| ended.element == "name") {
            folder.name = Some(text);
        }
    }

    fn add_attribute(&self, attributes: &mut Vec<(String, String)>, ended: &Open, text: &str) {
        let Some(parent) = self.open.last() else {
            return;
        };
        let name = match (&*parent.element, &*ended.element) {
            ("Placemark", "name") => Some("Name"),
            ("Placemark", "description") => {
                attributes.splice(0..0, attributes_in_html(text));
                Some("description")
            }
            ("Placemark", own @ ("address" | "snippet" | "Snippet" | "visibility")) => Some(own),
            ("Data", "value") => parent.name.as_deref(),
            (_, "SimpleData") => ended.name.as_deref(),
            (_, "Data" | "SchemaData" | "displayName") => None,
            // Elements of the user's own namespace.
            (_, own)
                if self.is_inside("ExtendedData")
                    && !self.is_inside("SchemaData")
                    && !text.is_empty() =>
            {
                Some(own)
            }
            _ => None,
        };
        attributes.extend(name.map(|name| (name.to_owned(), text.to_owned())));
    }

    fn add_geometry(&mut self, shape: &mut Shape, element: &str, text: &str) -> Result<(), Fault> {
        let parent = self.open.last().map_or("", |parent| &parent.element);
        match (parent, element) {
            ("Point", "coordinates") => shape.points.extend(coordinates(text)?),
            ("LineString", "coordinates") => shape.add_line(coordinates(text)?),
            ("LinearRing", "coordinates") if self.is_inside("outerBoundaryIs") => {
                self.rings.insert(0, coordinates(text)?)
            }
            ("LinearRing", "coordinates") if self.is_inside("Polygon") => {
                self.rings.push(coordinates(text)?)
            }
            ("LinearRing", "coordinates") => shape.add_line(coordinates(text)?),
            ("Track", "coord") => {
                let vertex = coordinates(&text.split_whitespace().collect::<Vec<_>>().join(","))?;
                self.rings
                    .iter_mut()
                    .for_each(|track| track.extend(&vertex));
            }
            (_, "Track") => shape.add_line(self.rings.pop().unwrap_or_default()),
            (_, "Polygon") => shape.add_polygon(std::mem::take(&mut self.rings)),
            _ => {}
        }
        Ok(())
    }
}
