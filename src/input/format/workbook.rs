//! One sheet of an XLSX, XLS or ODS workbook.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::Path;

use calamine::{Data, Reader, Sheets};

use super::{Record, Records, unreadable};
use crate::base::format::{grouped, quoted};
use crate::base::limits;
use crate::base::log::{Fault, fault};
use crate::base::words::{alike, offer};
use crate::study::settings::DecimalMark;

type Cells = Vec<((u32, u32), Data)>;

fn check_size(path: &Path) -> Result<(), Fault> {
    let file = File::open(path).map_err(unreadable)?;
    let packed = file.metadata().map_err(unreadable)?.len();
    let unpacked = zip::ZipArchive::new(file).ok().and_then(|archive| archive.decompressed_size());
    if unpacked.unwrap_or(packed.into()) > limits::WORKBOOK_BYTES.into() {
        return Err(fault(
            format!("the workbook unpacks to over {} MB", limits::WORKBOOK_BYTES >> 20),
            "Save the sheet as CSV.",
        ));
    }
    Ok(())
}

fn cells<R: std::io::Read + std::io::Seek>(book: &mut Sheets<R>, sheet: &str) -> Result<Cells, Fault> {
    let mut cells = Cells::new();
    // Cell by cell where possible, since a range is as large as its farthest stray cell makes it.
    if let Sheets::Xlsx(book) = book {
        let mut reader = book.worksheet_cells_reader(sheet).map_err(unreadable)?;
        while let Some(cell) = reader.next_cell().map_err(unreadable)? {
            cells.push((cell.get_position(), cell.get_value().clone().into()));
        }
    } else {
        let range = book.worksheet_range(sheet).map_err(unreadable)?;
        let (top, left) = range.start().unwrap_or_default();
        cells.extend(
            range.used_cells().map(|(row, column, value)| ((top + row as u32, left + column as u32), value.clone())),
        );
    }
    cells.retain(|(_, value)| *value != Data::Empty);
    Ok(cells)
}

fn as_text(value: Data, mark: Option<DecimalMark>) -> String {
    match value {
        // A spreadsheet shows 15 digits, which hides the error in a sum such as 0.1 + 0.2.
        Data::Float(number) => {
            let shown = format!("{number:.14e}").parse().unwrap_or(number).to_string();
            if mark == Some(DecimalMark::Comma) { shown.replace('.', ",") } else { shown }
        }
        // Never its serial number, which would pass for the value that the spreadsheet turned into a date.
        Data::DateTime(date) => format!("a date (day {})", date.as_f64()),
        other => other.to_string(),
    }
}

fn records(cells: Cells, mark: Option<DecimalMark>) -> Result<Vec<Record>, Fault> {
    let mut rows: BTreeMap<u32, Vec<String>> = BTreeMap::new();
    for ((row, column), value) in cells {
        if column as usize >= limits::COLUMNS {
            let message = format!("the sheet has over {} columns", grouped(limits::COLUMNS as f64, 0));
            return Err(fault(message, "Delete the cells to the right of the table."));
        }
        let row = rows.entry(row).or_default();
        row.resize(row.len().max(column as usize + 1), String::new());
        row[column as usize] = as_text(value, mark);
    }
    Ok(rows.into_iter().map(|(row, cells)| Record { number: row as usize + 1, cells: cells.into() }).collect())
}

/// The sheet that is named, or else the only one in which `score` finds a header.
pub(super) fn open(
    path: &Path,
    sheet: Option<&str>,
    mark: Option<DecimalMark>,
    score: impl Fn(&[Record]) -> usize,
) -> Result<Records, Fault> {
    check_size(path)?;
    let mut book = calamine::open_workbook_auto(path).map_err(unreadable)?;
    let names = book.sheet_names();
    let listed: Vec<&str> = names.iter().map(String::as_str).collect();
    let mut tables = Vec::new();
    let is_exact = sheet.is_some_and(|sheet| listed.contains(&sheet));
    for name in
        names.iter().filter(|name| sheet.is_none_or(|sheet| if is_exact { *name == sheet } else { alike(sheet, name) }))
    {
        let rows = records(cells(&mut book, name)?, mark)?;
        tables.push((score(&rows), rows));
    }
    let best = tables.iter().map(|(score, _)| *score).max().unwrap_or(0);
    tables.retain(|(score, rows)| !rows.is_empty() && 2 * score >= best);
    match (tables.pop(), sheet) {
        (Some((_, rows)), _) if tables.is_empty() => Ok(Box::new(rows.into_iter().map(Ok))),
        (Some(_), _) => {
            Err(fault("more than one sheet could be meant", format!("Name one with `layer`. {}", offer("", &listed))))
        }
        (None, Some(sheet)) => {
            Err(fault(format!("there is no sheet {} with anything in it", quoted(sheet)), offer(sheet, &listed)))
        }
        (None, None) => Ok(Box::new(std::iter::empty())),
    }
}
