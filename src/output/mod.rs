//! Writes results to files, and reads them back to compare two runs.

pub(crate) mod csv;
pub(crate) mod difference;
pub(crate) mod folder;
pub(crate) mod gpkg;
pub(crate) mod qgis;
pub(crate) mod raster;
pub(crate) mod retention;
pub(crate) mod text;
pub(crate) mod web_map;
pub(crate) mod workbook;
