//! Excel's XML workbooks. calamine gives the cells; which rows are hidden is read from the XML.

use std::collections::BTreeSet;
use std::io::{BufReader, Cursor};

use calamine::{Data, Reader, SheetType, XlsxError};
use typed_index_collections::TiVec;

use super::book::{SheetId, Tab, Workbook, Zip};
use super::sheet::{
    CellAddress, MergedRange, Sheet, UNSAVED_FORMULA, cell_from_calamine, is_percent_format,
};
use crate::base::log::Fault;
use crate::input::format::faults::damaged;
use crate::input::format::xml::{self, Event, Tag};
use crate::input::table::cell::Cell;

pub(super) struct Xlsx<'a> {
    book: calamine::Xlsx<Cursor<&'a [u8]>>,
    zip: Zip<'a>,
    relationships: Vec<SheetRelationship>,
    /// Whether it asks to be calculated when it is opened, as workbooks from scripts do. They save
    /// 0 for each formula.
    is_uncalculated: bool,
}

/// The ID under which a workbook lists the part of the zip that holds a sheet.
struct SheetRelationship {
    sheet_name: String,
    id: String,
}

impl<'a> Xlsx<'a> {
    pub(super) fn open(bytes: &'a [u8], mut zip: Zip<'a>) -> Result<Self, Fault> {
        let book = calamine::Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;

        let mut relationships = Vec::new();
        let mut is_uncalculated = false;
        for_each_tag(&mut zip, "workbook.xml", |tag| match tag.name() {
            "sheet" => {
                if let (Some(sheet_name), Some(id)) = (tag.attribute("name"), tag.attribute("id")) {
                    relationships.push(SheetRelationship { sheet_name, id });
                }
            }
            "calcPr" => is_uncalculated = is_on(tag, "fullCalcOnLoad"),
            _ => {}
        })?;

        Ok(Self {
            book,
            zip,
            relationships,
            is_uncalculated,
        })
    }

    /// The name of the part of the zip that holds a sheet.
    fn part_name(&mut self, sheet_name: &str) -> Result<String, Fault> {
        let id = self
            .relationships
            .iter()
            .find(|relationship| relationship.sheet_name == sheet_name)
            .map(|relationship| relationship.id.clone());

        let mut part = None;
        for_each_tag(&mut self.zip, "workbook.xml.rels", |tag| {
            if tag.name() == "Relationship" && tag.attribute("Id") == id {
                part = tag.attribute("Target");
            }
        })?;
        part.ok_or_else(|| damaged(format!("it has no part for the sheet {sheet_name}")))
    }

    /// Counted from 0. A row of no height is hidden too.
    fn hidden_rows(&mut self, sheet_name: &str) -> Result<BTreeSet<u32>, Fault> {
        let part = self.part_name(sheet_name)?;

        let mut hidden = BTreeSet::new();
        let mut number: u32 = 0;
        for_each_tag(&mut self.zip, part.trim_start_matches(['/', '.']), |tag| {
            if tag.name() == "row" {
                number = tag.number("r").unwrap_or(number.saturating_add(1));
                if is_on(tag, "hidden") || tag.number("ht") == Some(0.0) {
                    hidden.insert(number.saturating_sub(1));
                }
            }
        })?;
        Ok(hidden)
    }

    /// All of a sheet but which rows are hidden.
    fn read_cells(&mut self, sheet_name: &str) -> Result<Sheet, XlsxError> {
        let mut sheet = Sheet::default();
        let empty_texts = self.read_values(sheet_name, &mut sheet)?;
        self.mark_unsaved_formulas(sheet_name, &empty_texts, &mut sheet)?;

        let merged = self.book.merge_cells_by_sheet_name(sheet_name)?;
        sheet.merged_ranges = merged.into_iter().map(MergedRange::from).collect();
        Ok(sheet)
    }

    /// Reads cell by cell, since a range is as large as its farthest stray cell makes it. Returns
    /// the cells that truly hold empty text, which look the same as formulas without a value.
    fn read_values(
        &mut self,
        sheet_name: &str,
        sheet: &mut Sheet,
    ) -> Result<BTreeSet<CellAddress>, XlsxError> {
        let mut empty_texts = BTreeSet::new();
        let mut reader = self.book.worksheet_cells_reader(sheet_name)?;
        while let Some((cell, style_id)) = reader.next_cell_with_style_id()? {
            let style = reader.styles().get(style_id);
            let format = style.and_then(|style| style.number_format.as_ref());
            let is_percent = format.is_some_and(|format| is_percent_format(&format.format_code));

            let address = CellAddress::from(cell.get_position());
            let data: Data = cell.get_value().clone().into();
            if data == Data::String(String::new()) && !self.is_uncalculated {
                empty_texts.insert(address);
            }
            sheet.set(address, cell_from_calamine(data, is_percent));
        }
        Ok(empty_texts)
    }

    fn mark_unsaved_formulas(
        &mut self,
        sheet_name: &str,
        empty_texts: &BTreeSet<CellAddress>,
        sheet: &mut Sheet,
    ) -> Result<(), XlsxError> {
        let mut reader = self.book.worksheet_cells_reader(sheet_name)?;
        while let Some(formula) = reader.next_formula()? {
            let address = CellAddress::from(formula.get_position());
            let lacks_value = match sheet.cells.get(&address) {
                None => !empty_texts.contains(&address),
                Some(Cell::Number(value) | Cell::Percent(value)) => {
                    self.is_uncalculated && *value == 0.0
                }
                Some(_) => false,
            };
            if lacks_value && !formula.get_value().is_empty() {
                sheet.set(address, UNSAVED_FORMULA);
            }
        }
        Ok(())
    }
}

impl Workbook for Xlsx<'_> {
    fn tabs(&self) -> TiVec<SheetId, Tab> {
        self.book.sheets_metadata().iter().map(Tab::from).collect()
    }

    fn read_sheet(&mut self, id: SheetId) -> Result<Sheet, Fault> {
        let metadata = self.book.sheets_metadata()[id.index()].clone();
        if metadata.typ != SheetType::WorkSheet {
            return Ok(Sheet::default());
        }
        let hidden_rows = self.hidden_rows(&metadata.name)?;
        let sheet = self.read_cells(&metadata.name).map_err(damaged)?;
        Ok(Sheet {
            hidden_rows,
            ..sheet
        })
    }
}

/// Calls `visit` with the start tags of the part whose name ends in a certain way.
fn for_each_tag(
    zip: &mut Zip<'_>,
    name_ending: &str,
    mut visit: impl FnMut(&Tag<'_>),
) -> Result<(), Fault> {
    let ending = name_ending.to_lowercase();
    let is_part = |index: &usize| {
        let name = zip.name_for_index(*index).and_then(Result::ok);
        name.is_some_and(|name| name.to_lowercase().replace('\\', "/").ends_with(&ending))
    };
    let index = (0..zip.len())
        .find(is_part)
        .ok_or_else(|| damaged(format!("it has no {ending}")))?;

    let part = BufReader::new(zip.by_index(index).map_err(damaged)?);
    xml::for_each_event(part, |event| {
        if let Event::Open(tag) = event {
            visit(&tag);
        }
        Ok(())
    })
}

/// Whether a boolean attribute is true.
fn is_on(tag: &Tag<'_>, name: &str) -> bool {
    tag.attribute(name)
        .is_some_and(|value| value == "1" || value == "true")
}
