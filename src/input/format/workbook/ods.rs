//! OpenDocument spreadsheets. calamine tells nothing of their errors, percentages, hidden rows or merged cells.

use std::io::BufReader;

use calamine::Dimensions;

use super::sheet::{self, Sheet, UNSAVED};
use super::{Workbook, Zip, too_large};
use crate::base::log::Fault;
use crate::input::format::check_width;
use crate::input::format::unreadable::damaged;
use crate::input::format::xml::{self, Event, Tag};
use crate::input::table::cell::Cell;

/// A few bytes can repeat a cell a million times over.
const MOST_CELLS: u64 = 20_000_000;

struct Table {
    name: String,
    is_hidden: bool,
    sheet: Sheet,
}

#[derive(Default)]
pub(super) struct Ods {
    tables: Vec<Table>,
}

/// What a cell's attributes say, before its text has been read.
struct OpenCell {
    /// `None` if its text is its value.
    value: Option<Cell<'static>>,
    is_error: bool,
    is_formula: bool,
    is_typed: bool,
    repeats: u32,
    text: String,
}

impl OpenCell {
    fn new(tag: &Tag<'_>) -> Self {
        let kind = tag
            .attribute("office:value-type")
            .or_else(|| tag.attribute("value-type"));
        let value = match kind.as_deref() {
            Some("float" | "currency") => tag.number("value").map(sheet::number),
            Some("percentage") => tag.number("value").map(sheet::percent),
            Some("date") => tag
                .attribute("date-value")
                .map(|date| Cell::Date(date.into())),
            Some("time") => tag
                .attribute("time-value")
                .map(|time| Cell::Date(time.into())),
            Some("boolean") => tag
                .attribute("boolean-value")
                .map(|truth| Cell::Text(truth.into())),
            _ => tag
                .attribute("string-value")
                .filter(|text| !text.is_empty())
                .map(|text| Cell::Text(text.into())),
        };
        Self {
            value,
            is_error: tag
                .attribute("calcext:value-type")
                .is_some_and(|kind| kind == "error"),
            is_formula: tag.attribute("formula").is_some(),
            is_typed: kind.is_some(),
            repeats: tag.number("number-columns-repeated").unwrap_or(1),
            text: String::new(),
        }
    }

    fn finish(self, has_paragraph: bool) -> Cell<'static> {
        let shown = Cell::of_table(&self.text).into_owned();
        match self.value {
            _ if self.is_error => Cell::Error(self.text.trim().to_owned().into()),
            _ if matches!(shown, Cell::Error(_)) => shown,
            Some(value) => value,
            // LibreOffice saves a result of "" as an empty paragraph.
            None if self.is_formula && !self.is_typed && !has_paragraph => UNSAVED,
            None => shown,
        }
    }
}

#[derive(Default)]
struct Parser {
    tables: Vec<Table>,
    /// The styles that hide a sheet, and the style that is being read.
    hiding_styles: Vec<String>,
    style: Option<String>,
    /// For each open group of rows, whether it is collapsed.
    groups: Vec<bool>,
    row: u32,
    column: u32,
    row_repeats: u32,
    is_row_hidden: bool,
    /// The filled cells of the row so far, with their columns.
    cells: Vec<(u32, Cell<'static>)>,
    cell: Option<OpenCell>,
    has_paragraph: bool,
    is_in_paragraph: bool,
    is_in_comment: bool,
    cells_read: u64,
}

impl Parser {
    fn begin(&mut self, tag: &Tag<'_>) {
        let is_off = |name: &str| tag.attribute(name).is_some_and(|value| value == "false");
        match tag.name() {
            "annotation" => self.is_in_comment = true,
            _ if self.is_in_comment => {}
            "style" => self.style = tag.attribute("name"),
            "table-properties" if is_off("display") => self.hiding_styles.extend(self.style.take()),
            "table" => {
                let is_hidden = tag
                    .attribute("style-name")
                    .is_some_and(|style| self.hiding_styles.contains(&style));
                self.tables.push(Table {
                    name: tag.attribute("name").unwrap_or_default(),
                    is_hidden,
                    sheet: Sheet::default(),
                });
                self.row = 0;
            }
            "table-row-group" => self.groups.push(is_off("display")),
            "table-row" => {
                self.column = 0;
                self.row_repeats = tag.number("number-rows-repeated").unwrap_or(1);
                self.is_row_hidden = tag
                    .attribute("visibility")
                    .is_some_and(|value| value != "visible")
                    || self.groups.contains(&true);
            }
            "table-cell" | "covered-table-cell" => self.begin_cell(tag),
            "p" => {
                self.add_text(if self.has_paragraph { "\n" } else { "" });
                self.has_paragraph = true;
                self.is_in_paragraph = true;
            }
            "s" | "tab" | "line-break" => self.add_text(" "),
            _ => {}
        }
    }

    fn begin_cell(&mut self, tag: &Tag<'_>) {
        let extra = |name: &str| tag.number::<u32>(name).unwrap_or(1).saturating_sub(1);
        let start = (self.row, self.column);
        let end = (
            self.row.saturating_add(extra("number-rows-spanned")),
            self.column.saturating_add(extra("number-columns-spanned")),
        );
        if let Some(table) = self.tables.last_mut().filter(|_| end != start) {
            table.sheet.merges.push(Dimensions { start, end });
        }
        self.cell = Some(OpenCell::new(tag));
        self.has_paragraph = false;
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
            "table-row-group" => drop(self.groups.pop()),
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
        let columns = self.column..self.column.saturating_add(open.repeats);
        self.column = columns.end;
        let cell = open.finish(self.has_paragraph);
        if is_shown && cell != Cell::Blank {
            check_width(columns.end as usize)?;
            self.cells
                .extend(columns.map(|column| (column, cell.clone())));
        }
        Ok(())
    }

    fn end_row(&mut self) -> Result<(), Fault> {
        let rows = self.row..self.row.saturating_add(self.row_repeats);
        self.row = rows.end;
        let cells = std::mem::take(&mut self.cells);
        let Some(Table { sheet, .. }) = self.tables.last_mut().filter(|_| !cells.is_empty()) else {
            return Ok(());
        };
        self.cells_read += cells.len() as u64 * u64::from(self.row_repeats);
        if self.cells_read > MOST_CELLS {
            return Err(too_large());
        }
        for row in rows {
            sheet.cells.extend(
                cells
                    .iter()
                    .map(|(column, cell)| ((row, *column), cell.clone())),
            );
            if self.is_row_hidden {
                sheet.hidden_rows.insert(row);
            }
        }
        Ok(())
    }
}

impl Ods {
    pub(super) fn open(mut zip: Zip<'_>) -> Result<Self, Fault> {
        let mut parser = Parser::default();
        xml::walk(
            BufReader::new(zip.by_name("content.xml").map_err(damaged)?),
            |event| {
                match event {
                    Event::Open(tag) => parser.begin(&tag),
                    Event::Text(text) if parser.is_in_paragraph => parser.add_text(text),
                    Event::Text(_) => {}
                    Event::Close(element) => parser.end(element)?,
                }
                Ok(())
            },
        )?;
        Ok(Self {
            tables: parser.tables,
        })
    }
}

impl Workbook for Ods {
    fn sheets(&self) -> Vec<(String, bool)> {
        self.tables
            .iter()
            .map(|table| (table.name.clone(), table.is_hidden))
            .collect()
    }

    fn read(&mut self, position: usize) -> Result<Sheet, Fault> {
        Ok(std::mem::take(&mut self.tables[position].sheet))
    }
}
