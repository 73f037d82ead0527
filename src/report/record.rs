//! `run.json`: what a run was given, and what it found.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::columns::{CensusColumn, IMPACT_COLUMNS};
use super::results::Results;
use super::validation::ValidationSummary;
use crate::base::error::{Error, Result};
use crate::base::format::round;
use crate::base::log::Warning;
use crate::base::words::Keyword;
use crate::exposure::counts::ContourCount;
use crate::input::Fingerprint;
use crate::study::ids::ScenarioId;
use crate::study::inputs::ReceptorKind;
use crate::study::settings::StudySettings;

/// The name of the record in the folder of a run.
pub(crate) const FILE: &str = "run.json";
/// The version of the record's layout. A record with a higher one is refused.
pub(crate) const FORMAT: u32 = 1;
pub(crate) const PROGRAM: &str = "railnoise";
pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

/// One scenario and level, with the fields of the summary's "all" row.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Total {
    pub scenario: String,
    /// Ldn, in dBA.
    pub level: f64,
    #[serde(flatten)]
    pub counts: Map<String, Value>,
}

impl Total {
    /// One of the counts. `None` if it is absent or not known.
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
    let versions = crate::input::versions();
    BTreeMap::from([
        ("gdal".into(), versions.gdal),
        ("proj".into(), versions.proj),
        ("proj_data".into(), crate::input::proj_data()),
    ])
}

/// The contents of `run.json`. The names and the order of the fields are those of the file.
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
    /// Only in a study that has monitors.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub monitors: Option<ValidationSummary>,
    /// For each scenario, the counts of vibration. Only in a study that assesses it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub vibration: Vec<Map<String, Value>>,
    pub receptors_listed: usize,
    pub receptors_left_out: usize,
    /// The other files of the run.
    pub files: Vec<String>,
    /// For each of those. Empty in a run of version 0.1.
    #[serde(default)]
    pub written: BTreeMap<String, WrittenFile>,
    /// How long each stage took.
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

    /// Reads the record in the folder of a run.
    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(FILE);
        let refuse = |why: String, fix| Error::usage(format!("{}: {why}", path.display()), fix);
        let not_a_run =
            |why: String| refuse(why, "Give the folder of a run, such as results/latest.");

        let text = std::fs::read_to_string(&path).map_err(|cause| not_a_run(cause.to_string()))?;
        let value: Value =
            serde_json::from_str(&text).map_err(|cause| not_a_run(cause.to_string()))?;

        // A later format may not fit this struct at all, so its number is looked at first.
        if let Some(format) = value["format"].as_u64()
            && format > FORMAT.into()
        {
            let why = format!("the run is of format {format}");
            return Err(refuse(why, "Open it with a later railnoise."));
        }
        serde_json::from_value(value).map_err(|cause| not_a_run(cause.to_string()))
    }

    /// The warnings that the study has not accepted.
    pub(crate) fn open_warnings(&self) -> impl Iterator<Item = &Value> {
        self.warnings
            .iter()
            .filter(|warning| warning["accepted"] != true)
    }
}

/// What lies inside each contour, in the order of the scenarios and then of the levels.
pub(crate) fn totals(results: Results<'_>) -> Vec<Total> {
    let census_columns = results.census_columns();

    let mut totals = Vec::new();
    for scenario in results.scenarios() {
        for (level, counts) in results.scenario_result(scenario).counts.iter_enumerated() {
            totals.push(Total {
                scenario: results.scenario_name(scenario).to_owned(),
                level: results.levels()[level],
                counts: count_fields(&counts.total, &census_columns),
            });
        }
    }
    totals
}

fn count_fields(count: &ContourCount, census_columns: &[CensusColumn]) -> Map<String, Value> {
    let mut fields = Map::new();
    fields.insert("acres".into(), json!(round(count.acres, 4)));
    fields.insert("receptors".into(), json!(count.receptors()));

    for &kind in ReceptorKind::ALL {
        fields.insert(kind.name().into(), json!(count.receptors_of_kind(kind)));
    }
    for column in census_columns {
        let rounded = count.census_count(column.index).map(|sum| round(sum, 4));
        fields.insert(column.field.clone(), json!(rounded));
    }
    fields
}

/// The impact counts and the ENI of each scenario that has either.
pub(crate) fn impact(results: Results<'_>) -> Vec<Map<String, Value>> {
    results
        .scenarios()
        .filter_map(|scenario| impact_fields(results, scenario))
        .collect()
}

fn impact_fields(results: Results<'_>, scenario: ScenarioId) -> Option<Map<String, Value>> {
    let result = results.scenario_result(scenario);
    let is_judged = results.judges_impact_in(scenario);
    let people = result.people_by_band(None);
    if !is_judged && people.is_none() {
        return None;
    }

    let mut fields = Map::new();
    fields.insert("scenario".into(), json!(results.scenario_name(scenario)));
    if is_judged {
        let counts = result.impact.total();
        for column in IMPACT_COLUMNS {
            fields.insert(column.field.into(), json!((column.count)(&counts)));
        }
    }
    if let Some(people) = people {
        let eni = people.eni();
        fields.insert("eni".into(), json!(round(eni.curvilinear, 3)));
        fields.insert("eni_linear".into(), json!(round(eni.linear, 3)));
    }
    Some(fields)
}
