//! The study file, and the typed form of everything that it points to.

mod baseline_values;
pub(crate) mod cases;
pub(crate) mod ids;
pub(crate) mod inputs;
mod keys;
mod parse;
pub(crate) mod settings;
pub(crate) mod yard_file;

pub(crate) use parse::{Overrides, load};
