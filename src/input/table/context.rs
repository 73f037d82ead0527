//! What the rows of one file share.

use typed_index_collections::TiVec;

use super::cell::Cell;
use super::field::Field;
use super::headings::ColumnId;
use super::number::MarkEvidence;
use crate::base::log::FileLocation;
use crate::input::coordinates::crs::Crs;
use crate::study::settings::DecimalMark;

/// All that is needed to make sense of a row: which column gives which field, how numbers are
/// written, and what the coordinates mean.
pub(crate) struct FileContext<'a> {
    pub location: FileLocation,
    pub fields: &'a [Field],
    /// Every heading of the file.
    pub headings: TiVec<ColumnId, String>,
    /// The column of each of `fields`, where the file has one.
    pub columns: Vec<Option<ColumnId>>,
    pub mark_evidence: MarkEvidence,
    /// `None` if no geometry is wanted.
    pub crs: Option<Crs>,
}

impl FileContext<'_> {
    fn position_of(&self, field: &str) -> Option<usize> {
        self.fields.iter().position(|known| known.name == field)
    }

    /// The definition of the field with a name.
    pub(super) fn field(&self, name: &str) -> Option<&Field> {
        Some(&self.fields[self.position_of(name)?])
    }

    /// The cell of a field, among `cells` that are in the order of `fields`. It is blank if the
    /// input has no such field.
    pub(crate) fn cell<'c>(&self, cells: &'c [Cell<'c>], field: &str) -> &'c Cell<'c> {
        match self.position_of(field) {
            Some(position) => &cells[position],
            None => &Cell::Blank,
        }
    }

    /// The file's name for a field.
    pub(crate) fn heading(&self, field: &str) -> Option<&str> {
        let column = self.columns[self.position_of(field)?]?;
        Some(&self.headings[column])
    }

    /// Whether a column of the file gives a field.
    pub(crate) fn has(&self, field: &str) -> bool {
        self.heading(field).is_some()
    }

    /// The name of the field that a column gives.
    pub(crate) fn field_in(&self, column: ColumnId) -> Option<&str> {
        let position = self.columns.iter().position(|own| *own == Some(column))?;
        Some(&self.fields[position].name)
    }

    /// The headings that are no field's.
    pub(crate) fn unused_headings(&self) -> impl Iterator<Item = &str> {
        self.headings
            .iter_enumerated()
            .filter(|(column, _)| !self.columns.contains(&Some(*column)))
            .map(|(_, heading)| heading.as_str())
            .filter(|heading| !heading.is_empty())
    }

    /// The mark that numbers are read with. `None` if it could be either.
    pub(crate) fn decimal_mark(&self) -> Option<DecimalMark> {
        self.mark_evidence.mark()
    }
}
