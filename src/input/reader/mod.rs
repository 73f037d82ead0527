//! Reads any input, whatever its format, as rows with their geometry in the plane.
//!
//! The module for a kind of input makes a [`Request`], and [`Reader::read`] calls it back with each
//! row. On the way:
//!
//! 1. [`mod@file`] opens each file, and [`context`] finds its columns and coordinate system.
//! 2. [`rows`] applies the `where` filter, and decides which rows are passed on.
//! 3. [`placer`] tells whether each row is near, with [`projector`] to bring it into the plane.

mod context;
mod coordinate_columns;
mod file;
mod placer;
mod projector;
mod request;
mod rows;
mod summary;

use std::path::Path;

use file::read_file;
use placer::MisplacedFile;
pub(crate) use request::{Request, SpatialFilter};
pub(crate) use summary::{FileColumns, ReadSummary};

use crate::base::format::quoted;
use crate::base::log::{Fault, FileLocation, Log, WarningCode};
use crate::geometry::bounds::Bounds;
use crate::input::coordinates::frame::Frame;
use crate::input::table::row::Row;
use crate::study::settings::InputSettings;

/// Reads the inputs of one study.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    /// What paths are relative to.
    pub folder: &'a Path,
    /// Without one, geometry is left in its file's own coordinates.
    pub frame: Option<&'a Frame>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(folder: &'a Path, frame: Option<&'a Frame>) -> Self {
        Self { folder, frame }
    }

    /// A reader for plain tables, and for the track before there is a plane to put it in.
    pub(crate) fn unprojected(folder: &'a Path) -> Self {
        Self::new(folder, None)
    }

    /// Whether a rectangle of the plane lies within some ten miles of the track that is used.
    pub(crate) fn is_in_track_buffer(&self, bounds: &Bounds) -> bool {
        self.frame
            .is_none_or(|frame| frame.is_in_track_buffer(bounds))
    }

    /// Calls `on_row` with every row of every file of an input. What is logged about a row counts
    /// unless `on_row` takes or discards the row's log.
    pub(crate) fn read(
        &self,
        request: Request<'_>,
        log: &mut Log,
        mut on_row: impl FnMut(&mut Row<'_>),
    ) -> ReadSummary {
        let errors_before = log.error_count();
        let mut summary = ReadSummary::default();
        let mut misplaced_files = Vec::new();

        for name in &request.input.files {
            let file = FileLocation::file(name);
            let outcome = read_file(self.folder, self.frame, request, &file, log, &mut on_row);
            let Some(outcome) = log.check(&file, outcome).flatten() else {
                continue;
            };
            summary.rows += outcome.rows;
            summary.far_rows += outcome.far_rows;
            summary.files.push(outcome.columns);
            if let Some(misplaced) = outcome.misplaced {
                misplaced_files.push(misplaced);
            }
        }

        report_misplaced_files(misplaced_files, request.input, log);
        if summary.rows == 0 && log.error_count() == errors_before {
            warn_of_no_rows(request.input, log);
        }
        summary
    }
}

/// One state's file among several may well lie elsewhere, so it is an error only if all do.
fn report_misplaced_files(files: Vec<MisplacedFile>, input: &InputSettings, log: &mut Log) {
    let are_all_misplaced = files.len() == input.files.len();
    for file in files {
        let Fault { message, fix } = file.fault;
        if are_all_misplaced {
            log.error(&file.location, message, fix);
        } else {
            log.warn(WarningCode::FarFile, &file.location, message, fix);
        }
    }
}

fn warn_of_no_rows(input: &InputSettings, log: &mut Log) {
    let message = match &input.filter {
        Some(filter) => format!("there are no rows that pass the filter {}", quoted(filter)),
        None => "there are no rows".to_owned(),
    };
    let fix = "Check the file, or take it out of the study.";
    log.warn(
        WarningCode::EmptyInput,
        &input.files_location(),
        message,
        fix,
    );
}
