//! Decides what kind of receptor each feature is, and reports the values that it saw.

use std::cmp::Reverse;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::kinds::{Meaning, meaning};
use crate::base::format::{grouped, quoted, some_of};
use crate::base::log::{Log, WarningCode};
use crate::base::words::alike;
use crate::input::reader::FileColumns;
use crate::input::table::columns::{Field, text};
use crate::input::table::row::Row;
use crate::study::settings;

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

/// The value that decided a feature's kind.
pub(super) struct Verdict {
    value: CompactString,
    pub meaning: Meaning,
}

pub(super) struct Sorter<'a> {
    settings: &'a settings::ReceptorSettings,
    /// Each value's meaning, and how many features near the track it decided.
    seen: FxHashMap<CompactString, (Meaning, usize)>,
}

impl<'a> Sorter<'a> {
    pub(super) fn new(settings: &'a settings::ReceptorSettings) -> Self {
        Self {
            settings,
            seen: FxHashMap::default(),
        }
    }

    fn columns(&self) -> &'static [Field] {
        if self.settings.input.fields.contains_key("kind") {
            &KIND_FIELDS[..1]
        } else {
            &KIND_FIELDS
        }
    }

    fn verdict_on(&mut self, value: &str) -> Verdict {
        let kinds = &self.settings.kinds;
        let look_up = || {
            let own = kinds.iter().find(|(theirs, _)| alike(theirs, value));
            own.map_or_else(
                || meaning(value),
                |(_, kind)| kind.map_or(Meaning::NoReceptor, Meaning::Is),
            )
        };
        let (meaning, _) = self
            .seen
            .entry(value.into())
            .or_insert_with(|| (look_up(), 0));
        Verdict {
            value: value.into(),
            meaning: *meaning,
        }
    }

    pub(super) fn judge(&mut self, row: &Row<'_>) -> Verdict {
        if let Some(kind) = self.settings.kind {
            return Verdict {
                value: CompactString::default(),
                meaning: Meaning::Is(kind),
            };
        }
        let mut chosen: Option<Verdict> = None;
        for value in self
            .columns()
            .iter()
            .filter_map(|field| row.text(&field.name))
        {
            let next = self.verdict_on(&value);
            let takes_over = match (chosen.as_ref().map(|first| first.meaning), next.meaning) {
                (None, _) | (Some(Meaning::Unknown), Meaning::Is(_) | Meaning::NoReceptor) => true,
                // A cafe on the ground floor does not undo the flats above it.
                (Some(Meaning::NoReceptor), Meaning::Is(_)) => {
                    row.gives("amenity") && !row.gives("kind")
                }
                _ => false,
            };
            if takes_over {
                chosen = Some(next);
            }
        }
        chosen.unwrap_or_else(|| self.verdict_on(""))
    }

    /// Counts a feature that lies near the track.
    pub(super) fn count(&mut self, verdict: &Verdict) {
        if let Some((_, number)) = self.seen.get_mut(&verdict.value) {
            *number += 1;
        }
    }

    pub(super) fn report(self, files: &[FileColumns], log: &mut Log) {
        let tells_kind =
            |file: &&FileColumns| self.columns().iter().any(|field| file.has(&field.name));
        let is_any_counted = self.seen.values().any(|(_, number)| *number > 0);
        for file in files
            .iter()
            .filter(|file| is_any_counted && !tells_kind(file))
        {
            let fix = "Give `kind = \"residence\"` for the whole file, or name the column with `fields = { kind = \"...\" }`.";
            log.error(&file.file, "no column tells the kind of receptor", fix);
        }
        let counted = self.seen.into_iter().filter(|(_, (_, number))| *number > 0);
        let mut seen: Vec<_> = counted
            .map(|(value, (meaning, number))| (meaning, Reverse(number), value))
            .collect();
        seen.sort();
        let place = self.settings.input.named();
        for group in seen.chunk_by(|a, b| a.0 == b.0) {
            let listed = group
                .iter()
                .map(|(_, n, value)| format!("{} ({})", quoted(value), grouped(n.0 as f64, 0)));
            let values = some_of(listed, 40);
            let (meaning, _, commonest) = &group[0];
            match meaning {
                Meaning::Is(kind) => log.note(&place, format!("taken as {kind}: {values}")),
                Meaning::NoReceptor => {
                    log.note(&place, format!("left out as no receptor: {values}"))
                }
                Meaning::Unknown => {
                    let fix = format!(
                        "Say what they are, as in `kinds = {{ {} = \"residence\" }}`, or \"none\".",
                        quoted(commonest)
                    );
                    log.warn(
                        WarningCode::UnknownKind,
                        &place,
                        format!("features of unknown kind were left out: {values}"),
                        fix,
                    );
                }
            }
        }
    }
}
