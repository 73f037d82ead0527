//! One row of any input. Its getters log what is wrong, with the file, the row and the column.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use super::cell::{self, Cell, without_footnote};
use super::columns::Field;
use super::crs::Crs;
use super::shape::Shape;
use crate::base::format::{grouped, short};
use crate::base::log::{Code, Log, Place};
use crate::base::words::Word;
use crate::study::settings::DecimalMark;

/// What the rows of one file share.
pub(crate) struct Origin<'a> {
    pub place: Place,
    pub fields: &'a [Field],
    /// Every heading of the file.
    pub names: Vec<String>,
    /// The column of each field.
    pub columns: Vec<Option<usize>>,
    pub mark: Option<DecimalMark>,
    pub crs: Option<Crs>,
}

impl Origin<'_> {
    fn index(&self, field: &str) -> Option<usize> {
        self.fields.iter().position(|known| known.name == field)
    }

    /// The file's name for a field.
    pub(crate) fn heading(&self, field: &str) -> Option<&str> {
        Some(&self.names[self.columns[self.index(field)?]?])
    }

    pub(crate) fn has(&self, field: &str) -> bool {
        self.heading(field).is_some()
    }

    /// The headings that are no field's.
    pub(crate) fn unused(&self) -> impl Iterator<Item = &str> {
        let unused = (0..self.names.len()).filter(|column| !self.columns.contains(&Some(*column)));
        unused.map(|column| self.names[column].as_str()).filter(|name| !name.is_empty())
    }
}

pub(crate) struct Row<'a> {
    pub origin: &'a Origin<'a>,
    pub number: usize,
    /// One for each field.
    pub cells: &'a [Cell<'a>],
    /// In the plane.
    pub shape: Shape,
    pub log: &'a mut Log,
    /// Whether an error has been logged for this row.
    pub failed: bool,
    /// Whether it lies outside the land that was asked for.
    pub is_far: bool,
}

impl<'a> Row<'a> {
    pub(crate) fn place(&self) -> Place {
        self.origin.place.row(self.number)
    }

    /// The cell of a field, or the row where the file has no such column.
    fn place_of(&self, field: &str) -> Place {
        self.origin.heading(field).map_or_else(|| self.place(), |heading| self.place().column(heading))
    }

    pub(crate) fn error(&mut self, field: &str, message: impl Into<String>, fix: impl Into<String>) {
        self.failed = true;
        self.log.error(&self.place_of(field), message, fix);
    }

    pub(crate) fn warn(&mut self, code: Code, field: &str, message: impl Into<String>, fix: impl Into<String>) {
        self.log.warn(code, &self.place_of(field), message, fix);
    }

    fn cell(&self, field: &str) -> &'a Cell<'a> {
        self.origin.index(field).map_or(&Cell::Blank, |index| &self.cells[index])
    }

    pub(crate) fn gives(&self, field: &str) -> bool {
        !self.cell(field).is_missing()
    }

    pub(crate) fn text(&self, field: &str) -> Option<Cow<'a, str>> {
        self.cell(field).as_text()
    }

    pub(crate) fn string(&self, field: &str) -> Option<String> {
        self.text(field).map(Cow::into_owned)
    }

    /// `None` if the cell is empty, or if it is wrong and an error has been logged.
    pub(crate) fn number(&mut self, field: &str, range: RangeInclusive<f64>) -> Option<f64> {
        let value = match self.cell(field) {
            Cell::Whole(whole) => *whole as f64,
            Cell::Number(number) => *number,
            cell @ Cell::Text(text) if !cell.is_missing() => {
                let units = self.origin.fields[self.origin.index(field)?].units.unwrap_or_default();
                cell::number(text, units, self.origin.mark).map_err(|f| self.error(field, f.message, f.fix)).ok()?
            }
            _ => return None,
        };
        if !range.contains(&value) {
            let bound = |end: f64| if end.fract() == 0.0 { grouped(end, 0) } else { short(end) };
            let fix = format!("`{field}` runs from {} to {}.", bound(*range.start()), bound(*range.end()));
            self.error(field, format!("{value} is out of range"), fix);
            return None;
        }
        Some(value)
    }

    /// A percentage, as a share of 1.
    pub(crate) fn share(&mut self, field: &str) -> Option<f64> {
        let percent = self.number(field, 0.0..=100.0)?;
        if percent > 0.0 && percent < 1.0 && !self.text(field).is_some_and(|text| text.ends_with('%')) {
            let message = format!(
                "{0} was read as {0}%, but a spreadsheet stores {1}% that way",
                short(percent),
                short(100.0 * percent)
            );
            self.warn(Code::AssumedValue, field, message, "Write it as text with its sign, such as 20%.");
        }
        Some(percent / 100.0)
    }

    pub(crate) fn word<W: Word>(&mut self, field: &str) -> Option<W> {
        let text = self.text(field).filter(|_| self.gives(field))?;
        W::parse(&text).or_else(|| W::parse(without_footnote(&text))).or_else(|| {
            let (message, fix) = W::complaint(&text);
            self.error(field, message, fix);
            None
        })
    }

    /// Logs an error unless the cell holds something.
    pub(crate) fn require(&mut self, field: &str) -> &mut Self {
        if !self.gives(field) {
            let fix = if self.origin.has(field) { "Fill it in.".into() } else { format!("Add a `{field}` column.") };
            self.error(field, format!("`{field}` has no value"), fix);
        }
        self
    }

    /// The `begin` and `end` mileposts, as written.
    pub(crate) fn mileposts(&mut self) -> Option<[f64; 2]> {
        if !self.gives("begin") && !self.gives("end") {
            return None;
        }
        let [begin, end] = ["begin", "end"].map(|field| self.require(field).number(field, MILEPOSTS));
        Some([begin?, end?])
    }
}

pub(crate) const MILEPOSTS: RangeInclusive<f64> = -1_000.0..=20_000.0;
