//! A table on the page. A long one repeats its headings, and a wide one is cut into parts.

use super::columns::{
    BODY_FONT, CELL_PADDING, ColumnLayout, HEADING_FONT, MeasuredTable, PlacedColumn, is_total_row,
    printed_rows, row_font,
};
use super::flow::{MARGIN, TextFlow};
use crate::base::format::grouped;
use crate::figure::drawing::{Align, Drawing, Fill, Pen, rectangle};
use crate::figure::font::Font;
use crate::geometry::point;
use crate::report::palette::{GREY, INK};
use crate::report::table::{Heading, Table};

const CAPTION_FONT: Font = Font::bold(9.0);
const NOTE_FONT: Font = Font::regular(7.0);

/// Above and below the whole table.
const HEAVY_RULE: Pen = Pen::solid(INK, 0.8);
/// Below the headings, and above the total.
const LIGHT_RULE: Pen = Pen::solid(INK, 0.5);
/// Below a spanner, which is the heading over a group of columns.
const SPANNER_RULE: Pen = Pen::solid(GREY, 0.4);
const HEADING_FILL: Fill = Fill::opaque([0xe6; 3]);
/// For every other row.
const STRIPE_FILL: Fill = Fill::opaque([0xf5; 3]);

const SPACE_ABOVE: f64 = 10.0;
const SPACE_BELOW: f64 = 4.0;
/// From the top of a row to that of its text.
const TEXT_DROP: f64 = 1.0;
const MOST_SPANNER_LINES: usize = 6;
const MOST_HEADING_LINES: usize = 8;

/// About the height of a caption and the headings.
const HEAD_ALLOWANCE: f64 = 70.0;
/// A table of no more rows than this stays on one page, with its notes.
const MOST_ROWS_KEPT_TOGETHER: usize = 24;
/// A longer one starts where there is room for this many.
const LEAST_OPENING_ROWS: usize = 4;
/// A note is taken to be as high as this many rows.
const ROWS_PER_NOTE: usize = 2;

/// The room that a table needs on its first page.
pub(super) fn opening_height(table: &Table) -> f64 {
    let rows = printed_rows(table).len();
    let opening_rows = if rows <= MOST_ROWS_KEPT_TOGETHER {
        rows + ROWS_PER_NOTE * table.notes.len()
    } else {
        LEAST_OPENING_ROWS
    };
    HEAD_ALLOWANCE + (BODY_FONT.line_height() + CELL_PADDING) * opening_rows as f64
}

/// Sets a table with its caption and its notes.
pub(super) fn add_table(flow: &mut TextFlow, table: &Table, number: &str) {
    let first_caption = format!("Table {number}. {}", table.title);
    let continued_caption = format!("Table {number}, continued. {}", table.title);

    let mut caption = &first_caption;
    for layout in MeasuredTable::new(table).lay_out(flow.text_width()) {
        flow.add_space(SPACE_ABOVE);
        TablePart { table, layout }.draw(flow, caption, &continued_caption);
        caption = &continued_caption;
    }

    for note in &table.notes {
        flow.add_paragraph(note, NOTE_FONT);
    }
    let printed = printed_rows(table).len();
    if printed < table.rows.len() {
        let all = grouped(table.rows.len() as f64, 0);
        let note = format!("These are the first {printed} of {all} rows. All are in tables.xlsx.");
        flow.add_paragraph(&note, NOTE_FONT);
    }
}

/// The heading over a group of columns.
struct Spanner {
    left: f64,
    width: f64,
    lines: Vec<String>,
}

impl Spanner {
    /// Draws it so that it rests on a rule at the y of `foot`.
    fn draw(&self, page: &mut Drawing, foot: f64) {
        let top = foot - heading_height(self.lines.len());
        let anchor = point(self.left + self.width / 2.0, top + TEXT_DROP);
        page.paragraph(&self.lines, anchor, HEADING_FONT, Align::Centre);

        let start = point(self.left + CELL_PADDING, foot);
        let end = point(self.left + self.width - CELL_PADDING, foot);
        page.line(start, end, SPANNER_RULE);
    }
}

/// All the rows of the columns that fit side by side.
struct TablePart<'a> {
    table: &'a Table,
    layout: ColumnLayout,
}

impl TablePart<'_> {
    fn draw(&self, flow: &mut TextFlow, caption: &str, continued_caption: &str) {
        // No row is higher than half a page, so that any fits under the headings.
        let most_lines = (flow.text_height() / 2.0 / BODY_FONT.line_height()) as usize;

        flow.break_unless_room(opening_height(self.table));
        self.draw_head(flow, caption);

        for (row, cells) in printed_rows(self.table).iter().enumerate() {
            let font = row_font(self.table, row);
            let wrap = |column: &PlacedColumn| {
                let text = cells[column.index].to_string();
                font.wrap_within(&text, column.text_width(), most_lines)
            };
            let wrapped: Vec<Vec<String>> = self.layout.columns.iter().map(wrap).collect();
            let line_count = wrapped.iter().map(Vec::len).max().unwrap_or(1);
            let height = line_count as f64 * BODY_FONT.line_height() + CELL_PADDING;

            if flow.break_unless_room(height) {
                self.draw_head(flow, continued_caption);
            }
            if is_total_row(self.table, row) {
                self.draw_rule(flow, LIGHT_RULE);
            } else if row % 2 == 1 {
                self.shade(flow, height, STRIPE_FILL);
            }

            for (column, lines) in self.layout.columns.iter().zip(&wrapped) {
                draw_cell(&mut flow.page, column, flow.cursor, lines, font);
            }
            flow.cursor += height;
        }

        self.draw_rule(flow, HEAVY_RULE);
        flow.cursor += SPACE_BELOW;
    }

    /// Draws the caption, the spanners and the column headings.
    fn draw_head(&self, flow: &mut TextFlow, caption: &str) {
        flow.add_paragraph(caption, CAPTION_FONT);

        let spanners = self.spanners();
        let spanner_lines = spanners.iter().map(|spanner| spanner.lines.len()).max();
        let spanner_height = heading_height(spanner_lines.unwrap_or(0));

        let wrap_name = |column: &PlacedColumn| {
            let name = &self.heading(column).name;
            HEADING_FONT.wrap_within(name, column.text_width(), MOST_HEADING_LINES)
        };
        let names: Vec<Vec<String>> = self.layout.columns.iter().map(wrap_name).collect();
        let name_lines = names.iter().map(Vec::len).max();
        let height = spanner_height + heading_height(name_lines.unwrap_or(0));

        self.shade(flow, height, HEADING_FILL);
        self.draw_rule(flow, HEAVY_RULE);
        for spanner in &spanners {
            spanner.draw(&mut flow.page, flow.cursor + spanner_height);
        }

        // The names rest on the rule below them.
        flow.cursor += height;
        for (column, lines) in self.layout.columns.iter().zip(&names) {
            let top = flow.cursor - heading_height(lines.len());
            draw_cell(&mut flow.page, column, top, lines, HEADING_FONT);
        }
        self.draw_rule(flow, LIGHT_RULE);
    }

    fn heading(&self, column: &PlacedColumn) -> &Heading {
        &self.table.headings[column.index]
    }

    fn spanners(&self) -> Vec<Spanner> {
        let columns = &self.layout.columns;
        let mut spanners = Vec::new();

        for run in columns.chunk_by(|a, b| self.heading(a).group == self.heading(b).group) {
            let text = &self.heading(&run[0]).group;
            if text.is_empty() {
                continue;
            }

            let width: f64 = run.iter().map(|column| column.width).sum();
            let text_width = width - 2.0 * CELL_PADDING;
            spanners.push(Spanner {
                left: run[0].left,
                width,
                lines: HEADING_FONT.wrap_within(text, text_width, MOST_SPANNER_LINES),
            });
        }
        spanners
    }

    /// Draws a rule across the table, at the cursor.
    fn draw_rule(&self, flow: &mut TextFlow, pen: Pen) {
        let start = point(MARGIN, flow.cursor);
        let end = point(MARGIN + self.layout.width, flow.cursor);
        flow.page.line(start, end, pen);
    }

    /// Fills a band across the table, from the cursor down.
    fn shade(&self, flow: &mut TextFlow, height: f64, fill: Fill) {
        let right = MARGIN + self.layout.width;
        let band = rectangle(MARGIN, flow.cursor, right, flow.cursor + height);
        flow.page.rectangle(band, fill, None);
    }
}

/// The height of a heading of so many lines, with its padding.
fn heading_height(lines: usize) -> f64 {
    if lines > 0 {
        lines as f64 * HEADING_FONT.line_height() + CELL_PADDING
    } else {
        0.0
    }
}

/// Text is set flush left, and numbers flush right.
fn draw_cell(page: &mut Drawing, column: &PlacedColumn, top: f64, lines: &[String], font: Font) {
    let align = if column.is_text {
        Align::Left
    } else {
        Align::Right
    };
    let x = column.left + CELL_PADDING + align.share_before() * column.text_width();
    page.paragraph(lines, point(x, top + TEXT_DROP), font, align);
}
