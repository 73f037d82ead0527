//! What came of reading an input, beside its rows.

use crate::base::log::FileLocation;
use crate::input::table::context::FileContext;

/// How many rows an input had, and which columns.
#[derive(Debug, Default)]
pub(crate) struct ReadSummary {
    /// All rows that pass the `where` filter, the far ones included.
    pub rows: usize,
    pub far_rows: usize,
    /// One for each file that could be read to its end.
    pub files: Vec<FileColumns>,
}

/// Which columns of a file were used.
#[derive(Debug)]
pub(crate) struct FileColumns {
    pub location: FileLocation,
    /// The fields that it has a column for.
    pub fields: Vec<String>,
    /// Its headings that are no field's.
    pub unused_headings: Vec<String>,
}

impl FileColumns {
    pub(super) fn new(file: &FileContext<'_>) -> Self {
        let found = file.fields.iter().filter(|field| file.has(&field.name));
        Self {
            location: file.location.clone(),
            fields: found.map(|field| field.name.to_string()).collect(),
            unused_headings: file.unused_headings().map(String::from).collect(),
        }
    }

    pub(crate) fn has(&self, field: &str) -> bool {
        self.fields.iter().any(|found| found == field)
    }
}
