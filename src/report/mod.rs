//! The results as layers, tables and words, before any file format.

mod block;
pub(crate) mod columns;
pub(crate) mod document;
pub(crate) mod layers;
pub(crate) mod method;
pub(crate) mod palette;
pub(crate) mod passage;
mod prose;
pub(crate) mod record;
mod results;
mod scope;
pub(crate) mod sensitivity;
pub(crate) mod summary;
pub(crate) mod table;
pub(crate) mod tables;
mod thresholds;
pub(crate) mod validation;
pub(crate) mod vibration;

pub(crate) use results::Results;
