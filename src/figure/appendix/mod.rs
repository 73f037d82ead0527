//! The pages of the appendix that come before the figures: summary, contents, method and tables.

mod flow;
mod table;

use flow::{Flow, MARGIN};

use super::drawing::{Drawing, LEFT, Pen, RIGHT, pen};
use super::font::{Font, bold, regular};
use crate::geometry::{Point, point};
use crate::report::palette::{GREY, INK};
use crate::report::tables::Section;
use crate::report::{Results, method};

const BODY: Font = regular(9.5);
const HEADING: Font = bold(13.0);

pub(crate) struct Appendix {
    pub pages: Vec<Drawing>,
    /// Each heading, and the index of its page.
    pub contents: Vec<(String, usize)>,
}

fn heading(flow: &mut Flow, text: &str, room: f64) -> (String, usize) {
    flow.skip(14.0);
    flow.need(room);
    flow.paragraph(text, HEADING);
    (text.into(), flow.page_index())
}

fn list(page: &mut Drawing, top: f64, contents: &[(String, usize)]) {
    for (i, (title, index)) in contents.iter().enumerate() {
        let (y, right) = (top + (i + 1) as f64 * BODY.line(), page.size.x - MARGIN);
        page.text(title, point(MARGIN, y), BODY, LEFT);
        page.line(
            point(MARGIN + BODY.width(title) + 4.0, y),
            point(right - 22.0, y),
            Pen {
                dashes: &[0.6, 2.4],
                ..pen(GREY, 0.6)
            },
        );
        page.text(&(index + 1).to_string(), point(right, y), BODY, RIGHT);
    }
}

impl Appendix {
    /// `figures` has the heading of each kind of figure, and how many come before its first.
    pub(crate) fn new(
        results: Results<'_>,
        sections: &[Section],
        figures: &[(String, usize)],
        upright: Point,
        prefix: &str,
        date: &str,
    ) -> Self {
        let mut flow = Flow::new(upright);
        flow.paragraph("Appendix: railroad noise", regular(12.0));
        flow.paragraph(&results.study.settings.title, bold(18.0));
        flow.paragraph(date, BODY);
        flow.page.line(
            point(MARGIN, flow.top),
            point(upright.x - MARGIN, flow.top),
            pen(INK, 1.0),
        );
        let mut contents = vec![heading(&mut flow, "Summary", 80.0)];
        method::summary(results)
            .iter()
            .for_each(|paragraph| flow.paragraph(paragraph, BODY));

        let printed = |section: &'_ Section| {
            section
                .tables
                .iter()
                .filter(|table| table.printed != Some(0))
                .cloned()
                .collect::<Vec<_>>()
        };
        let sections: Vec<_> = sections
            .iter()
            .map(|section| (section.heading, printed(section)))
            .filter(|(_, tables)| !tables.is_empty())
            .collect();
        heading(
            &mut flow,
            "Contents",
            40.0 + (2 + sections.len() + figures.len()) as f64 * BODY.line(),
        );
        let list_at = (flow.page_index(), flow.top);
        flow.page.clip(None);
        flow.turn(upright);

        contents.push(heading(&mut flow, "Method and assumptions", 0.0));
        for (title, paragraphs) in method::passages(results) {
            flow.skip(4.0);
            flow.need(60.0);
            flow.paragraph(title, bold(10.0));
            paragraphs
                .iter()
                .for_each(|paragraph| flow.paragraph(paragraph, BODY));
        }
        let mut numbers = 1..;
        for (title, tables) in &sections {
            let is_wide = tables
                .iter()
                .any(|table| table::least_width(table) > upright.x - 2.0 * MARGIN);
            let size = if is_wide {
                point(upright.y, upright.x)
            } else {
                upright
            };
            if size != flow.page.size {
                flow.turn(size);
            }
            contents.push(heading(
                &mut flow,
                title,
                50.0 + table::opening_height(&tables[0]),
            ));
            tables.iter().zip(&mut numbers).for_each(|(table, number)| {
                table::draw(&mut flow, table, &format!("{prefix}{number}"))
            });
        }
        let mut pages = flow.finish();
        contents.extend(
            figures
                .iter()
                .map(|(title, before)| (title.clone(), pages.len() + before)),
        );
        list(&mut pages[list_at.0], list_at.1, &contents);
        Self { pages, contents }
    }
}

pub(crate) fn footer(page: &mut Drawing, title: &str, index: usize, count: usize) {
    let (y, right) = (page.size.y - 25.0, page.size.x - 36.0);
    let (font, title) = regular(7.5).squeeze(title, right - 140.0);
    page.text(&title, point(36.0, y), font, LEFT);
    page.text(
        &format!("Page {} of {count}", index + 1),
        point(right, y),
        regular(7.5),
        RIGHT,
    );
}
