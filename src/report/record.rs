//! `run.json`: what a run was given, and what it found.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::Results;
use super::layers::tallies;
use crate::base::error::{Error, Result};
use crate::base::format::round;
use crate::base::log::Warning;
use crate::base::words::Keyword;
use crate::exposure::impact::ImpactCounts;
use crate::input::fingerprint::Fingerprint;
use crate::study::inputs::ReceptorKind;
use crate::study::settings::StudySettings;

pub(crate) const FILE: &str = "run.json";
pub(crate) const FORMAT: u32 = 1;
pub(crate) const PROGRAM: &str = "railnoise";
pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

/// One scenario and level, with the fields of the summary's "all" row.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Total {
    pub scenario: String,
    pub level: f64,
    #[serde(flatten)]
    pub counts: Map<String, Value>,
}

impl Total {
    pub(crate) fn get(&self, name: &str) -> Option<f64> {
        self.counts.get(name)?.as_f64()
    }
}

/// What tells whether a file of a run is still as it was written.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct WrittenFile {
    pub bytes: u64,
    /// Its SHA-256; or for the GeoPackage, when its layers last changed.
    pub mark: String,
}

/// The versions of GDAL and PROJ, and a digest of PROJ's data.
pub(crate) fn libraries() -> BTreeMap<String, String> {
    let [gdal, proj] = crate::input::versions();
    BTreeMap::from([
        ("gdal".into(), gdal),
        ("proj".into(), proj),
        ("proj_data".into(), crate::input::proj_data()),
    ])
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Record {
    pub format: u32,
    pub program: String,
    pub version: String,
    pub libraries: BTreeMap<String, String>,
    pub started: String,
    pub crs: String,
    pub settings: Value,
    pub inputs: Vec<Fingerprint>,
    pub warnings: Vec<Value>,
    pub notes: Vec<String>,
    pub totals: Vec<Total>,
    /// For each scenario, the fields of the impact table's "all" row.
    pub impact: Vec<Map<String, Value>>,
    pub receptors_listed: usize,
    pub receptors_left_out: usize,
    /// The other files of the run.
    pub files: Vec<String>,
    /// For each of those. Empty in a run of version 0.1.
    #[serde(default)]
    pub written: BTreeMap<String, WrittenFile>,
    pub seconds: Map<String, Value>,
}

impl Record {
    /// The record of what a run was given, without its results.
    pub(crate) fn begin(
        settings: &StudySettings,
        inputs: Vec<Fingerprint>,
        started: jiff::Timestamp,
        crs: &str,
        warnings: &[Warning],
        notes: &[String],
    ) -> Self {
        Self {
            format: FORMAT,
            program: PROGRAM.into(),
            version: VERSION.into(),
            libraries: libraries(),
            started: format!("{started:.0}"),
            crs: crs.into(),
            settings: json!(settings),
            inputs,
            warnings: warnings.iter().map(|warning| json!(warning)).collect(),
            notes: notes.to_vec(),
            ..Self::default()
        }
    }

    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(FILE);
        let refuse = |why: String, fix| Error::usage(format!("{}: {why}", path.display()), fix);
        let not_a_run =
            |why: String| refuse(why, "Give the folder of a run, such as results/latest.");
        let text = std::fs::read_to_string(&path).map_err(|cause| not_a_run(cause.to_string()))?;
        let value: Value =
            serde_json::from_str(&text).map_err(|cause| not_a_run(cause.to_string()))?;
        match value["format"].as_u64() {
            Some(format) if format > FORMAT.into() => Err(refuse(
                format!("the run is of format {format}"),
                "Open it with a later railnoise.",
            )),
            _ => serde_json::from_value(value).map_err(|cause| not_a_run(cause.to_string())),
        }
    }

    /// The warnings that the study has not accepted.
    pub(crate) fn open_warnings(&self) -> impl Iterator<Item = &Value> {
        self.warnings
            .iter()
            .filter(|warning| warning["accepted"] != true)
    }
}

pub(crate) fn totals(results: Results<'_>) -> Vec<Total> {
    let total = |scenario: usize, level: usize| {
        let count = &results.outcomes[scenario].totals[level];
        let fixed = [
            ("acres".into(), json!(round(count.acres, 4))),
            ("receptors".into(), json!(count.receptors())),
        ];
        let kinds = ReceptorKind::ALL.iter().map(|kind| {
            (
                kind.name().into(),
                json!(count.kinds.map(|kinds| kinds[*kind as usize])),
            )
        });
        let people = tallies(results.study.settings)
            .into_iter()
            .map(|(name, _, i)| (name, json!(count.tally(i).map(|tally| round(tally, 4)))));
        Total {
            scenario: results.source_model(scenario).name.clone(),
            level: results.levels()[level],
            counts: fixed.into_iter().chain(kinds).chain(people).collect(),
        }
    };
    results
        .scenarios()
        .flat_map(|scenario| (0..results.levels().len()).map(move |level| total(scenario, level)))
        .collect()
}

pub(crate) fn impact(results: Results<'_>) -> Vec<Map<String, Value>> {
    let row = |scenario: usize| {
        let mut row = Map::from_iter([(
            "scenario".into(),
            json!(results.source_model(scenario).name),
        )]);
        if scenario > 0 && results.has_findings() {
            let counts = results.outcomes[scenario].findings(None, None).0;
            row.extend(
                ImpactCounts::NAMES
                    .iter()
                    .zip(counts)
                    .map(|((name, _), count)| (name.to_string(), json!(count))),
            );
        }
        if let Some(eni) = results.bands(scenario, None).map(|bands| bands.impact()) {
            row.extend(
                [("eni", eni.curvilinear), ("eni_linear", eni.linear)]
                    .map(|(name, value)| (name.into(), json!(round(value, 3)))),
            );
        }
        row
    };
    results
        .scenarios()
        .map(row)
        .filter(|row| row.len() > 1)
        .collect()
}
