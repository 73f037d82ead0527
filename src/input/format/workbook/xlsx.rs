//! Excel's XML workbooks. calamine gives the cells; which rows are hidden is read from the XML.

use std::collections::BTreeSet;
use std::io::{BufReader, Cursor};

use calamine::{Reader, SheetVisible, XlsxError};

use super::sheet::{self, Sheet, UNSAVED, is_percent_format};
use super::{Workbook, Zip};
use crate::base::log::Fault;
use crate::input::format::unreadable::damaged;
use crate::input::format::xml::{self, Event, Tag};
use crate::input::table::cell::Cell;

pub(super) struct Xlsx<'a> {
    book: calamine::Xlsx<Cursor<&'a [u8]>>,
    zip: Zip<'a>,
    /// The relationship ID of each sheet, by its name.
    sheet_ids: Vec<(String, String)>,
    /// Whether it asks to be calculated when it is opened, as workbooks from scripts do. They save 0 for each formula.
    is_uncalculated: bool,
}

/// Calls `each` with the elements of the part whose name ends in a certain way.
fn each_tag(zip: &mut Zip<'_>, ending: &str, mut each: impl FnMut(&Tag<'_>)) -> Result<(), Fault> {
    let ending = ending.to_lowercase();
    let is_part = |index: &usize| {
        let name = zip.name_for_index(*index).and_then(Result::ok);
        name.is_some_and(|name| name.to_lowercase().replace('\\', "/").ends_with(&ending))
    };
    let index = (0..zip.len())
        .find(is_part)
        .ok_or_else(|| damaged(format!("it has no {ending}")))?;
    xml::walk(
        BufReader::new(zip.by_index(index).map_err(damaged)?),
        |event| {
            if let Event::Open(tag) = event {
                each(&tag);
            }
            Ok(())
        },
    )
}

fn is_on(tag: &Tag<'_>, name: &str) -> bool {
    tag.attribute(name)
        .is_some_and(|value| value == "1" || value == "true")
}

impl<'a> Xlsx<'a> {
    pub(super) fn open(bytes: &'a [u8], mut zip: Zip<'a>) -> Result<Self, Fault> {
        let book = calamine::Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut sheet_ids = Vec::new();
        let mut is_uncalculated = false;
        each_tag(&mut zip, "workbook.xml", |tag| match tag.name() {
            "sheet" => sheet_ids.extend(tag.attribute("name").zip(tag.attribute("id"))),
            "calcPr" => is_uncalculated = is_on(tag, "fullCalcOnLoad"),
            _ => {}
        })?;
        Ok(Self {
            book,
            zip,
            sheet_ids,
            is_uncalculated,
        })
    }

    fn hidden_rows(&mut self, sheet: &str) -> Result<BTreeSet<u32>, Fault> {
        let id = self
            .sheet_ids
            .iter()
            .find(|(name, _)| name == sheet)
            .map(|(_, id)| id.clone());
        let mut part = None;
        each_tag(&mut self.zip, "workbook.xml.rels", |tag| {
            if tag.name() == "Relationship" && tag.attribute("Id") == id {
                part = tag.attribute("Target");
            }
        })?;
        let part = part.ok_or_else(|| damaged(format!("it has no part for the sheet {sheet}")))?;
        let mut hidden = BTreeSet::new();
        let mut number: u32 = 0;
        each_tag(&mut self.zip, part.trim_start_matches(['/', '.']), |tag| {
            if tag.name() == "row" {
                number = tag.number("r").unwrap_or(number.saturating_add(1));
                if is_on(tag, "hidden") || tag.number("ht") == Some(0.0) {
                    hidden.insert(number.saturating_sub(1));
                }
            }
        })?;
        Ok(hidden)
    }

    /// Cell by cell, since a range is as large as its farthest stray cell makes it.
    fn cells(&mut self, name: &str) -> Result<Sheet, XlsxError> {
        let mut sheet = Sheet::default();
        let mut empty_texts = BTreeSet::new();
        let mut reader = self.book.worksheet_cells_reader(name)?;
        while let Some((cell, style)) = reader.next_cell_with_style_id()? {
            let format = reader
                .styles()
                .get(style)
                .and_then(|style| style.number_format.as_ref());
            let is_percent = format.is_some_and(|format| is_percent_format(&format.format_code));
            let data: calamine::Data = cell.get_value().clone().into();
            if data == calamine::Data::String(String::new()) && !self.is_uncalculated {
                empty_texts.insert(cell.get_position());
            }
            sheet.set(cell.get_position(), sheet::cell(data, is_percent));
        }
        drop(reader);
        let mut reader = self.book.worksheet_cells_reader(name)?;
        while let Some(formula) = reader.next_formula()? {
            let position = formula.get_position();
            let is_unsaved = match sheet.cells.get(&position) {
                None => !empty_texts.contains(&position),
                Some(Cell::Number(value) | Cell::Percent(value)) => {
                    self.is_uncalculated && *value == 0.0
                }
                Some(_) => false,
            };
            if is_unsaved && !formula.get_value().is_empty() {
                sheet.set(position, UNSAVED);
            }
        }
        drop(reader);
        sheet.merges = self.book.merge_cells_by_sheet_name(name)?;
        Ok(sheet)
    }
}

impl Workbook for Xlsx<'_> {
    fn sheets(&self) -> Vec<(String, bool)> {
        let sheets = self.book.sheets_metadata().iter();
        sheets
            .map(|sheet| (sheet.name.clone(), sheet.visible != SheetVisible::Visible))
            .collect()
    }

    fn read(&mut self, position: usize) -> Result<Sheet, Fault> {
        let calamine::Sheet { name, typ, .. } = self.book.sheets_metadata()[position].clone();
        if typ != calamine::SheetType::WorkSheet {
            return Ok(Sheet::default());
        }
        Ok(Sheet {
            hidden_rows: self.hidden_rows(&name)?,
            ..self.cells(&name).map_err(damaged)?
        })
    }
}
