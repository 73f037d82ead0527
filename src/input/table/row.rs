//! One row of any input. Its getters log what is wrong, with the file, the row and the column.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use crate::base::format::{grouped, quoted, short};
use crate::base::log::{Fault, FileLocation, Log, WarningCode};
use crate::base::words::Keyword;
use crate::input::coordinates::crs::Crs;
use crate::input::coordinates::shape::Shape;
use crate::input::table::cell::{self, Cell, MarkEvidence, without_footnote};
use crate::input::table::columns::Field;
use crate::study::settings::DecimalMark;

/// What the rows of one file share.
pub(crate) struct Origin<'a> {
    pub location: FileLocation,
    pub fields: &'a [Field],
    /// Every heading of the file.
    pub names: Vec<String>,
    /// The column of each field.
    pub columns: Vec<Option<usize>>,
    pub mark: MarkEvidence,
    pub crs: Option<Crs>,
}

impl Origin<'_> {
    pub(crate) fn index(&self, field: &str) -> Option<usize> {
        self.fields.iter().position(|known| known.name == field)
    }

    /// The file's name for a field.
    pub(crate) fn heading(&self, field: &str) -> Option<&str> {
        Some(&self.names[self.columns[self.index(field)?]?])
    }

    pub(crate) fn has(&self, field: &str) -> bool {
        self.heading(field).is_some()
    }

    /// The name of the field that a column gives.
    pub(crate) fn field_in(&self, column: usize) -> Option<&str> {
        Some(&self.fields[self.columns.iter().position(|own| *own == Some(column))?].name)
    }

    /// The headings that are no field's.
    pub(crate) fn unused(&self) -> impl Iterator<Item = &str> {
        let unused = (0..self.names.len()).filter(|column| !self.columns.contains(&Some(*column)));
        unused
            .map(|column| self.names[column].as_str())
            .filter(|name| !name.is_empty())
    }
}

/// Where a row lies.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Location {
    /// On the land that was asked for. So is every row of a plain table.
    Near,
    Far,
    /// It has no geometry.
    Missing,
    /// Its geometry cannot be read, so nobody can tell whether it matters.
    Unusable(Fault),
    /// It belongs on the land that was asked for, but is swapped, has lost a minus sign or is of the wrong kind.
    Misplaced(Fault),
}

pub(crate) struct Row<'a> {
    pub origin: &'a Origin<'a>,
    pub number: usize,
    /// One for each field.
    pub cells: &'a [Cell<'a>],
    pub location: Location,
    /// In the plane. Empty unless the row is near.
    pub shape: Shape,
    /// What has been found about this row.
    pub log: Log,
    /// Whether an error has been logged for this row.
    pub failed: bool,
}

impl<'a> Row<'a> {
    pub(crate) fn new(origin: &'a Origin<'a>, number: usize, cells: &'a [Cell<'a>]) -> Self {
        Self {
            origin,
            number,
            cells,
            location: Location::Near,
            shape: Shape::default(),
            log: Log::default(),
            failed: false,
        }
    }

    pub(crate) fn place(&self) -> FileLocation {
        FileLocation {
            sub_segment: self.text("sub_segment").map(|id| id.into()),
            ..self.origin.location.row(self.number)
        }
    }

    /// Takes what has been found so far, for a reader that will know only later whether the row matters.
    pub(crate) fn take_log(&mut self) -> Log {
        std::mem::take(&mut self.log)
    }

    /// Forgets what has been found so far, since the row has no part in the result.
    pub(crate) fn dismiss(&mut self) {
        self.log = Log::default();
    }

    /// Says why the row has no place. With `may_be_far`, one whose place cannot be told does not stop the run.
    pub(crate) fn report_location(&mut self, may_be_far: bool) {
        match self.location.clone() {
            Location::Near | Location::Far => {}
            Location::Missing => {
                self.warn(
                    WarningCode::EmptyGeometry,
                    "",
                    "the feature has no geometry, and was skipped",
                    "Draw it, or delete it.",
                );
            }
            Location::Unusable(Fault { message, .. }) if may_be_far => {
                let fix =
                    "Correct it if it lies near the track. If not, leave it out with `where`.";
                self.warn(
                    WarningCode::EmptyGeometry,
                    "",
                    format!("the feature was skipped: {message}"),
                    fix,
                );
            }
            Location::Unusable(Fault { message, fix })
            | Location::Misplaced(Fault { message, fix }) => {
                self.error("", message, fix);
            }
        }
    }

    /// Logs each error, date and unsaved formula that stands where data should. The getters give `None` for those.
    pub(crate) fn refuse_spreadsheet_errors(&mut self) {
        for (field, cell) in self
            .origin
            .fields
            .iter()
            .zip(self.cells)
            .filter(|(field, _)| !field.is_forgiving)
        {
            if let Some(Fault { message, fix }) = cell.spreadsheet_fault() {
                self.error(&field.name, message, fix);
            }
        }
    }

    /// The cell of a field, or the row where the file has no such column.
    fn place_of(&self, field: &str) -> FileLocation {
        self.origin
            .heading(field)
            .map_or_else(|| self.place(), |heading| self.place().column(heading))
    }

    pub(crate) fn error(
        &mut self,
        field: &str,
        message: impl Into<String>,
        fix: impl Into<String>,
    ) {
        self.failed = true;
        self.log.error(&self.place_of(field), message, fix);
    }

    pub(crate) fn warn(
        &mut self,
        code: WarningCode,
        field: &str,
        message: impl Into<String>,
        fix: impl Into<String>,
    ) {
        self.log.warn(code, &self.place_of(field), message, fix);
    }

    fn cell(&self, field: &str) -> &'a Cell<'a> {
        self.origin
            .index(field)
            .map_or(&Cell::Blank, |index| &self.cells[index])
    }

    pub(crate) fn gives(&self, field: &str) -> bool {
        !self.cell(field).is_missing()
    }

    pub(crate) fn text(&self, field: &str) -> Option<Cow<'a, str>> {
        Some(self.cell(field))
            .filter(|cell| !matches!(cell, Cell::Date(_) | Cell::Error(_)))?
            .as_text()
    }

    pub(crate) fn string(&self, field: &str) -> Option<String> {
        self.text(field).map(Cow::into_owned)
    }

    /// `None` if the cell is empty, or if it is wrong and an error has been logged.
    pub(crate) fn number(&mut self, field: &str, range: RangeInclusive<f64>) -> Option<f64> {
        let cell = Some(self.cell(field))
            .filter(|cell| !matches!(cell, Cell::Blank | Cell::Date(_) | Cell::Error(_)))?;
        let definition = &self.origin.fields[self.origin.index(field)?];
        let read = cell::as_number(
            cell,
            definition.units.unwrap_or_default(),
            self.origin.mark.mark(),
        );
        let value = read
            .map_err(|fault| self.error(field, fault.message, fault.fix))
            .ok()??;
        if let Cell::Text(text) = cell
            && cell::may_be_ambiguous(text)
        {
            self.tell_of_other_reading(definition, text, value, &range);
        }
        if !range.contains(&value) {
            let bound = |end: f64| {
                if end.fract() == 0.0 {
                    grouped(end, 0)
                } else {
                    short(end)
                }
            };
            let fix = format!(
                "`{field}` runs from {} to {}.",
                bound(*range.start()),
                bound(*range.end())
            );
            self.error(field, format!("{value} is out of range"), fix);
            return None;
        }
        Some(value)
    }

    /// "1.200" is 1.2 with a decimal point, and 1,200 with a decimal comma. Says so if nothing in the file tells which.
    fn tell_of_other_reading(
        &mut self,
        field: &Field,
        text: &str,
        value: f64,
        range: &RangeInclusive<f64>,
    ) {
        let units = field.units.unwrap_or_default();
        let other = cell::number(text, units, Some(DecimalMark::Comma)).ok();
        let Some(other) = other.filter(|other| *other != value && range.contains(other)) else {
            return;
        };
        // Mileposts usually have three decimals, and a wrong one finds no track.
        let is_milepost = units.contains(&"mp");
        let is_doubtful = match self.origin.mark {
            MarkEvidence::PointByGuess => !is_milepost,
            MarkEvidence::PointByCustom if other > value && !is_milepost => field.is_count,
            _ => return,
        };
        let fix = "Say which mark the file uses, with `decimal = \"point\"` or `decimal = \"comma\"` beside its `file`.";
        if is_doubtful {
            let message = format!(
                "{} is ambiguous: it was read as {}, and may mean {}",
                quoted(text),
                short(value),
                short(other)
            );
            self.warn(WarningCode::AssumedValue, &field.name, message, fix);
        } else {
            let text = "numbers such as \"1.200\" are ambiguous, and were read with a decimal point; `decimal` settles it";
            self.log.note(&self.origin.location, text);
        }
    }

    /// A percentage, as a share of 1.
    pub(crate) fn share(&mut self, field: &str) -> Option<f64> {
        let percent = self.number(field, 0.0..=100.0)?;
        if percent > 0.0
            && percent < 1.0
            && !self.text(field).is_some_and(|text| text.ends_with('%'))
        {
            let message = format!(
                "{0} was read as {0}%, but a spreadsheet stores {1}% that way",
                short(percent),
                short(100.0 * percent)
            );
            self.warn(
                WarningCode::AssumedValue,
                field,
                message,
                "Write it as text with its sign, such as 20%.",
            );
        }
        Some(percent / 100.0)
    }

    pub(crate) fn word<W: Keyword>(&mut self, field: &str) -> Option<W> {
        let text = self.text(field).filter(|_| self.gives(field))?;
        W::parse(&text)
            .or_else(|| W::parse(without_footnote(&text)))
            .or_else(|| {
                let (message, fix) = W::complaint(&text);
                self.error(field, message, fix);
                None
            })
    }

    /// Logs an error unless the cell holds something.
    pub(crate) fn require(&mut self, field: &str) -> &mut Self {
        if !self.gives(field) {
            let fix = if self.origin.has(field) {
                "Fill it in.".into()
            } else {
                format!("Add a `{field}` column.")
            };
            self.error(field, format!("`{field}` has no value"), fix);
        }
        self
    }

    /// The `begin` and `end` mileposts, as written.
    pub(crate) fn mileposts(&mut self) -> Option<[f64; 2]> {
        if !self.gives("begin") && !self.gives("end") {
            return None;
        }
        let [begin, end] =
            ["begin", "end"].map(|field| self.require(field).number(field, MILEPOSTS));
        Some([begin?, end?])
    }
}

pub(crate) const MILEPOSTS: RangeInclusive<f64> = -1_000.0..=20_000.0;
