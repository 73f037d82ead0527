//! Coordinate systems, and the way from a file's geometry to the plane that a study is worked in.
//!
//! - [`crs`] and [`registered`]: a coordinate reference system, and its codes.
//! - [`proj`], [`datum`] and [`transform`]: from one system to another. Each builds on the last.
//! - [`plane`], [`frame`] and [`projection`]: the systems of a study and of its results.
//! - [`shape`]: the geometry of one feature. [`ogr`] makes it from GDAL's, [`repair`] makes it
//!   valid, and [`densify`] reprojects its lines.
//! - [`corridor`]: the land near the track, outside which nothing is read.

pub(crate) mod corridor;
pub(crate) mod crs;
pub(crate) mod datum;
mod densify;
pub(crate) mod frame;
mod ogr;
pub(crate) mod plane;
mod proj;
pub(crate) mod projection;
pub(crate) mod registered;
mod repair;
pub(crate) mod shape;
pub(crate) mod transform;
