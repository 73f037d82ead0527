//! The `where` filter. It is worked out here, on cells, so that it means the same in every format.
//!
//! `docs/study.md` states the rules. They are SQL's, with text compared regardless of case.

mod expression;
mod functions;
mod parse;
mod value;

use std::cell::Cell as Flag;

use expression::{Context, Expression};
pub(crate) use parse::names_in;

use crate::base::format::{count, quoted};
use crate::base::log::{Fault, FileLocation, Log, WarningCode, fault};
use crate::input::format::Record;
use crate::input::table::cell::Cell;
use crate::study::settings::DecimalMark;

/// A filter that has been checked against the columns of one file.
pub(crate) struct Filter {
    test: Expression,
    /// The columns that it reads, in the order in which [`Self::passes`] takes their cells.
    pub columns: Vec<usize>,
    /// Names in double quotation marks that are no columns, and were taken as text.
    taken_as_text: Vec<String>,
    rows_passed: usize,
    rows_failed: usize,
    /// Of the rows that failed, those that a blank cell left undecided.
    rows_blank: usize,
}

impl Filter {
    /// `id_name` is what the file calls its feature IDs, if they have a name.
    pub(crate) fn new(
        text: &str,
        headings: &[String],
        id_name: Option<&str>,
    ) -> Result<Self, Fault> {
        let parse::Parsed {
            test,
            columns,
            taken_as_text,
        } = parse::parse(text, headings, id_name)?;
        Ok(Self {
            test,
            columns,
            taken_as_text,
            rows_passed: 0,
            rows_failed: 0,
            rows_blank: 0,
        })
    }

    /// `cells` has one for each of [`Self::columns`].
    pub(crate) fn passes(
        &mut self,
        record: &Record<'_>,
        cells: &[Cell<'_>],
        mark: Option<DecimalMark>,
        file: &FileLocation,
        log: &mut Log,
    ) -> bool {
        let context = Context {
            record,
            cells,
            mark,
            met_non_number: Flag::new(false),
        };
        let verdict = self.test.evaluate(&context).truth();
        if verdict == Some(true) {
            self.rows_passed += 1;
            return true;
        }
        self.rows_failed += 1;
        if verdict.is_none() {
            self.explain_undecided(&context, &file.row(record.number), log);
        }
        false
    }

    fn explain_undecided(&mut self, context: &Context<'_>, row: &FileLocation, log: &mut Log) {
        let has_error = context
            .cells
            .iter()
            .any(|cell| matches!(cell, Cell::Error(_)));
        if has_error || context.met_non_number.get() {
            let what = if has_error {
                "a spreadsheet error"
            } else {
                "text, where it needs a number"
            };
            let message = format!("the row was left out, since `where` met {what}");
            log.warn(
                WarningCode::AssumedValue,
                row,
                message,
                "Correct the cell, or empty it.",
            );
        } else {
            self.rows_blank += 1;
        }
    }

    /// Notes what the filter did.
    pub(crate) fn report(&self, file: &FileLocation, log: &mut Log) {
        let all = count(self.rows_passed + self.rows_failed, "row");
        log.note(file, format!("`where` keeps {} of {all}", self.rows_passed));
        if self.rows_blank > 0 {
            let blank = count(self.rows_blank, "row");
            log.note(
                file,
                format!(
                    "`where` left out {blank} for a blank cell; `OR column IS NULL` keeps such rows"
                ),
            );
        }
        for name in &self.taken_as_text {
            log.note(
                file,
                format!(
                    "`where` took {} as text, since no column has that name",
                    quoted(name)
                ),
            );
        }
    }
}

fn cannot_apply(filter: &str, why: impl std::fmt::Display, fix: impl Into<String>) -> Fault {
    fault(
        format!("the filter {} cannot be applied: {why}", quoted(filter)),
        fix,
    )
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
        let mut filter = Filter::new(
            text,
            &["use", "Track count", "built"].map(String::from),
            None,
        )?;
        let mut passes = |number: &usize| {
            let cells: Vec<Cell<'_>> = filter
                .columns
                .iter()
                .map(|i| Cell::text(ROWS[number - 1][*i]))
                .collect();
            let no_shape = || Ok(Shape::default());
            let record = Record::new(*number, &[], &no_shape);
            filter.passes(
                &record,
                &cells,
                Some(DecimalMark::Point),
                &FileLocation::file("a"),
                &mut Log::default(),
            )
        };
        Ok((1..=ROWS.len()).filter(|number| passes(number)).collect())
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
