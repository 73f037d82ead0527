//! One sheet of an XLSX, XLS or ODS workbook, as its reader sees it.

mod ods;
mod sheet;
mod xls;
mod xlsx;

use std::io::Cursor;
use std::path::Path;

use sheet::Sheet;

use super::table::Line;
use super::unreadable::{by_signature, damaged};
use super::vsi;
use crate::base::format::quoted;
use crate::base::limits;
use crate::base::log::{Fault, fault};
use crate::base::words::{alike, offer};

type Zip<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

/// A workbook in one of the formats.
trait Workbook {
    /// Each sheet's name, and whether it is hidden.
    fn sheets(&self) -> Vec<(String, bool)>;

    fn read(&mut self, position: usize) -> Result<Sheet, Fault>;
}

fn too_large() -> Fault {
    fault(
        format!(
            "the workbook unpacks to over {} MB",
            limits::WORKBOOK_BYTES >> 20
        ),
        "Save the sheet as CSV.",
    )
}

/// By its content, since a workbook is often saved under another's extension.
fn workbook(bytes: &[u8]) -> Result<Box<dyn Workbook + '_>, Fault> {
    if bytes.len() as u64 > limits::WORKBOOK_BYTES {
        return Err(too_large());
    }
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Ok(Box::new(xls::Xls::open(bytes)?));
    }
    if !bytes.starts_with(b"PK") {
        let fix = "If it is text, give it the ending .csv. Otherwise open it in a spreadsheet, and save it as XLSX.";
        return Err(by_signature(bytes)
            .unwrap_or_else(|| fault("the file is no workbook, despite its name", fix)));
    }
    let zip = Zip::new(Cursor::new(bytes)).map_err(damaged)?;
    if zip
        .decompressed_size()
        .is_some_and(|size| size > limits::WORKBOOK_BYTES.into())
    {
        return Err(too_large());
    }
    Ok(if zip.index_for_name("content.xml").is_some() {
        Box::new(ods::Ods::open(zip)?)
    } else {
        Box::new(xlsx::Xlsx::open(bytes, zip)?)
    })
}

/// A sheet that may be the one that is meant.
struct Candidate {
    lines: Vec<Line>,
    score: usize,
    is_hidden: bool,
}

/// The sheet that is named, or else the only one in which `score` finds a header. A hidden one gives way to another.
pub(super) fn open(
    path: &Path,
    named: Option<&str>,
    score: impl Fn(&[Line]) -> usize,
) -> Result<Vec<Line>, Fault> {
    let bytes = vsi::read_up_to(path, limits::WORKBOOK_BYTES + 1)?;
    let mut book = workbook(&bytes)?;
    let sheets = book.sheets();
    let names: Vec<&str> = sheets.iter().map(|(name, _)| name.as_str()).collect();
    let is_meant = |name: &str| match named {
        Some(named) if names.contains(&named) => name == named,
        Some(named) => alike(named, name),
        None => true,
    };
    let mut candidates = Vec::new();
    for (position, (_, is_hidden)) in sheets
        .iter()
        .enumerate()
        .filter(|(_, (name, _))| is_meant(name))
    {
        let lines = book.read(position)?.into_lines()?;
        candidates.push(Candidate {
            score: score(&lines),
            lines,
            is_hidden: *is_hidden,
        });
    }
    let best = candidates
        .iter()
        .map(|candidate| candidate.score)
        .max()
        .unwrap_or(0);
    candidates.retain(|candidate| !candidate.lines.is_empty() && 2 * candidate.score >= best);
    if candidates.iter().any(|candidate| !candidate.is_hidden) {
        candidates.retain(|candidate| !candidate.is_hidden);
    }
    match (candidates.pop(), named) {
        (Some(only), _) if candidates.is_empty() => Ok(only.lines),
        (Some(_), _) => Err(fault(
            "more than one sheet could be meant",
            format!("Name one with `layer`. {}", offer("", &names)),
        )),
        (None, Some(named)) => Err(fault(
            format!("there is no sheet {} with anything in it", quoted(named)),
            offer(named, &names),
        )),
        (None, None) => Ok(Vec::new()),
    }
}
