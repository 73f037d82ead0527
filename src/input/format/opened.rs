//! The files on disk that reading an input opens. Each format is asked, and GDAL is asked about its own.

use std::ffi::CStr;
use std::path::{Path, PathBuf};

use gdal::GdalOpenFlags;

use super::{Format, archive, kml, layer, shapefile, vrt, vsi};
use crate::input::files::{entries, extension};

/// Of a table or a layer. What cannot be opened gives only itself, and is reported when it is read.
pub(crate) fn files_behind(path: &Path, layer: Option<&str>) -> Vec<PathBuf> {
    super::gdal::start();
    let Ok(dataset) = archive::find(path, layer) else {
        return existing(vec![path.to_owned()]);
    };
    existing(match Format::of(&dataset.path) {
        _ if vsi::is_in_archive(&dataset.path) => vec![dataset.on_disk],
        Format::Delimited | Format::Workbook | Format::OpenStreetMap => vec![dataset.path],
        Format::Kml => kml::linked_files(&dataset.path),
        Format::Layer => through_gdal(&dataset.path),
    })
}

pub(crate) fn files_behind_raster(path: &Path) -> Vec<PathBuf> {
    super::gdal::start();
    existing(through_gdal(path))
}

fn existing(mut files: Vec<PathBuf>) -> Vec<PathBuf> {
    files.retain(|file| file.is_file());
    files.sort();
    files.dedup();
    files
}

fn through_gdal(path: &Path) -> Vec<PathBuf> {
    let Ok(datasets) = vrt::with_sources(path) else {
        return vec![path.to_owned()];
    };
    let parts: Vec<PathBuf> = datasets
        .iter()
        .flat_map(|dataset| parts_of(dataset))
        .collect();
    [datasets, parts].concat()
}

fn parts_of(dataset: &Path) -> Vec<PathBuf> {
    if dataset.is_dir() {
        // ArcGIS leaves lock files in a geodatabase that it only has open.
        return entries(dataset)
            .into_iter()
            .filter(|file| extension(file) != "lock")
            .collect();
    }
    if shapefile::is_shapefile(dataset) {
        return shapefile::parts(dataset).into_iter().flatten().collect();
    }
    // GDAL reads all of a JSON file to open it, and no JSON format has a second file.
    if layer::is_json(&vsi::head(dataset)) || vrt::is_vrt(dataset) {
        return Vec::new();
    }
    let mut parts = listed_by_gdal(dataset);
    // SQLite opens this by itself. QGIS leaves an empty one beside a GeoPackage that it only has open.
    let write_ahead_log = PathBuf::from(format!("{}-wal", dataset.display()));
    if write_ahead_log
        .metadata()
        .is_ok_and(|found| found.len() > 0)
    {
        parts.push(write_ahead_log);
    }
    // GDAL 3.6 reads these with a CSV file behind a VRT, and does not list them.
    if extension(dataset) == "csv" {
        parts.extend(["csvt", "prj"].map(|ending| dataset.with_extension(ending)));
    }
    parts
}

fn listed_by_gdal(path: &Path) -> Vec<PathBuf> {
    let either = GdalOpenFlags::GDAL_OF_VECTOR | GdalOpenFlags::GDAL_OF_RASTER;
    let Ok(dataset) = super::gdal::open(path, either, None, &[]) else {
        return Vec::new();
    };
    // A world file and a .prj are opened only when they are needed.
    let _ = (dataset.geo_transform(), dataset.spatial_ref());
    // SAFETY: the list is ours and ends in null. Its names are copied before it is freed.
    unsafe {
        let list = gdal_sys::GDALGetFileList(dataset.c_dataset());
        let name = |i| {
            CStr::from_ptr(*list.offset(i as isize))
                .to_string_lossy()
                .into_owned()
        };
        let files = (0..gdal_sys::CSLCount(list))
            .map(name)
            .map(PathBuf::from)
            .collect();
        gdal_sys::CSLDestroy(list);
        files
    }
}
