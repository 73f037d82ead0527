//! XLSX, XLS and ODS workbooks. One sheet is read, as a person who opens it sees it.

mod biff;
mod book;
mod ods;
mod sheet;
mod xls;
mod xlsx;

use std::io::Cursor;
use std::path::Path;

use book::{Workbook, Zip, too_large};

use super::bytes::{COMPOUND_FILE_SIGNATURE, ZIP_SIGNATURE};
use super::definition::{
    DataFile, Format, SearchRank, SearchedExtensions, never_by_content, only_itself,
};
use super::faults::damaged;
use super::record_reader::{OpenOptions, RecordReader};
use super::tabular::header::header_score;
use super::tabular::line::Line;
use super::tabular::reader::TableReader;
use super::unrecognised::identify_by_signature;
use super::vsi;
use crate::base::format::quoted;
use crate::base::limits;
use crate::base::log::{Fault, FileLocation, Log, fault};
use crate::base::words::{alike, offer};
use crate::input::table::schema::Schema;

const EXTENSIONS: &[&str] = &["xlsx", "xlsm", "xls", "ods"];

pub(super) const FORMAT: Format = Format {
    extensions: EXTENSIONS,
    recognises: never_by_content,
    searched_for: &[SearchedExtensions {
        rank: SearchRank::Table,
        extensions: EXTENSIONS,
    }],
    open,
    files_behind: only_itself,
};

fn open(
    file: &DataFile<'_>,
    options: OpenOptions<'_>,
    _: &FileLocation,
    _: &mut Log,
) -> Result<Box<dyn RecordReader>, Fault> {
    let lines = read_chosen_sheet(&file.path, file.layer, options.schema)?;
    Ok(Box::new(TableReader::from_sheet(lines, options.schema)?))
}

/// By its content, since a workbook is often saved under another's extension.
fn open_workbook(bytes: &[u8]) -> Result<Box<dyn Workbook + '_>, Fault> {
    if bytes.len() as u64 > limits::WORKBOOK_BYTES {
        return Err(too_large());
    }
    if bytes.starts_with(COMPOUND_FILE_SIGNATURE) {
        return Ok(Box::new(xls::Xls::open(bytes)?));
    }
    if !bytes.starts_with(ZIP_SIGNATURE) {
        let fix = "If it is text, give it the ending .csv. Otherwise open it in a spreadsheet, \
                   and save it as XLSX.";
        let no_workbook = || fault("the file is no workbook, despite its name", fix);
        return Err(identify_by_signature(bytes).unwrap_or_else(no_workbook));
    }

    let zip = Zip::new(Cursor::new(bytes)).map_err(damaged)?;
    let unpacked_bytes = zip.decompressed_size();
    if unpacked_bytes.is_some_and(|size| size > limits::WORKBOOK_BYTES.into()) {
        return Err(too_large());
    }
    if zip.index_for_name(ods::CONTENT_PART).is_some() {
        Ok(Box::new(ods::Ods::open(zip)?))
    } else {
        Ok(Box::new(xlsx::Xlsx::open(bytes, zip)?))
    }
}

/// A sheet that may be the one that is meant.
struct Candidate {
    lines: Vec<Line>,
    /// How many fields its headings name.
    score: usize,
    is_hidden: bool,
}

/// The lines of the sheet that is named, or else of the only one whose headings fit the schema.
fn read_chosen_sheet(
    path: &Path,
    wanted: Option<&str>,
    schema: &Schema<'_>,
) -> Result<Vec<Line>, Fault> {
    let bytes = vsi::read_up_to(path, limits::WORKBOOK_BYTES + 1)?;
    let mut book = open_workbook(&bytes)?;
    let tabs = book.tabs();
    let names: Vec<&str> = tabs.iter().map(|tab| tab.name.as_str()).collect();
    let may_be_meant = |name: &str| match wanted {
        Some(wanted) if names.contains(&wanted) => name == wanted,
        Some(wanted) => alike(wanted, name),
        None => true,
    };

    let mut candidates = Vec::new();
    for (sheet, tab) in tabs.iter_enumerated() {
        if may_be_meant(&tab.name) {
            let lines = book.read_sheet(sheet)?.into_lines()?;
            candidates.push(Candidate {
                score: header_score(&lines, schema),
                lines,
                is_hidden: tab.is_hidden,
            });
        }
    }
    keep_likeliest(&mut candidates);

    if candidates.len() > 1 {
        let fix = format!("Name one with `layer`. {}", offer("", &names));
        return Err(fault("more than one sheet could be meant", fix));
    }
    match (candidates.pop(), wanted) {
        (Some(only), _) => Ok(only.lines),
        (None, Some(wanted)) => Err(fault(
            format!("there is no sheet {} with anything in it", quoted(wanted)),
            offer(wanted, &names),
        )),
        (None, None) => Ok(Vec::new()),
    }
}

/// Keeps the sheets that score at least half as well as the best. A hidden one gives way to any
/// other.
fn keep_likeliest(candidates: &mut Vec<Candidate>) {
    let best_score = candidates.iter().map(|one| one.score).max().unwrap_or(0);
    candidates.retain(|one| !one.lines.is_empty() && 2 * one.score >= best_score);
    if candidates.iter().any(|one| !one.is_hidden) {
        candidates.retain(|one| !one.is_hidden);
    }
}
