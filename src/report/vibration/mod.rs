//! What the tables, the appendix and `run.json` say of vibration. All is empty without
//! `[vibration]`.

mod method;
mod summary;
mod tables;

pub(crate) use method::passages;
use serde_json::{Map, Value, json};
pub(crate) use summary::summary;
pub(crate) use tables::tables;

use super::results::Results;
use crate::base::format::round;
use crate::exposure::vibration::VibrationCounts;

/// That of its chapter in the appendix.
pub(crate) const HEADING: &str = "Vibration";

/// One of the [`VibrationCounts`].
#[derive(Clone, Copy)]
pub(crate) struct CountColumn {
    /// Its name in JSON.
    pub field: &'static str,
    pub heading: &'static str,
    /// Whether the end of a run shows it even when it is zero.
    pub is_headline: bool,
    /// `None` where it does not apply.
    count: fn(&VibrationCounts) -> Option<u32>,
}

pub(crate) const COUNT_COLUMNS: [CountColumn; 4] = [
    CountColumn {
        field: "vibration_assessed",
        heading: "Within 300 ft",
        is_headline: true,
        count: |counts| Some(counts.assessed),
    },
    CountColumn {
        field: "vibration_impact",
        heading: "Impact",
        is_headline: true,
        count: |counts| counts.is_judged.then_some(counts.impact),
    },
    CountColumn {
        field: "vibration_existing",
        heading: "Over the limit, not new",
        is_headline: false,
        count: |counts| Some(counts.existing),
    },
    CountColumn {
        field: "vibration_unknown",
        heading: "Not judged",
        is_headline: false,
        count: |counts| Some(counts.unknown),
    },
];

/// For `run.json`: the acres of each scenario's zone for residences, and its counts if the study
/// has receptors.
pub(crate) fn totals(results: Results<'_>) -> Vec<Map<String, Value>> {
    let Some(vibration) = results.vibration() else {
        return Vec::new();
    };
    let fields_of = |scenario| {
        let mut fields = Map::new();
        fields.insert("scenario".into(), json!(results.scenario_name(scenario)));
        let acres = vibration.residential_acres(scenario);
        fields.insert("vibration_acres".into(), json!(round(acres, 4)));
        if results.receptor_levels().is_some() {
            let counts = &vibration.counts(scenario).total;
            for column in COUNT_COLUMNS {
                fields.insert(column.field.into(), json!((column.count)(counts)));
            }
        }
        fields
    };
    results.scenarios().map(fields_of).collect()
}
