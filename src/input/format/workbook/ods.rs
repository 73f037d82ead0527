//! OpenDocument spreadsheets. calamine tells nothing of their errors, percentages, hidden rows or
//! merged cells, so they are parsed here.

use std::io::BufReader;
use std::mem;

use typed_index_collections::TiVec;

use super::book::{SheetId, Tab, Workbook, Zip, too_large};
use super::sheet::{CellAddress, MergedRange, Sheet, UNSAVED_FORMULA, number_cell, percent_cell};
use crate::base::log::Fault;
use crate::input::format::faults::{check_width, damaged};
use crate::input::format::xml::{self, Event, Tag};
use crate::input::table::cell::Cell;

/// The member of the zip that holds the sheets.
pub(super) const CONTENT_PART: &str = "content.xml";

/// A few bytes can repeat a cell a million times over.
const MAX_CELLS: u64 = 20_000_000;

/// All of its sheets are read when it is opened, since they are in one XML document.
#[derive(Default)]
pub(super) struct Ods {
    tabs: TiVec<SheetId, Tab>,
    sheets: TiVec<SheetId, Sheet>,
}

impl Ods {
    pub(super) fn open(mut zip: Zip<'_>) -> Result<Self, Fault> {
        let content = BufReader::new(zip.by_name(CONTENT_PART).map_err(damaged)?);
        let mut parser = Parser::default();
        xml::for_each_event(content, |event| {
            match event {
                Event::Open(tag) => parser.begin(&tag),
                Event::Text(text) if parser.is_in_paragraph => parser.add_text(text),
                Event::Text(_) => {}
                Event::Close(element) => parser.end(element)?,
            }
            Ok(())
        })?;
        Ok(parser.book)
    }
}

impl Workbook for Ods {
    fn tabs(&self) -> TiVec<SheetId, Tab> {
        self.tabs.clone()
    }

    fn read_sheet(&mut self, sheet: SheetId) -> Result<Sheet, Fault> {
        Ok(mem::take(&mut self.sheets[sheet]))
    }
}

/// A cell whose attributes have been read, and whose text is being read.
struct OpenCell {
    /// `None` if its text is its value.
    value: Option<Cell<'static>>,
    is_error: bool,
    is_formula: bool,
    is_typed: bool,
    /// How many columns in a row have this cell.
    repeats: u32,
    text: String,
    has_paragraph: bool,
}

impl OpenCell {
    fn new(tag: &Tag<'_>) -> Self {
        let value_type = tag
            .attribute("office:value-type")
            .or_else(|| tag.attribute("value-type"));
        Self {
            value: stored_value(tag, value_type.as_deref()),
            is_error: tag.attribute_is("calcext:value-type", "error"),
            is_formula: tag.attribute("formula").is_some(),
            is_typed: value_type.is_some(),
            repeats: tag.number("number-columns-repeated").unwrap_or(1),
            text: String::new(),
            has_paragraph: false,
        }
    }

    fn begin_paragraph(&mut self) {
        if self.has_paragraph {
            self.text.push('\n');
        }
        self.has_paragraph = true;
    }

    fn finish(self) -> Cell<'static> {
        if self.is_error {
            return Cell::Error(self.text.trim().to_owned().into());
        }
        let shown = Cell::text_or_error(&self.text).into_owned();
        if matches!(shown, Cell::Error(_)) {
            return shown;
        }
        match self.value {
            Some(value) => value,
            // LibreOffice saves a result of "" as an empty paragraph.
            None if self.is_formula && !self.is_typed && !self.has_paragraph => UNSAVED_FORMULA,
            None => shown,
        }
    }
}

/// The value that a cell has in its attributes.
fn stored_value(tag: &Tag<'_>, value_type: Option<&str>) -> Option<Cell<'static>> {
    Some(match value_type {
        Some("float" | "currency") => number_cell(tag.number("value")?),
        Some("percentage") => percent_cell(tag.number("value")?),
        Some("date") => Cell::Date(tag.attribute("date-value")?.into()),
        Some("time") => Cell::Date(tag.attribute("time-value")?.into()),
        Some("boolean") => Cell::Text(tag.attribute("boolean-value")?.into()),
        _ => match tag.attribute("string-value")? {
            text if text.is_empty() => return None,
            text => Cell::Text(text.into()),
        },
    })
}

/// The row that is being read.
#[derive(Default)]
struct OpenRow {
    /// How many rows, one under another, are like this one.
    repeats: u32,
    is_hidden: bool,
    filled_cells: Vec<FilledCell>,
}

struct FilledCell {
    column: u32,
    cell: Cell<'static>,
}

#[derive(Default)]
struct Parser {
    /// Its last sheet is the one that is being read.
    book: Ods,
    /// The name of the style that is being read.
    style: Option<String>,
    /// The names of the styles that hide a sheet.
    hiding_styles: Vec<String>,
    /// For each open group of rows, whether it is collapsed.
    collapsed_groups: Vec<bool>,
    /// Of the cell that is being read, or that comes next.
    address: CellAddress,
    row: OpenRow,
    cell: Option<OpenCell>,
    is_in_paragraph: bool,
    is_in_comment: bool,
    /// In all sheets, with their repeats.
    cell_count: u64,
}

impl Parser {
    fn begin(&mut self, tag: &Tag<'_>) {
        let is_not_displayed = || tag.attribute_is("display", "false");
        match tag.name() {
            "annotation" => self.is_in_comment = true,
            _ if self.is_in_comment => {}
            "style" => self.style = tag.attribute("name"),
            "table-properties" if is_not_displayed() => {
                if let Some(style) = self.style.take() {
                    self.hiding_styles.push(style);
                }
            }
            "table" => self.begin_sheet(tag),
            "table-row-group" => self.collapsed_groups.push(is_not_displayed()),
            "table-row" => self.begin_row(tag),
            "table-cell" | "covered-table-cell" => self.begin_cell(tag),
            "p" => {
                self.is_in_paragraph = true;
                if let Some(cell) = &mut self.cell {
                    cell.begin_paragraph();
                }
            }
            "s" | "tab" | "line-break" => self.add_text(" "),
            _ => {}
        }
    }

    fn begin_sheet(&mut self, tag: &Tag<'_>) {
        let style = tag.attribute("style-name");
        self.book.tabs.push(Tab {
            name: tag.attribute("name").unwrap_or_default(),
            is_hidden: style.is_some_and(|style| self.hiding_styles.contains(&style)),
        });
        self.book.sheets.push(Sheet::default());
        self.address.row = 0;
    }

    fn begin_row(&mut self, tag: &Tag<'_>) {
        let visibility = tag.attribute("visibility");
        let is_invisible = visibility.is_some_and(|value| value != "visible");
        self.row.is_hidden = is_invisible || self.collapsed_groups.contains(&true);
        self.row.repeats = tag.number("number-rows-repeated").unwrap_or(1);
        self.address.column = 0;
    }

    fn begin_cell(&mut self, tag: &Tag<'_>) {
        let last_spanned = |first: u32, attribute: &str| {
            let span = tag.number::<u32>(attribute).unwrap_or(1);
            first.saturating_add(span.saturating_sub(1))
        };
        let top_left = self.address;
        let bottom_right = CellAddress {
            row: last_spanned(top_left.row, "number-rows-spanned"),
            column: last_spanned(top_left.column, "number-columns-spanned"),
        };
        if bottom_right != top_left
            && let Some(sheet) = self.book.sheets.last_mut()
        {
            sheet.merged_ranges.push(MergedRange {
                top_left,
                bottom_right,
            });
        }

        self.cell = Some(OpenCell::new(tag));
    }

    fn add_text(&mut self, text: &str) {
        if let Some(cell) = &mut self.cell {
            cell.text.push_str(text);
        }
    }

    fn end(&mut self, element: &str) -> Result<(), Fault> {
        match element {
            "annotation" => self.is_in_comment = false,
            "p" => self.is_in_paragraph = false,
            "table-row-group" => {
                self.collapsed_groups.pop();
            }
            "table-cell" => self.end_cell(true)?,
            // What lies under a merged cell is not shown.
            "covered-table-cell" => self.end_cell(false)?,
            "table-row" => self.end_row()?,
            _ => {}
        }
        Ok(())
    }

    fn end_cell(&mut self, is_shown: bool) -> Result<(), Fault> {
        let Some(open) = self.cell.take() else {
            return Ok(());
        };
        let columns = self.address.column..self.address.column.saturating_add(open.repeats);
        self.address.column = columns.end;

        let cell = open.finish();
        if is_shown && cell != Cell::Blank {
            check_width(columns.end as usize)?;
            for column in columns {
                let cell = cell.clone();
                self.row.filled_cells.push(FilledCell { column, cell });
            }
        }
        Ok(())
    }

    fn end_row(&mut self) -> Result<(), Fault> {
        let rows = self.address.row..self.address.row.saturating_add(self.row.repeats);
        self.address.row = rows.end;

        let filled_cells = mem::take(&mut self.row.filled_cells);
        if filled_cells.is_empty() {
            return Ok(());
        }
        let Some(sheet) = self.book.sheets.last_mut() else {
            return Ok(());
        };
        self.cell_count += filled_cells.len() as u64 * u64::from(self.row.repeats);
        if self.cell_count > MAX_CELLS {
            return Err(too_large());
        }

        for row in rows {
            for &FilledCell { column, ref cell } in &filled_cells {
                sheet
                    .cells
                    .insert(CellAddress { row, column }, cell.clone());
            }
            if self.row.is_hidden {
                sheet.hidden_rows.insert(row);
            }
        }
        Ok(())
    }
}
