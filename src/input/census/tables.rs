//! Tables of counts, which are joined to the polygons by GEOID. Each file gives whichever columns
//! and rows it has.

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::counts::read_count;
use super::geoid::{GEOID, join_key};
use crate::base::format::{quoted, short, some_of};
use crate::base::limits;
use crate::base::log::{FileLocation, Log};
use crate::base::words::alike;
use crate::input::reader::{FileColumns, Reader, Request};
use crate::input::table::field::Field;
use crate::input::table::row::Row;
use crate::study::inputs::CensusCounts;
use crate::study::settings::InputSettings;

/// What the tables say of the polygons near the track.
pub(super) struct Tables {
    by_join_key: FxHashMap<CompactString, Entry>,
    files: Vec<FileColumns>,
}

impl Tables {
    /// Whether some file has a column for a field.
    pub(super) fn has(&self, field: &Field) -> bool {
        self.files.iter().any(|file| file.has(&field.name))
    }

    /// The counts of a polygon near the track. They are NaN where no table has a figure.
    pub(super) fn counts(&self, geoid: &str) -> Option<&CensusCounts> {
        let entry = self.by_join_key.get(join_key(geoid))?;
        Some(&entry.counts)
    }

    /// Whether any row has the GEOID of a polygon near the track.
    pub(super) fn has_joined_row(&self) -> bool {
        self.by_join_key
            .values()
            .any(|entry| !entry.rows.is_empty())
    }
}

/// What the tables say of one GEOID.
struct Entry {
    /// NaN where no table has a figure.
    counts: CensusCounts,
    /// Its rows, one in each file at most.
    rows: Vec<FileLocation>,
}

impl Entry {
    fn unknown(count_fields: &[Field]) -> Self {
        Self {
            counts: CensusCounts::from_elem(f64::NAN, count_fields.len()),
            rows: Vec::new(),
        }
    }

    /// Takes in the counts of a row, which must agree with those of the other files.
    fn add_row(&mut self, row: &mut Row<'_>, geoid: &str, count_fields: &[Field]) {
        let table = &row.file.location;
        if let Some(earlier) = self.rows.iter().find(|earlier| earlier.file == table.file) {
            let number = earlier.row.unwrap_or_default();
            let message = format!("{} is also in row {number}", quoted(geoid));
            row.error("geoid", message, "Keep one row for each GEOID.");
            return;
        }

        for (field, known) in count_fields.iter().zip(&mut self.counts) {
            let count = read_count(row, &field.name);
            if known.is_nan() {
                *known = count;
            } else if !count.is_nan() && count != *known {
                let others = some_of(self.rows.iter().map(FileLocation::to_string), 3);
                let message = format!(
                    "{} has {} here, and {} in {others}",
                    quoted(geoid),
                    short(count),
                    short(*known)
                );
                let fix = format!(
                    "Name the one column to use, as in `fields = {{ {} = \"...\" }}`, or drop a \
                     table.",
                    field.name
                );
                row.error(&field.name, message, fix);
            }
        }
        self.rows.push(row.location());
    }
}

/// `join_keys` are those of the polygons near the track. Other rows are passed over.
pub(super) fn read_tables<'a>(
    reader: Reader<'_>,
    input: &InputSettings,
    count_fields: &[Field],
    join_keys: impl Iterator<Item = &'a str>,
    log: &mut Log,
) -> Tables {
    let fields = [&[GEOID.required()], count_fields].concat();
    let request = Request {
        max_rows: limits::FEATURES,
        may_exceed_study_area: true,
        has_split_columns: true,
        ..Request::table(input, &fields)
    };

    let mut by_join_key: FxHashMap<CompactString, Entry> = join_keys
        .map(|key| (key.into(), Entry::unknown(count_fields)))
        .collect();
    let summary = reader.read(request, log, |row| {
        let geoid = row.text("geoid").unwrap_or_default();
        if geoid.to_uppercase().contains("E+") {
            let message = format!("{} has been rounded by a spreadsheet", quoted(&geoid));
            row.error("geoid", message, "Use the file as it was downloaded.");
            return;
        }
        match by_join_key.get_mut(join_key(&geoid)) {
            Some(entry) if !geoid.is_empty() => entry.add_row(row, &geoid, count_fields),
            _ => row.discard_log(),
        }
    });

    let tables = Tables {
        by_join_key,
        files: summary.files,
    };
    if tables.files.len() == input.files.len() {
        check_each_has_a_count(&tables.files, log);
        check_named_columns(&tables, input, count_fields, log);
    }
    tables
}

fn check_each_has_a_count(files: &[FileColumns], log: &mut Log) {
    for file in files {
        let has_only_geoid = file.fields.len() == 1;
        if has_only_geoid {
            let message = "no column gives `population`, `housing_units` or one that is carried";
            let fix = format!(
                "Name its column in `carry`, or with `fields = {{ population = \"COLUMN\" }}`. \
                 The columns are {}.",
                list_unused_headings(file)
            );
            log.error(&file.location, message, fix);
        }
    }
}

/// Each column that the study's `fields` names for a count must be in some table.
fn check_named_columns(
    tables: &Tables,
    input: &InputSettings,
    count_fields: &[Field],
    log: &mut Log,
) {
    for (name, heading) in &input.fields {
        let is_missing = |field: &Field| alike(&field.name, name) && !tables.has(field);
        if !heading.is_empty() && count_fields.iter().any(is_missing) {
            let message = format!(
                "there is no column {}, which `fields` names",
                quoted(heading)
            );
            let columns: Vec<String> = tables.files.iter().map(list_unused_headings).collect();
            let fix = format!("The columns are {}.", columns.join("; "));
            log.error(&input.files_location(), message, fix);
        }
    }
}

fn list_unused_headings(file: &FileColumns) -> String {
    some_of(
        file.unused_headings.iter().map(|heading| quoted(heading)),
        25,
    )
}
