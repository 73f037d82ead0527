//! Makes records of the lines under a table's headings, leaving out those that are no data.

use std::mem;
use std::ops::ControlFlow;

use super::fill_down::FillDown;
use super::line::Line;
use super::line_kinds::{LineClassifier, is_marked_as_heading};
use crate::base::format::{count, quoted, some_of};
use crate::base::log::{Log, WarningCode, fault};
use crate::input::coordinates::shape::Shape;
use crate::input::format::record_reader::RecordVisitor;
use crate::input::table::cell::Cell;
use crate::input::table::context::FileContext;
use crate::input::table::headings::ColumnId;
use crate::input::table::record::{Defect, Record};
use crate::input::table::text::{is_total, tidy};

/// Sorts the lines under the headings into rows, section headings and notes.
pub(super) struct Body<'a> {
    file: &'a FileContext<'a>,
    /// The column of each cell of a record.
    columns: &'a [Option<ColumnId>],
    is_text_file: bool,
    classifier: LineClassifier<'a>,
    fill_down: FillDown<'a>,
    /// The number of the last line that was not blank.
    last_line: usize,
    record_count: usize,
    /// The number of the first row that ends before a column that is used.
    first_short_row: Option<usize>,
    short_row_count: usize,
    /// Lines that are notes, unless the table goes on after them.
    possible_notes: Vec<Line>,
    /// The numbers of the lines that were skipped as section headings.
    section_headings: Vec<usize>,
}

impl<'a> Body<'a> {
    pub(super) fn new(
        file: &'a FileContext<'a>,
        columns: &'a [Option<ColumnId>],
        header_row: usize,
        is_text_file: bool,
    ) -> Self {
        Self {
            file,
            columns,
            is_text_file,
            classifier: LineClassifier::new(file),
            fill_down: FillDown::new(file, columns),
            last_line: header_row,
            record_count: 0,
            first_short_row: None,
            short_row_count: 0,
            possible_notes: Vec::new(),
            section_headings: Vec::new(),
        }
    }

    /// Takes the next line, and calls `visit` with each line that is now known to be a row.
    pub(super) fn add_line(
        &mut self,
        line: Line,
        log: &mut Log,
        visit: &mut RecordVisitor<'_>,
    ) -> ControlFlow<()> {
        if line.is_blank() {
            return ControlFlow::Continue(());
        }
        let is_set_apart = line.number > self.last_line + 1 || !self.possible_notes.is_empty();
        self.last_line = line.number;

        if self.record_count > 0 && self.classifier.may_be_note(&line, is_set_apart) {
            self.possible_notes.push(line);
            return ControlFlow::Continue(());
        }
        if self.classifier.repeats_headings(&line) {
            return ControlFlow::Continue(());
        }

        // The table goes on, so what was held back is part of it.
        let held_back = mem::take(&mut self.possible_notes);
        for line in held_back.iter().chain([&line]) {
            if self.classifier.is_section_heading(line, self.is_text_file) {
                self.skip_section_heading(line, log);
            } else {
                self.visit_row(line, log, visit)?;
            }
        }
        ControlFlow::Continue(())
    }

    fn skip_section_heading(&mut self, line: &Line, log: &mut Log) {
        self.section_headings.push(line.number);
        self.fill_down.reset();

        let Some(column) = line.first_filled_column() else {
            return;
        };
        if line.is_merged_across || line.is_hidden {
            return;
        }
        let text = line.text(column);
        let what_else = if self.file.field_in(column) == Some("sub_segment") {
            "If it is a sub-segment, fill in its row."
        } else if self.file.crs.is_some() && !is_marked_as_heading(line, text) {
            "If it is a place, give its coordinates."
        } else {
            return;
        };

        let location = self.file.location.row(line.number);
        let text = quoted(text);
        let message = format!("{text} stands alone, and was skipped as a section heading");
        let fix =
            format!("{what_else} If it is a heading, delete it or merge it across the table.");
        log.warn(WarningCode::AssumedValue, &location, message, fix);
    }

    fn visit_row(
        &mut self,
        line: &Line,
        log: &mut Log,
        visit: &mut RecordVisitor<'_>,
    ) -> ControlFlow<()> {
        self.record_count += 1;
        let mut used_columns = self.file.columns.iter().flatten();
        if used_columns.any(|column| column.index() >= line.width()) {
            self.first_short_row.get_or_insert(line.number);
            self.short_row_count += 1;
        }

        let mut cells: Vec<Cell<'_>> = self
            .columns
            .iter()
            .map(|column| column.map_or(Cell::Blank, |column| line.cell(column)))
            .collect();
        let defect = self.defect_of(line);
        if defect.is_none() {
            self.fill_down.fill(&mut cells);
            self.fill_down.warn_of_filled_blanks(line, &cells, log);
        }

        let no_shape = || Ok(Shape::default());
        let record = Record {
            feature_id: self.record_count as i64,
            defect,
            ..Record::new(line.number, &cells, &no_shape)
        };
        visit(&record, log)
    }

    fn defect_of(&self, line: &Line) -> Option<Defect> {
        if line.is_hidden {
            return Some(Defect::Hidden);
        }

        let width = self.classifier.width;
        let overflows = line.width() > self.file.headings.len()
            && line.filled_columns().any(|column| column.index() >= width);
        if self.is_text_file && overflows {
            let cells = count(line.width(), "cell");
            let message = format!("the row has {cells}, and the headings {width}");
            let fix = "Put quotation marks around a value that holds a comma, as in \"1,200\".";
            return Some(Defect::Misaligned(fault(message, fix)));
        }

        let label = tidy(line.text(line.first_filled_column()?));
        is_total(&label).then_some(Defect::Total)
    }

    /// Says what was left out, and whether the file seems to be cut off.
    pub(super) fn finish(self, log: &mut Log) {
        let location = &self.file.location;
        let first_note = self.possible_notes.first();

        let last_row = first_note.map_or(self.last_line, |note| note.number - 1);
        let is_only_last_short =
            self.short_row_count == 1 && self.first_short_row == Some(last_row);
        if self.is_text_file && self.record_count > 1 && is_only_last_short {
            let fix = "The file may be cut off. If not, add the row's empty cells.";
            log.error(&location.row(last_row), "the last row ends early", fix);
        }

        if !self.section_headings.is_empty() {
            let rows = some_of(self.section_headings.iter().map(usize::to_string), 10);
            log.note(location, format!("rows taken as section headings: {rows}"));
        }
        if let Some(first_note) = first_note {
            let lines = count(self.possible_notes.len(), "line");
            let note = format!("{lines} from row {} on taken as notes", first_note.number);
            log.note(location, note);
        }
    }
}
