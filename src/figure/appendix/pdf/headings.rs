//! The headings of a table's columns, and the spanners over groups of them.

use std::num::NonZeroU32;

use krilla::tagging::{TableHeaderScope, Tag, TagKind};

use super::cells::{HEAVY_RULE, LIGHT_RULE, ROW_PADDING, add_cell, cell_lines, row_height, shade};
use super::flow::{Flow, Lines};
use crate::figure::appendix::columns::{CELL_PADDING, ColumnLayout, HEADING_FONT, PlacedColumn};
use crate::figure::appendix::style::{HEADING_SHADE, MARGIN};
use crate::geometry::point;

const MOST_HEADING_LINES: usize = 8;

struct HeadingHeights {
    /// Of the row under the spanners.
    names: f64,
    total: f64,
}

pub(super) fn height(layout: &ColumnLayout<'_>) -> f64 {
    measure(layout).total
}

fn measure(layout: &ColumnLayout<'_>) -> HeadingHeights {
    let spanners: Vec<Lines> = layout.runs().filter_map(spanner).collect();
    let spanned_names: Vec<Lines> = layout.spanned().map(name).collect();
    let all_names: Vec<Lines> = layout.columns.iter().map(name).collect();

    let names = row_height(&spanned_names);
    let total = row_height(&all_names).max(row_height(&spanners) + names);
    HeadingHeights { names, total }
}

/// Under spanners there is a second row, and the heading of a column with none takes both.
pub(super) fn add(flow: &mut Flow, layout: &ColumnLayout<'_>) {
    let heights = measure(layout);
    shade(flow, layout.width, heights.total, HEADING_SHADE);
    flow.rule(layout.width, HEAVY_RULE);
    flow.cursor += heights.total;

    let has_spanners = layout.spanned().next().is_some();
    let both_rows = NonZeroU32::new(2).filter(|_| has_spanners);
    let heading = || Tag::TH(TableHeaderScope::Column);
    let add_name = |flow: &mut Flow, column: &PlacedColumn<'_>, row_span| {
        let text = name(column);
        let top = flow.cursor - ROW_PADDING - text.height();
        add_cell(flow, heading().with_row_span(row_span), column, &text, top);
    };

    flow.tagged(Tag::TR, |flow| {
        for run in layout.runs() {
            let Some(text) = spanner(run) else {
                add_name(flow, &run[0], both_rows);
                continue;
            };
            let tag = heading().with_col_span(NonZeroU32::new(run.len() as u32));
            add_spanner(flow, tag.into(), run, &text, flow.cursor - heights.names);
        }
    });
    if has_spanners {
        flow.tagged(Tag::TR, |flow| {
            for column in layout.spanned() {
                add_name(flow, column, None);
            }
        });
    }
    flow.rule(layout.width, LIGHT_RULE);
}

fn name(column: &PlacedColumn<'_>) -> Lines {
    let text = &column.heading.name;
    cell_lines(
        text,
        HEADING_FONT,
        column.width - column.gutter,
        MOST_HEADING_LINES,
    )
}

/// The heading over a run of columns, if it has one.
fn spanner(run: &[PlacedColumn<'_>]) -> Option<Lines> {
    let text = &run[0].heading.group;
    let width = PlacedColumn::spanning(run).width;
    (!text.is_empty()).then(|| cell_lines(text, HEADING_FONT, width, MOST_HEADING_LINES))
}

/// Sets it so that it rests on a rule at the y of `foot`.
fn add_spanner(flow: &mut Flow, tag: TagKind, run: &[PlacedColumn<'_>], text: &Lines, foot: f64) {
    let whole_run = PlacedColumn::spanning(run);
    let top = foot - ROW_PADDING - text.height();
    add_cell(flow, tag, &whole_run, text, top);

    let left = MARGIN + whole_run.left;
    let start = point(left + CELL_PADDING, foot);
    let end = point(left + whole_run.width - CELL_PADDING, foot);
    flow.decorate(|drawing| drawing.line(start, end, LIGHT_RULE));
}
