//! A run, from a study's settings to a folder of results. [`stages`] has the order of the work.

mod advice;
mod checks;
mod compare;
mod context;
mod count;
mod draw;
mod lay_out;
mod nightly;
mod progress;
mod projection;
mod propagate;
mod site;
mod stages;
mod terrain_cover;
mod validate;
mod vibration;
mod warnings;
mod write;

use std::path::{Path, PathBuf};

pub(crate) use compare::compare;
use context::RunContext;
use jiff::Timestamp;
pub(crate) use progress::{Progress, ProgressEvent};
pub(crate) use stages::{PreparedStudy, check, prepare};
pub(crate) use warnings::review_warnings;

use crate::base::error::Result;
use crate::base::log::Log;
use crate::input::{InputFiles, InputSnapshot};
use crate::output::folder::ResultsFolder;
use crate::report::record::Record;
use crate::study::settings::StudySettings;

/// The flags of a nightly run. docs/nightly.md has each.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RunOptions {
    pub strict: bool,
    pub if_changed: bool,
    pub keep: Option<usize>,
}

pub(crate) struct FinishedRun {
    pub folder: PathBuf,
    pub record: Record,
    /// Whether this is the last run, with which nothing had changed.
    pub was_skipped: bool,
    /// For each old run that `keep` spared, a file that the user has saved in it.
    pub spared: Vec<PathBuf>,
}

/// Runs a study into a new folder under `out`. If that fails, earlier results stay as they were.
pub(crate) fn run(
    study: &StudySettings,
    out: &Path,
    options: RunOptions,
    progress: &Progress<'_>,
    log: &mut Log,
) -> Result<FinishedRun> {
    let started = Timestamp::now();
    let mut results = ResultsFolder::lock(out)?;
    let input_files = InputFiles::new(study);
    let snapshot = InputSnapshot::take(&input_files);

    let unchanged = if options.if_changed {
        nightly::unchanged_run(&results.latest(), study, &snapshot, options.strict)?
    } else {
        None
    };
    let mut finished = match unchanged {
        Some(record) => FinishedRun {
            folder: results.latest(),
            record,
            was_skipped: true,
            spared: Vec::new(),
        },
        None => {
            let context = RunContext {
                started,
                input_files: &input_files,
                snapshot: &snapshot,
                strict: options.strict,
                progress,
            };
            let draft = stages::run(study, context, &mut results, log)?;
            let folder = results.publish(&draft.folder, started)?;
            FinishedRun {
                folder,
                record: draft.record,
                was_skipped: false,
                spared: Vec::new(),
            }
        }
    };

    if let Some(count) = options.keep {
        finished.spared = results.keep_newest(count)?;
    }
    Ok(finished)
}
