//! What the headings and the rows of a table are both made of.

use krilla::tagging::TagKind;

use super::flow::{Flow, Lines};
use crate::figure::appendix::columns::{CELL_PADDING, PlacedColumn};
use crate::figure::appendix::style::{ACCENT, MARGIN};
use crate::figure::drawing::{Fill, Pen, rectangle};
use crate::figure::font::Font;
use crate::geometry::point;
use crate::report::palette::{Colour, INK};

/// Above and below the whole table.
pub(super) const HEAVY_RULE: Pen = Pen::solid(ACCENT, 0.9);
/// Below the headings and each spanner, and above the total.
pub(super) const LIGHT_RULE: Pen = Pen::solid(ACCENT, 0.4);

/// Above the text of a row, and below it.
pub(super) const ROW_PADDING: f64 = 1.75;

pub(super) fn cell_lines(text: &str, font: Font, width: f64, most_lines: usize) -> Lines {
    Lines {
        lines: font.wrap_within(text, width - 2.0 * CELL_PADDING, most_lines),
        font,
        colour: INK,
    }
}

pub(super) fn row_height(cells: &[Lines]) -> f64 {
    let heights = cells.iter().map(|text| text.height() + 2.0 * ROW_PADDING);
    heights.fold(0.0, f64::max)
}

pub(super) fn add_cell(
    flow: &mut Flow,
    tag: impl Into<TagKind>,
    column: &PlacedColumn<'_>,
    text: &Lines,
    top: f64,
) {
    let inset = column.align.share_before() * (column.width - 2.0 * CELL_PADDING);
    let anchor = point(
        MARGIN + column.left + column.gutter + CELL_PADDING + inset,
        top,
    );
    flow.tagged(tag, |flow| {
        flow.write(|drawing| text.draw(drawing, anchor, column.align));
    });
}

/// Fills a band across the table, from the cursor down.
pub(super) fn shade(flow: &mut Flow, width: f64, height: f64, colour: Colour) {
    let right = MARGIN + width;
    let band = rectangle(MARGIN, flow.cursor, right, flow.cursor + height);
    flow.decorate(|drawing| drawing.rectangle(band, Fill::opaque(colour), None));
}
