//! The names of a file's columns.

use typed_index_collections::TiSlice;

use crate::base::id::id_types;
use crate::base::words::alike;

id_types! {
    /// A column of one file, from the left.
    ColumnId,
}

/// The heading of each column of a file. A column without one has an empty string.
pub(crate) type Headings = TiSlice<ColumnId, String>;

/// The length to which a shapefile cuts the name of a field, in characters.
pub(crate) const DBF_NAME_LENGTH: usize = 10;

/// A name as a shapefile would have it.
pub(super) fn truncate_to_dbf(name: &str) -> String {
    name.chars().take(DBF_NAME_LENGTH).collect()
}

/// The column that a study means by a name: as written, else in any case, else as our own fields
/// are matched, else as a shapefile cuts it.
pub(super) fn column_named(name: &str, headings: &Headings) -> Option<ColumnId> {
    let first_where = |matches: &dyn Fn(&str) -> bool| {
        headings.position(|heading| !heading.is_empty() && matches(heading))
    };
    let lowercase = name.to_lowercase();
    let truncated = truncate_to_dbf(name).to_lowercase();

    first_where(&|heading| heading == name)
        .or_else(|| first_where(&|heading| heading.to_lowercase() == lowercase))
        .or_else(|| first_where(&|heading| alike(heading, name)))
        .or_else(|| first_where(&|heading| heading.to_lowercase() == truncated))
}
