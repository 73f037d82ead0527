//! What the library promises: load a study, run it, and read the results.

use std::path::{Path, PathBuf};

use crate::base::error::Error;
use crate::base::log::Log;
use crate::pipeline::{Progress, RunOptions};
use crate::report::record::{self, Record};
use crate::study::settings::StudySettings;
use crate::{pipeline, study};

/// A study file that has been read and checked. The files that it names are read when it is run.
#[derive(Clone, Debug)]
pub struct Study(StudySettings);

impl Study {
    /// Reads a study file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        study::load(path.as_ref(), study::Overrides::default()).map(Self)
    }

    /// Does what `railnoise run --out` does, on rayon's current thread pool.
    ///
    /// This turns off GDAL's access to the network, and its printing of errors, for the whole
    /// process.
    pub fn run(&self, out: impl AsRef<Path>) -> Result<Run, Error> {
        let finished = pipeline::run(
            &self.0,
            out.as_ref(),
            RunOptions::default(),
            &Progress::silent(),
            &mut Log::default(),
        )?;
        Ok(Run {
            folder: finished.folder,
            record: finished.record,
        })
    }
}

/// A complete run.
#[derive(Clone, Debug)]
pub struct Run {
    folder: PathBuf,
    record: Record,
}

/// What lies at or above one level in one scenario. What is not known is `None`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Total {
    /// The scenario's name.
    pub scenario: String,
    /// Ldn, in dBA.
    pub level: f64,
    /// The land, in acres.
    pub acres: f64,
    /// Receptors of every kind.
    pub receptors: Option<u64>,
    /// People, by the census.
    pub population: Option<f64>,
    /// Housing units, by the census.
    pub housing_units: Option<f64>,
}

impl Run {
    /// Opens the folder of a run, such as `results/latest`.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self {
            folder: folder.as_ref().to_owned(),
            record: Record::read(folder.as_ref())?,
        })
    }

    /// Where its files are.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// In the order of the scenarios, then of the levels.
    pub fn totals(&self) -> Vec<Total> {
        let total = |total: &record::Total| Total {
            scenario: total.scenario.clone(),
            level: total.level,
            acres: total.get("acres").unwrap_or_default(),
            receptors: total.get("receptors").map(|count| count as u64),
            population: total.get("population"),
            housing_units: total.get("housing_units"),
        };
        self.record.totals.iter().map(total).collect()
    }

    /// The warnings that the study has not accepted, each as its code, its file and its message.
    pub fn warnings(&self) -> Vec<String> {
        let describe = |warning: &serde_json::Value| {
            let part = |name: &str| warning[name].as_str().unwrap_or_default();
            format!("[{}] {}: {}", part("code"), part("file"), part("message"))
        };
        self.record.open_warnings().map(describe).collect()
    }
}
