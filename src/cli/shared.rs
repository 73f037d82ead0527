//! What several commands have in common.

use std::fmt::Display;
use std::io::Write;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::acoustics::emitter::{Term, total};
use crate::acoustics::methods::MethodName;
use crate::base::error::Result;
use crate::base::format::short;
use crate::base::log::{Log, WarningCode};
use crate::base::warning_groups::WarningGroup;
use crate::base::words::Keyword;
use crate::pipeline::prepare::{Prepared, prepare};
use crate::report::table::{Table, change, number, text};
use crate::study::settings::{ContourShape, StudySettings};
use crate::study::{self, Overrides};

/// Writes to standard error. If that is closed, there is nobody left to tell.
pub(crate) fn tell(message: impl Display) {
    let _ = writeln!(std::io::stderr(), "{message}");
}

pub(crate) fn tell_warnings(log: &Log, accepted: &[WarningCode]) {
    let mut warnings = log.warnings(accepted);
    warnings.retain(|warning| !warning.accepted);
    WarningGroup::all(&warnings).iter().for_each(tell);
}

pub(crate) fn json(value: &serde_json::Value) -> String {
    format!("{value:#}\n")
}

/// A flag that takes one of a set of words.
pub(crate) fn word<W: Keyword + Send + Sync>() -> impl TypedValueParser<Value = W> {
    let choices = W::ALL
        .iter()
        .map(|word| PossibleValue::new(word.name()).aliases(word.spellings()[1..].iter().copied()));
    PossibleValuesParser::new(choices).try_map(|text| W::parse(&text).ok_or(W::WHAT))
}

/// A flag that takes a number in a range.
pub(crate) fn within(
    range: RangeInclusive<f64>,
) -> impl Fn(&str) -> std::result::Result<f64, String> + Clone + Send + Sync {
    move |text| {
        text.parse()
            .ok()
            .filter(|value| range.contains(value))
            .ok_or_else(|| {
                format!(
                    "give a number from {} to {}",
                    short(*range.start()),
                    short(*range.end())
                )
            })
    }
}

#[derive(clap::Args)]
pub(crate) struct StudyArguments {
    /// The study file
    study: PathBuf,
    /// Use this method in place of the study's
    #[arg(long, ignore_case = true, value_parser = word::<MethodName>())]
    method: Option<MethodName>,
    /// Use this shape of contour in place of the study's
    #[arg(long, ignore_case = true, value_parser = word::<ContourShape>())]
    shape: Option<ContourShape>,
}

impl StudyArguments {
    pub(crate) fn load(&self) -> Result<StudySettings> {
        study::load(
            &self.study,
            Overrides {
                method: self.method,
                shape: self.shape,
            },
        )
    }
}

/// Reads a study for a command that draws nothing, and tells of its warnings.
pub(crate) fn read_without_figures(settings: &mut StudySettings) -> Result<Prepared> {
    let mut log = Log::default();
    (settings.figures, settings.contours.raster_cell_ft) = (None, None);
    let prepared = prepare(settings, &drop, &mut log);
    tell_warnings(&log, &settings.accept_warnings);
    prepared
}

/// A hand calculation: a reference level, its adjustments, and their sum.
pub(crate) fn working(title: &str, terms: &[Term], result: &str) -> Table {
    let row = |(i, term): (usize, &Term)| {
        vec![
            text(&term.label),
            if i == 0 {
                number(term.db.0, 2)
            } else {
                change(term.db.0, 2)
            },
            text(term.source),
        ]
    };
    Table::new("", title)
        .columns(["Term", "dB", "From"])
        .rows(terms.iter().enumerate().map(row))
        .total(vec![
            text(format!("= {result}")),
            number(total(terms).0, 2),
            text(""),
        ])
}
