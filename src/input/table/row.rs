//! One row of any input. Its getters log what is wrong, with the file, the row and the column.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use super::cell::Cell;
use super::context::FileContext;
use super::field::Field;
use super::number::{
    DECIMAL_MARK_FIX, MarkEvidence, may_be_ambiguous, number_in_cell, parse_number,
};
use super::text::without_footnote;
use crate::base::format::{grouped, quoted, short};
use crate::base::log::{Fault, FileLocation, Log, WarningCode};
use crate::base::words::Keyword;
use crate::input::coordinates::shape::Shape;
use crate::study::settings::DecimalMark;

/// The values that a milepost may have, in miles.
pub(crate) const MILEPOST_RANGE: RangeInclusive<f64> = -1_000.0..=20_000.0;

/// Where a row's geometry lies, with respect to the land that was asked for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Placement {
    /// On that land. So is every row of a plain table.
    Near,
    Far,
    /// It has no geometry.
    Missing,
    /// Its geometry cannot be read, so nobody can tell whether it matters.
    Unusable(Fault),
    /// It belongs on that land, but is swapped, has lost a minus sign or is of the wrong kind.
    Misplaced(Fault),
}

/// A row that has passed the filter, with its cells matched to fields and its geometry projected.
///
/// Its methods take a field by name. An empty name stands for the row as a whole.
pub(crate) struct Row<'a> {
    pub file: &'a FileContext<'a>,
    /// As an editor, a spreadsheet or an attribute table shows it.
    pub number: usize,
    /// What messages call it, where its number would mean nothing to a user.
    pub name: Option<&'a str>,
    /// One for each field.
    pub cells: &'a [Cell<'a>],
    pub placement: Placement,
    /// In the plane. Empty unless the row is near.
    pub shape: Shape,
    /// What has been found about this row.
    pub log: Log,
    /// Whether an error has been logged for this row.
    pub has_error: bool,
}

impl<'a> Row<'a> {
    pub(crate) fn new(file: &'a FileContext<'a>, number: usize, cells: &'a [Cell<'a>]) -> Self {
        Self {
            file,
            number,
            name: None,
            cells,
            placement: Placement::Near,
            shape: Shape::default(),
            log: Log::default(),
            has_error: false,
        }
    }

    /// The file and the row, and the row's sub-segment if it names one.
    pub(crate) fn location(&self) -> FileLocation {
        FileLocation {
            sub_segment: self.text("sub_segment").map(|id| id.into()),
            ..self.file.location.feature(self.number, self.name)
        }
    }

    /// The cell of a field, or the row where the file has no such column.
    fn location_of(&self, field: &str) -> FileLocation {
        match self.file.heading(field) {
            Some(heading) => self.location().column(heading),
            None => self.location(),
        }
    }

    pub(crate) fn error(
        &mut self,
        field: &str,
        message: impl Into<String>,
        fix: impl Into<String>,
    ) {
        self.has_error = true;
        self.log.error(&self.location_of(field), message, fix);
    }

    pub(crate) fn warn(
        &mut self,
        code: WarningCode,
        field: &str,
        message: impl Into<String>,
        fix: impl Into<String>,
    ) {
        self.log.warn(code, &self.location_of(field), message, fix);
    }

    /// Takes what has been found so far, for a reader that will know only later whether the row
    /// matters.
    pub(crate) fn take_log(&mut self) -> Log {
        std::mem::take(&mut self.log)
    }

    /// Forgets what has been found so far, since the row has no part in the result.
    pub(crate) fn discard_log(&mut self) {
        self.log = Log::default();
    }

    /// Says why the row could not be placed. With `may_be_far`, geometry that cannot be read does
    /// not stop the run.
    pub(crate) fn report_placement(&mut self, may_be_far: bool) {
        match self.placement.clone() {
            Placement::Near | Placement::Far => {}
            Placement::Missing => {
                let message = "the feature has no geometry, and was skipped";
                let fix = "Draw it, or delete it.";
                self.warn(WarningCode::EmptyGeometry, "", message, fix);
            }
            Placement::Unusable(Fault { message, .. }) if may_be_far => {
                let message = format!("the feature was skipped: {message}");
                let fix =
                    "Correct it if it lies near the track. If not, leave it out with `where`.";
                self.warn(WarningCode::EmptyGeometry, "", message, fix);
            }
            Placement::Unusable(Fault { message, fix })
            | Placement::Misplaced(Fault { message, fix }) => self.error("", message, fix),
        }
    }

    /// Logs each error, date and unsaved formula that stands where data should. The getters give
    /// `None` for those.
    pub(crate) fn report_spreadsheet_errors(&mut self) {
        for (field, cell) in self.file.fields.iter().zip(self.cells) {
            if !field.ignores_errors
                && let Some(Fault { message, fix }) = cell.spreadsheet_fault()
            {
                self.error(&field.name, message, fix);
            }
        }
    }

    fn cell(&self, field: &str) -> &'a Cell<'a> {
        self.file.cell(self.cells, field)
    }

    /// Whether the cell of a field holds anything but a blank or a word such as "n/a".
    pub(crate) fn has_value(&self, field: &str) -> bool {
        !self.cell(field).is_missing()
    }

    /// Logs an error unless the cell holds something.
    pub(crate) fn require(&mut self, field: &str) -> &mut Self {
        if !self.has_value(field) {
            let fix = if self.file.has(field) {
                "Fill it in.".into()
            } else {
                format!("Add a `{field}` column.")
            };
            self.error(field, format!("`{field}` has no value"), fix);
        }
        self
    }

    pub(crate) fn text(&self, field: &str) -> Option<Cow<'a, str>> {
        match self.cell(field) {
            Cell::Date(_) | Cell::Error(_) => None,
            cell => cell.as_text(),
        }
    }

    pub(crate) fn string(&self, field: &str) -> Option<String> {
        self.text(field).map(Cow::into_owned)
    }

    /// `None` if the cell is empty, or if it is wrong and an error has been logged.
    pub(crate) fn keyword<W: Keyword>(&mut self, field: &str) -> Option<W> {
        let text = self.text(field)?;
        if !self.has_value(field) {
            return None;
        }

        let keyword = W::parse(&text).or_else(|| W::parse(without_footnote(&text)));
        if keyword.is_none() {
            let Fault { message, fix } = W::complaint(&text);
            self.error(field, message, fix);
        }
        keyword
    }

    /// `None` if the cell is empty, or if it is wrong and an error has been logged.
    pub(crate) fn number(&mut self, field: &str, range: RangeInclusive<f64>) -> Option<f64> {
        let cell = self.cell(field);
        if matches!(cell, Cell::Blank | Cell::Date(_) | Cell::Error(_)) {
            return None;
        }

        let definition = self.file.field(field)?;
        let units = definition.units.unwrap_or_default();
        let value = match number_in_cell(cell, units, self.file.decimal_mark()) {
            Ok(value) => value?,
            Err(Fault { message, fix }) => {
                self.error(field, message, fix);
                return None;
            }
        };

        if let Cell::Text(text) = cell
            && may_be_ambiguous(text)
        {
            self.report_ambiguous_number(definition, text, value, &range);
        }
        if !range.contains(&value) {
            let lowest = format_bound(*range.start());
            let highest = format_bound(*range.end());
            let fix = format!("`{field}` runs from {lowest} to {highest}.");
            self.error(field, format!("{value} is out of range"), fix);
            return None;
        }
        Some(value)
    }

    /// "1.200" is 1.2 with a decimal point, and 1,200 with a decimal comma. Says so if nothing in
    /// the file tells which.
    fn report_ambiguous_number(
        &mut self,
        field: &Field,
        text: &str,
        value: f64,
        range: &RangeInclusive<f64>,
    ) {
        let units = field.units.unwrap_or_default();
        let Ok(with_comma) = parse_number(text, units, Some(DecimalMark::Comma)) else {
            return;
        };
        if with_comma == value || !range.contains(&with_comma) {
            return;
        }

        // Mileposts usually have three decimals, and a wrong one finds no track.
        let is_milepost = units.contains(&"mp");
        let needs_warning = match self.file.mark_evidence {
            MarkEvidence::PointByGuess => !is_milepost,
            MarkEvidence::PointByCustom if with_comma > value && !is_milepost => field.is_count,
            _ => return,
        };

        if needs_warning {
            let message = format!(
                "{} is ambiguous: it was read as {}, and may mean {}",
                quoted(text),
                short(value),
                short(with_comma)
            );
            self.warn(
                WarningCode::AssumedValue,
                &field.name,
                message,
                DECIMAL_MARK_FIX,
            );
        } else {
            let note = "numbers such as \"1.200\" are ambiguous, and were read with a decimal \
                        point; `decimal` settles it";
            self.log.note(&self.file.location, note);
        }
    }

    /// A percentage, as a share of 1.
    pub(crate) fn share(&mut self, field: &str) -> Option<f64> {
        let percent = self.number(field, 0.0..=100.0)?;

        let may_be_fraction = percent > 0.0 && percent < 1.0;
        if may_be_fraction && !self.text(field).is_some_and(|text| text.ends_with('%')) {
            let message = format!(
                "{0} was read as {0}%, but a spreadsheet stores {1}% that way",
                short(percent),
                short(100.0 * percent)
            );
            let fix = "Write it as text with its sign, such as 20%.";
            self.warn(WarningCode::AssumedValue, field, message, fix);
        }
        Some(percent / 100.0)
    }

    /// The `begin` and `end` mileposts, as written. One without the other is an error.
    pub(crate) fn mileposts(&mut self) -> Option<[f64; 2]> {
        if !self.has_value("begin") && !self.has_value("end") {
            return None;
        }
        // Both are read before either is given up on, so that both are reported.
        let begin = self.require("begin").number("begin", MILEPOST_RANGE);
        let end = self.require("end").number("end", MILEPOST_RANGE);
        Some([begin?, end?])
    }
}

/// One end of a range, for a message.
fn format_bound(bound: f64) -> String {
    if bound.fract() == 0.0 {
        grouped(bound, 0)
    } else {
        short(bound)
    }
}
