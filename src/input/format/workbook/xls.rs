//! Excel's binary workbooks. calamine gives the values; hidden rows, percent formats and formulas
//! are read from the records themselves.

use std::collections::BTreeSet;
use std::io::{Cursor, Read};

use calamine::Reader;
use typed_index_collections::TiVec;

use super::biff;
use super::book::{SheetId, Tab, Workbook};
use super::sheet::{
    CellAddress, MergedRange, Sheet, UNSAVED_FORMULA, cell_from_calamine, is_percent_format,
};
use crate::base::log::{Fault, fault};
use crate::input::format::faults::damaged;

/// The IDs of the number formats 0% and 0.00%.
const BUILT_IN_PERCENT_FORMATS: [u16; 2] = [9, 10];

pub(super) struct Xls<'a> {
    book: calamine::Xls<Cursor<&'a [u8]>>,
    /// The records of the workbook and of all its sheets.
    stream: Vec<u8>,
    /// The byte of the stream at which each sheet begins.
    sheet_offsets: TiVec<SheetId, usize>,
    /// For each cell format, whether it shows a percentage.
    shows_percent: Vec<bool>,
}

impl<'a> Xls<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, Fault> {
        let stream = read_stream(bytes)?;

        let mut sheet_offsets = TiVec::new();
        let mut percent_formats = BTreeSet::from(BUILT_IN_PERCENT_FORMATS);
        let mut number_formats_used = Vec::new();
        for record in biff::records(&stream) {
            match record.kind {
                biff::SHEET => sheet_offsets.push(record.sheet_offset()),
                biff::CELL_FORMAT => number_formats_used.push(record.number_format_used()),
                biff::NUMBER_FORMAT if is_percent_format(&record.number_format_code()) => {
                    percent_formats.insert(record.number_format_id());
                }
                _ => {}
            }
        }
        let shows_percent = number_formats_used
            .iter()
            .map(|format| percent_formats.contains(format))
            .collect();

        Ok(Self {
            book: calamine::Xls::new(Cursor::new(bytes)).map_err(damaged)?,
            stream,
            sheet_offsets,
            shows_percent,
        })
    }

    /// Marks the hidden rows and the unsaved formulas of a sheet. Returns its cells that show a
    /// percentage.
    fn scan_records(&self, id: SheetId, sheet: &mut Sheet) -> BTreeSet<CellAddress> {
        let offset = self.sheet_offsets.get(id);
        let stream = offset.and_then(|offset| self.stream.get(*offset..));

        let mut percent_cells = BTreeSet::new();
        for record in biff::records(stream.unwrap_or_default()) {
            let row = record.row();
            let column = record.column();
            for (column, format) in (column..).zip(record.cell_formats_of_numbers()) {
                if self.shows_percent.get(usize::from(format)) == Some(&true) {
                    percent_cells.insert(CellAddress { row, column });
                }
            }
            if record.is_hidden_row() {
                sheet.hidden_rows.insert(row);
            }
            if record.is_unsaved_formula() {
                sheet.set(CellAddress { row, column }, UNSAVED_FORMULA);
            }
        }
        percent_cells
    }
}

/// Takes the workbook's records out of the compound file that holds them.
fn read_stream(bytes: &[u8]) -> Result<Vec<u8>, Fault> {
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
    let mut part = container.open_stream(name).map_err(damaged)?;
    part.read_to_end(&mut stream).map_err(damaged)?;
    Ok(stream)
}

impl Workbook for Xls<'_> {
    fn tabs(&self) -> TiVec<SheetId, Tab> {
        self.book.sheets_metadata().iter().map(Tab::from).collect()
    }

    fn read_sheet(&mut self, id: SheetId) -> Result<Sheet, Fault> {
        let name = self.book.sheets_metadata()[id.index()].name.clone();
        let merged = self
            .book
            .merge_cells_by_sheet_name(&name)
            .map_err(damaged)?;
        let mut sheet = Sheet {
            merged_ranges: merged.into_iter().map(MergedRange::from).collect(),
            ..Sheet::default()
        };
        let percent_cells = self.scan_records(id, &mut sheet);

        let range = self.book.worksheet_range(&name).map_err(damaged)?;
        let top_left = CellAddress::from(range.start().unwrap_or_default());
        for (row, column, data) in range.used_cells() {
            let address = CellAddress {
                row: top_left.row + row as u32,
                column: top_left.column + column as u32,
            };
            let is_percent = percent_cells.contains(&address);
            sheet.set(address, cell_from_calamine(data.clone(), is_percent));
        }
        Ok(sheet)
    }
}
