//! Reads one file of an input from start to end.

use std::path::Path;

use super::context::file_context;
use super::coordinate_columns::with_coordinate_fields;
use super::placer::{MisplacedFile, Placer};
use super::projector::Projector;
use super::request::Request;
use super::rows::RowVisitor;
use super::summary::FileColumns;
use crate::base::format::grouped;
use crate::base::log::{Fault, FileLocation, Log, fault};
use crate::input::coordinates::frame::Frame;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::files::locate;
use crate::input::format::{self, OpenOptions, RecordReader, Theme};
use crate::input::table::context::FileContext;
use crate::input::table::filter::Filter;
use crate::input::table::row::Row;
use crate::input::table::schema::Schema;

/// What came of reading a file to its end.
pub(super) struct FileOutcome {
    /// All rows that pass the `where` filter, the far ones included.
    pub rows: usize,
    pub far_rows: usize,
    pub columns: FileColumns,
    /// If it has nothing near the track.
    pub misplaced: Option<MisplacedFile>,
}

/// Calls `on_row` with the rows of a file. `None` once an error about its columns has been logged.
pub(super) fn read_file(
    folder: &Path,
    frame: Option<&Frame>,
    request: Request<'_>,
    file: &FileLocation,
    log: &mut Log,
    on_row: &mut dyn FnMut(&mut Row<'_>),
) -> Result<Option<FileOutcome>, Fault> {
    let records = open(folder, request, file, log)?;

    let fields =
        with_coordinate_fields(request.fields, needs_coordinate_columns(request, &*records));
    let schema = Schema::new(fields, request.input);
    let Some(context) = file_context(&*records, &schema, request, folder, file, log)? else {
        return Ok(None);
    };

    read_rows(records, &context, frame, request, log, on_row).map(Some)
}

fn open(
    folder: &Path,
    request: Request<'_>,
    file: &FileLocation,
    log: &mut Log,
) -> Result<Box<dyn RecordReader>, Fault> {
    let input = request.input;

    // Until the file is open, it may turn out to be a plain table with columns of coordinates.
    let fields = with_coordinate_fields(request.fields, request.wants_geometry());
    let schema = Schema::new(fields, input);
    let is_shared = !request.shared_fields.is_empty();
    let shared_fields = with_coordinate_fields(request.shared_fields, is_shared);
    schema.check_mappings(&shared_fields, &input.location, log);

    let path = locate(folder, &file.file)?;
    let options = OpenOptions {
        input,
        geometry_types: request.geometry_types,
        theme: request.theme,
        schema: &schema,
    };
    format::open(&path, options, file, log)
}

/// Whether geometry is wanted from a plain table.
fn needs_coordinate_columns(request: Request<'_>, records: &dyn RecordReader) -> bool {
    request.wants_geometry() && records.geometry_types() == GeometryTypes::NOTHING
}

fn read_rows(
    records: Box<dyn RecordReader>,
    file: &FileContext<'_>,
    frame: Option<&Frame>,
    request: Request<'_>,
    log: &mut Log,
    on_row: &mut dyn FnMut(&mut Row<'_>),
) -> Result<FileOutcome, Fault> {
    let to_plane = match (frame, &file.crs) {
        (Some(frame), Some(crs)) => Some(frame.transform_from(crs, &file.location, log)?),
        _ => None,
    };
    let placer = file.crs.as_ref().map(|crs| {
        let projector = Projector::new(frame, crs, to_plane.as_deref());
        Placer::new(projector, request.geometry_types)
    });
    let filter = match &request.input.filter {
        Some(text) => Some(Filter::new(
            text,
            records.headings(),
            &records.columns_on_request(),
            records.feature_id_name(),
        )?),
        None => None,
    };

    let mut visitor = RowVisitor {
        request,
        file,
        filter,
        placer,
        has_coordinate_columns: needs_coordinate_columns(request, &*records),
        rows: 0,
        far_rows: 0,
    };
    let columns = visitor.columns();
    records.read(file, &columns, log, &mut |record, log| {
        visitor.visit(record, log, on_row)
    })?;

    if visitor.rows > request.max_rows {
        let message = format!(
            "there are over {} rows",
            grouped(request.max_rows as f64, 0)
        );
        return Err(fault(message, "Keep only those that the study needs."));
    }
    if let Some(filter) = &visitor.filter {
        filter.report(&file.location, log);
    }

    let can_use_mileposts = file.has("milepost") && request.theme == Theme::Crossings;
    let misplaced = visitor
        .placer
        .and_then(|placer| placer.check_file(&file.location, can_use_mileposts));
    Ok(FileOutcome {
        rows: visitor.rows,
        far_rows: visitor.far_rows,
        columns: FileColumns::new(file),
        misplaced,
    })
}
