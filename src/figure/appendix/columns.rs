//! The widths of a table's columns, and how a table that is too wide for the page is divided.

use crate::figure::drawing::Align;
use crate::figure::font::Font;
use crate::report::document::CaptionedTable;
use crate::report::table::{Heading, Table};

pub(super) const CELL_FONT: Font = Font::regular(8.0);
pub(super) const HEADING_FONT: Font = Font::bold(7.0);
const TOTAL_FONT: Font = Font::bold(CELL_FONT.size);
/// On each side of a cell's text.
pub(super) const CELL_PADDING: f64 = 3.0;
/// A column of text may be wrapped down to this width.
const NARROWEST_TEXT: f64 = 72.0;
/// Text is kept this far from the numbers on its left, if that takes no more than half of the
/// column's spare room. Word may need the rest, with a wider typeface.
const GUTTER: f64 = 10.0;
/// Room that no column needs is shared among them, up to this much each.
const MOST_SLACK: f64 = 80.0;

pub(super) fn is_total_row(table: &Table, row: usize) -> bool {
    table.has_total && row + 1 == table.rows.len()
}

pub(super) fn row_font(table: &Table, row: usize) -> Font {
    if is_total_row(table, row) {
        TOTAL_FONT
    } else {
        CELL_FONT
    }
}

/// The caption of a table after its first page or part.
pub(super) fn continued_caption(captioned: &CaptionedTable) -> String {
    let title = &captioned.table.title;
    format!("{}, continued. {title}", captioned.label())
}

/// A column on the page.
#[derive(Clone, Copy)]
pub(super) struct PlacedColumn<'a> {
    /// Its position in the table.
    pub index: usize,
    pub heading: &'a Heading,
    /// From the left of the table.
    pub left: f64,
    pub width: f64,
    /// A part of the width, which is left blank before the text.
    pub gutter: f64,
    /// Text is set flush left, and numbers flush right.
    pub align: Align,
    /// Whether its cells name their rows.
    pub is_stub: bool,
}

impl PlacedColumn<'_> {
    /// The place of the heading over a run of columns.
    pub(super) fn spanning(run: &[Self]) -> Self {
        Self {
            width: run.iter().map(|column| column.width).sum(),
            gutter: 0.0,
            align: Align::Centre,
            ..run[0]
        }
    }
}

/// The columns of a table that go side by side on one page.
pub(super) struct ColumnLayout<'a> {
    pub columns: Vec<PlacedColumn<'a>>,
    /// Of them all.
    pub width: f64,
}

impl<'a> ColumnLayout<'a> {
    /// The columns that share a spanner, which is a heading over several, and each other one alone.
    pub(super) fn runs(&self) -> impl Iterator<Item = &[PlacedColumn<'a>]> {
        self.columns.chunk_by(|left, right| {
            left.heading.group == right.heading.group && !left.heading.group.is_empty()
        })
    }

    /// The columns that lie under a spanner.
    pub(super) fn spanned(&self) -> impl Iterator<Item = &PlacedColumn<'a>> {
        let columns = self.columns.iter();
        columns.filter(|column| !column.heading.group.is_empty())
    }
}

/// How wide a column could be, with its padding.
#[derive(Clone, Copy)]
struct WidthRange {
    least: f64,
    /// The width at which no cell wraps.
    preferred: f64,
}

/// A table whose columns have been measured.
pub(super) struct MeasuredTable<'a> {
    table: &'a Table,
    widths: Vec<WidthRange>,
}

impl<'a> MeasuredTable<'a> {
    pub(super) fn new(table: &'a Table) -> Self {
        let columns = 0..table.headings.len();
        let widths = columns.map(|column| measure(table, column)).collect();
        Self { table, widths }
    }

    /// The least width in which all of the columns fit side by side.
    pub(super) fn least_width(&self) -> f64 {
        self.widths.iter().map(|width| width.least).sum()
    }

    fn least_width_of(&self, columns: &[usize]) -> f64 {
        columns
            .iter()
            .map(|column| self.widths[*column].least)
            .sum()
    }

    /// The table in as many parts as it takes, each no wider than `room`.
    pub(super) fn lay_out(&self, room: f64) -> Vec<ColumnLayout<'a>> {
        let parts = self.divide(room);
        parts.iter().map(|part| self.place(part, room)).collect()
    }

    /// The column that names the rows.
    fn stub(&self) -> usize {
        let mut names = self.table.headings.iter().map(|heading| &heading.name);
        names.position(|name| name == "Sub-segment").unwrap_or(0)
    }

    /// The columns of each part. Each after the first starts with the stub.
    fn divide(&self, room: f64) -> Vec<Vec<usize>> {
        let stub = self.stub();
        let mut parts = vec![vec![0]];
        for group in self.table.groups() {
            // The table's first column is in the first part already.
            let end = group.first_column + group.column_count;
            let columns: Vec<usize> = (group.first_column.max(1)..end).collect();

            let fits_beside_stub = self.least_width_of(&columns) + self.widths[stub].least <= room;
            let stays_whole = !group.heading.is_empty() && fits_beside_stub;
            let run_length = if stays_whole { group.column_count } else { 1 };

            for run in columns.chunks(run_length) {
                let has_room =
                    |part: &[usize]| self.least_width_of(part) + self.least_width_of(run) <= room;
                match parts.last_mut() {
                    Some(part) if has_room(part) => part.extend(run),
                    _ => parts.push([&[stub], run].concat()),
                }
            }
        }
        parts
    }

    /// The narrow columns get all that they want, and the wide ones share the rest.
    fn place(&self, columns: &[usize], room: f64) -> ColumnLayout<'a> {
        let capped_width = |column: usize, cap: f64| {
            let WidthRange { least, preferred } = self.widths[column];
            preferred.min(cap).max(least)
        };
        let total_width = |cap: f64| -> f64 {
            columns
                .iter()
                .map(|column| capped_width(*column, cap))
                .sum()
        };

        let mut caps = (0..room as u32).rev().map(f64::from);
        let cap = caps.find(|cap| total_width(*cap) <= room).unwrap_or(0.0);
        let slack = ((room - total_width(cap)) / columns.len() as f64).clamp(0.0, MOST_SLACK);

        let mut placed: Vec<PlacedColumn<'_>> = Vec::new();
        let mut left = 0.0;
        for &index in columns {
            let width = capped_width(index, cap) + slack;
            let is_text = self.table.is_text_column(index);
            let follows_numbers = placed
                .last()
                .is_some_and(|last| matches!(last.align, Align::Right));
            placed.push(PlacedColumn {
                index,
                heading: &self.table.headings[index],
                left,
                width,
                gutter: if is_text && follows_numbers {
                    (slack / 2.0).min(GUTTER)
                } else {
                    0.0
                },
                align: if is_text { Align::Left } else { Align::Right },
                is_stub: index == self.stub(),
            });
            left += width;
        }

        ColumnLayout {
            columns: placed,
            width: left,
        }
    }
}

fn measure(table: &Table, column: usize) -> WidthRange {
    // A heading may wrap at every space, and the columns of a group share its heading.
    let heading = &table.headings[column];
    let headings = table.headings.iter();
    let group_size = headings
        .filter(|other| other.group == heading.group)
        .count();
    let share_of_group = longest_word(&heading.group) / group_size as f64;
    let heading_width = longest_word(&heading.name).max(share_of_group);

    let widest_cell = table
        .rows
        .iter()
        .enumerate()
        .map(|(row, cells)| row_font(table, row).width(&cells[column].to_string()))
        .fold(0.0, f64::max);

    let padded = |cell_width: f64| cell_width.max(heading_width) + 2.0 * CELL_PADDING;
    WidthRange {
        least: padded(widest_cell.min(NARROWEST_TEXT)),
        preferred: padded(widest_cell),
    }
}

/// The width of the longest word of a heading. One past [`NARROWEST_TEXT`] may be broken.
fn longest_word(heading: &str) -> f64 {
    let widths = heading.split(' ').map(|word| HEADING_FONT.width(word));
    widths.fold(0.0, f64::max).min(NARROWEST_TEXT)
}
