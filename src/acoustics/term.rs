//! Levels as sums of cited terms.

use serde::Serialize;

use super::units::{Decibels, log};

/// One line of a hand calculation.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Term {
    pub label: String,
    pub db: Decibels,
    /// The document and the place in it.
    pub source: &'static str,
}

/// Short for a [`Term`] literal.
pub(crate) fn term(label: impl Into<String>, db: Decibels, source: &'static str) -> Term {
    Term {
        label: label.into(),
        db,
        source,
    }
}

/// The level that the terms add up to.
pub(crate) fn total(terms: &[Term]) -> Decibels {
    Decibels(terms.iter().map(|term| term.db.0).sum())
}

/// From a steady level to the SEL of the time for which it lasts.
pub(crate) fn duration_term(seconds: f64, source: &'static str) -> Term {
    let label = format!("duration: 10 log({seconds:.1} s)");
    term(label, log(10.0, seconds), source)
}
