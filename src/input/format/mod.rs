//! File formats, each brought to the same rows of cells.
//!
//! To add a format, implement [`Source`] in a file of its own, and name it in [`Format`] and [`open`].
//! A format that GDAL reads needs only its driver's name in `layer.rs`.

mod archive;
mod delimited;
mod download;
pub(crate) mod gdal;
mod header;
mod kml;
mod layer;
mod opened;
pub(crate) mod osm;
mod shapefile;
mod table;
mod unreadable;
mod vrt;
mod vsi;
mod workbook;
mod xml;

use std::ops::ControlFlow;
use std::path::Path;

use encoding_rs::Encoding;
pub(crate) use opened::{files_behind, files_behind_raster};
pub(crate) use vrt::check_is_local;

use crate::base::format::{grouped, quoted};
use crate::base::limits;
use crate::base::log::{Fault, FileLocation, Log, fault};
use crate::input::coordinates::crs::Crs;
use crate::input::coordinates::shape::{GeometryTypes, Shape};
use crate::input::files::extension;
use crate::input::table::cell::{Cell, MarkEvidence};
use crate::input::table::columns::Schema;
use crate::input::table::row::Origin;
use crate::study::settings::InputSettings;

/// One row or feature, as its file has it.
pub(crate) struct Record<'a> {
    /// As an editor, a spreadsheet or an attribute table shows it. A filter does not change it.
    pub number: usize,
    /// The FID that GDAL and QGIS would give it.
    pub feature_id: i64,
    /// One for each column that was asked for.
    pub cells: &'a [Cell<'a>],
    /// In the file's coordinates. It is made only if it is asked for.
    pub shape: &'a dyn Fn() -> Result<Shape, Fault>,
    pub defect: Option<Defect>,
}

impl<'a> Record<'a> {
    pub(crate) fn new(
        number: usize,
        cells: &'a [Cell<'a>],
        shape: &'a dyn Fn() -> Result<Shape, Fault>,
    ) -> Self {
        Self {
            number,
            feature_id: number as i64,
            cells,
            shape,
            defect: None,
        }
    }
}

/// What a format knows to be wrong with a row. Whether it matters depends on where the row lies.
pub(crate) enum Defect {
    /// A spreadsheet does not show it.
    Hidden,
    /// Its cells cannot be matched to the headings.
    Misaligned(Fault),
    /// It starts with a word such as "Total".
    Total,
    /// The file lacks part of its geometry.
    Incomplete,
}

pub(crate) type Visitor<'a> = dyn FnMut(&Record<'_>, &mut Log) -> ControlFlow<()> + 'a;

/// An open table or layer.
pub(crate) trait Source {
    fn headings(&self) -> &[String];

    /// The kinds of geometry that it may hold. A plain table holds none.
    fn geometry(&self) -> GeometryTypes;

    /// `None` if the file does not say.
    fn crs(&self) -> Option<Result<Crs, Fault>>;

    /// Calls `each` with every row in turn, and the cells of `columns` in it.
    fn read(
        self: Box<Self>,
        origin: &Origin<'_>,
        columns: &[Option<usize>],
        log: &mut Log,
        each: &mut Visitor<'_>,
    ) -> Result<(), Fault>;

    /// The row that has the headings, if they stand in one.
    fn header_row(&self) -> Option<usize> {
        None
    }

    /// What the file calls its feature IDs.
    fn id_name(&self) -> Option<&str> {
        None
    }

    /// How the numbers that are written as text in some columns show their decimal mark.
    fn decimal_mark(&self, _columns: &[usize]) -> MarkEvidence {
        MarkEvidence::PointByCustom
    }
}

/// What an input is about. It says which features to take from a file that holds a whole map.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Subject {
    Track,
    Crossings,
    Buildings,
    Anything,
}

/// What is wanted from a file.
#[derive(Clone, Copy)]
pub(crate) struct Wanted<'a> {
    pub input: &'a InputSettings,
    pub takes: GeometryTypes,
    pub subject: Subject,
    /// The fields by which the headings of a table are found.
    pub schema: &'a Schema<'a>,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Delimited,
    Workbook,
    Kml,
    OpenStreetMap,
    /// Whatever else GDAL may read.
    Layer,
}

impl Format {
    /// By its extension, or else by how it starts: a download from Overpass has no extension.
    fn of(path: &Path) -> Self {
        match &*extension(path) {
            "csv" | "tsv" | "txt" | "psv" => Self::Delimited,
            "xlsx" | "xlsm" | "xls" | "ods" => Self::Workbook,
            "kmz" => Self::Kml,
            "shp" | "dbf" | "gdb" => Self::Layer,
            ending => match xml::root_name(&vsi::head(path)).as_deref() {
                Some("kml") => Self::Kml,
                Some("osm") => Self::OpenStreetMap,
                _ if osm::is_pbf(&vsi::head(path)) => Self::OpenStreetMap,
                Some("html") => Self::Layer,
                _ if ending == "kml" => Self::Kml,
                _ => Self::Layer,
            },
        }
    }
}

/// Opens the file or folder that a study names. `file` is its name there.
pub(crate) fn open(
    path: &Path,
    wanted: Wanted<'_>,
    file: &FileLocation,
    log: &mut Log,
) -> Result<Box<dyn Source>, Fault> {
    gdal::start();
    let dataset = archive::find(path, wanted.input.layer.as_deref())?;
    let source: Box<dyn Source> = match Format::of(&dataset.path) {
        Format::Delimited => Box::new(table::Table::delimited(&dataset.path, wanted)?),
        Format::Workbook => Box::new(table::Table::workbook(
            &dataset.path,
            dataset.layer,
            wanted,
        )?),
        Format::Kml => Box::new(kml::Kml::open(
            &dataset.path,
            dataset.layer,
            wanted.takes,
            file,
            log,
        )?),
        Format::OpenStreetMap => Box::new(osm::Map::open(
            &dataset.path,
            dataset.layer,
            wanted,
            file,
            log,
        )?),
        Format::Layer => Box::new(layer::Layer::open(&dataset, wanted, file, log)?),
    };
    check_width(source.headings().len())?;
    Ok(source)
}

fn check_width(columns: usize) -> Result<(), Fault> {
    if columns <= limits::COLUMNS {
        return Ok(());
    }
    let message = format!(
        "there are over {} columns",
        grouped(limits::COLUMNS as f64, 0)
    );
    Err(fault(
        message,
        "Keep only those that the study needs, and delete any cells to the right of the table.",
    ))
}

fn encoding(label: Option<&str>) -> Result<Option<&'static Encoding>, Fault> {
    let known = |label: &str| {
        let fix = "Use a name such as \"utf-8\", \"utf-16\" or \"windows-1252\".";
        Encoding::for_label(label.trim().as_bytes())
            .ok_or_else(|| fault(format!("{} is not an encoding", quoted(label)), fix))
    };
    label.map(known).transpose()
}

/// Text in the encoding that the study names; else UTF-8 if it is valid as such; else Windows-1252.
fn decode<'a>(bytes: &'a [u8], encoding: Option<&'static Encoding>) -> std::borrow::Cow<'a, str> {
    match (encoding, str::from_utf8(bytes)) {
        (None, Ok(text)) => text.into(),
        _ => {
            encoding
                .unwrap_or(encoding_rs::WINDOWS_1252)
                .decode_without_bom_handling(bytes)
                .0
        }
    }
}
