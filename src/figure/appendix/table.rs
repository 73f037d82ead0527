//! A table on the page. A long one repeats its headings, and a wide one is cut into parts that repeat the first column.

use super::flow::{Flow, MARGIN};
use crate::base::format::grouped;
use crate::figure::drawing::{CENTRE, LEFT, RIGHT, pen, rectangle, solid};
use crate::figure::font::{Font, bold, regular};
use crate::geometry::point;
use crate::report::palette::{GREY, INK};
use crate::report::table::{Cell, Table};

const BODY: Font = regular(7.5);
const HEADING: Font = bold(7.0);
const CAPTION: Font = bold(9.0);
const PAD: f64 = 3.0;
/// A column of text may be wrapped down to this width.
const NARROWEST_TEXT: f64 = 72.0;

fn shown(table: &Table) -> &[Vec<Cell>] {
    &table.rows[..table.printed.unwrap_or(usize::MAX).min(table.rows.len())]
}

fn font_of(table: &Table, row: usize) -> Font {
    Font {
        is_bold: table.has_total && row + 1 == table.rows.len(),
        ..BODY
    }
}

/// The least width of each column, and the width at which nothing in it wraps.
fn measure(table: &Table) -> Vec<[f64; 2]> {
    let column = |i: usize| {
        let (group, name) = &table.headings[i];
        let span = table
            .headings
            .iter()
            .filter(|(other, _)| other == group)
            .count() as f64;
        let longest = |text: &str| {
            text.split(' ')
                .map(|word| HEADING.width(word))
                .fold(0.0, f64::max)
                .min(NARROWEST_TEXT)
        };
        let heading = longest(name).max(longest(group) / span);
        let cells = shown(table)
            .iter()
            .enumerate()
            .map(|(row, cells)| font_of(table, row).width(&cells[i].to_string()))
            .fold(0.0, f64::max);
        [cells.min(NARROWEST_TEXT), cells].map(|cells| cells.max(heading) + 2.0 * PAD)
    };
    (0..table.headings.len()).map(column).collect()
}

pub(crate) fn least_width(table: &Table) -> f64 {
    measure(table).iter().map(|[least, _]| least).sum()
}

/// The room that a table needs on its first page. A short one stays whole.
pub(crate) fn opening_height(table: &Table) -> f64 {
    let rows = shown(table).len();
    70.0 + (BODY.line() + PAD)
        * if rows <= 24 {
            rows + 2 * table.notes.len()
        } else {
            4
        } as f64
}

/// Some columns of a table, each with its left edge and width.
struct Part<'a> {
    table: &'a Table,
    columns: Vec<(usize, f64, f64)>,
    width: f64,
}

impl<'a> Part<'a> {
    fn new(table: &'a Table, columns: &[usize], measures: &[[f64; 2]], room: f64) -> Self {
        // The narrow columns get all that they want, and the wide ones share the rest.
        let widths = |cap: f64| {
            columns
                .iter()
                .map(move |i| measures[*i][1].min(cap).max(measures[*i][0]))
        };
        let cap = (0..room as u32)
            .rev()
            .map(f64::from)
            .find(|cap| widths(*cap).sum::<f64>() <= room)
            .unwrap_or(0.0);
        let (extra, mut left) = (
            ((room - widths(cap).sum::<f64>()) / columns.len() as f64).clamp(0.0, 50.0),
            MARGIN,
        );
        let place = |(i, width): (&usize, f64)| {
            left += width + extra;
            (*i, left - width - extra, width + extra)
        };
        let columns = columns.iter().zip(widths(cap)).map(place).collect();
        Self {
            table,
            columns,
            width: left - MARGIN,
        }
    }

    fn rule(&self, flow: &mut Flow, width: f64) {
        flow.page.line(
            point(MARGIN, flow.top),
            point(MARGIN + self.width, flow.top),
            pen(INK, width),
        );
    }

    fn shade(&self, flow: &mut Flow, height: f64, grey: u8) {
        flow.page.rectangle(
            rectangle(MARGIN, flow.top, MARGIN + self.width, flow.top + height),
            solid([grey; 3]),
            None,
        );
    }

    fn cell(
        &self,
        flow: &mut Flow,
        (i, left, width): (usize, f64, f64),
        top: f64,
        lines: &[String],
        font: Font,
        is_text: &[bool],
    ) {
        let anchor = if is_text[i] { LEFT } else { RIGHT };
        flow.page.paragraph(
            lines,
            point(left + PAD + anchor * (width - 2.0 * PAD), top + 1.0),
            font,
            anchor,
        );
    }

    fn headings(&self, flow: &mut Flow, caption: &str, is_text: &[bool]) {
        flow.paragraph(caption, CAPTION);
        let of = |column: &(usize, f64, f64)| &self.table.headings[column.0];
        let runs = self
            .columns
            .chunk_by(|a, b| of(a).0 == of(b).0)
            .filter(|run| !of(&run[0]).0.is_empty());
        let span = |run: &[(usize, f64, f64)]| run.iter().map(|(.., width)| width).sum::<f64>();
        let groups: Vec<_> = runs
            .map(|run| {
                (
                    run[0].1,
                    span(run),
                    HEADING.fit(&of(&run[0]).0, span(run) - 2.0 * PAD, 6),
                )
            })
            .collect();
        let names: Vec<_> = self
            .columns
            .iter()
            .map(|column| HEADING.fit(&of(column).1, column.2 - 2.0 * PAD, 8))
            .collect();
        let height = |lines: usize| {
            if lines > 0 {
                lines as f64 * HEADING.line() + PAD
            } else {
                0.0
            }
        };
        let upper = height(
            groups
                .iter()
                .map(|(.., lines)| lines.len())
                .max()
                .unwrap_or(0),
        );
        let whole = upper + height(names.iter().map(Vec::len).max().unwrap_or(0));
        self.shade(flow, whole, 0xe6);
        self.rule(flow, 0.8);
        for (left, width, lines) in groups {
            let foot = flow.top + upper;
            flow.page.paragraph(
                &lines,
                point(left + width / 2.0, foot - height(lines.len()) + 1.0),
                HEADING,
                CENTRE,
            );
            flow.page.line(
                point(left + PAD, foot),
                point(left + width - PAD, foot),
                pen(GREY, 0.4),
            );
        }
        flow.top += whole;
        self.columns.iter().zip(&names).for_each(|(column, lines)| {
            self.cell(
                flow,
                *column,
                flow.top - height(lines.len()),
                lines,
                HEADING,
                is_text,
            )
        });
        self.rule(flow, 0.5);
    }

    fn draw(&self, flow: &mut Flow, caption: &str, continued: &str) {
        let (table, most) = (
            self.table,
            (flow.page_height() / 2.0 / BODY.line()) as usize,
        );
        let is_text: Vec<bool> = (0..table.headings.len())
            .map(|i| table.is_text(i))
            .collect();
        flow.need(opening_height(table));
        self.headings(flow, caption, &is_text);
        for (i, row) in shown(table).iter().enumerate() {
            let font = font_of(table, i);
            let cells: Vec<_> = self
                .columns
                .iter()
                .map(|(i, _, width)| font.fit(&row[*i].to_string(), width - 2.0 * PAD, most))
                .collect();
            let height = cells.iter().map(Vec::len).max().unwrap_or(1) as f64 * BODY.line() + PAD;
            if flow.need(height) {
                self.headings(flow, continued, &is_text);
            }
            if font.is_bold {
                self.rule(flow, 0.5);
            } else if i % 2 == 1 {
                self.shade(flow, height, 0xf5);
            }
            self.columns.iter().zip(&cells).for_each(|(column, lines)| {
                self.cell(flow, *column, flow.top, lines, font, &is_text)
            });
            flow.top += height;
        }
        self.rule(flow, 0.8);
        flow.top += 4.0;
    }
}

pub(crate) fn draw(flow: &mut Flow, table: &Table, number: &str) {
    let (measures, room, mut parts) = (measure(table), flow.width(), vec![vec![0]]);
    let least = |columns: &[usize]| columns.iter().map(|i| measures[*i][0]).sum::<f64>();
    let key = table
        .headings
        .iter()
        .position(|(_, name)| name == "Sub-segment")
        .unwrap_or(0);
    for (group, first, count) in table.groups() {
        let columns: Vec<usize> = (first.max(1)..first + count).collect();
        let stays_whole = !group.is_empty() && least(&columns) + measures[key][0] <= room;
        for run in columns.chunks(if stays_whole { count } else { 1 }) {
            match parts
                .last_mut()
                .filter(|part| least(part) + least(run) <= room)
            {
                Some(part) => part.extend(run),
                None => parts.push([&[key], run].concat()),
            }
        }
    }
    let continued = format!("Table {number}, continued. {}", table.title);
    for (i, columns) in parts.iter().enumerate() {
        flow.skip(10.0);
        let caption = if i == 0 {
            format!("Table {number}. {}", table.title)
        } else {
            continued.clone()
        };
        Part::new(table, columns, &measures, room).draw(flow, &caption, &continued);
    }
    let (rows, printed) = (table.rows.len(), shown(table).len());
    let rest = (printed < rows).then(|| {
        format!(
            "These are the first {printed} of {} rows. All are in tables.xlsx.",
            grouped(rows as f64, 0)
        )
    });
    table
        .notes
        .iter()
        .chain(&rest)
        .for_each(|note| flow.paragraph(note, regular(7.0)));
}
