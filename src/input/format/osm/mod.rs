//! OpenStreetMap files, from which each input takes its own features: track, level crossings or
//! buildings.
//!
//! GDAL's driver needs nodes before ways and in the order of their IDs, and drops a way in silence
//! otherwise. A download from Overpass is seldom in that order, so these files are read here.

mod assemble;
mod element;
mod parse;
mod selection;

use std::collections::BTreeSet;
use std::path::PathBuf;

use assemble::Assembler;
use element::{Element, OsmId};
use parse::{for_each_element, is_pbf};
use rustc_hash::FxHashSet;
use selection::Selection;
use typed_index_collections::TiVec;

use super::definition::{DataFile, Format, SearchRank, SearchedExtensions, only_itself};
use super::layer_name::choose_layer;
use super::record_reader::{OpenOptions, RecordReader, RecordVisitor};
use super::xml;
use crate::base::format::quoted;
use crate::base::log::{Fault, FileLocation, Log, WarningCode};
use crate::input::coordinates::crs::Crs;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::table::cell::Cell;
use crate::input::table::context::FileContext;
use crate::input::table::filter::names_in;
use crate::input::table::headings::{ColumnId, Headings};
use crate::input::table::record::{Defect, Record};

pub(super) const FORMAT: Format = Format {
    extensions: &[],
    recognises,
    searched_for: &[SearchedExtensions {
        rank: SearchRank::OtherLayer,
        extensions: &["osm", "pbf"],
    }],
    open,
    files_behind: only_itself,
};

/// GDAL's names for the layers of such a file, which `layer` may use, and what each holds.
const LAYER_NAMES: [&str; 3] = ["points", "lines", "multipolygons"];
const LAYER_TYPES: [GeometryTypes; 3] = [
    GeometryTypes::POINTS,
    GeometryTypes::LINES,
    GeometryTypes::POLYGONS,
];

/// The tag of sidings, spurs and yards.
const SERVICE_TAG: &str = "service";

fn recognises(head: &[u8], _extension: &str) -> bool {
    match xml::root_name(head) {
        Some(root) => root == "osm",
        None => is_pbf(head),
    }
}

/// The elements of a file that one input takes.
struct OsmReader {
    path: PathBuf,
    selection: Selection,
    headings: TiVec<ColumnId, String>,
    /// The tags that a filter could name. Empty without one.
    tag_keys: BTreeSet<String>,
    /// The ways of the relations that are taken.
    member_ids: Vec<OsmId>,
}

/// Reads the file once, to find the members of its relations and the tags that the study names.
fn open(
    file: &DataFile<'_>,
    options: OpenOptions<'_>,
    location: &FileLocation,
    log: &mut Log,
) -> Result<Box<dyn RecordReader>, Fault> {
    let filter = options.input.filter.as_deref();
    let mut named_tags = filter.map(names_in).unwrap_or_default();
    let selection = Selection {
        theme: options.theme,
        geometry_types: geometry_types_to_take(file.layer, options.geometry_types)?,
        takes_any_railway: named_tags
            .iter()
            .any(|tag| tag.eq_ignore_ascii_case("railway")),
    };
    named_tags.extend(options.input.fields.values().cloned());

    let usual_columns = selection.usual_columns().iter();
    let mut headings: TiVec<ColumnId, String> = usual_columns.map(|&name| name.into()).collect();
    // An extract with no siding has no such tag, and a filter on it must still work.
    if named_tags.iter().any(|tag| tag == SERVICE_TAG) {
        headings.push(SERVICE_TAG.into());
    }

    let mut tag_keys = BTreeSet::new();
    let mut member_ids = Vec::new();
    let server_error = for_each_element(&file.path, |element| {
        if selection.includes(element) {
            member_ids.extend(element.members.iter().map(|member| member.way_id));
            add_columns_for_tags(element, &mut named_tags, &mut headings);
            if filter.is_some() {
                add_tag_keys(element, &mut tag_keys);
            }
        }
    })?;
    if let Some(error) = server_error {
        let error = quoted(&error);
        let message = format!("the download is incomplete, since the server says {error}");
        let fix = "Download a smaller area, or allow the query more time.";
        log.warn(WarningCode::IncompleteDownload, location, message, fix);
    }

    Ok(Box::new(OsmReader {
        path: file.path.clone(),
        selection,
        headings,
        tag_keys,
        member_ids,
    }))
}

/// Those of the layer that is named, or else those that the input can use. A table takes lines.
fn geometry_types_to_take(
    layer: Option<&str>,
    usable: GeometryTypes,
) -> Result<GeometryTypes, Fault> {
    Ok(match layer {
        Some(_) => LAYER_TYPES[choose_layer(&LAYER_NAMES, layer)?],
        None if usable == GeometryTypes::NOTHING => GeometryTypes::LINES,
        None => usable,
    })
}

fn add_tag_keys(element: &Element<'_>, keys: &mut BTreeSet<String>) {
    for tag in &element.tags {
        if !keys.contains(&*tag.key) {
            keys.insert(tag.key.to_string());
        }
    }
}

/// Moves those of `named_tags` that an element has to the headings, unless they are there already.
fn add_columns_for_tags(
    element: &Element<'_>,
    named_tags: &mut Vec<String>,
    headings: &mut TiVec<ColumnId, String>,
) {
    let is_heading = |tag: &str| headings.iter().any(|own| own.eq_ignore_ascii_case(tag));
    let found: Vec<String> = named_tags
        .extract_if(.., |tag| element.tag(tag).is_some() && !is_heading(tag))
        .collect();
    for tag in found {
        if !headings.contains(&tag) {
            headings.push(tag);
        }
    }
}

impl RecordReader for OsmReader {
    fn headings(&self) -> &Headings {
        &self.headings
    }

    fn columns_on_request(&self) -> Vec<&str> {
        let keys = self.tag_keys.iter().map(String::as_str);
        keys.chain([SERVICE_TAG]).collect()
    }

    fn geometry_types(&self) -> GeometryTypes {
        self.selection.geometry_types
    }

    fn crs(&self) -> Option<Result<Crs, Fault>> {
        Some(Crs::wgs84())
    }

    fn read(
        self: Box<Self>,
        _: &FileContext<'_>,
        columns: &[Option<ColumnId>],
        log: &mut Log,
        visit: &mut RecordVisitor<'_>,
    ) -> Result<(), Fault> {
        let selection = self.selection;
        let is_selected = |element: &Element<'_>| selection.includes(element);
        let assembler = Assembler::read(&self.path, &self.member_ids, is_selected)?;

        let mut seen = FxHashSet::default();
        let mut is_stopped = false;
        for_each_element(&self.path, |element| {
            if is_stopped || !is_selected(element) {
                return;
            }
            // A query with two `out` statements repeats elements.
            let is_new = seen.insert((element.kind, element.id));
            if !is_new {
                return;
            }

            let cell = |column: ColumnId| selection.cell(element, &self.headings[column]);
            let cells: Vec<Cell<'_>> = columns
                .iter()
                .map(|column| column.map_or(Cell::Blank, cell))
                .collect();
            let shape = || {
                let is_area = selection.is_area(element);
                assembler.shape(element, is_area).check_vertex_limit()
            };
            let name = element.name();
            let record = Record {
                name: Some(&name),
                feature_id: element.id,
                defect: assembler
                    .is_incomplete(element)
                    .then_some(Defect::Incomplete),
                ..Record::new(seen.len(), &cells, &shape)
            };
            is_stopped = visit(&record, log).is_break();
        })?;
        Ok(())
    }
}
