//! Tables of counts, joined to the polygons by GEOID. Each file gives whichever columns and rows it has.

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::counts::{self, GEOID, join_key};
use crate::base::format::{quoted, short, some_of};
use crate::base::limits;
use crate::base::log::{FileLocation, Log};
use crate::base::words::alike;
use crate::input::reader::{FileColumns, Reader, Request};
use crate::input::table::columns::Field;
use crate::input::table::row::Row;
use crate::study::inputs::CensusCounts;
use crate::study::settings::InputSettings;

/// What the tables say of one GEOID.
pub(super) struct Entry {
    /// NaN where no table has a figure.
    pub tallies: CensusCounts,
    /// Its rows, one in each file at most.
    pub rows: Vec<FileLocation>,
}

pub(super) struct Tables {
    /// By join key.
    pub entries: FxHashMap<CompactString, Entry>,
    pub files: Vec<FileColumns>,
}

impl Tables {
    pub(super) fn have(&self, field: &Field) -> bool {
        self.files.iter().any(|file| file.has(&field.name))
    }
}

fn add_row(entry: &mut Entry, row: &mut Row<'_>, geoid: &str, count_fields: &[Field]) {
    if let Some(earlier) = entry
        .rows
        .iter()
        .find(|earlier| earlier.file == row.origin.location.file)
    {
        let message = format!(
            "{} is also in row {}",
            quoted(geoid),
            earlier.row.unwrap_or_default()
        );
        return row.error("geoid", message, "Keep one row for each GEOID.");
    }
    for (field, known) in count_fields.iter().zip(&mut entry.tallies) {
        let count = counts::count(row, &field.name);
        if known.is_nan() {
            *known = count;
        } else if !count.is_nan() && count != *known {
            let others = some_of(entry.rows.iter().map(FileLocation::to_string), 3);
            let message = format!(
                "{} has {} here, and {} in {others}",
                quoted(geoid),
                short(count),
                short(*known)
            );
            let fix = format!(
                "Name the one column to use, as in `fields = {{ {} = \"...\" }}`, or drop a table.",
                field.name
            );
            row.error(&field.name, message, fix);
        }
    }
    entry.rows.push(row.place());
}

/// `keys` are the join keys of the polygons near the track. Other rows are passed over.
pub(super) fn read<'a>(
    reader: Reader<'_>,
    input: &InputSettings,
    count_fields: &[Field],
    keys: impl Iterator<Item = &'a str>,
    log: &mut Log,
) -> Tables {
    let unknown = || Entry {
        tallies: count_fields.iter().map(|_| f64::NAN).collect(),
        rows: Vec::new(),
    };
    let mut entries: FxHashMap<CompactString, Entry> =
        keys.map(|key| (key.into(), unknown())).collect();
    let fields = [&[GEOID.required()], count_fields].concat();
    let request = Request {
        most_rows: limits::FEATURES,
        is_broad: true,
        has_split_columns: true,
        ..Request::table(input, &fields)
    };
    let tally = reader.read(request, log, |row| {
        let geoid = row.text("geoid").unwrap_or_default();
        if geoid.to_uppercase().contains("E+") {
            let message = format!("{} has been rounded by a spreadsheet", quoted(&geoid));
            return row.error("geoid", message, "Use the file as it was downloaded.");
        }
        match entries
            .get_mut(join_key(&geoid))
            .filter(|_| !geoid.is_empty())
        {
            Some(entry) => add_row(entry, row, &geoid, count_fields),
            None => row.dismiss(),
        }
    });
    let tables = Tables {
        entries,
        files: tally.files,
    };
    if tables.files.len() == input.files.len() {
        check_columns(&tables, input, count_fields, log);
    }
    tables
}

/// Each table must give some count, and each column that the study names must be in some table.
fn check_columns(tables: &Tables, input: &InputSettings, count_fields: &[Field], log: &mut Log) {
    let listed = |file: &FileColumns| some_of(file.unused.iter().map(|name| quoted(name)), 25);
    for file in tables.files.iter().filter(|file| file.fields.len() == 1) {
        let fix = format!(
            "Name its column in `carry`, or with `fields = {{ population = \"COLUMN\" }}`. The columns are {}.",
            listed(file)
        );
        log.error(
            &file.file,
            "no column gives `population`, `housing_units` or one that is carried",
            fix,
        );
    }
    for (ours, theirs) in input.fields.iter().filter(|(_, theirs)| !theirs.is_empty()) {
        if count_fields
            .iter()
            .any(|field| alike(&field.name, ours) && !tables.have(field))
        {
            let columns = tables
                .files
                .iter()
                .map(listed)
                .collect::<Vec<_>>()
                .join("; ");
            let message = format!(
                "there is no column {}, which `fields` names",
                quoted(theirs)
            );
            log.error(
                &input.named(),
                message,
                format!("The columns are {columns}."),
            );
        }
    }
}
