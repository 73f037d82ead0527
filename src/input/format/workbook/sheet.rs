//! The cells of a sheet, whatever the workbook's format.

use std::collections::{BTreeMap, BTreeSet};

use calamine::{Data, Dimensions};

use crate::base::log::Fault;
use crate::input::format::check_width;
use crate::input::format::table::Line;
use crate::input::table::cell::Cell;

/// A row and a column, from 0.
pub(super) type Position = (u32, u32);

#[derive(Default)]
pub(super) struct Sheet {
    pub cells: BTreeMap<Position, Cell<'static>>,
    pub hidden_rows: BTreeSet<u32>,
    pub merges: Vec<Dimensions>,
}

/// A script can save a formula without its value, which must not pass for a blank or a zero.
pub(super) const UNSAVED: Cell<'static> =
    Cell::Error(std::borrow::Cow::Borrowed("a formula with no saved value"));

/// A spreadsheet shows 15 digits, which hides the error in a sum such as 0.1 + 0.2.
fn as_shown(number: f64) -> f64 {
    format!("{number:.14e}").parse().unwrap_or(number)
}

pub(super) fn number(value: f64) -> Cell<'static> {
    Cell::Number(as_shown(value))
}

/// A cell that shows 20% stores 0.2.
pub(super) fn percent(share: f64) -> Cell<'static> {
    Cell::Percent(as_shown(100.0 * share))
}

/// Whether a number format such as `0.0%;(0.0%)` shows a hundred times the value. A quoted or escaped sign does not.
pub(super) fn is_percent_format(code: &str) -> bool {
    let mut characters = code.chars();
    while let Some(c) = characters.next() {
        match c {
            '%' => return true,
            '"' => drop(characters.find(|c| *c == '"')),
            '[' => drop(characters.find(|c| *c == ']')),
            '\\' | '_' | '*' => drop(characters.next()),
            _ => {}
        }
    }
    false
}

/// A cell as calamine gives it.
pub(super) fn cell(data: Data, is_percent: bool) -> Cell<'static> {
    match data {
        Data::Empty => Cell::Blank,
        Data::Float(share) if is_percent => percent(share),
        Data::Int(share) if is_percent => percent(share as f64),
        Data::Float(value) => number(value),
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

impl Sheet {
    pub(super) fn set(&mut self, position: Position, cell: Cell<'static>) {
        if cell != Cell::Blank {
            self.cells.insert(position, cell);
        }
    }

    /// A cell that is merged downwards holds for each row that has anything else in it.
    fn spread_merged_cells(&mut self) {
        let rows: BTreeSet<u32> = self.cells.keys().map(|(row, _)| *row).collect();
        for Dimensions { start, end } in self
            .merges
            .iter()
            .filter(|merge| merge.end.0 > merge.start.0)
        {
            if let Some(value) = self.cells.get(start).cloned() {
                self.cells.extend(
                    rows.range(start.0..=end.0)
                        .map(|row| ((*row, start.1), value.clone())),
                );
            }
        }
    }

    pub(super) fn into_lines(mut self) -> Result<Vec<Line>, Fault> {
        self.spread_merged_cells();
        let across = self
            .merges
            .iter()
            .filter(|merge| merge.end.1 > merge.start.1);
        let merged_across: BTreeSet<u32> = across.map(|merge| merge.start.0).collect();
        let mut rows: BTreeMap<u32, Vec<Cell<'static>>> = BTreeMap::new();
        for ((row, column), cell) in self.cells {
            check_width(column as usize + 1)?;
            let cells = rows.entry(row).or_default();
            cells.resize(column as usize, Cell::Blank);
            cells.push(cell);
        }
        let line = |(row, typed): (u32, Vec<Cell<'static>>)| Line {
            number: row as usize + 1,
            texts: typed
                .iter()
                .map(|cell| cell.as_text().unwrap_or_default().into_owned())
                .collect(),
            typed,
            is_hidden: self.hidden_rows.contains(&row),
            is_merged_across: merged_across.contains(&row),
        };
        Ok(rows.into_iter().map(line).collect())
    }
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
