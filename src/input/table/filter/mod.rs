//! The `where` filter. It is worked out here, on cells, so that it means the same in every format.
//!
//! `docs/study.md` states the rules. They are SQL's, with text compared regardless of case.

mod compile;
mod expression;
mod functions;
mod pattern;
mod syntax;
mod value;

use expression::{Expression, RowContext};
pub(crate) use syntax::names_in;

use super::cell::Cell;
use super::headings::{ColumnId, Headings};
use super::record::Record;
use crate::base::format::{count, quoted};
use crate::base::log::{Fault, FileLocation, Log, WarningCode};
use crate::study::settings::DecimalMark;

/// A filter that has been checked against the columns of one file.
pub(crate) struct Filter {
    condition: Expression,
    /// The columns that it reads, in the order in which [`Self::passes`] takes their cells.
    pub columns: Vec<ColumnId>,
    /// Names in double quotation marks that are no columns, and were taken as text.
    taken_as_text: Vec<String>,
    rows_passed: usize,
    rows_failed: usize,
    /// Of the rows that failed, those that a blank cell left undecided.
    rows_blank: usize,
}

impl Filter {
    /// `feature_id_name` is what the file calls its feature IDs, if they have a name.
    /// `columns_on_request` are only suggested, for a name that is misspelt.
    pub(crate) fn new(
        text: &str,
        headings: &Headings,
        columns_on_request: &[&str],
        feature_id_name: Option<&str>,
    ) -> Result<Self, Fault> {
        let compiled =
            compile::compile_filter(text, headings, columns_on_request, feature_id_name)?;
        Ok(Self {
            condition: compiled.condition,
            columns: compiled.columns.raw,
            taken_as_text: compiled.taken_as_text,
            rows_passed: 0,
            rows_failed: 0,
            rows_blank: 0,
        })
    }

    /// Tests a record, and counts the result. `cells` has one for each of [`Self::columns`].
    pub(crate) fn passes(
        &mut self,
        record: &Record<'_>,
        cells: &[Cell<'_>],
        mark: Option<DecimalMark>,
        file: &FileLocation,
        log: &mut Log,
    ) -> bool {
        let row = RowContext::new(record, cells, mark);
        let truth = self.condition.evaluate(&row).truth();
        if truth == Some(true) {
            self.rows_passed += 1;
            return true;
        }

        self.rows_failed += 1;
        if truth.is_none() {
            match row.bad_value() {
                Some(what) => log.warn(
                    WarningCode::AssumedValue,
                    &file.feature(record.number, record.name),
                    format!("the row was left out, since `where` met {what}"),
                    "Correct the cell, or empty it.",
                ),
                None => self.rows_blank += 1,
            }
        }
        false
    }

    /// Notes what the filter did.
    pub(crate) fn report(&self, file: &FileLocation, log: &mut Log) {
        let all = count(self.rows_passed + self.rows_failed, "row");
        log.note(file, format!("`where` keeps {} of {all}", self.rows_passed));

        if self.rows_blank > 0 {
            let blank = count(self.rows_blank, "row");
            let note = format!(
                "`where` left out {blank} for a blank cell; `OR column IS NULL` keeps such rows"
            );
            log.note(file, note);
        }
        for name in &self.taken_as_text {
            let name = quoted(name);
            let note = format!("`where` took {name} as text, since no column has that name");
            log.note(file, note);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::coordinates::shape::Shape;

    const ROWS: [[&str; 3]; 5] = [
        ["Shop", "9", "2020-01-31"],
        ["SHOP", "10", "2021-06-01"],
        ["unknown", "010", ""],
        ["", "n/a", ""],
        ["Café", "1,200", ""],
    ];

    /// The numbers of the rows that pass, from 1.
    fn kept(text: &str) -> Result<Vec<usize>, Fault> {
        let headings = ["use", "Track count", "built"].map(String::from);
        let mut filter = Filter::new(text, Headings::from_ref(&headings), &[], None)?;
        let mark = Some(DecimalMark::Point);
        let file = FileLocation::file("a");
        let no_shape = || Ok(Shape::default());

        let mut kept = Vec::new();
        for (number, row) in (1..).zip(ROWS) {
            let columns = filter.columns.iter();
            let cells: Vec<Cell<'_>> = columns.map(|id| Cell::text(row[id.index()])).collect();
            let record = Record::new(number, &[], &no_shape);
            if filter.passes(&record, &cells, mark, &file, &mut Log::default()) {
                kept.push(number);
            }
        }
        Ok(kept)
    }

    #[test]
    fn each_rule_on_five_rows() {
        for (text, expected) in [
            ("use <> 'Shop'", &[3, 5][..]),
            ("USE NOT IN ('shop', 'barn')", &[3, 5]),
            ("NOT use = 'shop' OR use IS NULL", &[3, 4, 5]),
            ("use = ''", &[4]),
            ("use != ''", &[1, 2, 3, 5]),
            ("use IN ('', 'CAFÉ')", &[4, 5]),
            ("use = \"Shop\"", &[1, 2]),
            ("use LIKE 's_o%' AND\u{a0}\"Track count\" > 9", &[2]),
            ("use NOT ILIKE '%n'", &[1, 2, 5]),
            ("use GLOB 'S[a-z]*'", &[1]),
            ("track_count = 10", &[2, 3]),
            ("track_count = '10'", &[2]),
            ("track_count > '9' AND track_count < 5000", &[2, 3, 5]),
            ("track_count BETWEEN 2 * 5 AND 1199 + 1", &[2, 3, 5]),
            ("CAST(track_count AS INTEGER) % 2 = 1", &[1]),
            (
                "SUBSTR(UPPER(use), 2, 2) || 'x' = 'HOx' AND LENGTH(use) = 4",
                &[1, 2],
            ),
            ("COALESCE(use, 'none') <> 'shop'", &[3, 4, 5]),
            ("CASE WHEN use IS NULL THEN 1 ELSE 0 END = 1", &[4]),
            ("built >= '2021/01/01'", &[2]),
            ("use IS NOT DISTINCT FROM built", &[4]),
            ("use IS DISTINCT FROM built", &[1, 2, 3, 5]),
            ("built IS NOT DISTINCT FROM NULL", &[3, 4, 5]),
            ("use IS DISTINCT FROM 'shop'", &[3, 4, 5]),
            ("use IS NOT DISTINCT FROM \"Shop\"", &[1, 2]),
            ("FID >= 4", &[4, 5]),
        ] {
            assert_eq!(kept(text).as_deref(), Ok(expected), "{text}");
        }
    }

    #[test]
    fn what_cannot_be_meant_is_refused() {
        for (text, part) in [
            ("\"usee\" <> 'Shop'", "no column \"usee\""),
            ("use = Shop", "no column \"Shop\""),
            ("use = 'Shop' extra", "extra"),
            ("SOUNDEX(use) = 'S100'", "SOUNDEX"),
            ("use IN (SELECT 1)", "not supported"),
            ("use =", "cannot be applied"),
        ] {
            assert!(
                kept(text).is_err_and(|fault| fault.message.contains(part)),
                "{text}"
            );
        }
        assert!(
            kept(&vec!["use = 'a'"; 5_000].join(" OR "))
                .is_err_and(|fault| fault.fix.contains("IN"))
        );
    }
}
