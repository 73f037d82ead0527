//! What the user adds to the text of the appendix.

use serde::Serialize;

/// The `[appendix]` section.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct AppendixSettings {
    pub docket: Option<String>,
    pub authors: Vec<String>,
}
