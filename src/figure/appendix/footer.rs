//! The running foot of every page of the appendix.

use crate::figure::drawing::{Align, Drawing};
use crate::figure::font::Font;
use crate::figure::render::pdf::PageId;
use crate::geometry::point;

const FONT: Font = Font::regular(7.5);
const SIDE_MARGIN: f64 = 36.0;
/// How far the baseline is above the bottom of the page.
const BASELINE_RISE: f64 = 25.0;
/// What the title leaves for the left margin and the page number.
const RESERVED_WIDTH: f64 = 140.0;

/// The study's title on the left, and the page number on the right.
pub(crate) struct Footer<'a> {
    pub study_title: &'a str,
    pub page_count: usize,
}

impl Footer<'_> {
    pub(crate) fn draw(&self, page: &mut Drawing, id: PageId) {
        let baseline = page.size.y - BASELINE_RISE;
        let right = page.size.x - SIDE_MARGIN;

        let title = FONT.shrink_to_fit(self.study_title, right - RESERVED_WIDTH);
        let anchor = point(SIDE_MARGIN, baseline);
        page.text(&title.text, anchor, title.font, Align::Left);

        let folio = format!("Page {} of {}", id.number(), self.page_count);
        page.text(&folio, point(right, baseline), FONT, Align::Right);
    }
}
