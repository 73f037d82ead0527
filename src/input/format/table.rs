//! The rows of a text file or a workbook, without the title above them and the notes below.

use std::path::Path;

use super::filter::Filter;
use super::header::{self, is_number};
use super::{Record, Records, delimited, encoding, workbook};
use crate::base::format::{count, quoted};
use crate::base::log::{Code, Fault, Log, fault};
use crate::base::words::alike;
use crate::input::cell::is_total;
use crate::input::cell::{Cell, evident_mark, tidy};
use crate::input::columns::Schema;
use crate::input::files::extension;
use crate::input::row::Origin;
use crate::study::settings::{DecimalMark, Input};

const TEXT: [&str; 4] = ["csv", "tsv", "txt", "psv"];
const WORKBOOKS: [&str; 4] = ["xlsx", "xlsm", "xls", "ods"];
/// The rows that are read ahead, to find the headings and the decimal mark.
const SAMPLE: usize = 2_000;

pub(crate) fn is_table(path: &Path) -> bool {
    TEXT.iter().chain(&WORKBOOKS).any(|known| *known == extension(path))
}

pub(crate) struct Table {
    pub names: Vec<String>,
    /// The number of the row that has the headings.
    pub header_row: usize,
    sample: Vec<Record>,
    rest: Records,
    /// `None` for a workbook.
    delimiter: Option<u8>,
    filter: Option<Filter>,
}

/// Whether a row starts the way that a note under a table does.
fn opens_notes(text: &str) -> bool {
    let lower = text.to_lowercase();
    let is_footnote = lower
        .split_once(' ')
        .is_some_and(|(mark, rest)| mark.trim_matches(['(', ')', '.']).len() == 1 && rest.contains(' '));
    ["source", "note", "key:", "*", "#", "†"].iter().any(|start| lower.starts_with(start)) || is_footnote
}

impl Table {
    pub(crate) fn open(path: &Path, input: &Input, schema: &Schema<'_>) -> Result<Self, Fault> {
        let score = |records: &[Record]| header::find(records, schema).map_or(0, |header| header.score);
        let (mut rest, delimiter) = if WORKBOOKS.contains(&&*extension(path)) {
            (workbook::open(path, input.layer.as_deref(), input.decimal, score)?, None)
        } else {
            let (records, delimiter) = delimited::open(path, encoding(input.encoding.as_deref())?, score)?;
            (records, Some(delimiter))
        };
        let mut sample = rest.by_ref().take(SAMPLE).collect::<Result<Vec<_>, _>>()?;
        let header = header::find(&sample, schema)
            .ok_or_else(|| fault("the file is empty", "Give it a row of headings, and rows."))?;
        let header_row = sample[header.last].number;
        sample.drain(..=header.last);
        // The Census Bureau describes each column in a second row of headings.
        if schema.fields.iter().any(|field| field.name == "geoid")
            && sample.first().is_some_and(|row| {
                row.cells.iter().any(|cell| alike(cell, "geography") || alike(cell, "geographic area name"))
            })
        {
            sample.remove(0);
        }
        let filter = input.filter.as_deref().map(|filter| Filter::new(filter, &header.names, &sample)).transpose()?;
        Ok(Self { names: header.names, header_row, sample, rest, delimiter, filter })
    }

    /// The decimal mark that the numbers show. `None` if they show both, or if a semicolon leaves it open.
    pub(crate) fn mark(&self, numeric_columns: impl Iterator<Item = usize> + Clone) -> Option<DecimalMark> {
        let cells =
            self.sample.iter().flat_map(|row| numeric_columns.clone().filter_map(|column| row.cells.get(column)));
        let mut marks = cells.filter_map(|cell| evident_mark(&tidy(cell)));
        match (marks.next(), self.delimiter) {
            (Some(DecimalMark::Comma), None) | (None, Some(b';')) => None,
            (Some(first), _) => marks.all(|mark| mark == first).then_some(first),
            (None, _) => Some(DecimalMark::Point),
        }
    }

    /// Calls `each` with the number and the cells of each row, for as long as it returns true.
    pub(crate) fn rows(
        self,
        origin: &Origin<'_>,
        log: &mut Log,
        mut each: impl FnMut(usize, &[Cell<'_>], &mut Log) -> bool,
    ) -> Result<(), Fault> {
        let Self { names, header_row, sample, rest, delimiter, mut filter } = self;
        let width = names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        let needed = origin.columns.iter().flatten().max().map_or(0, |last| last + 1);
        let mut above = vec![Cell::Blank; origin.fields.len()];
        let mut emit = |record: &Record, log: &mut Log| -> Result<bool, Fault> {
            let (place, text) =
                (|| origin.place.row(record.number), |column| record.cells.get(column).unwrap_or_default());
            let overflows =
                record.cells.len() > names.len() && record.cells.iter().skip(width).any(|cell| !tidy(cell).is_empty());
            if delimiter.is_some() && overflows {
                let message = format!("the row has {}, and the headings {width}", count(record.cells.len(), "cell"));
                log.error(&place(), message, "Put quotation marks around a value that holds a comma, as in \"1,200\".");
                return Ok(true);
            }
            let mut cells: Vec<Cell<'_>> =
                origin.columns.iter().map(|column| column.map_or(Cell::Blank, |c| Cell::text(text(c)))).collect();
            let mut filled = Vec::new();
            for (i, field) in origin
                .fields
                .iter()
                .enumerate()
                .filter(|(_, field)| field.fills_down || origin.fields[0].fills_down && field.units.is_some())
            {
                let is_ditto =
                    cells[i].as_text().is_some_and(|text| ["\"", "″", "〃", "ditto"].contains(&&*text.to_lowercase()));
                if !(is_ditto || (field.fills_down && cells[i] == Cell::Blank)) {
                    above[i] = cells[i].clone().into_owned();
                } else if let Some(value) = above[i].as_text() {
                    if !is_ditto && field.required {
                        let message =
                            format!("the cell is blank, and was read as {} like the one above", quoted(&value));
                        log.warn(
                            Code::AssumedValue,
                            &place().column(origin.heading(&field.name).unwrap_or_default()),
                            message,
                            "Fill it in.",
                        );
                    }
                    filled.push((origin.columns[i], value.into_owned()));
                    cells[i] = above[i].clone();
                }
            }
            let shown = |column| {
                filled.iter().find(|(at, _)| *at == Some(column)).map_or(text(column), |(_, value)| value).to_owned()
            };
            let passes = filter.as_mut().map_or(Ok(true), |filter| filter.passes(shown, origin.mark))?;
            Ok(!passes || each(record.number, &cells, log))
        };
        let (mut notes, mut before) = (Vec::<Record>::new(), header_row);
        let (mut full_rows, mut short_rows, mut ends_short) = (0, 0, None);
        for record in sample.into_iter().map(Ok).chain(rest) {
            let record = record?;
            let mut filled = record.cells.iter().map(tidy).filter(|cell| !cell.is_empty());
            let Some(first) = filled.next() else { continue };
            let is_apart = record.number > before + 1 || !notes.is_empty() || opens_notes(&first);
            before = record.number;
            let cell_of = |i: usize| record.cells.get(origin.columns[i]?);
            let has_numbers = || {
                let is_shape = |cell: &str| cell.contains('(') && cell.trim_end().ends_with(')');
                origin.fields.iter().enumerate().any(|(i, field)| {
                    cell_of(i).is_some_and(|cell| {
                        (field.units.is_some() && is_number(cell)) || (field.name == "wkt" && is_shape(cell))
                    })
                })
            };
            let is_prose = || first.contains([' ', ':']) || opens_notes(&first);
            if is_apart
                && full_rows + short_rows > 0
                && is_prose()
                && filled.count() < width.div_ceil(2).max(2) - 1
                && !has_numbers()
            {
                notes.push(record);
                continue;
            }
            if is_total(&first) {
                log.error(&origin.place.row(record.number), "the row looks like a total of the others", "Delete it.");
                continue;
            }
            // A long table repeats its headings on each page.
            if record.cells.iter().map(tidy).take(width).eq(names[..width].iter().map(String::as_str)) {
                continue;
            }
            ends_short = (record.cells.len() < needed).then_some(record.number);
            *(if ends_short.is_some() { &mut short_rows } else { &mut full_rows }) += 1;
            // What looked like notes is no note if the table goes on.
            for record in notes.drain(..).chain([record]) {
                if !emit(&record, log)? {
                    return Ok(());
                }
            }
        }
        if let Some(row) = ends_short.filter(|_| delimiter.is_some() && short_rows == 1 && full_rows > 0) {
            log.error(
                &origin.place.row(row),
                "the last row ends early",
                "The file may be cut off. If not, add the row's empty cells.",
            );
        }
        if let Some(first) = notes.first() {
            log.note(
                &origin.place,
                format!("{} from row {} on taken as notes", count(notes.len(), "line"), first.number),
            );
        }
        Ok(())
    }
}
