//! Opens a file with GDAL, and says in plain words why if it cannot be.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use gdal::errors::GdalError;
use gdal::{Dataset, DatasetOptions, GdalOpenFlags};
use serde_json::Value;

use super::shapefile::Shapefile;
use super::{download, esri_json, vrt};
use crate::base::log::{Fault, FileLocation, Log};
use crate::input::format::bytes::{big_endian, contains_text};
use crate::input::format::faults::{damaged, refused};
use crate::input::format::json::{is_json, read_document};
use crate::input::format::unrecognised::{other_json, unrecognised};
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
        GdalError::NullPointer { msg, .. } => refused(&msg),
        other => refused(&other.to_string()),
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
    if !is_json(&head) {
        return open_with_vector_drivers(path);
    }
    download::warn_if_cut_short(path, location, log);

    let is_esri = is_esri_json(&head);
    let is_usual = if is_esri {
        esri_json::starts_complete(&head)
    } else {
        contains_text(&head, "\"Feature\"")
    };
    if !is_usual && let Some(document) = read_document(path) {
        open_unusual_json(path, document)
    } else if is_esri {
        // GDAL gives no reason for this format.
        open_esri_json(path).map_err(|fault| match read_document(path) {
            Some(_) => fault,
            None => damaged("it is not whole JSON"),
        })
    } else {
        open_with_vector_drivers(path)
    }
}

fn open_with_vector_drivers(path: &Path) -> Result<Dataset, Fault> {
    let kind = GdalOpenFlags::GDAL_OF_VECTOR;
    open_dataset(path, kind, Some(VECTOR_DRIVERS), &["DATE_AS_STRING=YES"])
}

/// GDAL recognises Esri JSON by itself only if its keys come in the usual order.
fn open_esri_json(path: &Path) -> Result<Dataset, Fault> {
    open_with_vector_drivers(&PathBuf::from(format!("ESRIJSON:{}", path.display())))
}

/// Opens JSON whose start does not show it to be GeoJSON, or Esri JSON with all its entries.
fn open_unusual_json(path: &Path, mut document: Value) -> Result<Dataset, Fault> {
    let Some(features) = document["features"].as_array() else {
        return open_with_vector_drivers(path).map_err(|_| unrecognised(path));
    };
    let any_has = |key: &str| features.iter().any(|feature| feature.get(key).is_some());
    let is_geojson = document["type"] == "FeatureCollection" || any_has("properties");
    let is_esri = !document["geometryType"].is_null()
        || (!any_has("properties") && any_has("attributes"))
        || (!is_geojson && !any_has("type"));

    if !features.is_empty()
        && !["geometry", "properties", "attributes"]
            .into_iter()
            .any(any_has)
    {
        return Err(other_json(
            "JSON whose \"features\" are plain records with no \"geometry\", and so not GeoJSON",
        ));
    }
    if !is_esri {
        return open_with_vector_drivers(path);
    }

    let missing = esri_json::missing_entries(&document, features)?;
    if missing.is_empty() {
        return open_esri_json(path);
    }
    for (key, value) in missing {
        document[key] = value;
    }
    let text = document.to_string();
    drop(document);
    open_esri_json_text(text)
}

/// GDAL reads all of it at once, so the copy in memory need not outlast the opening.
fn open_esri_json_text(text: String) -> Result<Dataset, Fault> {
    static COPIES: AtomicUsize = AtomicUsize::new(0);

    let number = COPIES.fetch_add(1, Ordering::Relaxed);
    let copy = PathBuf::from(format!("/vsimem/esri-{number}.json"));
    // The bytes are only lent, since GDAL cannot free what our allocator gave.
    let mut bytes = text.into_bytes();
    let _file = gdal::vsi::create_mem_file_from_ref(&copy, &mut bytes).map_err(damaged)?;
    open_esri_json(&copy)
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
