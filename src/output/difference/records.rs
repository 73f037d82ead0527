//! Compares the records of two runs: their inputs, their settings and their totals.

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::pair::Pair;
use crate::report::record::Record;

/// An input file that only one run read, or whose content differs.
#[derive(Serialize)]
pub(crate) struct InputChange {
    pub file: String,
    /// "added", "removed" or "changed".
    pub change: &'static str,
}

/// A setting, or the version of a program, that differs. It is null in a run that did not set it.
#[derive(Serialize)]
pub(crate) struct SettingChange {
    pub key: String,
    pub before: Value,
    pub after: Value,
}

/// A total of one contour that differs, or without a level a count of findings.
#[derive(Serialize)]
pub(crate) struct TotalChange {
    pub scenario: String,
    /// The Ldn of the contour, in dBA.
    pub level: Option<f64>,
    pub field: String,
    pub before: Option<f64>,
    pub after: Option<f64>,
}

/// Says which total a number is.
#[derive(Clone, PartialEq)]
struct TotalKey {
    scenario: String,
    level: Option<f64>,
    field: String,
}

pub(super) fn compare_inputs(records: Pair<&Record>) -> Vec<InputChange> {
    let describe = |(file, hashes): (String, Pair<Option<String>>)| {
        let change = match hashes {
            Pair { before: None, .. } => "added",
            Pair { after: None, .. } => "removed",
            _ => "changed",
        };
        InputChange { file, change }
    };
    let changed = changed_entries(records.map(hashes_by_file));
    changed.into_iter().map(describe).collect()
}

pub(super) fn compare_settings(records: Pair<&Record>) -> Vec<SettingChange> {
    changed_entries(records.map(settings_by_key))
        .into_iter()
        .map(|(key, values)| SettingChange {
            key,
            before: values.before.unwrap_or_default(),
            after: values.after.unwrap_or_default(),
        })
        .collect()
}

pub(super) fn compare_totals(records: Pair<&Record>) -> Vec<TotalChange> {
    changed_entries(records.map(totals_by_key))
        .into_iter()
        .map(|(key, values)| TotalChange {
            scenario: key.scenario,
            level: key.level,
            field: key.field,
            before: values.before,
            after: values.after,
        })
        .collect()
}

/// The keys whose values differ, each with both values, in the order in which they first come.
fn changed_entries<K, V>(Pair { before, after }: Pair<Vec<(K, V)>>) -> Vec<(K, Pair<Option<V>>)>
where
    K: PartialEq + Clone,
    V: PartialEq + Clone,
{
    let look_up = |entries: &[(K, V)], key: &K| {
        let entry = entries.iter().find(|(other, _)| other == key);
        entry.map(|(_, value)| value.clone())
    };
    let added = after
        .iter()
        .filter(|(key, _)| look_up(&before, key).is_none());

    let mut changed = Vec::new();
    for (key, _) in before.iter().chain(added) {
        let values = Pair {
            before: look_up(&before, key),
            after: look_up(&after, key),
        };
        if values.before != values.after {
            changed.push((key.clone(), values));
        }
    }
    changed
}

fn hashes_by_file(record: &Record) -> Vec<(String, String)> {
    record
        .inputs
        .iter()
        .map(|input| (input.file.clone(), input.sha256.clone()))
        .collect()
}

/// The versions of the programs, and then the settings of the study.
fn settings_by_key(record: &Record) -> Vec<(String, Value)> {
    let versions = json!({ "version": record.version, "libraries": record.libraries });

    let mut settings = Vec::new();
    flatten_into(&mut settings, "", &versions);
    flatten_into(&mut settings, "", &record.settings);
    settings
}

/// Adds each value that is set, under a key such as `scenario[2].operations.file`.
fn flatten_into(settings: &mut Vec<(String, Value)>, key: &str, value: &Value) {
    match value {
        Value::Null => {}
        Value::Object(members) => {
            for (name, member) in members {
                let member_key = format!("{key}.{name}");
                flatten_into(settings, member_key.trim_start_matches('.'), member);
            }
        }
        Value::Array(items) if items.iter().all(Value::is_object) => {
            for (number, item) in (1..).zip(items) {
                flatten_into(settings, &format!("{key}[{number}]"), item);
            }
        }
        _ => settings.push((key.to_owned(), value.clone())),
    }
}

/// The totals of each contour, and then the counts of each scenario's findings.
fn totals_by_key(record: &Record) -> Vec<(TotalKey, f64)> {
    let mut totals = Vec::new();
    let mut add_numbers = |scenario: &str, level: Option<f64>, fields: &Map<String, Value>| {
        for (field, value) in fields {
            if let Some(number) = value.as_f64() {
                let key = TotalKey {
                    scenario: scenario.to_owned(),
                    level,
                    field: field.clone(),
                };
                totals.push((key, number));
            }
        }
    };

    for total in &record.totals {
        add_numbers(&total.scenario, Some(total.level), &total.counts);
    }
    for findings in record.impact.iter().chain(&record.vibration) {
        if let Some(scenario) = findings.get("scenario").and_then(Value::as_str) {
            add_numbers(scenario, None, findings);
        }
    }
    totals
}
