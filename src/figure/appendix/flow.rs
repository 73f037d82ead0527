//! Text that runs on from page to page.

use typed_index_collections::TiVec;

use crate::figure::drawing::{Align, Drawing};
use crate::figure::font::Font;
use crate::figure::render::pdf::PageId;
use crate::geometry::{Point, point};

/// On all four sides of a page of text.
pub(super) const MARGIN: f64 = 58.0;
/// A paragraph starts on a new page unless this many of its lines fit, so that none is orphaned.
const LEAST_OPENING_LINES: usize = 3;
const SPACE_AFTER_PARAGRAPH_EM: f64 = 0.55;

/// Pages that are filled from the top down, one after another.
pub(super) struct TextFlow {
    full_pages: TiVec<PageId, Drawing>,
    /// The one that is being filled.
    pub page: Drawing,
    /// The y at which the next thing starts.
    pub cursor: f64,
}

impl TextFlow {
    pub(super) fn new(page_size: Point) -> Self {
        Self {
            full_pages: TiVec::new(),
            page: Drawing::new(page_size),
            cursor: MARGIN,
        }
    }

    /// The width between the margins.
    pub(super) fn text_width(&self) -> f64 {
        self.page.size.x - 2.0 * MARGIN
    }

    /// The height between the margins.
    pub(super) fn text_height(&self) -> f64 {
        self.page.size.y - 2.0 * MARGIN
    }

    pub(super) fn current_page(&self) -> PageId {
        self.full_pages.next_key()
    }

    fn is_at_top(&self) -> bool {
        self.cursor <= MARGIN
    }

    /// Starts a page. The current one is dropped if it is blank.
    pub(super) fn break_page(&mut self, page_size: Point) {
        let previous = std::mem::replace(&mut self.page, Drawing::new(page_size));
        if !previous.elements.is_empty() {
            self.full_pages.push(previous);
        }
        self.cursor = MARGIN;
    }

    /// Starts a page unless this one has so much room left, and says whether it did.
    pub(super) fn break_unless_room(&mut self, height: f64) -> bool {
        let overflows = !self.is_at_top() && self.cursor + height > self.page.size.y - MARGIN;
        if overflows {
            self.break_page(self.page.size);
        }
        overflows
    }

    /// Leaves some space, except at the top of a page.
    pub(super) fn add_space(&mut self, height: f64) {
        if !self.is_at_top() {
            self.cursor += height;
        }
    }

    pub(super) fn add_paragraph(&mut self, text: &str, font: Font) {
        let lines = font.wrap(text, self.text_width());
        let opening_lines = lines.len().min(LEAST_OPENING_LINES);
        self.break_unless_room(opening_lines as f64 * font.line_height());

        for line in lines {
            self.break_unless_room(font.line_height());
            let top_left = point(MARGIN, self.cursor);
            self.cursor = self.page.paragraph(&[line], top_left, font, Align::Left);
        }
        self.cursor += SPACE_AFTER_PARAGRAPH_EM * font.size;
    }

    pub(super) fn into_pages(mut self) -> TiVec<PageId, Drawing> {
        self.break_page(self.page.size);
        self.full_pages
    }
}
