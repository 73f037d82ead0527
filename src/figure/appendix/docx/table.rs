//! A table whose headings repeat on each page. A wide one is cut into parts, as in the PDF.

use super::markup::{caption, hex, paragraph, paragraph_with, run, strong_run, twips};
use crate::figure::appendix::columns::{
    ColumnLayout, MeasuredTable, PlacedColumn, continued_caption, is_total_row,
};
use crate::figure::appendix::style::HEADING_SHADE;
use crate::figure::drawing::Align;
use crate::output::text::escape_xml;
use crate::report::document::CaptionedTable;
use crate::report::table::Table;

/// A table of no more rows than this stays on one page.
const MOST_ROWS_KEPT_TOGETHER: usize = 16;
/// A longer one starts where there is room for this many.
const LEAST_OPENING_ROWS: usize = 4;

/// A table with its caption and its notes. `room` is the width between the margins.
pub(super) fn table(captioned: &CaptionedTable, room: f64) -> String {
    let table = &captioned.table;
    let mut xml = String::new();

    for (position, layout) in MeasuredTable::new(table).lay_out(room).iter().enumerate() {
        let content = match position {
            0 => caption("Table", &captioned.prefix, captioned.number, &table.title),
            _ => run(&continued_caption(captioned)),
        };
        xml += &paragraph("Caption", &content);
        xml += &part(table, layout);
    }

    for note in &table.notes {
        xml += &paragraph("TableNote", &run(note));
    }
    xml
}

/// All the rows of the columns that fit side by side.
fn part(table: &Table, layout: &ColumnLayout<'_>) -> String {
    let title = escape_xml(&table.title);
    let width = twips(layout.width);
    let grid_column =
        |column: &PlacedColumn<'_>| format!(r#"<w:gridCol w:w="{}"/>"#, twips(column.width));
    let grid: String = layout.columns.iter().map(grid_column).collect();

    let headings = heading_rows(layout);
    let rows = 0..table.rows.len();
    let rows: String = rows.map(|row| body_row(table, layout, row)).collect();

    // The look 00A0 says that the first row and the first column are headings.
    format!(
        "<w:tbl><w:tblPr><w:tblStyle w:val=\"AppendixTable\"/>\
         <w:tblW w:w=\"{width}\" w:type=\"dxa\"/><w:tblLayout w:type=\"fixed\"/>\
         <w:tblLook w:val=\"00A0\" w:firstRow=\"1\" w:firstColumn=\"1\"/>\
         <w:tblCaption w:val=\"{title}\"/></w:tblPr>\
         <w:tblGrid>{grid}</w:tblGrid>{headings}{rows}</w:tbl>"
    )
}

/// Under spanners there is a second row, and the heading of a column with none takes both.
fn heading_rows(layout: &ColumnLayout<'_>) -> String {
    let has_spanners = layout.spanned().next().is_some();
    let mut upper = String::new();
    let mut lower = String::new();

    for columns in layout.runs() {
        let first = &columns[0];
        let name = &first.heading.name;
        if !first.heading.group.is_empty() {
            let span = format!(r#"<w:gridSpan w:val="{}"/>"#, columns.len());
            upper += &heading_cell(
                &first.heading.group,
                &PlacedColumn::spanning(columns),
                &span,
            );
            for column in columns {
                lower += &heading_cell(&column.heading.name, column, "");
            }
        } else if has_spanners {
            upper += &heading_cell(name, first, r#"<w:vMerge w:val="restart"/>"#);
            lower += &heading_cell("", first, "<w:vMerge/>");
        } else {
            upper += &heading_cell(name, first, "");
        }
    }

    let rows = [upper, lower].into_iter().filter(|cells| !cells.is_empty());
    rows.map(|cells| row("<w:tblHeader/>", &cells)).collect()
}

/// `merge` says which cells beside or below it are a part of it.
fn heading_cell(text: &str, column: &PlacedColumn<'_>, merge: &str) -> String {
    let side = match column.align {
        Align::Left => "left",
        Align::Centre => "center",
        Align::Right => "right",
    };
    let shade = hex(HEADING_SHADE);
    let properties = format!(
        r#"{merge}<w:shd w:val="clear" w:color="auto" w:fill="{shade}"/><w:vAlign w:val="bottom"/>"#
    );
    let placing = format!(r#"{}<w:jc w:val="{side}"/>"#, indent(column));
    let content = paragraph_with("TableHeading", &placing, &run(text));
    cell(column.width, &properties, &content)
}

fn body_row(table: &Table, layout: &ColumnLayout<'_>, position: usize) -> String {
    let keep = if stays_with_next(table, position) {
        "<w:keepNext/>"
    } else {
        ""
    };
    let to_run = if is_total_row(table, position) {
        strong_run
    } else {
        run
    };

    let mut cells = String::new();
    for column in &layout.columns {
        let style = match column.align {
            Align::Right => "TableNumber",
            Align::Left | Align::Centre => "TableText",
        };
        let text = table.rows[position][column.index].to_string();
        let properties = format!("{keep}{}", indent(column));
        let content = paragraph_with(style, &properties, &to_run(&text));
        cells += &cell(column.width, "", &content);
    }
    row("", &cells)
}

/// Whether a row is on the page of the next, or of the notes if it is the last.
fn stays_with_next(table: &Table, row: usize) -> bool {
    if row + 1 == table.rows.len() {
        return !table.notes.is_empty();
    }
    table.rows.len() <= MOST_ROWS_KEPT_TOGETHER || row + 1 < LEAST_OPENING_ROWS
}

fn indent(column: &PlacedColumn<'_>) -> String {
    match twips(column.gutter) {
        0 => String::new(),
        left => format!(r#"<w:ind w:left="{left}"/>"#),
    }
}

fn row(properties: &str, cells: &str) -> String {
    format!("<w:tr><w:trPr><w:cantSplit/>{properties}</w:trPr>{cells}</w:tr>")
}

fn cell(width: f64, properties: &str, content: &str) -> String {
    let width = twips(width);
    format!(
        r#"<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{properties}</w:tcPr>{content}</w:tc>"#
    )
}
