//! Cells that mean "as above": ditto marks, and in some fields blanks.

use super::line::Line;
use crate::base::format::quoted;
use crate::base::log::{Log, WarningCode};
use crate::input::table::cell::Cell;
use crate::input::table::context::FileContext;
use crate::input::table::headings::ColumnId;

const DITTO_MARKS: [&str; 4] = ["\"", "″", "〃", "ditto"];

/// Carries values down from row to row.
pub(super) struct FillDown<'a> {
    file: &'a FileContext<'a>,
    /// The column of each cell of a row: those of the fields, and then those of the filter.
    columns: &'a [Option<ColumnId>],
    /// For each field, the last value that a blank or a ditto mark may stand for.
    above: Vec<Cell<'static>>,
}

impl<'a> FillDown<'a> {
    pub(super) fn new(file: &'a FileContext<'a>, columns: &'a [Option<ColumnId>]) -> Self {
        Self {
            file,
            columns,
            above: vec![Cell::Blank; file.fields.len()],
        }
    }

    /// Nothing is carried past a section heading.
    pub(super) fn reset(&mut self) {
        self.above.fill(Cell::Blank);
    }

    /// Puts the value from above into each cell that stands for it.
    pub(super) fn fill(&mut self, cells: &mut [Cell<'_>]) {
        let fields = self.file.fields;
        // A table whose first field fills down may have ditto marks among its numbers too.
        let numbers_take_ditto = fields.first().is_some_and(|first| first.fills_down);

        for (i, field) in fields.iter().enumerate() {
            let takes_ditto = field.fills_down || (numbers_take_ditto && field.units.is_some());
            if !takes_ditto {
                continue;
            }

            let means_above = is_ditto(&cells[i]) || (field.fills_down && cells[i] == Cell::Blank);
            if !means_above {
                self.above[i] = cells[i].clone().into_owned();
            } else if self.above[i] != Cell::Blank {
                // The filter may read the same column.
                for (cell, column) in cells.iter_mut().zip(self.columns) {
                    if *column == self.columns[i] {
                        *cell = self.above[i].clone();
                    }
                }
            }
        }
    }

    /// A required value that was taken from above may just as well have been forgotten. `cells`
    /// are those of `line`, once filled.
    pub(super) fn warn_of_filled_blanks(&self, line: &Line, cells: &[Cell<'_>], log: &mut Log) {
        for (i, field) in self.file.fields.iter().enumerate() {
            if field.required
                && field.fills_down
                && let Some(column) = self.columns[i]
                && let Some(value) = cells[i].as_text()
                && line.cell(column) == Cell::Blank
            {
                let row = self.file.location.row(line.number);
                let location = row.column(&self.file.headings[column]);
                let message = format!(
                    "the cell is blank, and was read as {} like the one above",
                    quoted(&value)
                );
                log.warn(WarningCode::AssumedValue, &location, message, "Fill it in.");
            }
        }
    }
}

fn is_ditto(cell: &Cell<'_>) -> bool {
    cell.as_text()
        .is_some_and(|text| DITTO_MARKS.contains(&&*text.to_lowercase()))
}
