//! Collects what reading a study finds, so that every problem is reported at once.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::error::{Error, Result};
pub(crate) use super::fault::{Fault, fault};
use super::format::count;
pub(crate) use super::location::FileLocation;
use super::words::keywords;

/// Errors in one file beyond these are counted, not listed.
const ERRORS_LISTED: usize = 100;

keywords! {
    /// What a warning is about. A study accepts a warning by this name; `docs/warnings.md` explains
    /// each.
    ///
    /// The worst come first: data that was lost, then data that was counted wrongly, then what was
    /// assumed or mended.
    WarningCode, "a warning code" {
        IncompleteDownload = "incomplete-download",
        EmptyInput = "empty-input",
        FarFile = "far-file",
        TrackGap = "track-gap",
        OperationsGap = "operations-gap",
        HiddenRow = "hidden-row",
        TerrainGap = "terrain-gap",
        Datum = "datum",
        SteepGrade = "steep-grade",
        ParallelLines = "parallel-lines",
        Implausible = "implausible",
        InsideBuilding = "inside-building",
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
        BeyondCurves = "beyond-curves",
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

impl WarningCode {
    /// Whether it tells of track without a row, which a row that was refused may well cover.
    fn needs_every_row(self) -> bool {
        matches!(self, Self::OperationsGap | Self::UnusedTrack)
    }
}

/// Something that may skew the results, but does not stop the run.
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

/// An error that will be listed.
#[derive(Clone, Debug)]
struct ListedError {
    location: FileLocation,
    fault: Fault,
}

/// Errors stop the run, warnings may skew it, and notes say what was understood.
#[derive(Clone, Debug, Default)]
pub(crate) struct Log {
    errors: Vec<ListedError>,
    /// How many different errors each file has, listed or not.
    errors_by_file: BTreeMap<Arc<str>, usize>,
    /// How often an error has been raised, repeats included.
    errors_raised: usize,
    warnings: Vec<Warning>,
    pub notes: Vec<String>,
    /// A hash of each message so far. Scenarios share files, and would otherwise say the same
    /// thing once each.
    message_hashes: FxHashSet<u64>,
}

impl Log {
    /// Remembers a message, and tells whether this is the first time.
    fn is_new(&mut self, message: impl Hash) -> bool {
        let mut hasher = DefaultHasher::new();
        message.hash(&mut hasher);
        self.message_hashes.insert(hasher.finish())
    }

    /// Logs an error. Reading goes on, until [`Self::stop_on_errors`].
    pub(crate) fn error(
        &mut self,
        location: &FileLocation,
        message: impl Into<String>,
        fix: impl Into<String>,
    ) {
        let fault = fault(message, fix);
        self.errors_raised += 1;
        if !self.is_new((location, &fault.message, &fault.fix)) {
            return;
        }

        let errors_in_file = self
            .errors_by_file
            .entry(location.file.clone())
            .or_default();
        *errors_in_file += 1;
        if *errors_in_file <= ERRORS_LISTED {
            self.errors.push(ListedError {
                location: location.clone(),
                fault,
            });
        }
    }

    /// The value, or `None` once its fault has been logged as an error.
    pub(crate) fn check<T>(
        &mut self,
        location: &FileLocation,
        result: std::result::Result<T, Fault>,
    ) -> Option<T> {
        match result {
            Ok(value) => Some(value),
            Err(fault) => {
                self.error(location, fault.message, fault.fix);
                None
            }
        }
    }

    /// Logs a warning that is no worse than any other of its code.
    pub(crate) fn warn(
        &mut self,
        code: WarningCode,
        location: &FileLocation,
        message: impl Into<String>,
        fix: impl Into<String>,
    ) {
        self.warn_by_size(code, 0.0, location, fault(message, fix));
    }

    /// Logs a warning. Among those of one code, those of the greatest `size` are shown first.
    pub(crate) fn warn_by_size(
        &mut self,
        code: WarningCode,
        size: f64,
        location: &FileLocation,
        Fault { message, fix }: Fault,
    ) {
        if self.is_new((code, location, &message)) {
            self.warnings.push(Warning {
                code,
                location: location.clone(),
                message,
                fix,
                accepted: false,
                size,
            });
        }
    }

    /// Logs how something was understood.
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
        self.message_hashes.is_empty()
    }

    /// Takes in another log: that of another thread, or of a row that has turned out to matter.
    pub(crate) fn absorb(&mut self, other: Log) {
        let errors_raised = self.errors_raised + other.errors_raised;
        for ListedError { location, fault } in other.errors {
            self.error(&location, fault.message, fault.fix);
        }
        for (file, errors) in other.errors_by_file {
            let unlisted = errors.saturating_sub(ERRORS_LISTED);
            *self.errors_by_file.entry(file).or_default() += unlisted;
        }
        self.errors_raised = errors_raised;

        for warning in other.warnings {
            let fault = fault(warning.message, warning.fix);
            self.warn_by_size(warning.code, warning.size, &warning.location, fault);
        }
        for note in other.notes {
            self.add_note(note);
        }
    }

    /// The warnings, the worst first. Those that an error may have caused wait until it is fixed.
    pub(crate) fn warnings(&self, accepted: &[WarningCode]) -> Vec<Warning> {
        let mut warnings = self.warnings.clone();
        if !self.errors.is_empty() {
            warnings.retain(|warning| !warning.code.needs_every_row());
        }
        for warning in &mut warnings {
            warning.accepted = accepted.contains(&warning.code);
        }
        warnings.sort_by(|a, b| a.code.cmp(&b.code).then(b.size.total_cmp(&a.size)));
        warnings
    }

    /// Every error so far, as the error of the command.
    pub(crate) fn failure(&self) -> Error {
        let mut messages = Vec::new();
        for ListedError { location, fault } in &self.errors {
            let message = location.with_sub_segment(&fault.message);
            messages.push(format!("error: {location}: {message}\n  {}", fault.fix));
        }

        for (file, &errors) in &self.errors_by_file {
            if errors > ERRORS_LISTED {
                let more = count(errors - ERRORS_LISTED, "more problem");
                messages.push(format!(
                    "error: {file}: {more}\n  Fix those above, and check again."
                ));
            }
        }
        Error::BadInput(messages)
    }

    /// Fails with every error so far, if there is one.
    pub(crate) fn stop_on_errors(&self) -> Result<()> {
        if self.errors.is_empty() {
            Ok(())
        } else {
            Err(self.failure())
        }
    }
}

/// The result of some work, and what was logged while it ran.
pub(crate) struct Logged<T> {
    pub value: T,
    pub log: Log,
}

impl<T> Logged<T> {
    /// Hands the messages over to `log`, and returns the value.
    pub(crate) fn merge_into(self, log: &mut Log) -> T {
        log.absorb(self.log);
        self.value
    }
}

/// Runs work with a log of its own, so that the logs of parallel work can be merged in a fixed
/// order.
pub(crate) fn logged<T>(work: impl FnOnce(&mut Log) -> T) -> Logged<T> {
    let mut log = Log::default();
    let value = work(&mut log);
    Logged { value, log }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_warning_is_kept_and_errors_past_the_list_are_counted_across_threads() {
        let file = FileLocation::file("a.csv");
        let inner = logged(|log| {
            for row in 1..=105 {
                log.warn(WarningCode::Implausible, &file.row(row), "m", "f");
                log.error(&file.row(row), "m", "f");
            }
        });
        let mut log = Log::default();
        log.absorb(inner.log);
        assert_eq!(log.warnings(&[]).len(), 105);
        assert!(
            log.failure()
                .to_string()
                .ends_with("a.csv: 5 more problems\n  Fix those above, and check again.")
        );
    }
}
