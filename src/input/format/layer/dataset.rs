//! Opens a file with GDAL, and says in plain words why if it cannot be.

use std::path::{Path, PathBuf};

use gdal::errors::GdalError;
use gdal::{Dataset, DatasetOptions, GdalOpenFlags};

use super::shapefile::Shapefile;
use super::{download, vrt};
use crate::base::log::{Fault, FileLocation, Log};
use crate::input::format::bytes::{big_endian, contains_text};
use crate::input::format::faults::damaged;
use crate::input::format::unrecognised::unrecognised;
use crate::input::format::vsi;

pub(super) const SHAPEFILE_DRIVER: &str = "ESRI Shapefile";

/// The drivers that may open a layer. Not every GDAL has Parquet and Arrow.
const VECTOR_DRIVERS: &[&str] = &[
    SHAPEFILE_DRIVER,
    "GPKG",
    "GeoJSON",
    "GeoJSONSeq",
    "ESRIJSON",
    "OpenFileGDB",
    "FlatGeobuf",
    "Parquet",
    "Arrow",
    "OGR_VRT",
];

/// `kind` says whether vector data, a raster or either is wanted. With no `drivers`, all are tried.
pub(super) fn open_dataset(
    path: &Path,
    kind: GdalOpenFlags,
    drivers: Option<&[&str]>,
    driver_options: &[&str],
) -> Result<Dataset, Fault> {
    crate::input::gdal::start();
    let options = DatasetOptions {
        open_flags: kind | GdalOpenFlags::GDAL_OF_VERBOSE_ERROR,
        allowed_drivers: drivers,
        open_options: Some(driver_options),
        sibling_files: None,
    };
    Dataset::open_ex(path, options).map_err(|cause| match cause {
        GdalError::NullPointer { msg, .. } if msg.contains("not recognized") => unrecognised(path),
        GdalError::NullPointer { msg, .. } => damaged(msg),
        other => damaged(other),
    })
}

/// Opens a raster that has passed [`vrt::check_is_local`].
pub(crate) fn open_raster(path: &Path) -> Result<Dataset, Fault> {
    open_dataset(path, GdalOpenFlags::GDAL_OF_RASTER, None, &[])
}

/// GDAL decodes the text only if a .cpg says how, and the study does not. Otherwise it hands on
/// the bytes as they are.
pub(super) fn open_shapefile(
    shapefile: &Shapefile,
    is_encoding_named: bool,
) -> Result<Dataset, Fault> {
    let gdal_decodes = shapefile.has_code_page && !is_encoding_named;
    let options: &[&str] = if gdal_decodes { &[] } else { &["ENCODING="] };
    let kind = GdalOpenFlags::GDAL_OF_VECTOR;
    open_dataset(&shapefile.path, kind, Some(&[SHAPEFILE_DRIVER]), options)
}

/// Opens any vector data but a shapefile, once it is known to be local and whole.
pub(super) fn open_vector(
    path: &Path,
    location: &FileLocation,
    log: &mut Log,
) -> Result<Dataset, Fault> {
    let head = vsi::head(path);
    vrt::check_is_local(path)?;
    check_sqlite_length(path, &head)?;
    if is_json(&head) {
        download::warn_if_cut_short(path, location, log);
    }

    // GDAL recognises Esri JSON by itself only if its keys come in the usual order.
    let path = if is_esri_json(&head) {
        PathBuf::from(format!("ESRIJSON:{}", path.display()))
    } else {
        path.to_owned()
    };
    let kind = GdalOpenFlags::GDAL_OF_VECTOR;
    open_dataset(&path, kind, Some(VECTOR_DRIVERS), &["DATE_AS_STRING=YES"])
}

/// Whether a file starts like a JSON object, or like a sequence of them.
pub(super) fn is_json(head: &[u8]) -> bool {
    const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
    const RECORD_SEPARATOR: u8 = 0x1e;

    let text = head.strip_prefix(BYTE_ORDER_MARK).unwrap_or(head);
    let first = text.trim_ascii_start().first();
    matches!(first, Some(&(b'{' | RECORD_SEPARATOR)))
}

fn is_esri_json(head: &[u8]) -> bool {
    let has = |text: &str| contains_text(head, text);
    is_json(head)
        && (has("\"esriGeometry") || has("\"esriFieldType") || has("\"attributes\""))
        && !has("\"Feature")
}

/// SQLite records its number of pages, and would read what is left of a cut-off file without a
/// word.
fn check_sqlite_length(path: &Path, head: &[u8]) -> Result<(), Fault> {
    const HEADER_BYTES: usize = 100;
    if !head.starts_with(b"SQLite") || head.len() < HEADER_BYTES {
        return Ok(());
    }

    let page_bytes = match big_endian(&head[16..18]) {
        // The largest size does not fit in two bytes.
        1 => 65_536,
        bytes => bytes,
    };
    let change_counter = big_endian(&head[24..28]);
    let page_count = big_endian(&head[28..32]);
    let counted_at_change = big_endian(&head[92..96]);
    if counted_at_change != change_counter {
        return Ok(());
    }
    vsi::check_length(path, page_bytes * page_count)
}
