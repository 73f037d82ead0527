//! Text that runs on from page to page.

use crate::figure::drawing::{Drawing, LEFT};
use crate::figure::font::Font;
use crate::geometry::{Point, point};

pub(crate) const MARGIN: f64 = 58.0;

pub(crate) struct Flow {
    /// The pages before the one that is being filled.
    done: Vec<Drawing>,
    pub page: Drawing,
    /// Where the next thing goes.
    pub top: f64,
}

impl Flow {
    pub(crate) fn new(size: Point) -> Self {
        Self {
            done: Vec::new(),
            page: Drawing::new(size),
            top: MARGIN,
        }
    }

    pub(crate) fn width(&self) -> f64 {
        self.page.size.x - 2.0 * MARGIN
    }

    pub(crate) fn page_height(&self) -> f64 {
        self.page.size.y - 2.0 * MARGIN
    }

    pub(crate) fn page_index(&self) -> usize {
        self.done.len()
    }

    pub(crate) fn turn(&mut self, size: Point) {
        let full = std::mem::replace(&mut self.page, Drawing::new(size));
        self.done
            .extend(Some(full).filter(|page| !page.marks.is_empty()));
        self.top = MARGIN;
    }

    /// Turns the page unless it has this much room left, and says whether it did.
    pub(crate) fn need(&mut self, height: f64) -> bool {
        let is_short = self.top > MARGIN && self.top + height > self.page.size.y - MARGIN;
        if is_short {
            self.turn(self.page.size);
        }
        is_short
    }

    /// Space that is dropped at the top of a page.
    pub(crate) fn skip(&mut self, height: f64) {
        if self.top > MARGIN {
            self.top += height;
        }
    }

    pub(crate) fn paragraph(&mut self, text: &str, font: Font) {
        let lines = font.wrap(text, self.width());
        self.need(lines.len().min(3) as f64 * font.line());
        for line in lines {
            self.need(font.line());
            self.top = self
                .page
                .paragraph(&[line], point(MARGIN, self.top), font, LEFT);
        }
        self.top += 0.55 * font.size;
    }

    pub(crate) fn finish(mut self) -> Vec<Drawing> {
        self.turn(self.page.size);
        self.done
    }
}
