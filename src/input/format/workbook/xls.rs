//! Excel's binary workbooks. calamine gives the values; hidden rows, percent formats and formulas are read from the
//! records themselves, which Microsoft's [MS-XLS] specifies.

use std::collections::BTreeSet;
use std::io::{Cursor, Read};

use calamine::{Reader, SheetVisible};

use super::Workbook;
use super::sheet::{self, Position, Sheet, UNSAVED, is_percent_format};
use crate::base::log::{Fault, fault};
use crate::input::format::unreadable::damaged;

const BEGIN: u16 = 0x0809;
const END: u16 = 0x000a;
const SHEET: u16 = 0x0085;
const NUMBER_FORMAT: u16 = 0x041e;
const CELL_FORMAT: u16 = 0x00e0;
const ROW: u16 = 0x0208;
const NUMBER: u16 = 0x0203;
const SHORT_NUMBER: u16 = 0x027e;
const SHORT_NUMBERS: u16 = 0x00bd;
const FORMULA: u16 = 0x0006;
/// The built-in formats 0% and 0.00%.
const PERCENT_FORMATS: [u16; 2] = [9, 10];

pub(super) struct Xls<'a> {
    book: calamine::Xls<Cursor<&'a [u8]>>,
    stream: Vec<u8>,
    /// Where each sheet begins in the stream.
    sheet_starts: Vec<usize>,
    /// For each cell format, whether it shows a percentage.
    shows_percent: Vec<bool>,
}

/// The two bytes at an offset, or 0 past the end.
fn word(bytes: &[u8], offset: usize) -> u16 {
    bytes
        .get(offset..offset + 2)
        .map_or(0, |pair| u16::from_le_bytes([pair[0], pair[1]]))
}

/// The type and the content of each record of a sheet or of the workbook's own part, without any charts inside it.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    let mut depth = 0;
    std::iter::from_fn(move || {
        loop {
            let kind = word(stream, 0);
            let (content, rest) = stream.get(4..)?.split_at_checked(word(stream, 2).into())?;
            stream = rest;
            match kind {
                BEGIN => depth += 1,
                END if depth <= 1 => return None,
                END => depth -= 1,
                _ if depth == 1 => return Some((kind, content)),
                _ => {}
            }
        }
    })
}

/// Whether a formula was saved with empty text for its result, which it has no way to give: it holds no "".
fn is_unsaved(formula: &[u8]) -> bool {
    const SHARED_FORMULA: u8 = 0x01;
    const EMPTY_TEXT: [u8; 2] = [0x17, 0x00];
    let gives_empty_text = formula.get(6) == Some(&3) && word(formula, 12) == 0xffff;
    let tokens = formula.get(22..).unwrap_or_default();
    gives_empty_text
        && tokens.first() != Some(&SHARED_FORMULA)
        && !tokens.windows(2).any(|pair| pair == EMPTY_TEXT)
}

impl<'a> Xls<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, Fault> {
        let mut container = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
        let Some(name) = ["Workbook", "Book"]
            .into_iter()
            .find(|name| container.is_stream(name))
        else {
            return Err(fault(
                "the workbook has a password, or is no workbook",
                "Save a copy as XLSX, with no password.",
            ));
        };
        let mut stream = Vec::new();
        container
            .open_stream(name)
            .and_then(|mut part| part.read_to_end(&mut stream))
            .map_err(damaged)?;
        let mut percent_formats = BTreeSet::from(PERCENT_FORMATS);
        let mut number_formats = Vec::new();
        let mut sheet_starts = Vec::new();
        for (kind, content) in records(&stream) {
            match kind {
                SHEET => sheet_starts
                    .push(usize::from(word(content, 0)) | usize::from(word(content, 2)) << 16),
                CELL_FORMAT => number_formats.push(word(content, 2)),
                NUMBER_FORMAT => {
                    // Its characters take one byte or two. Those that matter are ASCII.
                    let code = content
                        .iter()
                        .skip(5)
                        .filter(|byte| **byte != 0)
                        .map(|byte| char::from(*byte));
                    if is_percent_format(&code.collect::<String>()) {
                        percent_formats.insert(word(content, 0));
                    }
                }
                _ => {}
            }
        }
        let shows_percent = number_formats
            .iter()
            .map(|format| percent_formats.contains(format))
            .collect();
        let book = calamine::Xls::new(Cursor::new(bytes)).map_err(damaged)?;
        Ok(Self {
            book,
            stream,
            sheet_starts,
            shows_percent,
        })
    }

    /// Marks the hidden rows and the unsaved formulas of a sheet. Returns its cells that show a percentage.
    fn scan(&self, position: usize, sheet: &mut Sheet) -> BTreeSet<Position> {
        const IS_HIDDEN: u16 = 0x20;
        let mut percent_cells = BTreeSet::new();
        let stream = self
            .sheet_starts
            .get(position)
            .and_then(|start| self.stream.get(*start..));
        for (kind, content) in records(stream.unwrap_or_default()) {
            let row = u32::from(word(content, 0));
            let column = u32::from(word(content, 2));
            let numbers = match kind {
                NUMBER | SHORT_NUMBER | FORMULA => 1,
                SHORT_NUMBERS => content.len().saturating_sub(6) / 6,
                _ => 0,
            };
            let is_percent = |i: &usize| {
                self.shows_percent
                    .get(usize::from(word(content, 4 + 6 * i)))
                    == Some(&true)
            };
            percent_cells.extend(
                (0..numbers)
                    .filter(is_percent)
                    .map(|i| (row, column + i as u32)),
            );
            if kind == ROW && word(content, 12) & IS_HIDDEN != 0 {
                sheet.hidden_rows.insert(row);
            }
            if kind == FORMULA && is_unsaved(content) {
                sheet.set((row, column), UNSAVED);
            }
        }
        percent_cells
    }
}

impl Workbook for Xls<'_> {
    fn sheets(&self) -> Vec<(String, bool)> {
        let sheets = self.book.sheets_metadata().iter();
        sheets
            .map(|sheet| (sheet.name.clone(), sheet.visible != SheetVisible::Visible))
            .collect()
    }

    fn read(&mut self, position: usize) -> Result<Sheet, Fault> {
        let name = self.book.sheets_metadata()[position].name.clone();
        let mut sheet = Sheet {
            merges: self
                .book
                .merge_cells_by_sheet_name(&name)
                .map_err(damaged)?,
            ..Sheet::default()
        };
        let percent_cells = self.scan(position, &mut sheet);
        let range = self.book.worksheet_range(&name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            let position = (top + row as u32, left + column as u32);
            sheet.set(
                position,
                sheet::cell(data.clone(), percent_cells.contains(&position)),
            );
        }
        Ok(sheet)
    }
}
