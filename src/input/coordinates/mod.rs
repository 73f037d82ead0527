//! Coordinate systems, and the way from a file's geometry to the plane in which a study is worked out.

pub(crate) mod corridor;
pub(crate) mod crs;
pub(crate) mod datum;
pub(crate) mod densify;
pub(crate) mod plane;
pub(crate) mod proj;
pub(crate) mod shape;
pub(crate) mod transform;
