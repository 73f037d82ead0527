//! Operation tables: the trains on each sub-segment.
//!
//! A table is a file of its own, or the attributes of the track layer. [`operation`] reads one row
//! of it, with [`traffic`] for how many trains there are and [`train`] for what they are like.

mod fields;
mod operation;
mod plausibility;
mod traffic;
mod train;

pub(super) use fields::FIELDS as OPERATION_FIELDS;
use operation::read_operation;
pub(super) use operation::sub_segment_of_line;
use rustc_hash::FxHashSet;

use crate::acoustics::model::AcousticModel;
use crate::base::log::{Log, WarningCode};
use crate::base::words::key;
use crate::input::format::Theme;
use crate::input::reader::{FileColumns, Reader, Request};
use crate::input::table::field::Field;
use crate::input::table::row::Row;
use crate::input::vibration;
use crate::study::inputs::Operation;
use crate::study::settings::InputSettings;

/// The track layer, whose attributes may be an operation table.
#[derive(Clone, Copy)]
pub(super) struct TrackLayer<'a> {
    pub input: &'a InputSettings,
    /// The fields that are read from it as track.
    pub fields: &'a [Field],
}

/// Reads the operations of one scenario. Empty if one of its files could not be read.
pub(super) fn read_operations(
    reader: Reader<'_>,
    input: &InputSettings,
    track: TrackLayer<'_>,
    model: &AcousticModel,
    log: &mut Log,
) -> Vec<Operation> {
    let is_track_layer = input.is_same_layer(track.input);
    let mut fields = OPERATION_FIELDS.to_vec();
    if model.settings.assesses_vibration {
        fields.extend_from_slice(&vibration::OPERATION_FIELDS);
    }
    let request = Request {
        shared_fields: track.fields,
        theme: if is_track_layer {
            Theme::Track
        } else {
            Theme::Any
        },
        ..Request::table(input, &fields)
    };

    let errors_before = log.error_count();
    let mut operations = Vec::new();
    let summary = reader.read(request, log, |row| {
        if is_track_layer && !gives_traffic(row) {
            // Spurs and sidings in a track layer have no traffic of their own.
            row.discard_log();
        } else if let Some(operation) = read_operation(row, model, is_track_layer) {
            operations.push(operation);
        }
    });
    if summary.files.len() < input.files.len() {
        return Vec::new();
    }

    if is_track_layer {
        remove_repeats(&mut operations);
    } else {
        warn_of_unused_columns(&summary.files, log);
    }
    if operations.is_empty() && log.error_count() == errors_before {
        let fix = "Give it one row for each sub-segment. For no trains, write 0.";
        log.error(&input.files_location(), "the table has no operations", fix);
    }
    operations
}

fn gives_traffic(row: &Row<'_>) -> bool {
    ["trains", "trains_day", "trains_night"]
        .iter()
        .any(|field| row.has_value(field))
}

/// A sub-segment that is drawn as several lines repeats its row on each.
fn remove_repeats(operations: &mut Vec<Operation>) {
    let mut seen = FxHashSet::default();
    operations.retain(|operation| {
        let content = (
            key(&operation.sub_segment),
            operation.mileposts,
            &operation.label,
            operation.counts,
            &operation.train,
            operation.vibration,
        );
        // Floats cannot be hashed, but their text can.
        seen.insert(format!("{content:?}"))
    });
}

/// A misspelt optional column would otherwise fall back to its default without a word.
fn warn_of_unused_columns(files: &[FileColumns], log: &mut Log) {
    let fix = "If it is meant to count, name it in `fields`. docs/inputs.md lists the columns.";
    for file in files {
        for heading in &file.unused_headings {
            let column = file.location.column(heading);
            log.warn(
                WarningCode::UnusedColumn,
                &column,
                "the column is not used",
                fix,
            );
        }
    }
}
