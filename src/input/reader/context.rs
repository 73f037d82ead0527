//! Works out what the rows of a file share: their columns, decimal mark and coordinate system.

use std::path::Path;

use super::request::Request;
use crate::base::format::{quoted, some_of};
use crate::base::log::{Fault, FileLocation, Log, fault};
use crate::input::coordinates::crs::{CRS_FIX, Crs};
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::format::{RecordReader, Theme};
use crate::input::table::context::FileContext;
use crate::input::table::field::Field;
use crate::input::table::headings::ColumnId;
use crate::input::table::number::MarkEvidence;
use crate::input::table::schema::Schema;

/// Finds a file's columns and its coordinate system, and notes them. `None` once an error about
/// the columns has been logged. `folder` is what the study's paths are relative to.
pub(super) fn file_context<'a>(
    records: &dyn RecordReader,
    schema: &'a Schema<'_>,
    request: Request<'_>,
    folder: &Path,
    file: &FileLocation,
    log: &mut Log,
) -> Result<Option<FileContext<'a>>, Fault> {
    let headings = records.headings();
    let header = match records.header_row() {
        Some(row) => file.row(row),
        None => file.clone(),
    };
    let Some(columns) = schema.resolve(headings, request.has_split_columns, &header, log) else {
        return Ok(None);
    };

    let mark_evidence = match request.input.decimal {
        Some(mark) => MarkEvidence::Known(mark),
        None => records.mark_evidence(&numeric_columns(&schema.fields, &columns)),
    };
    let mut context = FileContext {
        location: file.clone(),
        fields: &schema.fields,
        headings: headings.to_vec(),
        columns,
        mark_evidence,
        crs: None,
    };
    if request.wants_geometry() {
        context.crs = Some(find_crs(records, &context, request, folder)?);
    }

    note_what_was_understood(&context, log);
    Ok(Some(context))
}

fn numeric_columns(fields: &[Field], columns: &[Option<ColumnId>]) -> Vec<ColumnId> {
    fields
        .iter()
        .zip(columns)
        .filter(|(field, _)| field.units.is_some())
        .filter_map(|(_, column)| *column)
        .collect()
}

/// The system that the study gives, else the file's own. That of a plain table is WGS 84.
fn find_crs(
    records: &dyn RecordReader,
    context: &FileContext<'_>,
    request: Request<'_>,
    folder: &Path,
) -> Result<Crs, Fault> {
    let is_table = records.geometry_types() == GeometryTypes::NOTHING;
    if is_table {
        check_coordinate_columns(context, request.theme)?;
    }

    match &request.input.crs {
        Some(text) => Crs::from_setting(text, folder),
        None if is_table => Crs::wgs84(),
        None => records.crs().unwrap_or_else(|| {
            let message = "the file has no coordinate system (for a shapefile, the .prj is \
                           missing or unreadable)";
            Err(fault(message, CRS_FIX))
        }),
    }
}

fn check_coordinate_columns(table: &FileContext<'_>, theme: Theme) -> Result<(), Fault> {
    let has_lat = table.has("lat");
    let has_lon = table.has("lon");
    let has_geometry = (has_lat && has_lon) || table.has("wkt");
    let may_use_mileposts = theme == Theme::Crossings && !has_lat && !has_lon;
    if has_geometry || may_use_mileposts {
        return Ok(());
    }

    Err(fault(
        "the file has no geometry, and no pair of columns with coordinates",
        "Add `lat` and `lon` columns, or name them with \
         `fields = { lat = \"...\", lon = \"...\" }`.",
    ))
}

/// Notes the coordinate system, and the column that was taken for each field.
fn note_what_was_understood(file: &FileContext<'_>, log: &mut Log) {
    let mut understood = Vec::new();
    if let Some(crs) = &file.crs {
        understood.push(format!("in {}", crs.name));
    }
    for field in file.fields {
        if let Some(heading) = file.heading(&field.name) {
            understood.push(format!("{} = {}", field.name, quoted(heading)));
        }
    }

    if !understood.is_empty() {
        log.note(&file.location, some_of(understood, 40));
    }
}
