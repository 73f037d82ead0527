//! KML and KMZ. GDAL makes a layer of each folder and drops attributes in a KMZ, so these are read
//! here.

mod document;
mod links;
mod placemark;

use links::Collection;
use placemark::{DESCRIPTION, NAME, Placemark};
use rustc_hash::FxHashSet;
use typed_index_collections::TiVec;

use super::definition::{DataFile, Format, SearchRank, SearchedExtensions};
use super::layer_name::choose_layer;
use super::record_reader::{OpenOptions, RecordReader, RecordVisitor};
use super::xml;
use crate::base::format::{count, quoted, some_of};
use crate::base::log::{Fault, FileLocation, Log, WarningCode};
use crate::input::coordinates::crs::Crs;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::table::cell::Cell;
use crate::input::table::context::FileContext;
use crate::input::table::headings::{ColumnId, Headings};
use crate::input::table::record::Record;

pub(super) const FORMAT: Format = Format {
    extensions: &["kmz"],
    recognises,
    searched_for: &[
        SearchedExtensions {
            rank: SearchRank::CommonLayer,
            extensions: &["kml"],
        },
        SearchedExtensions {
            rank: SearchRank::OtherLayer,
            extensions: &["kmz"],
        },
    ],
    open,
    files_behind: links::with_linked_files,
};

/// A failed download can leave a web page under the name of a KML file.
fn recognises(head: &[u8], extension: &str) -> bool {
    match xml::root_name(head).as_deref() {
        Some("kml") => true,
        Some("html") => false,
        _ => extension == "kml",
    }
}

/// The placemarks of a file, or of one of its folders with all the folders inside that.
struct KmlReader {
    headings: TiVec<ColumnId, String>,
    placemarks: Vec<Placemark>,
}

fn open(
    file: &DataFile<'_>,
    options: OpenOptions<'_>,
    location: &FileLocation,
    log: &mut Log,
) -> Result<Box<dyn RecordReader>, Fault> {
    let collection = Collection::read(&file.path)?;
    for address in &collection.broken_links {
        let address = quoted(address);
        let message = format!("it links to {address}, which is no local file and was not read");
        let fix = "Download what it links to, and name that file.";
        log.warn(WarningCode::IncompleteDownload, location, message, fix);
    }

    let mut placemarks = collection.placemarks;
    if let Some(folder) = file.layer {
        keep_folder(&mut placemarks, folder)?;
    }
    keep_geometry_types(&mut placemarks, options.geometry_types, location, log);
    note_folders(&placemarks, location, log);

    // What the file declares may be meant for its other folders.
    let uses_declared = file.layer.is_none() || placemarks.iter().all(Placemark::is_bare);
    let declared: &[String] = if uses_declared {
        &collection.declared_attributes
    } else {
        &[]
    };
    Ok(Box::new(KmlReader {
        headings: headings_of(&placemarks, declared),
        placemarks,
    }))
}

/// Keeps the placemarks that lie in a folder, however deep.
fn keep_folder(placemarks: &mut Vec<Placemark>, folder: &str) -> Result<(), Fault> {
    let all_folders = placemarks.iter().flat_map(|one| one.folders.iter());
    let names = distinct(all_folders.map(String::as_str));
    let chosen = names[choose_layer(&names, Some(folder))?].to_lowercase();

    placemarks.retain(|one| one.folders.iter().any(|name| name.to_lowercase() == chosen));
    Ok(())
}

/// A file from Google Earth mixes pins, paths and areas. If none is of the right kind, all are
/// kept, and reading them will say so.
fn keep_geometry_types(
    placemarks: &mut Vec<Placemark>,
    wanted: GeometryTypes,
    location: &FileLocation,
    log: &mut Log,
) {
    let is_wanted = |placemark: &Placemark| placemark.geometry_types().intersects(wanted);
    if !placemarks.iter().any(is_wanted) {
        return;
    }

    let count_before = placemarks.len();
    placemarks.retain(|one| is_wanted(one) || one.geometry_types() == GeometryTypes::NOTHING);
    if placemarks.len() < count_before {
        let others = count(count_before - placemarks.len(), "placemark");
        let note = format!("left out {others} with no {}", wanted.describe());
        log.note(location, note);
    }
}

/// Says so if the placemarks come from several folders.
fn note_folders(placemarks: &[Placemark], location: &FileLocation, log: &mut Log) {
    let innermost = placemarks.iter().filter_map(|one| one.folders.last());
    let folders = distinct(innermost.map(String::as_str));
    if folders.len() > 1 {
        let names = some_of(folders.into_iter().map(quoted), 12);
        let note = format!("all of these folders were read, and `layer` would choose one: {names}");
        log.note(location, note);
    }
}

/// A column for each attribute that any placemark has, or that is `declared`.
fn headings_of(placemarks: &[Placemark], declared: &[String]) -> TiVec<ColumnId, String> {
    let attributes = placemarks.iter().flat_map(|one| &one.attributes);
    let names = [NAME, DESCRIPTION]
        .into_iter()
        .chain(attributes.map(|attribute| attribute.name.as_str()))
        .chain(declared.iter().map(String::as_str));
    distinct(names).into_iter().map(String::from).collect()
}

/// The first of each name, regardless of case.
fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = FxHashSet::default();
    names
        .filter(|name| seen.insert(name.to_lowercase()))
        .collect()
}

impl RecordReader for KmlReader {
    fn headings(&self) -> &Headings {
        &self.headings
    }

    fn geometry_types(&self) -> GeometryTypes {
        GeometryTypes::ANY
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
        for (number, placemark) in (1..).zip(&self.placemarks) {
            let cell = |column: &Option<ColumnId>| {
                let value = column.and_then(|column| placemark.attribute(&self.headings[column]));
                value.map_or(Cell::Blank, Cell::text)
            };
            let cells: Vec<Cell<'_>> = columns.iter().map(cell).collect();
            let shape = || placemark.shape.clone()?.check_vertex_limit();

            if visit(&Record::new(number, &cells, &shape), log).is_break() {
                break;
            }
        }
        Ok(())
    }
}
