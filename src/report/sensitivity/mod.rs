//! How far the results move with the method and the assumptions: as tables, sentences and JSON.

mod cases;
mod findings;
mod json;
mod tables;

pub(crate) use cases::{CaseResult, RefusedCase, Sensitivity};
