//! The cells of a sheet, whatever the workbook's format.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use calamine::{Data, Dimensions};

use crate::base::log::Fault;
use crate::input::format::faults::check_width;
use crate::input::format::tabular::line::Line;
use crate::input::table::cell::Cell;

/// Where a cell is, counted from 0. Addresses sort row by row.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct CellAddress {
    pub row: u32,
    pub column: u32,
}

/// From calamine's form.
impl From<(u32, u32)> for CellAddress {
    fn from((row, column): (u32, u32)) -> Self {
        Self { row, column }
    }
}

/// Cells that are shown as one. Its value is stored at the top left.
pub(super) struct MergedRange {
    pub top_left: CellAddress,
    pub bottom_right: CellAddress,
}

impl From<Dimensions> for MergedRange {
    fn from(range: Dimensions) -> Self {
        Self {
            top_left: range.start.into(),
            bottom_right: range.end.into(),
        }
    }
}

/// A sheet that has been read.
#[derive(Default)]
pub(super) struct Sheet {
    /// Those that are not blank.
    pub cells: BTreeMap<CellAddress, Cell<'static>>,
    pub hidden_rows: BTreeSet<u32>,
    pub merged_ranges: Vec<MergedRange>,
}

impl Sheet {
    /// A blank leaves the cell as it is.
    pub(super) fn set(&mut self, address: CellAddress, cell: Cell<'static>) {
        if cell != Cell::Blank {
            self.cells.insert(address, cell);
        }
    }

    /// A line for each row that has anything in it.
    pub(super) fn into_lines(mut self) -> Result<Vec<Line>, Fault> {
        self.spread_merged_cells();
        let rows_merged_across: BTreeSet<u32> = self
            .merged_ranges
            .iter()
            .filter(|range| range.bottom_right.column > range.top_left.column)
            .map(|range| range.top_left.row)
            .collect();

        let mut rows: BTreeMap<u32, Vec<Cell<'static>>> = BTreeMap::new();
        for (CellAddress { row, column }, cell) in self.cells {
            check_width(column as usize + 1)?;
            let cells = rows.entry(row).or_default();
            cells.resize(column as usize, Cell::Blank);
            cells.push(cell);
        }

        let mut lines = Vec::with_capacity(rows.len());
        for (row, cells) in rows {
            let text_of = |cell: &Cell<'_>| cell.as_text().unwrap_or_default().into_owned();
            lines.push(Line {
                number: row as usize + 1,
                texts: cells.iter().map(text_of).collect(),
                typed_cells: cells.into(),
                is_hidden: self.hidden_rows.contains(&row),
                is_merged_across: rows_merged_across.contains(&row),
            });
        }
        Ok(lines)
    }

    /// A cell that is merged downwards holds for each row that has anything else in it.
    fn spread_merged_cells(&mut self) {
        let filled_rows: BTreeSet<u32> = self.cells.keys().map(|address| address.row).collect();
        for range in &self.merged_ranges {
            let top = range.top_left;
            if range.bottom_right.row > top.row
                && let Some(value) = self.cells.get(&top).cloned()
            {
                for &row in filled_rows.range(top.row..=range.bottom_right.row) {
                    self.cells.insert(CellAddress { row, ..top }, value.clone());
                }
            }
        }
    }
}

/// A script can save a formula without its value, which must not pass for a blank or a zero.
pub(super) const UNSAVED_FORMULA: Cell<'static> =
    Cell::Error(Cow::Borrowed("a formula with no saved value"));

/// A spreadsheet shows 15 digits, which hides the error in a sum such as 0.1 + 0.2.
fn as_shown(number: f64) -> f64 {
    format!("{number:.14e}").parse().unwrap_or(number)
}

pub(super) fn number_cell(value: f64) -> Cell<'static> {
    Cell::Number(as_shown(value))
}

/// A cell that shows 20% stores 0.2.
pub(super) fn percent_cell(share: f64) -> Cell<'static> {
    Cell::Percent(as_shown(100.0 * share))
}

/// `is_percent` says whether the cell's format shows a percentage.
pub(super) fn cell_from_calamine(data: Data, is_percent: bool) -> Cell<'static> {
    match data {
        Data::Empty => Cell::Blank,
        Data::Float(share) if is_percent => percent_cell(share),
        Data::Int(share) if is_percent => percent_cell(share as f64),
        Data::Float(value) => number_cell(value),
        Data::Int(whole) => Cell::Whole(whole),
        Data::DateTime(date) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            Cell::Date(format!("{year:04}-{month:02}-{day:02}").into())
        }
        Data::DateTimeIso(text) | Data::DurationIso(text) => Cell::Date(text.into()),
        Data::Error(error) => Cell::Error(error.to_string().into()),
        Data::String(text) => Cell::text(&text).into_owned(),
        Data::Bool(truth) => Cell::Text(truth.to_string().into()),
    }
}

/// Whether a number format such as `0.0%;(0.0%)` shows a hundred times the value. A quoted or
/// escaped sign does not.
pub(super) fn is_percent_format(code: &str) -> bool {
    let mut characters = code.chars();
    while let Some(character) = characters.next() {
        let _skipped = match character {
            '%' => return true,
            '"' => characters.find(|c| *c == '"'),
            '[' => characters.find(|c| *c == ']'),
            '\\' | '_' | '*' => characters.next(),
            _ => None,
        };
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_bare_percent_sign_scales_the_value() {
        assert!(
            ["0%", "0.0%;[Red]-0.0%", "0%_)", "0.0\\ %"]
                .into_iter()
                .all(is_percent_format)
        );
        assert!(
            !["0\\%", "0\"%\"", "0_%", "General"]
                .into_iter()
                .any(is_percent_format)
        );
    }
}
