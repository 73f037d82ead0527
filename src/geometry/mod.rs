//! Plain geometry in the study's plane, whose unit is the foot. Nothing here knows of sound or
//! files.
//!
//! A *share* is a position along an [`Edge`]: 0 at its start and 1 at its end.

pub(crate) mod area;
pub(crate) mod bounds;
pub(crate) mod buffer;
pub(crate) mod closing;
pub(crate) mod edge;
pub(crate) mod frontage;
pub(crate) mod gaps;
pub(crate) mod ground;
pub(crate) mod mosaic;
pub(crate) mod overlap;
pub(crate) mod polyline;
mod simplify;
pub(crate) mod terrain;
pub(crate) mod trace;
mod vector;

pub(crate) use edge::{Edge, edges, edges_or_dot};
pub(crate) use simplify::simplified;
pub(crate) use vector::{Point, cross, curve_position, dot, left, length, mix, point, unit};
