//! A table for people to read, in a terminal, a workbook or the appendix.

use std::fmt;

use crate::base::format::{grouped, short, signed};
use crate::base::keep;

/// One value of a [`Table`]. A number keeps all its digits, and says how many decimals to show.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell {
    /// Not known, or not applicable.
    Blank,
    Text(String),
    Number {
        value: f64,
        decimals: usize,
    },
    /// A number that is shown with its sign.
    Change {
        value: f64,
        decimals: usize,
    },
}

pub(crate) fn text(text: impl Into<String>) -> Cell {
    Cell::Text(text.into())
}

/// Blank unless there is a value, and it is finite.
pub(crate) fn number(value: impl Into<Option<f64>>, decimals: usize) -> Cell {
    match value.into() {
        Some(value) if value.is_finite() => Cell::Number { value, decimals },
        _ => Cell::Blank,
    }
}

/// A number that the user gave, with all of its decimals up to three, and at least `decimals`.
pub(crate) fn given(value: impl Into<Option<f64>>, decimals: usize) -> Cell {
    let Some(value) = value.into() else {
        return Cell::Blank;
    };

    let own_decimals = match short(value).split_once('.') {
        Some((_, fraction)) => fraction.len(),
        None => 0,
    };
    number(value, own_decimals.max(decimals))
}

/// A number with its sign. Blank unless there is a value, and it is finite.
pub(crate) fn change(value: impl Into<Option<f64>>, decimals: usize) -> Cell {
    match value.into() {
        Some(value) if value.is_finite() => Cell::Change { value, decimals },
        _ => Cell::Blank,
    }
}

pub(super) fn yes_or_no(is_so: bool) -> Cell {
    text(if is_so { "yes" } else { "no" })
}

impl Cell {
    pub(crate) fn is_text(&self) -> bool {
        matches!(self, Self::Text(_))
    }

    fn is_empty(&self) -> bool {
        match self {
            Self::Blank => true,
            Self::Text(text) => text.is_empty(),
            Self::Number { .. } | Self::Change { .. } => false,
        }
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Blank => f.pad("–"),
            Self::Text(text) => f.pad(text),
            Self::Number { value, decimals } => f.pad(&grouped(*value, *decimals)),
            Self::Change { value, decimals } => f.pad(&signed(*value, *decimals)),
        }
    }
}

/// The heading of one column.
#[derive(Clone, Debug)]
pub(crate) struct Heading {
    /// What stands over this column and its neighbours. It may be empty.
    pub group: String,
    pub name: String,
}

/// Adjacent columns under one group heading, which may be empty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ColumnGroup<'a> {
    pub heading: &'a str,
    pub first_column: usize,
    pub column_count: usize,
}

/// Rows of cells under headings, with a title and notes. It displays as plain text.
#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    /// A few words, for the tab of a workbook.
    pub tab: String,
    pub title: String,
    pub headings: Vec<Heading>,
    pub rows: Vec<Vec<Cell>>,
    /// Whether the last row is the total.
    pub has_total: bool,
    pub notes: Vec<String>,
    /// How many rows the appendix shows, where it leaves the rest to the workbook.
    pub printed_rows: Option<usize>,
    /// What the appendix shows in its place: the same, without what the study does not use.
    pub abridged: Option<Box<Table>>,
}

impl Table {
    pub(crate) fn new(tab: impl Into<String>, title: impl Into<String>) -> Self {
        Self {
            tab: tab.into(),
            title: title.into(),
            ..Self::default()
        }
    }

    /// Adds columns that are in no group.
    pub(crate) fn columns<T: ToString>(self, names: impl IntoIterator<Item = T>) -> Self {
        self.group("", names)
    }

    /// Adds columns under one group heading.
    pub(crate) fn group<T: ToString>(
        mut self,
        group: &str,
        names: impl IntoIterator<Item = T>,
    ) -> Self {
        for name in names {
            self.headings.push(Heading {
                group: group.to_owned(),
                name: name.to_string(),
            });
        }
        self
    }

    pub(crate) fn rows(mut self, rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        self.rows.extend(rows);
        self
    }

    /// Adds the last row.
    pub(crate) fn total(mut self, row: Vec<Cell>) -> Self {
        self.rows.push(row);
        self.has_total = true;
        self
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn abridged_to(mut self, abridged: Self) -> Self {
        self.abridged = Some(Box::new(abridged));
        self
    }

    /// Drops the columns in which no row has anything.
    pub(crate) fn without_empty_columns(mut self) -> Self {
        let is_filled: Vec<bool> = (0..self.headings.len())
            .map(|column| !self.cells_in(column).all(Cell::is_empty))
            .collect();

        keep(&mut self.headings, &is_filled);
        for row in &mut self.rows {
            keep(row, &is_filled);
        }
        self
    }

    /// Whether a column has some text and no numbers, so that it is aligned to the left.
    pub(crate) fn is_text_column(&self, column: usize) -> bool {
        let is_text_or_blank = |cell: &Cell| matches!(cell, Cell::Text(_) | Cell::Blank);
        self.cells_in(column).any(Cell::is_text) && self.cells_in(column).all(is_text_or_blank)
    }

    /// From left to right.
    pub(crate) fn groups(&self) -> Vec<ColumnGroup<'_>> {
        let mut groups = Vec::new();
        let mut first_column = 0;
        for headings in self.headings.chunk_by(|a, b| a.group == b.group) {
            groups.push(ColumnGroup {
                heading: &headings[0].group,
                first_column,
                column_count: headings.len(),
            });
            first_column += headings.len();
        }
        groups
    }

    fn cells_in(&self, column: usize) -> impl Iterator<Item = &Cell> {
        self.rows.iter().map(move |row| &row[column])
    }

    /// The headings and then each row, with every cell as one line of text.
    fn plain_text_rows(&self) -> Vec<Vec<String>> {
        let heading_text = |Heading { group, name }: &Heading| {
            let in_full = format!("{group} {name}");
            in_full.trim().to_owned()
        };
        let cell_text = |cell: &Cell| cell.to_string().replace(char::is_control, " ");

        let mut rows = vec![self.headings.iter().map(heading_text).collect()];
        for row in &self.rows {
            rows.push(row.iter().map(cell_text).collect());
        }
        rows
    }
}

/// How one column is laid out as plain text.
struct PlainTextColumn {
    /// In characters.
    width: usize,
    is_left_aligned: bool,
}

impl PlainTextColumn {
    fn pad(&self, cell: &str) -> String {
        let width = self.width;
        if self.is_left_aligned {
            format!("{cell:<width$}")
        } else {
            format!("{cell:>width$}")
        }
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = self.plain_text_rows();
        let lay_out = |column: usize| {
            let widths = rows.iter().map(|row| row[column].chars().count());
            PlainTextColumn {
                width: widths.max().unwrap_or(0),
                is_left_aligned: self.is_text_column(column),
            }
        };
        let columns: Vec<PlainTextColumn> = (0..self.headings.len()).map(lay_out).collect();

        if !self.title.is_empty() {
            writeln!(f, "{}", self.title)?;
        }
        for row in &rows {
            let cells = row.iter().zip(&columns);
            let padded: Vec<String> = cells.map(|(cell, column)| column.pad(cell)).collect();
            writeln!(f, "  {}", padded.join("  ").trim_end())?;
        }
        for note in &self.notes {
            writeln!(f, "  {note}")?;
        }
        Ok(())
    }
}
