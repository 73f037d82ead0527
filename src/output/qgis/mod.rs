//! The QGIS project, and the default styles in the GeoPackage.

mod format;
mod layer_tree;
mod project;
mod raster_style;
mod rules;
mod styles;
mod symbols;
mod vibration;

pub(crate) use project::write;
pub(crate) use styles::default_style;
