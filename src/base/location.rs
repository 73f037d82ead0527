//! The file, row and column that a message is about.

use std::fmt::{self, Display};
use std::sync::Arc;

use serde::Serialize;

use super::format::quoted;

/// Where in the user's files something is written.
#[derive(Clone, Debug, Default, PartialEq, Hash, Serialize)]
pub(crate) struct FileLocation {
    #[serde(serialize_with = "as_text")]
    pub file: Arc<str>,
    /// In a TOML file, the line.
    pub row: Option<usize>,
    /// Such as `way/123`, in a file that has no rows that a user could look up.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub feature: Option<Box<str>>,
    /// In a TOML file, the key.
    pub column: Option<String>,
    /// That of the row, in a file whose rows have one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sub_segment: Option<Box<str>>,
}

fn as_text<S: serde::Serializer>(text: &Arc<str>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(text)
}

impl FileLocation {
    /// A file as a whole.
    pub(crate) fn file(name: &str) -> Self {
        Self {
            file: name.into(),
            ..Self::default()
        }
    }

    /// This location, narrowed to a row.
    pub(crate) fn row(&self, row: usize) -> Self {
        Self {
            row: Some(row),
            ..self.clone()
        }
    }

    /// This location, narrowed to a row that may have a name of its own.
    pub(crate) fn feature(&self, row: usize, name: Option<&str>) -> Self {
        Self {
            feature: name.map(Box::from),
            ..self.row(row)
        }
    }

    /// This location, narrowed to a column.
    pub(crate) fn column(&self, column: &str) -> Self {
        Self {
            column: Some(column.to_owned()),
            ..self.clone()
        }
    }

    pub(crate) fn whole_file(&self) -> Self {
        Self {
            file: self.file.clone(),
            ..Self::default()
        }
    }

    /// The row and the column, without the file: `row 7, "Speed"`. Empty for a whole file.
    pub(crate) fn within_file(&self) -> String {
        let noun = if self.file.ends_with(".toml") {
            "line"
        } else {
            "row"
        };
        let row = match &self.feature {
            Some(name) => Some(name.to_string()),
            None => self.row.map(|row| format!("{noun} {row}")),
        };
        let column = self.column.as_deref().map(quoted);
        let parts: Vec<String> = row.into_iter().chain(column).collect();
        parts.join(", ")
    }

    /// A message about this location, with the row's sub-segment unless it names that already.
    pub(crate) fn with_sub_segment(&self, message: &str) -> String {
        match self.sub_segment.as_deref().map(quoted) {
            Some(id) if !message.contains(&id) => format!("{message} (sub-segment {id})"),
            _ => message.to_owned(),
        }
    }
}

impl Display for FileLocation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let within = self.within_file();
        if within.is_empty() {
            write!(f, "{}", self.file)
        } else {
            write!(f, "{}, {within}", self.file)
        }
    }
}
