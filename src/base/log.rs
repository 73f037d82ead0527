//! Collects what reading a study finds, so that every problem is reported at once.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::error::{Error, Result};
use super::format::{count, quoted};
use super::words::keywords;

/// Errors in one file beyond these are counted, not listed.
const ERRORS_LISTED: usize = 100;

keywords! {
    /// What a warning is about. A study accepts a warning by this name; `docs/warnings.md` explains each.
    ///
    /// The worst come first: data that was lost, then data that was counted wrongly, then what was assumed or mended.
    WarningCode, "a warning code" {
        IncompleteDownload = "incomplete-download",
        EmptyInput = "empty-input",
        FarFile = "far-file",
        TrackGap = "track-gap",
        OperationsGap = "operations-gap",
        HiddenRow = "hidden-row",
        Datum = "datum",
        ParallelLines = "parallel-lines",
        Implausible = "implausible",
        CrossingUnplaced = "crossing-unplaced",
        CrossingMissed = "crossing-missed",
        WaysideHorn = "wayside-horn",
        CensusCoverage = "census-coverage",
        CensusJoin = "census-join",
        CensusRepeated = "census-repeated",
        UnknownKind = "unknown-kind",
        CloseLines = "close-lines",
        MilepostSpacing = "milepost-spacing",
        UnusedColumn = "unused-column",
        DuplicateFeature = "duplicate-feature",
        EmptyGeometry = "empty-geometry",
        OutsideRange = "outside-range",
        AssumedValue = "assumed-value",
        NoBackground = "no-background",
        IgnoredSetting = "ignored-setting",
        UnevenSubSegment = "uneven-sub-segment",
        ZonesOverlap = "zones-overlap",
        LineDirection = "line-direction",
        UnusedTrack = "unused-track",
        DuplicateLine = "duplicate-line",
        InvalidPolygon = "invalid-polygon",
        MissingGlyph = "missing-glyph",
    }
}

/// Where in the user's files something stands.
#[derive(Clone, Debug, Default, PartialEq, Hash, Serialize)]
pub(crate) struct FileLocation {
    #[serde(serialize_with = "as_text")]
    pub file: Arc<str>,
    pub row: Option<usize>,
    pub column: Option<String>,
    /// That of the row, in a file whose rows have one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sub_segment: Option<Box<str>>,
}

fn as_text<S: serde::Serializer>(
    text: &Arc<str>,
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    serializer.serialize_str(text)
}

impl FileLocation {
    pub(crate) fn file(name: &str) -> Self {
        Self {
            file: name.into(),
            ..Self::default()
        }
    }

    pub(crate) fn row(&self, row: usize) -> Self {
        Self {
            row: Some(row),
            ..self.clone()
        }
    }

    pub(crate) fn column(&self, column: &str) -> Self {
        Self {
            column: Some(column.to_owned()),
            ..self.clone()
        }
    }

    pub(crate) fn whole_file(&self) -> Self {
        Self {
            file: self.file.clone(),
            ..Self::default()
        }
    }

    /// The row and the column, without the file: `row 7, "Speed"`. Empty for a whole file.
    pub(crate) fn within_file(&self) -> String {
        let noun = if self.file.ends_with(".toml") {
            "line"
        } else {
            "row"
        };
        let row = self.row.map(|row| format!("{noun} {row}"));
        let column = self.column.as_deref().map(quoted);
        row.into_iter().chain(column).collect::<Vec<_>>().join(", ")
    }

    /// A message about this place, with the row's sub-segment unless it names that already.
    pub(crate) fn with_sub_segment(&self, message: &str) -> String {
        match self.sub_segment.as_deref().map(quoted) {
            Some(id) if !message.contains(&id) => format!("{message} (sub-segment {id})"),
            _ => message.to_owned(),
        }
    }
}

impl Display for FileLocation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.within_file() {
            within if within.is_empty() => write!(f, "{}", self.file),
            within => write!(f, "{}, {within}", self.file),
        }
    }
}

/// What is wrong, and what to do about it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fault {
    pub message: String,
    pub fix: String,
}

pub(crate) fn fault(message: impl Into<String>, fix: impl Into<String>) -> Fault {
    Fault {
        message: message.into(),
        fix: fix.into(),
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Warning {
    pub code: WarningCode,
    #[serde(flatten)]
    pub location: FileLocation,
    pub message: String,
    pub fix: String,
    /// Whether the study lists the code under `accept_warnings`.
    pub accepted: bool,
    /// How bad it is beside others of its code, such as the feet of a gap.
    #[serde(skip)]
    pub size: f64,
}

/// Errors stop the run, warnings may skew it, and notes say what was understood.
#[derive(Clone, Debug, Default)]
pub(crate) struct Log {
    errors: Vec<(FileLocation, Fault)>,
    /// How many different errors each file has, listed or not.
    errors_by_file: BTreeMap<Arc<str>, usize>,
    /// How often an error has been raised, repeats included.
    errors_raised: usize,
    warnings: Vec<Warning>,
    pub notes: Vec<String>,
    /// A hash of each message so far. Scenarios share files, and would otherwise say the same thing once each.
    said: FxHashSet<u64>,
}

impl Log {
    fn is_new(&mut self, message: impl Hash) -> bool {
        let mut hasher = DefaultHasher::new();
        message.hash(&mut hasher);
        self.said.insert(hasher.finish())
    }

    pub(crate) fn error(
        &mut self,
        place: &FileLocation,
        message: impl Into<String>,
        fix: impl Into<String>,
    ) {
        let fault = fault(message, fix);
        self.errors_raised += 1;
        if !self.is_new((place, &fault.message, &fault.fix)) {
            return;
        }
        let in_file = self.errors_by_file.entry(place.file.clone()).or_default();
        *in_file += 1;
        if *in_file <= ERRORS_LISTED {
            self.errors.push((place.clone(), fault));
        }
    }

    /// The value, or `None` once its fault has been logged as an error.
    pub(crate) fn check<T>(
        &mut self,
        place: &FileLocation,
        result: std::result::Result<T, Fault>,
    ) -> Option<T> {
        result
            .map_err(|fault| self.error(place, fault.message, fault.fix))
            .ok()
    }

    pub(crate) fn warn(
        &mut self,
        code: WarningCode,
        place: &FileLocation,
        message: impl Into<String>,
        fix: impl Into<String>,
    ) {
        self.warn_by_size(code, 0.0, place, fault(message, fix));
    }

    /// Among the warnings of one code, those of the greatest `size` are shown first.
    pub(crate) fn warn_by_size(
        &mut self,
        code: WarningCode,
        size: f64,
        place: &FileLocation,
        Fault { message, fix }: Fault,
    ) {
        if self.is_new((code, place, &message)) {
            self.warnings.push(Warning {
                code,
                location: place.clone(),
                message,
                fix,
                accepted: false,
                size,
            });
        }
    }

    pub(crate) fn note(&mut self, subject: impl Display, text: impl Display) {
        self.add_note(format!("{subject}: {text}"));
    }

    fn add_note(&mut self, note: String) {
        if self.is_new(&note) {
            self.notes.push(note);
        }
    }

    /// It rises with each error, so two readings tell whether the work between them failed.
    pub(crate) fn error_count(&self) -> usize {
        self.errors_raised
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.said.is_empty()
    }

    /// Takes in another log: that of another thread, or of a row that has turned out to matter.
    pub(crate) fn absorb(&mut self, other: Log) {
        let raised = self.errors_raised + other.errors_raised;
        for (place, fault) in other.errors {
            self.error(&place, fault.message, fault.fix);
        }
        for (file, errors) in other.errors_by_file {
            *self.errors_by_file.entry(file).or_default() += errors.saturating_sub(ERRORS_LISTED);
        }
        self.errors_raised = raised;
        for warning in other.warnings {
            self.warn_by_size(
                warning.code,
                warning.size,
                &warning.location,
                fault(warning.message, warning.fix),
            );
        }
        other.notes.into_iter().for_each(|note| self.add_note(note));
    }

    /// Every warning, the worst first.
    pub(crate) fn warnings(&self, accepted: &[WarningCode]) -> Vec<Warning> {
        let mut warnings = self.warnings.clone();
        for warning in &mut warnings {
            warning.accepted = accepted.contains(&warning.code);
        }
        warnings.sort_by(|a, b| a.code.cmp(&b.code).then(b.size.total_cmp(&a.size)));
        warnings
    }

    /// Every error so far, as the error of the command.
    pub(crate) fn failure(&self) -> Error {
        let mut messages = Vec::new();
        for (place, Fault { message, fix }) in &self.errors {
            messages.push(format!(
                "error: {place}: {}\n  {fix}",
                place.with_sub_segment(message)
            ));
        }
        for (file, errors) in self
            .errors_by_file
            .iter()
            .filter(|(_, errors)| **errors > ERRORS_LISTED)
        {
            let more = count(errors - ERRORS_LISTED, "more problem");
            messages.push(format!(
                "error: {file}: {more}\n  Fix those above, and check again."
            ));
        }
        Error::BadInput(messages)
    }

    pub(crate) fn stop_on_errors(&self) -> Result<()> {
        if self.errors.is_empty() {
            Ok(())
        } else {
            Err(self.failure())
        }
    }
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
    fn every_warning_is_kept_and_errors_past_the_list_are_counted_across_threads() {
        let place = FileLocation::file("a.csv");
        let ((), inner) = logged(|log| {
            for row in 1..=105 {
                log.warn(WarningCode::Implausible, &place.row(row), "m", "f");
                log.error(&place.row(row), "m", "f");
            }
        });
        let mut log = Log::default();
        log.absorb(inner);
        assert_eq!(log.warnings(&[]).len(), 105);
        assert!(
            log.failure()
                .to_string()
                .ends_with("a.csv: 5 more problems\n  Fix those above, and check again.")
        );
    }
}
