//! Collects what reading a study finds, so that every problem is reported at once.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::sync::Arc;

use serde::Serialize;

use super::error::{Error, Result};
use super::format::{count, quoted};
use super::words::words;

/// Findings of one kind in one file beyond these are counted, not listed.
const ERRORS_LISTED: usize = 100;
const WARNINGS_LISTED: usize = 20;

words! {
    /// What a warning is about. A study accepts a warning by this name; `docs/warnings.md` explains each.
    Code, "a warning code" {
        AssumedValue = "assumed-value",
        CensusCoverage = "census-coverage",
        CensusJoin = "census-join",
        CensusRepeated = "census-repeated",
        CloseLines = "close-lines",
        CrossingMissed = "crossing-missed",
        CrossingUnplaced = "crossing-unplaced",
        Datum = "datum",
        DuplicateFeature = "duplicate-feature",
        DuplicateLine = "duplicate-line",
        EmptyGeometry = "empty-geometry",
        EmptyInput = "empty-input",
        FarFile = "far-file",
        IgnoredSetting = "ignored-setting",
        Implausible = "implausible",
        InvalidPolygon = "invalid-polygon",
        LineDirection = "line-direction",
        MilepostSpacing = "milepost-spacing",
        MissingGlyph = "missing-glyph",
        NoBackground = "no-background",
        OperationsGap = "operations-gap",
        OutsideRange = "outside-range",
        ParallelLines = "parallel-lines",
        TrackGap = "track-gap",
        UnevenSubSegment = "uneven-sub-segment",
        UnknownKind = "unknown-kind",
        UnusedColumn = "unused-column", UnusedTrack = "unused-track",
        ZonesOverlap = "zones-overlap",
    }
}

/// Where in the user's files something stands.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Place {
    #[serde(serialize_with = "as_text")]
    pub file: Arc<str>,
    pub row: Option<usize>,
    pub column: Option<String>,
}

fn as_text<S: serde::Serializer>(text: &Arc<str>, serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.serialize_str(text)
}

impl Place {
    pub(crate) fn file(name: &str) -> Self {
        Self { file: name.into(), row: None, column: None }
    }

    pub(crate) fn row(&self, row: usize) -> Self {
        Self { row: Some(row), ..self.clone() }
    }

    pub(crate) fn column(&self, column: &str) -> Self {
        Self { column: Some(column.to_owned()), ..self.clone() }
    }

    pub(crate) fn whole_file(&self) -> Self {
        Self { file: self.file.clone(), row: None, column: None }
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file)?;
        if let Some(row) = self.row {
            write!(f, ", {} {row}", if self.file.ends_with(".toml") { "line" } else { "row" })?;
        }
        self.column.iter().try_for_each(|column| write!(f, ", {}", quoted(column)))
    }
}

/// What is wrong, and what to do about it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fault {
    pub message: String,
    pub fix: String,
}

pub(crate) fn fault(message: impl Into<String>, fix: impl Into<String>) -> Fault {
    Fault { message: message.into(), fix: fix.into() }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Warning {
    pub code: Code,
    #[serde(flatten)]
    pub place: Place,
    pub message: String,
    pub fix: String,
    /// Whether the study lists the code under `accept_warnings`.
    pub accepted: bool,
}

impl Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "warning[{}]: {}: {}\n  {}", self.code, self.place, self.message, self.fix)
    }
}

/// Errors stop the run, warnings may skew it, and notes say what was understood.
#[derive(Debug, Default)]
pub(crate) struct Log {
    errors: Vec<(Place, Fault)>,
    warnings: Vec<Warning>,
    pub notes: Vec<String>,
    /// How many findings there were of each kind (`None` for errors) in each file.
    tally: BTreeMap<(Option<Code>, Arc<str>), usize>,
}

impl Log {
    fn has_room(&mut self, code: Option<Code>, place: &Place) -> bool {
        let seen = self.tally.entry((code, place.file.clone())).or_default();
        *seen += 1;
        *seen <= listed(code)
    }

    pub(crate) fn error(&mut self, place: &Place, message: impl Into<String>, fix: impl Into<String>) {
        let finding = (place.clone(), fault(message, fix));
        if !self.errors.contains(&finding) && self.has_room(None, place) {
            self.errors.push(finding);
        }
    }

    /// The value, or `None` once its fault has been logged as an error.
    pub(crate) fn check<T>(&mut self, place: &Place, result: std::result::Result<T, Fault>) -> Option<T> {
        result.map_err(|fault| self.error(place, fault.message, fault.fix)).ok()
    }

    pub(crate) fn warn(&mut self, code: Code, place: &Place, message: impl Into<String>, fix: impl Into<String>) {
        let message = message.into();
        // Scenarios share files, and would otherwise say the same thing once each.
        let repeated = self.warnings.iter().any(|w| w.code == code && w.place == *place && w.message == message);
        if !repeated && self.has_room(Some(code), place) {
            self.warnings.push(Warning { code, place: place.clone(), message, fix: fix.into(), accepted: false });
        }
    }

    pub(crate) fn note(&mut self, subject: impl Display, text: impl Display) {
        let note = format!("{subject}: {text}");
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    pub(crate) fn error_count(&self) -> usize {
        self.tally.iter().filter(|((code, _), _)| code.is_none()).map(|(_, seen)| seen).sum()
    }

    /// Takes in the log of work that ran on another thread.
    pub(crate) fn absorb(&mut self, other: Log) {
        other.errors.into_iter().for_each(|(place, fault)| self.error(&place, fault.message, fault.fix));
        other.warnings.into_iter().for_each(|w| self.warn(w.code, &w.place, w.message, w.fix));
        for (kind, seen) in other.tally {
            *self.tally.entry(kind.clone()).or_default() += seen.saturating_sub(listed(kind.0));
        }
        let fresh: Vec<String> = other.notes.into_iter().filter(|note| !self.notes.contains(note)).collect();
        self.notes.extend(fresh);
    }

    fn unlisted(&self) -> impl Iterator<Item = (Option<Code>, Place, usize)> {
        let over = self.tally.iter().filter(|((code, _), seen)| **seen > listed(*code));
        over.map(|((code, file), seen)| (*code, Place::file(file), seen - listed(*code)))
    }

    pub(crate) fn warnings(&self, accepted: &[Code]) -> Vec<Warning> {
        let more = self.unlisted().filter_map(|(code, place, more)| {
            let message = format!("{} of this kind", count(more, "more warning"));
            Some(Warning { code: code?, place, message, fix: "Fix them like those above.".into(), accepted: false })
        });
        let all = self.warnings.iter().cloned().chain(more);
        all.map(|warning| Warning { accepted: accepted.contains(&warning.code), ..warning }).collect()
    }

    /// Every error so far, as the error of the command.
    pub(crate) fn failure(&self) -> Error {
        let listed = self.errors.iter().map(|(place, f)| format!("error: {place}: {}\n  {}", f.message, f.fix));
        let more = self.unlisted().filter(|(code, ..)| code.is_none()).map(|(_, place, more)| {
            format!("error: {place}: {}\n  Fix those above, and check again.", count(more, "more problem"))
        });
        Error::BadInput(listed.chain(more).collect())
    }

    pub(crate) fn stop_on_errors(&self) -> Result<()> {
        if self.errors.is_empty() { Ok(()) } else { Err(self.failure()) }
    }
}

fn listed(code: Option<Code>) -> usize {
    if code.is_some() { WARNINGS_LISTED } else { ERRORS_LISTED }
}

/// Runs work with a log of its own, for [`Log::absorb`] to take in later in a fixed order.
pub(crate) fn logged<T>(work: impl FnOnce(&mut Log) -> T) -> (T, Log) {
    let mut log = Log::default();
    (work(&mut log), log)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn findings_past_the_list_are_counted_across_threads() {
        let place = Place::file("a.csv");
        let ((), inner) = logged(|log| (1..=25).for_each(|r| log.warn(Code::Implausible, &place.row(r), "m", "f")));
        let mut log = Log::default();
        log.absorb(inner);
        let warnings = log.warnings(&[]);
        assert_eq!(warnings.len(), 21);
        assert_eq!(warnings[20].message, "5 more warnings of this kind");
    }
}
