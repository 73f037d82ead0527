//! The maps.

pub(crate) mod frames;
mod ground;
mod labels;
pub(crate) mod overview;
mod railroad;
pub(crate) mod sheet;
mod view;
