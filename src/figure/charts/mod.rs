//! The charts.

mod axes;
pub(crate) mod distance;
pub(crate) mod passby;
mod scenarios;
pub(crate) mod section;
pub(crate) mod sensitivity;
pub(crate) mod width;
pub(crate) mod width_profile;
