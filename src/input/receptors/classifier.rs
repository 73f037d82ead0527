//! Decides what kind of receptor each feature is, and reports the values that it went by.

use std::cmp::Reverse;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::building_codes::{BuildingUse, building_use};
use crate::base::format::{grouped, quoted, some_of};
use crate::base::log::{FileLocation, Log, WarningCode};
use crate::base::words::alike;
use crate::input::reader::FileColumns;
use crate::input::table::field::{Field, text};
use crate::input::table::row::Row;
use crate::study::settings::ReceptorSettings;

/// Columns that tell the kind. The first whose value says something decides.
pub(super) static KIND_FIELDS: [Field; 7] = [
    text("kind", "receptor_kind, receptor_type"),
    text("prim_occ", ""),
    text("occ_cls", ""),
    text("occtype", ""),
    text("social_facility", ""),
    text("amenity", ""),
    text("building", ""),
];

/// What a feature is used for, and the value that says so.
pub(super) struct Classification {
    pub building_use: BuildingUse,
    value: CompactString,
}

/// One value that occurs in the columns.
#[derive(Clone, Copy)]
struct ValueCount {
    building_use: BuildingUse,
    /// How many features in the study area it decided.
    features: usize,
}

/// Classifies the features of one input.
pub(super) struct Classifier<'a> {
    settings: &'a ReceptorSettings,
    values: FxHashMap<CompactString, ValueCount>,
}

impl<'a> Classifier<'a> {
    pub(super) fn new(settings: &'a ReceptorSettings) -> Self {
        Self {
            settings,
            values: FxHashMap::default(),
        }
    }

    /// If the study names a column for the kind, no other counts.
    fn fields(&self) -> &'static [Field] {
        let input = &self.settings.input;
        if input.fields.contains_key("kind") {
            &KIND_FIELDS[..1]
        } else {
            &KIND_FIELDS
        }
    }

    pub(super) fn classify(&mut self, row: &Row<'_>) -> Classification {
        if let Some(kind) = self.settings.kind {
            return Classification {
                building_use: BuildingUse::Receptor(kind),
                value: CompactString::default(),
            };
        }

        let mut chosen: Option<Classification> = None;
        for field in self.fields() {
            let Some(value) = row.text(&field.name) else {
                continue;
            };
            let next = self.classify_value(&value);
            let is_better = chosen
                .as_ref()
                .is_none_or(|earlier| overrides(next.building_use, earlier.building_use, row));
            if is_better {
                chosen = Some(next);
            }
        }
        chosen.unwrap_or_else(|| self.classify_value(""))
    }

    fn classify_value(&mut self, value: &str) -> Classification {
        let known = self
            .values
            .entry(value.into())
            .or_insert_with(|| ValueCount {
                building_use: look_up(value, self.settings),
                features: 0,
            });
        Classification {
            building_use: known.building_use,
            value: value.into(),
        }
    }

    /// Counts a feature that lies in the study area, for the report.
    pub(super) fn count(&mut self, classification: &Classification) {
        if let Some(count) = self.values.get_mut(&classification.value) {
            count.features += 1;
        }
    }

    /// Says what each value in the study area was taken for, the commonest first.
    pub(super) fn report(&self, files: &[FileColumns], log: &mut Log) {
        let mut counted: Vec<(&str, ValueCount)> = self
            .values
            .iter()
            .filter(|(_, count)| count.features > 0)
            .map(|(value, count)| (value.as_str(), *count))
            .collect();
        if counted.is_empty() {
            return;
        }
        self.check_kind_columns(files, log);

        counted.sort_by_key(|&(value, count)| (count.building_use, Reverse(count.features), value));
        let input = self.settings.input.files_location();
        for values in counted.chunk_by(|(_, a), (_, b)| a.building_use == b.building_use) {
            report_one_use(values, &input, log);
        }
    }

    fn check_kind_columns(&self, files: &[FileColumns], log: &mut Log) {
        for file in files {
            if !self.fields().iter().any(|field| file.has(&field.name)) {
                let fix = "Give `kind = \"residence\"` for the whole file, or name the column \
                           with `fields = { kind = \"...\" }`.";
                log.error(&file.location, "no column tells the kind of receptor", fix);
            }
        }
    }
}

/// The study's own `kinds` go before the published codes.
fn look_up(value: &str, settings: &ReceptorSettings) -> BuildingUse {
    match settings
        .kinds
        .iter()
        .find(|(listed, _)| alike(listed, value))
    {
        Some((_, Some(kind))) => BuildingUse::Receptor(*kind),
        Some((_, None)) => BuildingUse::NotSensitive,
        None => building_use(value),
    }
}

/// Whether what a later column of a row says takes the place of what an earlier one said.
fn overrides(later: BuildingUse, earlier: BuildingUse, row: &Row<'_>) -> bool {
    match (earlier, later) {
        (BuildingUse::Unknown, _) => later != BuildingUse::Unknown,
        // A cafe on the ground floor does not undo the flats above it.
        (BuildingUse::NotSensitive, BuildingUse::Receptor(_)) => {
            row.has_value("amenity") && !row.has_value("kind")
        }
        _ => false,
    }
}

/// `values` all stand for one use, and the commonest is first.
fn report_one_use(values: &[(&str, ValueCount)], input: &FileLocation, log: &mut Log) {
    let with_counts = values
        .iter()
        .map(|(value, count)| format!("{} ({})", quoted(value), grouped(count.features as f64, 0)));
    let list = some_of(with_counts, 40);

    let (commonest, count) = values[0];
    match count.building_use {
        BuildingUse::Receptor(kind) => log.note(input, format!("taken as {kind}: {list}")),
        BuildingUse::NotSensitive => log.note(input, format!("left out as no receptor: {list}")),
        BuildingUse::Unknown => {
            let message = format!("features of unknown kind were left out: {list}");
            let fix = format!(
                "Say what they are, as in `kinds = {{ {} = \"residence\" }}`, or \"none\".",
                quoted(commonest)
            );
            log.warn(WarningCode::UnknownKind, input, message, fix);
        }
    }
}
