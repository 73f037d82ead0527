//! The charts.

pub(crate) mod distance;
mod passby;
pub(crate) mod width;

pub(crate) use passby::{Moment, save_passby};
