//! Reads the records of a table, from the lines of a text file or of a sheet.

use std::iter;

use typed_index_collections::TiVec;

use super::body::Body;
use super::header::{LINES_SEARCHED, find_header};
use super::line::Line;
use super::split::LineIterator;
use super::text_file::TextFile;
use crate::base::log::{Fault, Log, fault};
use crate::base::words::alike;
use crate::input::coordinates::crs::Crs;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::format::faults::check_width;
use crate::input::format::record_reader::{RecordReader, RecordVisitor};
use crate::input::table::context::FileContext;
use crate::input::table::headings::{ColumnId, Headings};
use crate::input::table::number::MarkEvidence;
use crate::input::table::schema::Schema;
use crate::study::settings::DecimalMark;

/// How much of a text file is read ahead, to find the headings and the decimal mark.
const SAMPLE_LINES: usize = 2_000;

/// One slip among this many numbers leaves no doubt about the decimal mark of the others.
const NUMBERS_PER_SLIP: usize = 100;

/// A table whose headings have been found.
pub(crate) struct TableReader {
    headings: TiVec<ColumnId, String>,
    /// The number of the last line of the headings.
    header_row: usize,
    /// The lines under the headings that have been read ahead.
    sample: Vec<Line>,
    rest: LineIterator,
    /// `None` for a workbook, all of which is in the sample.
    text_file: Option<TextFile>,
}

impl TableReader {
    pub(crate) fn from_text(text_file: TextFile, schema: &Schema<'_>) -> Result<Self, Fault> {
        let mut rest = text_file.lines()?;
        let sample = rest.by_ref().take(SAMPLE_LINES).collect::<Result<_, _>>()?;
        Self::new(sample, rest, Some(text_file), schema)
    }

    pub(crate) fn from_sheet(lines: Vec<Line>, schema: &Schema<'_>) -> Result<Self, Fault> {
        Self::new(lines, Box::new(iter::empty()), None, schema)
    }

    fn new(
        mut sample: Vec<Line>,
        rest: LineIterator,
        text_file: Option<TextFile>,
        schema: &Schema<'_>,
    ) -> Result<Self, Fault> {
        for line in sample.iter().take(LINES_SEARCHED) {
            if let Some(last_column) = line.filled_columns().last() {
                check_width(last_column.index() + 1)?;
            }
        }

        let header = find_header(&sample, schema)
            .ok_or_else(|| fault("the file is empty", "Give it a row of headings, and rows."))?;
        let header_row = sample[header.end - 1].number;
        sample.drain(..header.end);

        let is_census_table = schema.fields.iter().any(|field| field.name == "geoid");
        if is_census_table && sample.first().is_some_and(describes_census_columns) {
            sample.remove(0);
        }
        Ok(Self {
            headings: header.headings,
            header_row,
            sample,
            rest,
            text_file,
        })
    }

    /// The first decimal mark that the file shows past its sample.
    fn mark_after_sample(&self, columns: &[ColumnId]) -> Option<DecimalMark> {
        let lines = self.text_file.as_ref()?.lines().ok()?;
        lines
            .map_while(Result::ok)
            .skip(SAMPLE_LINES)
            .find_map(|line| line.evident_marks(columns).next())
    }
}

/// The Census Bureau describes each column in a second row of headings.
fn describes_census_columns(line: &Line) -> bool {
    line.texts
        .iter()
        .any(|text| alike(text, "geography") || alike(text, "geographic area name"))
}

impl RecordReader for TableReader {
    fn headings(&self) -> &Headings {
        &self.headings
    }

    fn geometry_types(&self) -> GeometryTypes {
        GeometryTypes::NOTHING
    }

    fn crs(&self) -> Option<Result<Crs, Fault>> {
        None
    }

    fn header_row(&self) -> Option<usize> {
        Some(self.header_row)
    }

    fn mark_evidence(&self, columns: &[ColumnId]) -> MarkEvidence {
        let mut points = 0;
        let mut commas = 0;
        for mark in self
            .sample
            .iter()
            .flat_map(|line| line.evident_marks(columns))
        {
            match mark {
                DecimalMark::Point => points += 1,
                DecimalMark::Comma => commas += 1,
            }
        }

        if points > NUMBERS_PER_SLIP * commas {
            return MarkEvidence::Known(DecimalMark::Point);
        }
        if commas > NUMBERS_PER_SLIP * points {
            return MarkEvidence::Known(DecimalMark::Comma);
        }
        if points + commas > 0 {
            return MarkEvidence::Either;
        }

        let without_evidence = match self.text_file.as_ref().map(|file| file.delimiter) {
            Some(b',') => return MarkEvidence::PointByCustom,
            Some(b';') => MarkEvidence::Either,
            _ => MarkEvidence::PointByGuess,
        };
        self.mark_after_sample(columns)
            .map_or(without_evidence, MarkEvidence::Known)
    }

    fn read(
        self: Box<Self>,
        file: &FileContext<'_>,
        columns: &[Option<ColumnId>],
        log: &mut Log,
        visit: &mut RecordVisitor<'_>,
    ) -> Result<(), Fault> {
        let mut body = Body::new(file, columns, self.header_row, self.text_file.is_some());
        for line in self.sample.into_iter().map(Ok).chain(self.rest) {
            if body.add_line(line?, log, visit).is_break() {
                return Ok(());
            }
        }
        body.finish(log);
        Ok(())
    }
}
