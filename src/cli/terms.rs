//! A level shown term by term, so that it can be checked by hand.

use crate::acoustics::term::{Term, total};
use crate::report::table::{Table, change, number, text};

const DECIMALS: usize = 2;

/// A reference level, its adjustments, and their sum, which is a level in `metric`.
pub(super) fn terms_table(title: &str, terms: &[Term], metric: &str) -> Table {
    let rows = terms.iter().enumerate().map(|(index, term)| {
        let is_reference_level = index == 0;
        let decibels = if is_reference_level {
            number(term.db.0, DECIMALS)
        } else {
            change(term.db.0, DECIMALS)
        };
        vec![text(&term.label), decibels, text(term.source)]
    });
    let sum = number(total(terms).0, DECIMALS);

    Table::new("", title)
        .columns(["Term", "dB", "From"])
        .rows(rows)
        .total(vec![text(format!("= {metric}")), sum, text("")])
}
