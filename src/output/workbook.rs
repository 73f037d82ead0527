//! The appendix's tables as a workbook, with numbers as numbers.

use std::collections::HashSet;
use std::path::Path;

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};

use super::printable;
use crate::base::error::{Result, Writing};
use crate::base::format::round;
use crate::report::table::{Cell, Table};

/// The rows of a table on one sheet, which leaves room for its title and notes within Excel's 1,048,576.
const ROWS_PER_SHEET: usize = 1_048_000;
const LONGEST_NAME: usize = 31;
const LONGEST_TEXT: usize = 32_000;
const FIRST_ROW: u32 = 4;

/// A name that Excel takes, and that no other sheet has.
fn sheet_name(wanted: &str, taken: &mut HashSet<String>) -> String {
    let clean = printable(wanted).replace(['[', ']', ':', '*', '?', '/', '\\', '\''], "_");
    let named = |number: usize| {
        let suffix = if number == 1 {
            String::new()
        } else {
            format!(" ({number})")
        };
        let mut room = LONGEST_NAME - suffix.len();
        let fitting: String = clean
            .chars()
            .take_while(|c| {
                room.checked_sub(c.len_utf16())
                    .map(|left| room = left)
                    .is_some()
            })
            .collect();
        format!("{}{suffix}", fitting.trim_end())
    };
    (1..)
        .map(named)
        .find(|name| taken.insert(name.to_lowercase()))
        .unwrap_or_default()
}

/// By whether it is bold, whether it has a sign, and its decimals.
fn number_formats() -> [[[Format; 4]; 2]; 2] {
    [false, true].map(|bold| {
        [false, true].map(|signed| {
            ["#,##0", "#,##0.0", "#,##0.00", "#,##0.000"].map(|plain| {
                let format = Format::new().set_num_format(if signed {
                    format!("+{plain};-{plain};{plain}")
                } else {
                    plain.into()
                });
                if bold { format.set_bold() } else { format }
            })
        })
    })
}

fn fill(
    sheet: &mut Worksheet,
    table: &Table,
    rows: &[Vec<Cell>],
    is_last: bool,
) -> std::result::Result<(), XlsxError> {
    let (formats, bold) = (number_formats(), Format::new().set_bold());
    let heading = bold
        .clone()
        .set_text_wrap()
        .set_align(FormatAlign::Center)
        .set_border_bottom(FormatBorder::Thin);
    let short = |text: &str| {
        printable(text)
            .chars()
            .take(LONGEST_TEXT)
            .collect::<String>()
    };
    sheet.write_string_with_format(0, 0, short(&table.title), &bold.clone().set_font_size(13))?;
    for (name, first, count) in table
        .groups()
        .into_iter()
        .filter(|(name, ..)| !name.is_empty())
    {
        let (first, last) = (first as u16, (first + count - 1) as u16);
        if count > 1 {
            sheet.merge_range(2, first, 2, last, &short(name), &heading)?
        } else {
            sheet.write_string_with_format(2, first, short(name), &heading)?
        };
    }
    for (column, (_, name)) in (0..).zip(&table.headings) {
        let longest = rows
            .iter()
            .take(200)
            .map(|row| row[usize::from(column)].to_string().chars().count())
            .max()
            .unwrap_or(0);
        sheet
            .write_string_with_format(3, column, short(name), &heading)?
            .set_column_width(column, (longest + 2).clamp(13, 90) as f64)?;
    }
    for (i, row) in rows.iter().enumerate() {
        let (line, is_total) = (
            FIRST_ROW + i as u32,
            table.has_total && is_last && i + 1 == rows.len(),
        );
        for (column, cell) in (0..).zip(row) {
            match cell {
                Cell::Blank => continue,
                Cell::Text(text) if is_total => {
                    sheet.write_string_with_format(line, column, short(text), &bold)?
                }
                Cell::Text(text) => sheet.write_string(line, column, short(text))?,
                Cell::Number(value, decimals) | Cell::Change(value, decimals) => {
                    let format = &formats[usize::from(is_total)]
                        [usize::from(matches!(cell, Cell::Change(..)))][(*decimals).min(3)];
                    sheet.write_number_with_format(line, column, round(*value, 4), format)?
                }
            };
        }
    }
    let notes = if is_last {
        &table.notes[..]
    } else {
        &["The table goes on in the next sheet.".to_owned()]
    };
    for (line, note) in (FIRST_ROW + rows.len() as u32 + 1..).zip(notes) {
        sheet.write_string(line, 0, short(note))?;
    }
    sheet.set_freeze_panes(FIRST_ROW, 1).map(drop)
}

fn build<'a>(
    tables: impl Iterator<Item = &'a Table>,
    rows_per_sheet: usize,
) -> std::result::Result<Workbook, XlsxError> {
    let (mut book, mut taken) = (Workbook::new(), HashSet::new());
    for table in tables {
        let parts = table.rows.len().div_ceil(rows_per_sheet);
        for (part, rows) in table.rows.chunks(rows_per_sheet).enumerate() {
            fill(
                book.add_worksheet()
                    .set_name(sheet_name(&table.tab, &mut taken))?,
                table,
                rows,
                part + 1 == parts,
            )?;
        }
    }
    Ok(book)
}

pub(crate) fn write<'a>(tables: impl Iterator<Item = &'a Table>, path: &Path) -> Result<()> {
    let bytes = build(tables, ROWS_PER_SHEET)
        .and_then(|mut book| book.save_to_buffer())
        .writing(path)?;
    std::fs::write(path, bytes).writing(path)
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
        let bytes = build([&table].into_iter(), 2)
            .unwrap()
            .save_to_buffer()
            .unwrap();
        let sheets = Xlsx::new(std::io::Cursor::new(bytes)).unwrap().worksheets();
        assert_eq!(sheets[2].0, "A_very long name that Excel (3)");
        let cells = sheets
            .iter()
            .flat_map(|(_, range)| range.used_cells().map(|(.., cell)| cell.clone()));
        assert_eq!(
            cells
                .filter(|cell| matches!(cell, Data::Float(_)))
                .collect::<Vec<_>>(),
            [0.0, 1.0, 2.0, 3.0, 4.0].map(Data::Float)
        );
    }
}
