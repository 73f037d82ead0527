//! A table for people to read, in a terminal, a workbook or the appendix.

use std::fmt;

use crate::base::format::{grouped, signed};
use crate::base::keep;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell {
    /// Not known, or not applicable.
    Blank,
    Text(String),
    /// With the decimals that are shown.
    Number(f64, usize),
    /// The same, with its sign.
    Change(f64, usize),
}

pub(crate) fn text(text: impl Into<String>) -> Cell {
    Cell::Text(text.into())
}

pub(crate) fn number(value: impl Into<Option<f64>>, decimals: usize) -> Cell {
    value
        .into()
        .filter(|value| value.is_finite())
        .map_or(Cell::Blank, |value| Cell::Number(value, decimals))
}

/// A number that the user gave, with all of its decimals up to three, and at least `decimals`.
pub(crate) fn given(value: impl Into<Option<f64>>, decimals: usize) -> Cell {
    let value = value.into();
    let needed = value.and_then(|value| {
        crate::base::format::short(value)
            .split_once('.')
            .map(|(_, decimals)| decimals.len())
    });
    number(value, needed.unwrap_or(0).max(decimals))
}

pub(crate) fn change(value: impl Into<Option<f64>>, decimals: usize) -> Cell {
    value
        .into()
        .filter(|value| value.is_finite())
        .map_or(Cell::Blank, |value| Cell::Change(value, decimals))
}

impl Cell {
    pub(crate) fn is_text(&self) -> bool {
        matches!(self, Self::Text(_))
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Blank => f.pad("–"),
            Self::Text(text) => f.pad(text),
            Self::Number(value, decimals) => f.pad(&grouped(*value, *decimals)),
            Self::Change(value, decimals) => f.pad(&signed(*value, *decimals)),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    /// A few words, for the tab of a workbook.
    pub tab: String,
    pub title: String,
    /// The heading of each column's group, which may be empty, and its own.
    pub headings: Vec<(String, String)>,
    pub rows: Vec<Vec<Cell>>,
    /// Whether the last row is the total.
    pub has_total: bool,
    pub notes: Vec<String>,
    /// How many rows the appendix shows, where it leaves the rest to the workbook.
    pub printed: Option<usize>,
}

impl Table {
    pub(crate) fn new(tab: impl Into<String>, title: impl Into<String>) -> Self {
        Self {
            tab: tab.into(),
            title: title.into(),
            ..Self::default()
        }
    }

    pub(crate) fn columns<T: ToString>(self, headings: impl IntoIterator<Item = T>) -> Self {
        self.group("", headings)
    }

    pub(crate) fn group<T: ToString>(
        mut self,
        group: &str,
        headings: impl IntoIterator<Item = T>,
    ) -> Self {
        self.headings.extend(
            headings
                .into_iter()
                .map(|heading| (group.to_owned(), heading.to_string())),
        );
        self
    }

    pub(crate) fn rows(mut self, rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        self.rows.extend(rows);
        self
    }

    pub(crate) fn total(mut self, row: Vec<Cell>) -> Self {
        self.rows.push(row);
        Self {
            has_total: true,
            ..self
        }
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Drops the columns in which no row has anything.
    pub(crate) fn without_empty_columns(mut self) -> Self {
        let is_filled = |i: usize| {
            self.rows
                .iter()
                .any(|row| row[i] != Cell::Blank && row[i] != text(""))
        };
        let filled: Vec<bool> = (0..self.headings.len()).map(is_filled).collect();

        keep(&mut self.headings, &filled);
        self.rows.iter_mut().for_each(|row| keep(row, &filled));
        self
    }

    pub(crate) fn is_text(&self, column: usize) -> bool {
        self.rows.iter().any(|row| row[column].is_text())
            && self
                .rows
                .iter()
                .all(|row| matches!(row[column], Cell::Text(_) | Cell::Blank))
    }

    /// The runs of columns under one group heading: the heading, the first column and their number.
    pub(crate) fn groups<'a>(&'a self) -> Vec<(&'a str, usize, usize)> {
        let mut end = 0;
        let run = |run: &'a [(String, String)]| {
            end += run.len();
            (run[0].0.as_str(), end - run.len(), run.len())
        };
        self.headings.chunk_by(|a, b| a.0 == b.0).map(run).collect()
    }
}

/// As plain text.
impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let headings = self
            .headings
            .iter()
            .map(|(group, name)| format!("{group} {name}").trim().to_owned())
            .collect();
        let cells = self.rows.iter().map(|row| {
            row.iter()
                .map(|cell| cell.to_string().replace(char::is_control, " "))
                .collect()
        });
        let lines: Vec<Vec<String>> = std::iter::once(headings).chain(cells).collect();
        let width = |i: usize| {
            lines
                .iter()
                .map(|line| line[i].chars().count())
                .max()
                .unwrap_or(0)
        };
        let columns: Vec<(usize, bool)> = (0..self.headings.len())
            .map(|i| (width(i), self.is_text(i)))
            .collect();
        Some(&self.title)
            .filter(|title| !title.is_empty())
            .into_iter()
            .try_for_each(|title| writeln!(f, "{title}"))?;
        for line in &lines {
            let padded = line.iter().zip(&columns).map(|(cell, (width, is_text))| {
                if *is_text {
                    format!("{cell:<width$}")
                } else {
                    format!("{cell:>width$}")
                }
            });
            writeln!(f, "  {}", padded.collect::<Vec<_>>().join("  ").trim_end())?;
        }
        self.notes
            .iter()
            .try_for_each(|note| writeln!(f, "  {note}"))
    }
}
