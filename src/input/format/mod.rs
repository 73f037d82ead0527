//! File formats, each brought to the same records of cells.
//!
//! To add a format, write a file that implements [`RecordReader`] and describes itself in a
//! [`Format`], and add that to [`FORMATS`]. A format that GDAL reads needs only its driver's name
//! and its extension, in `layer/`.

// The formats.
mod delimited;
mod kml;
mod layer;
mod osm;
mod workbook;

// What they are made with.
mod archive;
mod bytes;
mod definition;
mod encoding;
mod faults;
mod json;
mod layer_name;
mod record_reader;
mod tabular;
mod unrecognised;
mod vsi;
mod xml;

use std::path::{Path, PathBuf};

use definition::Format;
pub(crate) use layer::{check_is_local, open_raster};
pub(crate) use record_reader::{OpenOptions, RecordReader, Theme};

use crate::base::log::{Fault, FileLocation, Log};
use crate::input::files::extension;
use crate::input::gdal;

/// Every format. Where a file's extension does not settle it, they are asked in this order.
const FORMATS: &[Format] = &[
    delimited::FORMAT,
    workbook::FORMAT,
    osm::FORMAT,
    kml::FORMAT,
    layer::FORMAT,
];

/// By its extension, or else by how it starts: a download from Overpass has no extension.
fn detect_format(path: &Path) -> &'static Format {
    let extension = extension(path);
    let has_extension = |format: &&Format| format.extensions.contains(&extension.as_str());
    if let Some(format) = FORMATS.iter().find(has_extension) {
        return format;
    }

    let head = vsi::head(path);
    FORMATS
        .iter()
        .find(|format| (format.recognises)(&head, &extension))
        // GDAL may read it. If not, the fault says what the file is.
        .unwrap_or(&layer::FORMAT)
}

/// Opens the file or folder that a study names. `location` is its name there.
pub(crate) fn open(
    path: &Path,
    options: OpenOptions<'_>,
    location: &FileLocation,
    log: &mut Log,
) -> Result<Box<dyn RecordReader>, Fault> {
    gdal::start();
    let file = archive::find_data_file(path, options.input.layer.as_deref(), FORMATS)?;
    let format = detect_format(&file.path);

    let reader = (format.open)(&file, options, location, log).map_err(|fault| {
        if faults::is_damage(&fault) && vsi::is_in_archive(&file.path) {
            unrecognised::identify_closed_zip(&file.on_disk).unwrap_or(fault)
        } else {
            fault
        }
    })?;
    faults::check_width(reader.headings().len())?;
    Ok(reader)
}

/// The files on disk that reading a table or a layer opens, in order. What cannot be opened gives
/// only itself, and is reported when it is read.
pub(crate) fn files_behind(path: &Path, layer: Option<&str>) -> Vec<PathBuf> {
    gdal::start();
    let files = match archive::find_data_file(path, layer, FORMATS) {
        Ok(file) if vsi::is_in_archive(&file.path) => vec![file.on_disk],
        Ok(file) => (detect_format(&file.path).files_behind)(&file.path),
        Err(_) => vec![path.to_owned()],
    };
    existing_in_order(files)
}

/// The files on disk that reading a raster opens, in order.
pub(crate) fn files_behind_raster(path: &Path) -> Vec<PathBuf> {
    gdal::start();
    existing_in_order(layer::files_behind(path))
}

fn existing_in_order(mut files: Vec<PathBuf>) -> Vec<PathBuf> {
    files.retain(|file| file.is_file());
    files.sort();
    files.dedup();
    files
}
