//! A table on the page. A long one repeats its headings, and a wide one is cut into parts.

use krilla::tagging::{TableHeaderScope, Tag, TagKind};

use super::cells::{HEAVY_RULE, LIGHT_RULE, ROW_PADDING, add_cell, cell_lines, row_height, shade};
use super::flow::{Flow, Lines};
use super::headings;
use crate::figure::appendix::columns::{
    CELL_FONT, ColumnLayout, MeasuredTable, PlacedColumn, continued_caption, is_total_row, row_font,
};
use crate::figure::appendix::style::{BODY, CAPTION, NOTE, STRIPE_SHADE};
use crate::figure::render::pdf::Destination;
use crate::report::document::CaptionedTable;

/// Between a table and its notes.
const SPACE_BELOW: f64 = 4.0;

/// A table that takes no more than this share of a page stays on one, with its notes.
const MOST_KEPT_TOGETHER: f64 = 0.5;
/// A longer one starts where there is room for this many rows.
const LEAST_OPENING_ROWS: usize = 4;

/// The room that a table needs on its first page.
pub(super) fn opening_height(flow: &Flow, captioned: &CaptionedTable) -> f64 {
    let parts = parts(flow, captioned);
    parts.first().map_or(0.0, |part| part.opening_height(flow))
}

/// Sets a table with its caption and its notes, and returns where it starts.
pub(super) fn add_table(flow: &mut Flow, captioned: &CaptionedTable) -> Destination {
    let mut start = None;
    for part in parts(flow, captioned) {
        flow.add_space(CAPTION.space_above);
        flow.break_unless_room(part.opening_height(flow));
        start.get_or_insert(flow.here());
        flow.tagged(Tag::Table, |flow| part.add(flow));
    }

    for note in &captioned.table.notes {
        flow.add_paragraph(Tag::P, note, NOTE);
    }
    flow.add_space(BODY.space_below);
    start.unwrap_or(flow.here())
}

fn parts<'a>(flow: &Flow, captioned: &'a CaptionedTable) -> Vec<TablePart<'a>> {
    let layouts = MeasuredTable::new(&captioned.table).lay_out(flow.text_width());
    let last = layouts.len() - 1;
    let notes = captioned.table.notes.iter();
    let notes_height: f64 = notes
        .map(|note| Lines::new(note, NOTE, flow.text_width()).height() + NOTE.space_below)
        .sum();

    let to_part = |(position, layout)| TablePart {
        captioned,
        caption: match position {
            0 => captioned.caption(),
            _ => continued_caption(captioned),
        },
        layout,
        foot_height: SPACE_BELOW + if position == last { notes_height } else { 0.0 },
    };
    layouts.into_iter().enumerate().map(to_part).collect()
}

/// All the rows of the columns that fit side by side.
struct TablePart<'a> {
    captioned: &'a CaptionedTable,
    caption: String,
    layout: ColumnLayout<'a>,
    /// Of what follows its last row, and stays with it.
    foot_height: f64,
}

impl TablePart<'_> {
    fn opening_height(&self, flow: &Flow) -> f64 {
        let caption = Lines::new(&self.caption, CAPTION, flow.text_width());
        let head = caption.height() + CAPTION.space_below + headings::height(&self.layout);
        let rows = 0..self.captioned.table.rows.len();
        let heights = rows.map(|row| row_height(&self.cells(flow, row)));

        let whole = head + heights.clone().sum::<f64>() + self.foot_height;
        if whole <= MOST_KEPT_TOGETHER * flow.text_height() {
            whole
        } else {
            head + heights.take(LEAST_OPENING_ROWS).sum::<f64>()
        }
    }

    fn add(&self, flow: &mut Flow) {
        flow.add_paragraph(Tag::Caption, &self.caption, CAPTION);
        flow.tagged(Tag::THead, |flow| headings::add(flow, &self.layout));
        flow.tagged(Tag::TBody, |flow| {
            for row in 0..self.captioned.table.rows.len() {
                self.add_row(flow, row);
            }
        });
        flow.rule(self.layout.width, HEAVY_RULE);
        flow.cursor += SPACE_BELOW;
    }

    /// No row is higher than half a page, so that any fits under the headings.
    fn cells(&self, flow: &Flow, row: usize) -> Vec<Lines> {
        let table = &self.captioned.table;
        let most_lines = (flow.text_height() / 2.0 / CELL_FONT.line_height()) as usize;
        let cell = |column: &PlacedColumn<'_>| {
            let text = table.rows[row][column.index].to_string();
            cell_lines(
                &text,
                row_font(table, row),
                column.width - column.gutter,
                most_lines,
            )
        };
        self.layout.columns.iter().map(cell).collect()
    }

    fn add_row(&self, flow: &mut Flow, row: usize) {
        let table = &self.captioned.table;
        let cells = self.cells(flow, row);
        let height = row_height(&cells);

        let is_last = row + 1 == table.rows.len();
        if flow.break_unless_room(height + if is_last { self.foot_height } else { 0.0 }) {
            flow.repeated(|flow| {
                flow.add_paragraph(Tag::Caption, &continued_caption(self.captioned), CAPTION);
                headings::add(flow, &self.layout);
            });
        }
        if is_total_row(table, row) {
            flow.rule(self.layout.width, LIGHT_RULE);
        } else if row % 2 == 1 {
            shade(flow, self.layout.width, height, STRIPE_SHADE);
        }

        flow.tagged(Tag::TR, |flow| {
            for (column, text) in self.layout.columns.iter().zip(&cells) {
                let tag: TagKind = if column.is_stub {
                    Tag::TH(TableHeaderScope::Row).into()
                } else {
                    Tag::TD.into()
                };
                add_cell(flow, tag, column, text, flow.cursor + ROW_PADDING);
            }
        });
        flow.cursor += height;
    }
}
