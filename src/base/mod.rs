//! What every other module shares: errors, findings, vocabularies and limits.

pub(crate) mod error;
pub(crate) mod format;
pub(crate) mod limits;
pub(crate) mod log;
pub(crate) mod words;
