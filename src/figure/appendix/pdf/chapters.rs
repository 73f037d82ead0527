//! Sets the title and the chapters on pages, and notes where each heading falls.

use std::num::NonZeroU16;

use krilla::tagging::Tag;
use typed_index_collections::TiVec;

use super::flow::{Flow, Lines};
use super::{blocks, entries, table};
use crate::figure::appendix::Appendix;
use crate::figure::appendix::contents::{Anchor, Destinations, FIGURES_HEADING};
use crate::figure::appendix::style::{
    ACCENT, BODY, CAPTION, DETAIL, HEADING, OVERLINE, SUBHEADING, TITLE, TextStyle,
};
use crate::figure::drawing::Pen;
use crate::figure::render::pdf::{Bookmark, Destination, Page, PageId, Structure};
use crate::output::text::printable;
use crate::report::document::Block;

const TITLE_RULE: Pen = Pen::solid(ACCENT, 1.5);
const SPACE_ABOVE_TITLE_RULE: f64 = 8.0;
/// A list or an equation starts where there is room for this many lines.
const OPENING_LINES: f64 = 3.0;

/// All the pages that come before the figures.
pub(super) struct TextPages {
    pub pages: TiVec<PageId, Page>,
    pub structure: Structure,
    /// Of the figures too.
    pub bookmarks: Vec<Bookmark>,
    destinations: Destinations,
}

impl TextPages {
    /// Sets them twice: first to learn the page numbers, and then with those in the contents. The
    /// room for a number does not depend on it, so nothing moves.
    pub(super) fn set(appendix: &Appendix<'_>) -> Self {
        Typesetter::new(appendix, destinations(appendix)).set_all()
    }
}

/// Where each heading and figure lies in the PDF.
pub(in crate::figure::appendix) fn destinations(appendix: &Appendix<'_>) -> Destinations {
    let draft = Typesetter::new(appendix, Destinations::default()).set_all();
    draft.destinations
}

/// The two levels of heading.
#[derive(Clone, Copy)]
enum Level {
    Chapter = 1,
    Subheading = 2,
}

impl Level {
    fn style(self) -> TextStyle {
        match self {
            Self::Chapter => HEADING,
            Self::Subheading => SUBHEADING,
        }
    }
}

struct Typesetter<'a> {
    appendix: &'a Appendix<'a>,
    flow: Flow,
    bookmarks: Vec<Bookmark>,
    /// Of the last heading.
    level: Level,
    destinations: Destinations,
}

impl<'a> Typesetter<'a> {
    fn new(appendix: &'a Appendix<'a>, destinations: Destinations) -> Self {
        Self {
            appendix,
            flow: Flow::new(appendix.portrait),
            bookmarks: Vec::new(),
            level: Level::Chapter,
            destinations,
        }
    }

    fn set_all(mut self) -> TextPages {
        let appendix = self.appendix;
        self.add_title();
        for chapter in 0..appendix.document.chapters.len() {
            self.add_chapter(chapter);
        }

        self.flow.break_page(appendix.portrait);
        self.add_heading(Level::Chapter, FIGURES_HEADING, Anchor::FigureList, &[]);
        entries::add_entries(&mut self.flow, &appendix.figure_list(), &self.destinations);

        let (pages, structure) = self.flow.finish();
        for figure in appendix.figures.keys() {
            let destination = Destination::top_of(PageId::new(pages.len() + figure.index()));
            self.destinations
                .insert(Anchor::Figure(figure), destination);
            self.bookmarks.push(Bookmark {
                depth: Level::Subheading as usize,
                title: appendix.labelled_caption(figure),
                destination,
            });
        }

        TextPages {
            pages,
            structure,
            bookmarks: self.bookmarks,
            destinations: self.destinations,
        }
    }

    fn add_title(&mut self) {
        let title_block = &self.appendix.document.title_block;
        let flow = &mut self.flow;

        flow.add_paragraph(Tag::P, title_block.overline, OVERLINE);
        flow.add_paragraph(Tag::Title, &title_block.title, TITLE);
        for line in title_block.details() {
            flow.add_paragraph(Tag::P, &line, DETAIL);
        }
        flow.add_space(SPACE_ABOVE_TITLE_RULE);
        flow.rule(flow.text_width(), TITLE_RULE);
    }

    fn add_chapter(&mut self, chapter: usize) {
        let content = &self.appendix.document.chapters[chapter];
        let page_size = self.appendix.page_size(chapter);
        if page_size != self.flow.page_size() || content.is_contents() {
            self.flow.break_page(page_size);
        }

        let anchor = Anchor::Chapter(chapter);
        self.add_heading(Level::Chapter, &content.heading, anchor, &content.blocks);
        for block in 0..content.blocks.len() {
            let anchor = Anchor::Subheading { chapter, block };
            self.add_block(&content.blocks[block], anchor, &content.blocks[block + 1..]);
        }
    }

    /// `anchor` is what the block is called if it is a subheading.
    fn add_block(&mut self, block: &Block, anchor: Anchor, following: &[Block]) {
        let flow = &mut self.flow;
        match block {
            Block::Subheading(text) => self.add_heading(Level::Subheading, text, anchor, following),
            Block::Paragraph(text) => flow.add_paragraph(Tag::P, text, BODY),
            Block::List(items) => blocks::add_list(flow, items),
            Block::Equation(equation) => blocks::add_equation(flow, equation),
            Block::Definitions(definitions) => blocks::add_definitions(flow, definitions),
            Block::Table(captioned) => self.bookmarks.push(Bookmark {
                depth: self.level as usize + 1,
                title: captioned.caption(),
                destination: table::add_table(flow, captioned),
            }),
            Block::Contents => {
                entries::add_entries(flow, &self.appendix.contents(), &self.destinations);
                flow.break_page(flow.page_size());
            }
        }
    }

    /// Sets a heading on the page on which what follows it starts.
    fn add_heading(&mut self, level: Level, text: &str, anchor: Anchor, following: &[Block]) {
        let style = level.style();
        let room = self.heading_height(text, style) + self.opening_height(following);
        self.flow.break_unless_room(room);
        self.flow.add_space(style.space_above);

        let destination = self.flow.here();
        self.destinations.insert(anchor, destination);
        self.bookmarks.push(Bookmark {
            depth: level as usize,
            title: text.into(),
            destination,
        });
        self.level = level;

        let number = NonZeroU16::new(level as u16).expect("levels count from 1");
        let tag = Tag::Hn(number, Some(printable(text).into()));
        self.flow.add_paragraph(tag, text, style);
    }

    fn heading_height(&self, text: &str, style: TextStyle) -> f64 {
        let lines = Lines::new(text, style, self.flow.text_width());
        style.space_above + lines.height() + style.space_below
    }

    /// The room that the first of some blocks needs on its first page.
    fn opening_height(&self, blocks: &[Block]) -> f64 {
        match blocks {
            [Block::Subheading(text), following @ ..] => {
                self.heading_height(text, SUBHEADING) + self.opening_height(following)
            }
            [Block::Table(captioned), ..] => {
                CAPTION.space_above + table::opening_height(&self.flow, captioned)
            }
            _ => OPENING_LINES * BODY.font.line_height() + BODY.space_below,
        }
    }
}
