//! The pages of the appendix that come before the figures: summary, contents, method and tables.

mod columns;
mod flow;
mod footer;
mod table;

use columns::MeasuredTable;
use flow::{MARGIN, TextFlow};
pub(crate) use footer::Footer;
use typed_index_collections::TiVec;

use super::drawing::{Align, Drawing, Pen};
use super::font::Font;
use super::render::pdf::{Bookmark, PageId};
use crate::geometry::{Point, point};
use crate::report::palette::{GREY, INK};
use crate::report::table::Table;
use crate::report::tables::Section;
use crate::report::{Results, method, summary};

const OVERLINE_FONT: Font = Font::regular(12.0);
const TITLE_FONT: Font = Font::bold(18.0);
const HEADING_FONT: Font = Font::bold(13.0);
const SUBHEADING_FONT: Font = Font::bold(10.0);
const BODY_FONT: Font = Font::regular(9.5);
const TITLE_RULE: Pen = Pen::solid(INK, 1.0);

const SPACE_ABOVE_HEADING: f64 = 14.0;
const SPACE_ABOVE_SUBHEADING: f64 = 4.0;
/// The room that each heading needs on its page, so that it is not parted from what follows. The
/// contents and a section of tables need the room for their entries or first table as well.
const SUMMARY_ROOM: f64 = 80.0;
const CONTENTS_ROOM: f64 = 40.0;
const SUBHEADING_ROOM: f64 = 60.0;
const SECTION_ROOM: f64 = 50.0;

/// The dots from an entry of the contents to its page number.
const LEADER_PEN: Pen = Pen::dashed(GREY, 0.6, &[0.6, 2.4]);
const LEADER_GAP: f64 = 4.0;
const PAGE_NUMBER_WIDTH: f64 = 22.0;

/// The figures of one kind, as the contents list them.
pub(crate) struct FigureGroup {
    pub title: String,
    /// How many figures come before its first.
    pub figures_before: usize,
}

/// The pages of text and tables.
pub(crate) struct FrontMatter {
    pub pages: TiVec<PageId, Drawing>,
    /// Of the whole appendix, in which the figures follow these pages.
    pub contents: Vec<Bookmark>,
}

/// The tables of a section that the appendix shows.
struct PrintedSection<'a> {
    heading: &'a str,
    tables: Vec<&'a Table>,
}

/// Where the contents go, once the page numbers are known.
struct ContentsPosition {
    page: PageId,
    top: f64,
}

impl FrontMatter {
    /// `portrait` is the size of an upright page, and `prefix` starts the number of each table.
    pub(crate) fn typeset(
        results: Results<'_>,
        sections: &[Section],
        figure_groups: &[FigureGroup],
        portrait: Point,
        prefix: &str,
        date: &str,
    ) -> Self {
        let sections = printed_sections(sections);
        let mut flow = TextFlow::new(portrait);
        let mut contents = Vec::new();

        add_title(&mut flow, results.title(), date);
        contents.push(add_summary(&mut flow, results));

        // The summary and the method are listed too.
        let entry_count = 2 + sections.len() + figure_groups.len();
        let contents_position = reserve_contents(&mut flow, entry_count);
        contents.push(add_method(&mut flow, results));

        let mut table_numbers = (1..).map(|number: u32| format!("{prefix}{number}"));
        for section in &sections {
            contents.push(add_section(
                &mut flow,
                section,
                portrait,
                &mut table_numbers,
            ));
        }

        let mut pages = flow.into_pages();
        for group in figure_groups {
            contents.push(Bookmark {
                title: group.title.clone(),
                page: PageId::new(pages.len() + group.figures_before),
            });
        }
        let ContentsPosition { page, top } = contents_position;
        draw_contents(&mut pages[page], top, &contents);

        Self { pages, contents }
    }
}

/// Leaves out the tables that are only for the workbook, and the sections that have no others.
fn printed_sections(sections: &[Section]) -> Vec<PrintedSection<'_>> {
    let is_printed = |table: &&Table| table.printed_rows != Some(0);
    sections
        .iter()
        .map(|section| PrintedSection {
            heading: section.heading,
            tables: section.tables.iter().filter(is_printed).collect(),
        })
        .filter(|section| !section.tables.is_empty())
        .collect()
}

fn add_title(flow: &mut TextFlow, study_title: &str, date: &str) {
    flow.add_paragraph("Appendix: railroad noise", OVERLINE_FONT);
    flow.add_paragraph(study_title, TITLE_FONT);
    flow.add_paragraph(date, BODY_FONT);

    let start = point(MARGIN, flow.cursor);
    let end = point(flow.page.size.x - MARGIN, flow.cursor);
    flow.page.line(start, end, TITLE_RULE);
}

/// Sets a heading on a page that has at least `room` left.
fn add_heading(flow: &mut TextFlow, title: &str, room: f64) -> Bookmark {
    flow.add_space(SPACE_ABOVE_HEADING);
    flow.break_unless_room(room);
    flow.add_paragraph(title, HEADING_FONT);

    Bookmark {
        title: title.into(),
        page: flow.current_page(),
    }
}

fn add_summary(flow: &mut TextFlow, results: Results<'_>) -> Bookmark {
    let bookmark = add_heading(flow, "Summary", SUMMARY_ROOM);
    for paragraph in summary::paragraphs(results) {
        flow.add_paragraph(&paragraph, BODY_FONT);
    }
    bookmark
}

/// Sets the heading of the contents, and leaves the rest of its page for them.
fn reserve_contents(flow: &mut TextFlow, entry_count: usize) -> ContentsPosition {
    let room = CONTENTS_ROOM + entry_count as f64 * BODY_FONT.line_height();
    let position = ContentsPosition {
        page: add_heading(flow, "Contents", room).page,
        top: flow.cursor,
    };

    // The entries are drawn on this page later, with no clip in force.
    flow.page.end_clip();
    flow.break_page(flow.page.size);
    position
}

fn draw_contents(page: &mut Drawing, top: f64, contents: &[Bookmark]) {
    let right = page.size.x - MARGIN;
    for (line, entry) in (1u32..).zip(contents) {
        let baseline = top + f64::from(line) * BODY_FONT.line_height();
        page.text(
            &entry.title,
            point(MARGIN, baseline),
            BODY_FONT,
            Align::Left,
        );

        let leader_start = point(
            MARGIN + BODY_FONT.width(&entry.title) + LEADER_GAP,
            baseline,
        );
        let leader_end = point(right - PAGE_NUMBER_WIDTH, baseline);
        page.line(leader_start, leader_end, LEADER_PEN);

        let number = entry.page.number().to_string();
        page.text(&number, point(right, baseline), BODY_FONT, Align::Right);
    }
}

fn add_method(flow: &mut TextFlow, results: Results<'_>) -> Bookmark {
    // It opens a page, so it needs no room kept.
    let bookmark = add_heading(flow, "Method and assumptions", 0.0);

    for passage in method::passages(results) {
        flow.add_space(SPACE_ABOVE_SUBHEADING);
        flow.break_unless_room(SUBHEADING_ROOM);
        flow.add_paragraph(passage.heading, SUBHEADING_FONT);
        for paragraph in &passage.paragraphs {
            flow.add_paragraph(paragraph, BODY_FONT);
        }
    }
    bookmark
}

/// Sets a section of tables, on landscape pages if one of them is too wide for a portrait page.
fn add_section(
    flow: &mut TextFlow,
    section: &PrintedSection<'_>,
    portrait: Point,
    table_numbers: &mut impl Iterator<Item = String>,
) -> Bookmark {
    let is_wide =
        |table: &&Table| MeasuredTable::new(table).least_width() > portrait.x - 2.0 * MARGIN;
    let page_size = if section.tables.iter().any(is_wide) {
        point(portrait.y, portrait.x)
    } else {
        portrait
    };
    if page_size != flow.page.size {
        flow.break_page(page_size);
    }

    let room = SECTION_ROOM + table::opening_height(section.tables[0]);
    let bookmark = add_heading(flow, section.heading, room);
    for (table, number) in section.tables.iter().zip(table_numbers) {
        table::add_table(flow, table, &number);
    }
    bookmark
}
