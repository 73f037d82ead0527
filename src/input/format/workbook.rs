//! One sheet of an XLSX, XLS or ODS workbook.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;

use calamine::{Data, Dimensions, Reader, Sheets, Xlsx, XlsxError};

use super::{Record, Records, unreadable};
use crate::base::format::{grouped, quoted};
use crate::base::limits;
use crate::base::log::{Fault, fault};
use crate::base::words::{alike, offer};
use crate::study::settings::DecimalMark;

type Cells = BTreeMap<(u32, u32), Data>;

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

/// Cell by cell, since a range is as large as its farthest stray cell makes it.
fn xlsx_cells<R: Read + Seek>(book: &mut Xlsx<R>, sheet: &str) -> Result<Cells, XlsxError> {
    let (mut cells, mut reader) = (Cells::new(), book.worksheet_cells_reader(sheet)?);
    while let Some((cell, style)) = reader.next_cell_with_style_id()? {
        let format = reader.styles().get(style).and_then(|style| style.number_format.as_ref());
        let value = match cell.get_value().clone().into() {
            Data::Empty => continue,
            Data::Float(share)
                if format.is_some_and(|format| {
                    format.format_code.ends_with('%') && !format.format_code.ends_with("\\%")
                }) =>
            {
                Data::String(as_text(Data::Float(100.0 * share), None) + "%")
            }
            value => value,
        };
        cells.insert(cell.get_position(), value);
    }
    drop(reader);
    // A script can save a formula without its value, which must not pass for a blank.
    let mut reader = book.worksheet_cells_reader(sheet)?;
    while let Some(cell) = reader.next_formula()? {
        if !cell.get_value().is_empty() {
            cells.entry(cell.get_position()).or_insert_with(|| Data::String("a formula with no saved value".into()));
        }
    }
    Ok(cells)
}

/// The top cell and the last row of each merged range of an ODS sheet, which calamine does not give.
fn ods_merges(path: &Path, sheet: &str) -> Result<Vec<Dimensions>, Fault> {
    const TABLE: &str = "urn:oasis:names:tc:opendocument:xmlns:table:1.0";
    let mut archive = zip::ZipArchive::new(File::open(path).map_err(unreadable)?).map_err(unreadable)?;
    let text = std::io::read_to_string(archive.by_name("content.xml").map_err(unreadable)?).map_err(unreadable)?;
    let (mut merges, mut row) = (Vec::new(), 0u32);
    if !text.contains("number-rows-spanned") {
        return Ok(merges);
    }
    let document = roxmltree::Document::parse(&text).map_err(unreadable)?;
    let times = |node: roxmltree::Node<'_, '_>, name| {
        node.attribute((TABLE, name)).and_then(|count| count.parse::<u32>().ok()).unwrap_or(1)
    };
    let tables = document
        .descendants()
        .filter(|node| node.has_tag_name((TABLE, "table")) && node.attribute((TABLE, "name")) == Some(sheet));
    for line in tables.flat_map(|table| table.descendants()).filter(|node| node.has_tag_name((TABLE, "table-row"))) {
        let mut column = 0u32;
        for cell in line.children().filter(|node| node.is_element()) {
            let end = (row.saturating_add(times(cell, "number-rows-spanned").saturating_sub(1)), column);
            merges.extend((end.0 > row).then_some(Dimensions { start: (row, column), end }));
            column = column.saturating_add(times(cell, "number-columns-repeated"));
        }
        row = row.saturating_add(times(line, "number-rows-repeated"));
    }
    Ok(merges)
}

fn cells<R: Read + Seek>(path: &Path, book: &mut Sheets<R>, sheet: &str) -> Result<Cells, Fault> {
    let mut cells = match book {
        Sheets::Xlsx(book) => xlsx_cells(book, sheet).map_err(unreadable)?,
        _ => {
            let range = book.worksheet_range(sheet).map_err(unreadable)?;
            let (top, left) = range.start().unwrap_or_default();
            range
                .used_cells()
                .map(|(row, column, value)| ((top + row as u32, left + column as u32), value.clone()))
                .collect()
        }
    };
    let merges = match book {
        Sheets::Xlsx(book) => book.merge_cells_by_sheet_name(sheet).map_err(unreadable)?,
        Sheets::Xls(book) => book.merge_cells_by_sheet_name(sheet).map_err(unreadable)?,
        Sheets::Ods(_) => ods_merges(path, sheet)?,
        Sheets::Xlsb(_) => Vec::new(),
    };
    // A cell that is merged downwards holds for each row that has anything else in it.
    let rows: BTreeSet<u32> = cells.keys().map(|(row, _)| *row).collect();
    for Dimensions { start, end } in merges.into_iter().filter(|merge| merge.end.0 > merge.start.0) {
        if let Some(value) = cells.get(&start).cloned() {
            cells.extend(rows.range(start.0..=end.0).map(|row| ((*row, start.1), value.clone())));
        }
    }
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
        let rows = records(cells(path, &mut book, name)?, mark)?;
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
