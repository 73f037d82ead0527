//! The tables by which a reader can check a run: its warnings and its input files.

use crate::base::format::capital;
use crate::base::log::Warning;
use crate::base::warning_groups::WarningGroup;
use crate::base::words::Keyword;
use crate::input::Fingerprint;
use crate::report::table::{Cell, Table, text, yes_or_no};
use crate::study::settings::StudyInput;

/// How much of a file's hash is shown.
const HASH_DIGITS: usize = 12;

pub(super) fn warnings(warnings: &[Warning]) -> Table {
    let mut rows = Vec::new();
    for group in WarningGroup::all(warnings) {
        for listed in &group.messages {
            rows.push(warning_row(&group, &listed.location, &listed.message));
        }
        if let Some(remainder) = group.remainder() {
            rows.push(warning_row(&group, "", &remainder));
        }
    }
    if warnings.is_empty() {
        rows.push(["", "", "The run gave no warnings.", ""].map(text).into());
    }

    Table::new("Warnings", "Warnings")
        .columns(["Code", "Where", "Finding", "Accepted"])
        .rows(rows)
        .without_empty_columns()
}

/// `location` is within the group's file, and may be empty.
fn warning_row(group: &WarningGroup<'_>, location: &str, message: &str) -> Vec<Cell> {
    let mut whereabouts = vec![group.file, location];
    whereabouts.retain(|part| !part.is_empty());

    vec![
        text(group.code.name()),
        text(whereabouts.join(", ")),
        text(capital(message)),
        yes_or_no(group.accepted),
    ]
}

/// The files that the study names, each with the start of its hash.
pub(super) fn inputs(inputs: &[StudyInput<'_>], fingerprints: &[Fingerprint]) -> Table {
    let mut rows: Vec<Vec<Cell>> = fingerprints
        .iter()
        .filter_map(|fingerprint| file_row(fingerprint, inputs))
        .collect();

    // A folder, such as a File Geodatabase, has no one hash.
    for named in inputs {
        for file in &named.input.files {
            if fingerprints
                .iter()
                .all(|fingerprint| fingerprint.file != *file)
            {
                rows.push([named.role, file, "", ""].map(text).into());
            }
        }
    }

    Table::new("Inputs", "Inputs")
        .columns(["Used as", "File", "Credit", "SHA-256 begins"])
        .rows(rows)
        .note("run.json has the whole hash of each file and of its sidecar files.")
        .without_empty_columns()
}

/// `None` for a file that the study does not name itself, such as a sidecar file.
fn file_row(fingerprint: &Fingerprint, inputs: &[StudyInput<'_>]) -> Option<Vec<Cell>> {
    let input = inputs
        .iter()
        .map(|named| named.input)
        .find(|input| input.files.contains(&fingerprint.file))?;

    let mut description = fingerprint.file.clone();
    if let Some(layer) = &input.layer {
        description += &format!(", layer {layer}");
    }
    if let Some(filter) = &input.filter {
        description += &format!(", where {filter}");
    }

    Some(vec![
        text(&fingerprint.role),
        text(description),
        text(input.credit.as_deref().unwrap_or_default()),
        text(fingerprint.sha256.get(..HASH_DIGITS)?),
    ])
}
