//! Estimates that need no map.

pub(crate) mod sheet;
pub(crate) mod strip;
pub(crate) mod yard;
