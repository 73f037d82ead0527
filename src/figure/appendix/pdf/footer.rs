//! The running foot of every page of the appendix.

use krilla::tagging::ArtifactType;

use crate::figure::appendix::style::FOOTER_FONT;
use crate::figure::drawing::{Align, Drawing};
use crate::figure::render::pdf::{Page, PageId, Piece};
use crate::geometry::point;

/// How far the baseline is above the bottom of the page.
const BASELINE_RISE: f64 = 25.0;
/// What the title leaves for the page number.
const FOLIO_WIDTH: f64 = 104.0;

/// The study's title on the left, and the page number on the right.
pub(super) struct Footer<'a> {
    pub study_title: &'a str,
    pub page_count: usize,
}

impl Footer<'_> {
    pub(super) fn add_to(&self, page: &mut Page, id: PageId, side_margin: f64) {
        let mut drawing = Drawing::new(page.size);
        let baseline = page.size.y - BASELINE_RISE;
        let right = page.size.x - side_margin;

        let title = FOOTER_FONT.shrink_to_fit(self.study_title, right - side_margin - FOLIO_WIDTH);
        let anchor = point(side_margin, baseline);
        drawing.text(&title.text, anchor, title.font, Align::Left);

        let folio = format!("Page {} of {}", id.number(), self.page_count);
        drawing.text(&folio, point(right, baseline), FOOTER_FONT, Align::Right);
        page.pieces
            .push(Piece::Artifact(ArtifactType::Footer, drawing));
    }
}
