//! The appendix's tables as a workbook, with numbers as numbers.

use std::collections::HashSet;
use std::path::Path;

use rust_xlsxwriter::{
    ColNum, Format, FormatAlign, FormatBorder, RowNum, Workbook, Worksheet, XlsxError,
};

use super::text::printable;
use crate::base::error::{Result, Writing};
use crate::base::format::round;
use crate::report::table::{Cell, Table};

/// The rows of a table on one sheet. It leaves room for the title and the notes within Excel's
/// 1,048,576.
const ROWS_PER_SHEET: usize = 1_048_000;
/// Excel's limit, in UTF-16 code units.
const MAX_SHEET_NAME_LENGTH: usize = 31;
const MAX_CELL_CHARACTERS: usize = 32_000;
/// A cell holds this many decimals, whatever its format shows.
const STORED_DECIMALS: usize = 4;

const TITLE_ROW: RowNum = 0;
const GROUP_HEADING_ROW: RowNum = 2;
const COLUMN_HEADING_ROW: RowNum = 3;
const FIRST_DATA_ROW: RowNum = 4;
const TITLE_FONT_SIZE_PT: u8 = 13;

/// A column is made wide enough for this many of its first rows.
const ROWS_MEASURED: usize = 200;
const COLUMN_PADDING_CHARACTERS: usize = 2;
const MIN_COLUMN_CHARACTERS: usize = 13;
const MAX_COLUMN_CHARACTERS: usize = 90;

/// Excel's format codes, by the number of decimals.
const NUMBER_FORMAT_CODES: [&str; 4] = ["#,##0", "#,##0.0", "#,##0.00", "#,##0.000"];

type XlsxResult<T> = std::result::Result<T, XlsxError>;

/// Writes each table on a sheet of its own, or on several if it is too long for one.
pub(crate) fn write<'a>(tables: impl Iterator<Item = &'a Table>, path: &Path) -> Result<()> {
    let bytes = build_workbook(tables, ROWS_PER_SHEET)
        .and_then(|mut workbook| workbook.save_to_buffer())
        .writing(path)?;
    std::fs::write(path, bytes).writing(path)
}

fn build_workbook<'a>(
    tables: impl Iterator<Item = &'a Table>,
    rows_per_sheet: usize,
) -> XlsxResult<Workbook> {
    let mut workbook = Workbook::new();
    let mut taken_names = HashSet::new();

    for table in tables {
        let part_count = table.rows.len().div_ceil(rows_per_sheet);
        for (index, rows) in table.rows.chunks(rows_per_sheet).enumerate() {
            let name = unique_sheet_name(&table.tab, &mut taken_names);
            let sheet = workbook.add_worksheet().set_name(name)?;
            let part = TablePart {
                table,
                rows,
                is_last: index + 1 == part_count,
            };
            part.write(sheet)?;
        }
    }
    Ok(workbook)
}

/// A name that Excel takes, and that no other sheet has. `taken` holds the others in lower case.
fn unique_sheet_name(wanted: &str, taken: &mut HashSet<String>) -> String {
    let allowed = printable(wanted).replace(['[', ']', ':', '*', '?', '/', '\\', '\''], "_");

    let mut number = 1;
    loop {
        let suffix = match number {
            1 => String::new(),
            _ => format!(" ({number})"),
        };
        let stem = truncate_utf16(&allowed, MAX_SHEET_NAME_LENGTH - suffix.len());
        let name = format!("{}{suffix}", stem.trim_end());
        if taken.insert(name.to_lowercase()) {
            return name;
        }
        number += 1;
    }
}

/// The longest start of a text that fits in a number of UTF-16 code units.
fn truncate_utf16(text: &str, max_length: usize) -> &str {
    let mut length = 0;
    for (offset, character) in text.char_indices() {
        length += character.len_utf16();
        if length > max_length {
            return &text[..offset];
        }
    }
    text
}

/// A text as a cell can hold it.
fn cell_text(text: &str) -> String {
    printable(text).chars().take(MAX_CELL_CHARACTERS).collect()
}

/// The rows of a table that go on one sheet.
struct TablePart<'a> {
    table: &'a Table,
    rows: &'a [Vec<Cell>],
    /// The last part has the total and the notes.
    is_last: bool,
}

impl TablePart<'_> {
    fn write(&self, sheet: &mut Worksheet) -> XlsxResult<()> {
        let title_format = Format::new().set_bold().set_font_size(TITLE_FONT_SIZE_PT);
        sheet.write_string_with_format(
            TITLE_ROW,
            0,
            cell_text(&self.table.title),
            &title_format,
        )?;

        self.write_headings(sheet)?;
        self.write_rows(sheet)?;
        self.write_notes(sheet)?;

        sheet.set_freeze_panes(FIRST_DATA_ROW, 1)?;
        Ok(())
    }

    fn write_headings(&self, sheet: &mut Worksheet) -> XlsxResult<()> {
        let format = Format::new()
            .set_bold()
            .set_text_wrap()
            .set_align(FormatAlign::Center)
            .set_border_bottom(FormatBorder::Thin);

        for group in self.table.groups() {
            if group.heading.is_empty() {
                continue;
            }
            let name = cell_text(group.heading);
            let first = group.first_column as ColNum;
            let last = (group.first_column + group.column_count - 1) as ColNum;
            if group.column_count > 1 {
                sheet.merge_range(
                    GROUP_HEADING_ROW,
                    first,
                    GROUP_HEADING_ROW,
                    last,
                    &name,
                    &format,
                )?;
            } else {
                sheet.write_string_with_format(GROUP_HEADING_ROW, first, name, &format)?;
            }
        }

        for (column, heading) in (0..).zip(&self.table.headings) {
            let name = cell_text(&heading.name);
            sheet.write_string_with_format(COLUMN_HEADING_ROW, column, name, &format)?;
            sheet.set_column_width(column, self.column_width(column))?;
        }
        Ok(())
    }

    /// In characters.
    fn column_width(&self, column: ColNum) -> f64 {
        let longest = self
            .rows
            .iter()
            .take(ROWS_MEASURED)
            .map(|row| row[usize::from(column)].to_string().chars().count())
            .max()
            .unwrap_or(0);
        let padded = longest + COLUMN_PADDING_CHARACTERS;
        padded.clamp(MIN_COLUMN_CHARACTERS, MAX_COLUMN_CHARACTERS) as f64
    }

    fn write_rows(&self, sheet: &mut Worksheet) -> XlsxResult<()> {
        let body_style = RowStyle::new(None);
        let total_style = RowStyle::new(Some(Format::new().set_bold()));
        let ends_with_total = self.table.has_total && self.is_last;

        for (index, cells) in self.rows.iter().enumerate() {
            let is_total = ends_with_total && index + 1 == self.rows.len();
            let style = if is_total { &total_style } else { &body_style };
            let row = FIRST_DATA_ROW + index as RowNum;
            for (column, cell) in (0..).zip(cells) {
                style.write_cell(sheet, row, column, cell)?;
            }
        }
        Ok(())
    }

    fn write_notes(&self, sheet: &mut Worksheet) -> XlsxResult<()> {
        // A blank row sets the notes apart.
        let first_row = FIRST_DATA_ROW + self.rows.len() as RowNum + 1;

        if self.is_last {
            for (row, note) in (first_row..).zip(&self.table.notes) {
                sheet.write_string(row, 0, cell_text(note))?;
            }
        } else {
            sheet.write_string(first_row, 0, "The table goes on in the next sheet.")?;
        }
        Ok(())
    }
}

/// The formats of the cells in one kind of row.
struct RowStyle {
    text: Option<Format>,
    /// By the number of decimals.
    numbers: [Format; NUMBER_FORMAT_CODES.len()],
    /// The same, with a plus sign on what is positive.
    changes: [Format; NUMBER_FORMAT_CODES.len()],
}

impl RowStyle {
    /// Numbers take the font of the text, where that has a format of its own.
    fn new(text: Option<Format>) -> Self {
        let with_code = |code: &str| text.clone().unwrap_or_default().set_num_format(code);
        let numbers = NUMBER_FORMAT_CODES.map(with_code);
        let changes = NUMBER_FORMAT_CODES.map(|code| with_code(&format!("+{code};-{code};{code}")));
        Self {
            text,
            numbers,
            changes,
        }
    }

    fn write_cell(
        &self,
        sheet: &mut Worksheet,
        row: RowNum,
        column: ColNum,
        cell: &Cell,
    ) -> XlsxResult<()> {
        match cell {
            Cell::Blank => {}
            Cell::Text(text) => {
                let text = cell_text(text);
                match &self.text {
                    Some(format) => sheet.write_string_with_format(row, column, text, format)?,
                    None => sheet.write_string(row, column, text)?,
                };
            }
            Cell::Number { value, decimals } | Cell::Change { value, decimals } => {
                let formats = match cell {
                    Cell::Change { .. } => &self.changes,
                    _ => &self.numbers,
                };
                let format = &formats[(*decimals).min(formats.len() - 1)];
                let value = round(*value, STORED_DECIMALS);
                sheet.write_number_with_format(row, column, value, format)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use calamine::{Data, Reader, Xlsx};

    use super::*;
    use crate::report::table::number;

    #[test]
    fn a_long_table_goes_on_in_the_next_sheet() {
        let table = Table::new("A/very long name that Excel would not take", "Title")
            .columns(["n"])
            .rows((0..5).map(|n| vec![number(f64::from(n), 0)]));

        let mut workbook = build_workbook([&table].into_iter(), 2).unwrap();
        let bytes = workbook.save_to_buffer().unwrap();

        let sheets = Xlsx::new(std::io::Cursor::new(bytes)).unwrap().worksheets();
        assert_eq!(sheets[2].0, "A_very long name that Excel (3)");

        let numbers: Vec<Data> = sheets
            .iter()
            .flat_map(|(_, range)| range.used_cells().map(|(.., cell)| cell.clone()))
            .filter(|cell| matches!(cell, Data::Float(_)))
            .collect();
        assert_eq!(numbers, [0.0, 1.0, 2.0, 3.0, 4.0].map(Data::Float));
    }
}
