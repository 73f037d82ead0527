//! What changed between two runs, read back from their folders.

mod pair;
mod receptors;
mod records;

use std::path::{Path, PathBuf};

use pair::Pair;
pub(crate) use receptors::{ReceptorChange, ReceptorChangeKind};
pub(crate) use records::{InputChange, SettingChange, TotalChange};
use serde::Serialize;

use super::folder::LATEST;
use crate::base::error::Result;
use crate::report::record::{self, Record, Total};

/// All that differs between an earlier run and a later one.
#[derive(Serialize)]
pub(crate) struct Difference {
    pub inputs: Vec<InputChange>,
    pub settings: Vec<SettingChange>,
    pub totals: Vec<TotalChange>,
    /// Scenario by scenario, and in each by level and by the kind of change.
    pub receptors: Vec<ReceptorChange>,
}

impl Difference {
    /// Compares the runs in two folders. A folder of results stands for its latest run.
    pub(crate) fn between(before: &Path, after: &Path) -> Result<Self> {
        let folders = Pair { before, after }.map(run_folder);
        let records = Pair {
            before: &Record::read(&folders.before)?,
            after: &Record::read(&folders.after)?,
        };

        let assesses_vibration = |record: &Record| record.settings.get("vibration").is_some();
        let with_vibration =
            assesses_vibration(records.before) && assesses_vibration(records.after);

        let mut receptors = Vec::new();
        for totals in contours_in_both(records).chunk_by(|a, b| a.scenario == b.scenario) {
            let levels: Vec<f64> = totals.iter().map(|total| total.level).collect();
            receptors.extend(receptors::compare(
                &folders,
                &totals[0].scenario,
                &levels,
                with_vibration,
            )?);
        }

        Ok(Self {
            inputs: records::compare_inputs(records),
            settings: records::compare_settings(records),
            totals: records::compare_totals(records),
            receptors,
        })
    }
}

/// The latest run in a folder of results, or else the folder itself.
fn run_folder(folder: &Path) -> PathBuf {
    let latest = folder.join(LATEST);
    if latest.join(record::FILE).exists() {
        latest
    } else {
        folder.to_owned()
    }
}

/// The earlier run's totals for each scenario and level that the later run has too.
fn contours_in_both(Pair { before, after }: Pair<&Record>) -> Vec<&Total> {
    let is_in_later_run = |total: &&Total| {
        let mut later = after.totals.iter();
        later.any(|other| other.scenario == total.scenario && other.level == total.level)
    };
    before.totals.iter().filter(is_in_later_run).collect()
}
