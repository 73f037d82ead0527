//! Parses one KML document, however its folders and geometries are nested.

use std::mem;
use std::path::Path;
use std::sync::Arc;

use encoding_rs::Encoding;

use super::placemark::{
    Attribute, DESCRIPTION, NAME, Placemark, attributes_in_html, parse_coordinates,
};
use crate::base::log::Fault;
use crate::geometry::Point;
use crate::input::coordinates::shape::Shape;
use crate::input::format::encoding::decode;
use crate::input::format::vsi;
use crate::input::format::xml::{self, Event, Tag};

/// How far into a file its XML declaration may name an encoding.
const DECLARATION_BYTES: usize = 100;

/// What one KML file holds.
#[derive(Default)]
pub(super) struct Document {
    pub placemarks: Vec<Placemark>,
    /// The names in its Schema elements.
    pub declared_attributes: Vec<String>,
    pub links: Vec<NetworkLink>,
}

/// A link to another KML file.
pub(super) struct NetworkLink {
    pub address: String,
    /// The folders that it lies in, and its own name.
    pub folders: Vec<String>,
}

impl Document {
    /// `outer_folders` are those that the whole document lies in.
    pub(super) fn read(path: &Path, outer_folders: &[String]) -> Result<Self, Fault> {
        let text = decode_document(&vsi::read_all(path)?);
        let mut parser = Parser {
            outer_folders,
            ancestors: Vec::new(),
            text: String::new(),
            placemark: None,
            rings: Vec::new(),
            document: Self::default(),
        };
        xml::for_each_event(text.as_bytes(), |event| {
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

/// The text of a file, by its byte order mark or else by what it declares.
fn decode_document(bytes: &[u8]) -> String {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        let (text, ..) = encoding.decode(bytes);
        return text.into_owned();
    }
    // Files that claim UTF-8 or UTF-16 without a mark are often in Windows-1252, which `decode`
    // finds out.
    let encoding = declared_encoding(bytes).filter(|declared| declared.is_single_byte());
    decode(bytes, encoding).into_owned()
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = String::from_utf8_lossy(&bytes[..bytes.len().min(DECLARATION_BYTES)]);
    let (_, after_key) = declaration.split_once("encoding=")?;
    let label = after_key.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes())
}

/// An element that has begun and not yet ended.
struct OpenElement {
    tag_name: String,
    /// Its `name` attribute; or for a folder, the text of its `name` element.
    name: Option<String>,
}

struct Parser<'a> {
    outer_folders: &'a [String],
    /// The elements that are open, the outermost first.
    ancestors: Vec<OpenElement>,
    /// The text since the last element began.
    text: String,
    /// The one that is being read.
    placemark: Option<Placemark>,
    /// The rings of the polygon that is being read, or the points of the GPS track.
    rings: Vec<Vec<Point>>,
    document: Document,
}

impl Parser<'_> {
    /// The names of the folders that are open, the outermost first.
    fn folders(&self) -> Vec<String> {
        let names = self
            .ancestors
            .iter()
            .filter(|open| matches!(&*open.tag_name, "Document" | "Folder" | "NetworkLink"))
            .filter_map(|open| open.name.as_ref());
        self.outer_folders.iter().chain(names).cloned().collect()
    }

    fn is_inside(&self, tag_name: &str) -> bool {
        self.ancestors.iter().any(|open| open.tag_name == tag_name)
    }

    fn begin(&mut self, tag: &Tag<'_>) {
        let name = tag.attribute("name");
        self.text.clear();
        match (tag.name(), &name) {
            ("Placemark", _) => self.begin_placemark(),
            ("Polygon", _) => self.rings.clear(),
            ("Track", _) => self.rings = vec![Vec::new()],
            ("SimpleField", Some(name)) => self.document.declared_attributes.push(name.clone()),
            _ => {}
        }
        self.ancestors.push(OpenElement {
            tag_name: tag.name().to_owned(),
            name,
        });
    }

    fn begin_placemark(&mut self) {
        let names = self.folders();
        // Neighbours share one copy of their folders' names.
        let folders = match self.document.placemarks.last() {
            Some(previous) if *previous.folders == names => Arc::clone(&previous.folders),
            _ => Arc::from(names),
        };
        self.placemark = Some(Placemark {
            folders,
            attributes: Vec::new(),
            shape: Ok(Shape::default()),
        });
    }

    fn end(&mut self) {
        let Some(ended) = self.ancestors.pop() else {
            return;
        };
        let text = mem::take(&mut self.text);
        let text = text.trim();

        match self.placemark.take() {
            Some(placemark) if ended.tag_name == "Placemark" => {
                self.document.placemarks.push(placemark);
            }
            Some(mut placemark) => {
                self.add_to_placemark(&mut placemark, &ended, text);
                self.placemark = Some(placemark);
            }
            None => self.end_outside_placemark(&ended.tag_name, text),
        }
    }

    fn end_outside_placemark(&mut self, tag_name: &str, text: &str) {
        if tag_name == "href" && self.is_inside("NetworkLink") && !self.is_inside("Style") {
            self.document.links.push(NetworkLink {
                address: text.to_owned(),
                folders: self.folders(),
            });
        } else if tag_name == "name"
            && let Some(folder) = self.ancestors.last_mut()
        {
            folder.name = Some(text.to_owned());
        }
    }

    fn add_to_placemark(&mut self, placemark: &mut Placemark, ended: &OpenElement, text: &str) {
        self.add_attribute(&mut placemark.attributes, ended, text);
        if let Ok(shape) = &mut placemark.shape
            && let Err(fault) = self.add_geometry(shape, &ended.tag_name, text)
        {
            placemark.shape = Err(fault);
        }
    }

    /// Adds the attribute that an element gives, if it gives one.
    fn add_attribute(&self, attributes: &mut Vec<Attribute>, ended: &OpenElement, text: &str) {
        let Some(parent) = self.ancestors.last() else {
            return;
        };
        let is_custom_data =
            || self.is_inside("ExtendedData") && !self.is_inside("SchemaData") && !text.is_empty();

        let name = match (&*parent.tag_name, &*ended.tag_name) {
            ("Placemark", "name") => Some(NAME),
            ("Placemark", "description") => {
                // At the front, so that the placemark's own attributes prevail.
                attributes.splice(0..0, attributes_in_html(text));
                Some(DESCRIPTION)
            }
            ("Placemark", own @ ("address" | "snippet" | "Snippet" | "visibility")) => Some(own),
            ("Data", "value") => parent.name.as_deref(),
            (_, "SimpleData") => ended.name.as_deref(),
            (_, "Data" | "SchemaData" | "displayName") => None,
            // Elements of the user's own namespace.
            (_, own) if is_custom_data() => Some(own),
            _ => None,
        };
        if let Some(name) = name {
            attributes.push(Attribute {
                name: name.to_owned(),
                value: text.to_owned(),
            });
        }
    }

    /// Adds the geometry that an element gives or completes, if any.
    fn add_geometry(&mut self, shape: &mut Shape, tag_name: &str, text: &str) -> Result<(), Fault> {
        let parent = self.ancestors.last().map_or("", |parent| &parent.tag_name);
        match (parent, tag_name) {
            ("Point", "coordinates") => shape.points.extend(parse_coordinates(text)?),
            ("LineString", "coordinates") => shape.add_line(parse_coordinates(text)?),
            ("LinearRing", "coordinates") => self.add_ring(shape, parse_coordinates(text)?),
            ("Track", "coord") => {
                // Here spaces part the numbers of one vertex.
                let numbers: Vec<&str> = text.split_whitespace().collect();
                let vertex = parse_coordinates(&numbers.join(","))?;
                for track in &mut self.rings {
                    track.extend(&vertex);
                }
            }
            (_, "Track") => shape.add_line(self.rings.pop().unwrap_or_default()),
            (_, "Polygon") => shape.add_polygon(mem::take(&mut self.rings)),
            _ => {}
        }
        Ok(())
    }

    /// A ring that belongs to no polygon is a line.
    fn add_ring(&mut self, shape: &mut Shape, ring: Vec<Point>) {
        if self.is_inside("outerBoundaryIs") {
            self.rings.insert(0, ring);
        } else if self.is_inside("Polygon") {
            self.rings.push(ring);
        } else {
            shape.add_line(ring);
        }
    }
}
