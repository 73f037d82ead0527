//! The GIS formats that GDAL reads: shapefiles, GeoPackages, GeoJSON, geodatabases and others.

mod attributes;
mod dataset;
mod download;
mod esri_json;
mod files;
mod reader;
mod shapefile;
mod vrt;

pub(crate) use dataset::open_raster;
pub(super) use files::files_behind;
pub(crate) use vrt::check_is_local;

use super::definition::{Format, SearchRank, SearchedExtensions, never_by_content};

/// It also takes any file that no other format does. The drivers are in [`dataset`].
pub(super) const FORMAT: Format = Format {
    extensions: &["shp", "dbf", "gdb"],
    recognises: never_by_content,
    searched_for: &[
        SearchedExtensions {
            rank: SearchRank::CommonLayer,
            extensions: &["shp", "gpkg", "geojson", "gdb", "fgb"],
        },
        SearchedExtensions {
            rank: SearchRank::OtherLayer,
            extensions: &["parquet", "geojsonl"],
        },
        SearchedExtensions {
            rank: SearchRank::LastResort,
            extensions: &["json", "dbf"],
        },
    ],
    open: reader::open,
    files_behind,
};
