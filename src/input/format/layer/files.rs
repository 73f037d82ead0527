//! The files on disk that GDAL opens to read a layer or a raster.

use std::path::{Path, PathBuf};

use gdal::GdalOpenFlags;

use super::dataset::open_dataset;
use super::{shapefile, vrt};
use crate::input::files::{entries, extension};
use crate::input::format::json::is_json;
use crate::input::format::vsi;
use crate::input::gdal::take_string_list;

/// Some of them may not exist, and some may be listed twice.
pub(in crate::input::format) fn files_behind(path: &Path) -> Vec<PathBuf> {
    let Ok(datasets) = vrt::with_referenced_files(path) else {
        return vec![path.to_owned()];
    };
    let mut files = datasets.clone();
    for dataset in &datasets {
        files.extend(parts_of(dataset));
    }
    files
}

fn parts_of(dataset: &Path) -> Vec<PathBuf> {
    if dataset.is_dir() {
        // ArcGIS leaves lock files in a geodatabase that it only has open.
        let mut files = entries(dataset);
        files.retain(|file| extension(file) != "lock");
        return files;
    }
    if shapefile::is_shapefile(dataset) {
        return shapefile::find_parts(dataset);
    }
    // GDAL reads all of a JSON file to open it, and no JSON format has a second file.
    if is_json(&vsi::head(dataset)) || vrt::is_vrt(dataset) {
        return Vec::new();
    }

    let mut parts = parts_known_to_gdal(dataset);
    // SQLite opens this by itself. QGIS leaves an empty one beside a GeoPackage that it only has
    // open.
    let write_ahead_log = PathBuf::from(format!("{}-wal", dataset.display()));
    if write_ahead_log.metadata().is_ok_and(|file| file.len() > 0) {
        parts.push(write_ahead_log);
    }
    // GDAL 3.6 reads these with a CSV file behind a VRT, and does not list them.
    if extension(dataset) == "csv" {
        parts.push(dataset.with_extension("csvt"));
        parts.push(dataset.with_extension("prj"));
    }
    parts
}

fn parts_known_to_gdal(path: &Path) -> Vec<PathBuf> {
    let either = GdalOpenFlags::GDAL_OF_VECTOR | GdalOpenFlags::GDAL_OF_RASTER;
    let Ok(dataset) = open_dataset(path, either, None, &[]) else {
        return Vec::new();
    };
    // A world file and a .prj are opened only when they are needed.
    let _ = dataset.geo_transform();
    let _ = dataset.spatial_ref();

    // SAFETY: the list is ours and ends in null.
    let listed = unsafe { take_string_list(gdal_sys::GDALGetFileList(dataset.c_dataset())) };
    let mut parts: Vec<PathBuf> = listed.into_iter().map(PathBuf::from).collect();
    if dataset.raster_count() > 0 {
        parts.extend(world_files(path));
    }
    parts
}

/// Some drivers read a world file and do not list it, as GDAL 3.6's does for BMP. These are the
/// names that GDAL tries: `.bpw`, `.bmpw` and `.wld`, in either case.
fn world_files(raster: &Path) -> Vec<PathBuf> {
    let own = extension(raster);
    let mut extensions = vec![format!("{own}w"), "wld".to_owned()];
    if let (Some(first), Some(last)) = (own.chars().next(), own.chars().last()) {
        extensions.push(format!("{first}{last}w"));
    }

    let mut files = Vec::new();
    for extension in extensions {
        files.push(raster.with_extension(&extension));
        files.push(raster.with_extension(extension.to_uppercase()));
    }
    files
}
