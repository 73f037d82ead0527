//! Matches the fields of an input to the columns of a file.

use std::collections::BTreeMap;

use typed_index_collections::TiVec;

use super::field::Field;
use super::headings::{ColumnId, DBF_NAME_LENGTH, Headings, column_named, truncate_to_dbf};
use super::text::without_footnote;
use crate::base::format::{quoted, some_of};
use crate::base::log::{Fault, FileLocation, Log, fault};
use crate::base::words::{alike, nearest, offer, plain};
use crate::study::settings::InputSettings;

/// The fields of an input, with the study's own names for them.
pub(crate) struct Schema<'a> {
    pub fields: Vec<Field>,
    /// The study's `fields` table: from the name of a field to a heading in the file. An empty
    /// heading turns the field off.
    mappings: &'a BTreeMap<String, String>,
}

/// A field, and the columns of a file that could be it.
struct Candidates<'a> {
    field: &'a Field,
    columns: Vec<ColumnId>,
}

impl<'a> Schema<'a> {
    pub(crate) fn new(fields: Vec<Field>, input: &'a InputSettings) -> Self {
        Self {
            fields,
            mappings: &input.fields,
        }
    }

    /// Refuses `fields` entries that name no field. `others` belong to another input from the
    /// same file.
    pub(crate) fn check_mappings(&self, others: &[Field], location: &FileLocation, log: &mut Log) {
        let all_fields = self.fields.iter().chain(others);
        let known: Vec<&str> = all_fields.map(|field| &*field.name).collect();

        for mapped in self.mappings.keys() {
            if !known.iter().any(|name| alike(name, mapped)) {
                let message = format!("{} is not a field of this input", quoted(mapped));
                log.error(&location.column("fields"), message, offer(mapped, &known));
            }
        }
    }

    /// Whether each of some headings names a field.
    pub(crate) fn recognises(&self, headings: &Headings) -> TiVec<ColumnId, bool> {
        let candidates = self.candidates(headings);
        headings
            .keys()
            .map(|column| count_claims(&candidates, column) > 0)
            .collect()
    }

    /// The column of each field. `None` once a missing or ambiguous one has been logged.
    ///
    /// With `is_one_of_several`, an optional column that the study names may be in another file.
    pub(crate) fn resolve(
        &self,
        headings: &Headings,
        is_one_of_several: bool,
        location: &FileLocation,
        log: &mut Log,
    ) -> Option<Vec<Option<ColumnId>>> {
        let candidates = self.candidates(headings);

        let mut is_resolved = true;
        for Candidates { field, columns } in &candidates {
            let problem = match columns[..] {
                [] if is_one_of_several && !field.required => None,
                [] => self.missing_column(field, &candidates, headings),
                [only] => self.contested_column(field, only, &candidates, headings),
                _ => Some(several_columns(field, columns, headings)),
            };
            if let Some(Fault { message, fix }) = problem {
                log.error(location, message, fix);
                is_resolved = false;
            }
        }

        let columns = candidates.iter().map(|own| own.columns.first().copied());
        is_resolved.then(|| columns.collect())
    }

    /// The heading that the study gives to a field.
    fn mapped_heading(&self, field: &Field) -> Option<&str> {
        self.mappings
            .iter()
            .find(|(name, _)| alike(name, &field.name))
            .map(|(_, heading)| heading.as_str())
    }

    /// For each field, the columns that could be it. A column that the study gives to one field
    /// is no other's.
    fn candidates(&self, headings: &Headings) -> Vec<Candidates<'_>> {
        let keys: TiVec<ColumnId, HeadingKey> =
            headings.iter().map(|name| HeadingKey::new(name)).collect();
        let is_mapped = |heading: &str| self.mappings.values().any(|own| alike(own, heading));

        let mut candidates = Vec::with_capacity(self.fields.len());
        for field in &self.fields {
            let columns = match self.mapped_heading(field) {
                Some("") => Vec::new(),
                Some(heading) => columns_with_heading(heading, headings),
                None => {
                    let mut columns = columns_by_alias(field, &keys);
                    columns.retain(|column| !is_mapped(&headings[*column]));
                    columns
                }
            };
            candidates.push(Candidates { field, columns });
        }

        self.drop_ambiguous(&mut candidates);
        candidates
    }

    /// Leaves out the fields that give way when their column is in doubt. It goes in order, so of
    /// two such fields that share a column, the later keeps it.
    fn drop_ambiguous(&self, candidates: &mut [Candidates<'_>]) {
        for i in 0..candidates.len() {
            let Candidates { field, columns } = &candidates[i];
            if !field.is_dropped_if_ambiguous || self.mapped_heading(field).is_some() {
                continue;
            }

            let is_shared = |column: &ColumnId| count_claims(candidates, *column) > 1;
            if columns.len() > 1 || (columns.iter().any(is_shared) && !field.is_count) {
                candidates[i].columns.clear();
            }
        }
    }

    /// What is wrong, if anything, with a field that no column gives.
    fn missing_column(
        &self,
        field: &Field,
        candidates: &[Candidates<'_>],
        headings: &Headings,
    ) -> Option<Fault> {
        if let Some(mapped) = self.mapped_heading(field)
            && !mapped.is_empty()
        {
            return Some(fault(
                format!(
                    "there is no column {}, which `fields` names",
                    quoted(mapped)
                ),
                format!("The columns are {}.", list_headings(headings)),
            ));
        }
        if !field.required {
            return None;
        }

        let unclaimed = headings
            .iter_enumerated()
            .filter(|(column, _)| count_claims(candidates, *column) == 0)
            .map(|(_, heading)| heading.as_str());
        let likely = nearest(&field.name, unclaimed).unwrap_or("COLUMN");
        let fix = format!(
            "Add one, or name it with {}. The columns are {}.",
            mapping_example(field, likely),
            list_headings(headings)
        );
        Some(fault(format!("no column gives `{}`", field.name), fix))
    }

    /// The fault, if the only column of a field could as well be another field.
    fn contested_column(
        &self,
        field: &Field,
        column: ColumnId,
        candidates: &[Candidates<'_>],
        headings: &Headings,
    ) -> Option<Fault> {
        let is_guessed =
            |field: &Field| !field.aliases.is_empty() && self.mapped_heading(field).is_none();
        if !is_guessed(field) {
            return None;
        }
        let other = candidates.iter().find(|other| {
            other.field.name != field.name
                && other.columns.contains(&column)
                && is_guessed(other.field)
        })?;

        let heading = &headings[column];
        let message = format!(
            "{} could be `{}` or `{}`",
            quoted(heading),
            field.name,
            other.field.name
        );
        let example = mapping_example(field, heading);
        Some(fault(
            message,
            format!("If it is the first, say so with {example}."),
        ))
    }
}

/// How many fields a column could be.
fn count_claims(candidates: &[Candidates<'_>], column: ColumnId) -> usize {
    candidates
        .iter()
        .filter(|own| own.columns.contains(&column))
        .count()
}

fn several_columns(field: &Field, columns: &[ColumnId], headings: &Headings) -> Fault {
    let listed = some_of(columns.iter().map(|column| quoted(&headings[*column])), 5);
    let example = mapping_example(field, &headings[columns[0]]);
    fault(
        format!("{listed} could each be `{}`", field.name),
        format!("Choose one with {example}, or rename the other."),
    )
}

/// The line of a study that gives a column to a field.
fn mapping_example(field: &Field, heading: &str) -> String {
    format!("`fields = {{ {} = {} }}`", field.name, quoted(heading))
}

fn list_headings(headings: &Headings) -> String {
    let named = headings.iter().filter(|heading| !heading.is_empty());
    some_of(named.map(|heading| quoted(heading)), 25)
}

/// The columns that a heading in the study could mean, by the strictest test that finds any.
fn columns_with_heading(wanted: &str, headings: &Headings) -> Vec<ColumnId> {
    let columns_where = |matches: &dyn Fn(&str) -> bool| -> Vec<ColumnId> {
        headings
            .keys()
            .filter(|column| matches(&headings[*column]))
            .collect()
    };

    let exact = columns_where(&|heading| heading == wanted);
    if !exact.is_empty() {
        return exact;
    }
    let similar = columns_where(&|heading| {
        alike(heading, wanted) || alike(without_footnote(heading), wanted)
    });
    if !similar.is_empty() {
        return similar;
    }
    column_named(wanted, headings).into_iter().collect()
}

/// The columns that have a field's name or one of its [aliases](Field::aliases), from the left.
fn columns_by_alias(field: &Field, keys: &TiVec<ColumnId, HeadingKey>) -> Vec<ColumnId> {
    for (tier, aliases) in field.aliases.split(';').enumerate() {
        let mut groups: Vec<&str> = aliases.split(',').collect();
        if tier == 0 {
            groups.push(&field.name);
        }

        let mut found = Vec::new();
        for synonyms in groups {
            let first_match = synonyms
                .split('|')
                .map(|alias| columns_matching(alias, keys))
                .find(|columns| !columns.is_empty());
            found.extend(first_match.unwrap_or_default());
        }

        if !found.is_empty() {
            found.sort_unstable();
            found.dedup();
            return found;
        }
    }
    Vec::new()
}

fn columns_matching(alias: &str, keys: &TiVec<ColumnId, HeadingKey>) -> Vec<ColumnId> {
    let whole = plain(alias);
    if whole.is_empty() {
        return Vec::new();
    }
    let truncated = plain(&truncate_to_dbf(alias.trim()));
    keys.keys()
        .filter(|column| keys[*column].matches(&whole, &truncated))
        .collect()
}

/// A column's name, made ready to compare.
struct HeadingKey {
    whole: String,
    without_footnote: String,
    /// Whether it has just the length that a shapefile allows.
    may_be_truncated: bool,
}

impl HeadingKey {
    fn new(heading: &str) -> Self {
        Self {
            whole: plain(heading),
            without_footnote: plain(without_footnote(heading)),
            may_be_truncated: heading.chars().count() == DBF_NAME_LENGTH,
        }
    }

    fn matches(&self, alias: &str, truncated_alias: &str) -> bool {
        self.whole == alias
            || self.without_footnote == alias
            || (self.may_be_truncated && self.whole == truncated_alias)
    }
}
