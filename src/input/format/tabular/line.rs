//! One line of a text file, or one row of a sheet, before it is known what it is.

use typed_index_collections::TiVec;

use crate::input::table::cell::Cell;
use crate::input::table::headings::ColumnId;
use crate::input::table::number::{evident_mark, parse_number};
use crate::input::table::text::tidy;
use crate::study::settings::DecimalMark;

/// A title, headings, a row of data or a note.
#[derive(Clone, Debug, Default)]
pub(crate) struct Line {
    /// As an editor or a spreadsheet shows it.
    pub number: usize,
    /// Each cell as it is shown.
    pub texts: csv::StringRecord,
    /// Each cell as a workbook stores it. Empty in a text file.
    pub typed_cells: TiVec<ColumnId, Cell<'static>>,
    pub is_hidden: bool,
    /// Whether it has a cell that is merged across columns.
    pub is_merged_across: bool,
}

impl Line {
    /// How many cells it has, the empty ones included.
    pub(super) fn width(&self) -> usize {
        self.texts.len()
    }

    /// Empty past the end of the line.
    pub(super) fn text(&self, column: ColumnId) -> &str {
        self.texts.get(column.index()).unwrap_or_default()
    }

    pub(super) fn cell(&self, column: ColumnId) -> Cell<'_> {
        match self.typed_cells.get(column) {
            Some(Cell::Text(_)) | None => Cell::text_or_error(self.text(column)),
            Some(other) => other.clone(),
        }
    }

    /// The columns that have something in them.
    pub(super) fn filled_columns(&self) -> impl Iterator<Item = ColumnId> {
        let columns = (0..self.width()).map(ColumnId::new);
        columns.filter(|column| !tidy(self.text(*column)).is_empty())
    }

    pub(super) fn first_filled_column(&self) -> Option<ColumnId> {
        self.filled_columns().next()
    }

    pub(super) fn is_blank(&self) -> bool {
        self.first_filled_column().is_none()
    }

    pub(super) fn has_number(&self) -> bool {
        self.texts.iter().any(is_number)
    }

    /// The decimal marks that its cells in some columns can only have been written with.
    pub(super) fn evident_marks(&self, columns: &[ColumnId]) -> impl Iterator<Item = DecimalMark> {
        columns
            .iter()
            .filter_map(|column| match self.cell(*column) {
                Cell::Text(text) => evident_mark(&text),
                _ => None,
            })
    }
}

/// Whether text is a number or a milepost, and so is neither a heading nor a note.
pub(super) fn is_number(text: &str) -> bool {
    parse_number(&tidy(text), &["mp"], Some(DecimalMark::Point)).is_ok()
}
