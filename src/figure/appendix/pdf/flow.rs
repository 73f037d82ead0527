//! Pages that are filled from the top down, and the tags of what is put on them.

use krilla::tagging::{ArtifactType, TagKind};
use typed_index_collections::TiVec;

use crate::figure::appendix::style::{MARGIN, TextStyle, text_width};
use crate::figure::drawing::{Align, Drawing, HORIZONTAL, Pen};
use crate::figure::font::Font;
use crate::figure::render::pdf::{Destination, Page, PageId, Piece, PieceId, Structure};
use crate::geometry::{Point, point};
use crate::report::palette::Colour;

/// A paragraph leaves no fewer lines than this at the foot of a page, or at the top of the next.
const FEWEST_LINES_ALONE: usize = 2;

/// A text that has been broken into lines.
pub(super) struct Lines {
    pub lines: Vec<String>,
    pub font: Font,
    pub colour: Colour,
}

impl Lines {
    pub(super) fn new(text: &str, style: TextStyle, width: f64) -> Self {
        Self {
            lines: style.font.wrap(text, width),
            font: style.font,
            colour: style.colour,
        }
    }

    pub(super) fn height(&self) -> f64 {
        self.lines.len() as f64 * self.font.line_height()
    }

    /// The room that it needs on its first page.
    pub(super) fn opening_height(&self) -> f64 {
        self.kept_with(0) as f64 * self.font.line_height()
    }

    /// How many lines from this one on must be on its page.
    fn kept_with(&self, line: usize) -> usize {
        let left = self.lines.len() - line;
        match line {
            0 if left < 2 * FEWEST_LINES_ALONE => left,
            0 => FEWEST_LINES_ALONE,
            _ if left == FEWEST_LINES_ALONE => left,
            _ => 1,
        }
    }

    /// Draws them all, with the top of the first at `anchor`.
    pub(super) fn draw(&self, drawing: &mut Drawing, anchor: Point, align: Align) {
        for line in 0..self.lines.len() {
            let drop = point(0.0, line as f64 * self.font.line_height());
            self.draw_line(drawing, line, anchor + drop, align);
        }
    }

    fn draw_line(&self, drawing: &mut Drawing, line: usize, anchor: Point, align: Align) {
        let text = &self.lines[line];
        let left = anchor.x - align.share_before() * self.font.width(text);
        let origin = point(left, anchor.y + self.font.size);

        // Without a space at its end, a screen reader runs a line into the next.
        let spaced = format!("{text} ");
        drawing.rotated_text(&spaced, origin, HORIZONTAL, self.font, self.colour);
    }
}

/// The pages so far, and the place on the last at which the next thing goes.
pub(super) struct Flow {
    full_pages: TiVec<PageId, Page>,
    page: Page,
    /// The y at which the next thing starts.
    pub cursor: f64,
    structure: Structure,
    /// Whether what is put down only repeats what an earlier page has.
    is_repeating: bool,
}

impl Flow {
    pub(super) fn new(size: Point) -> Self {
        let pieces = Vec::new();
        Self {
            full_pages: TiVec::new(),
            page: Page { size, pieces },
            cursor: MARGIN,
            structure: Structure::default(),
            is_repeating: false,
        }
    }

    pub(super) fn page_size(&self) -> Point {
        self.page.size
    }

    /// The width between the margins.
    pub(super) fn text_width(&self) -> f64 {
        text_width(self.page.size)
    }

    /// The height between the margins.
    pub(super) fn text_height(&self) -> f64 {
        self.page.size.y - 2.0 * MARGIN
    }

    pub(super) fn here(&self) -> Destination {
        Destination {
            page: self.full_pages.next_key(),
            top: self.cursor,
        }
    }

    fn is_at_top(&self) -> bool {
        self.cursor <= MARGIN
    }

    /// Starts a page. The current one is dropped if it is blank.
    pub(super) fn break_page(&mut self, size: Point) {
        let pieces = Vec::new();
        let previous = std::mem::replace(&mut self.page, Page { size, pieces });
        if !previous.pieces.is_empty() {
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

    /// All that `fill` puts down lies inside a tag, over however many pages.
    pub(super) fn tagged(&mut self, tag: impl Into<TagKind>, fill: impl FnOnce(&mut Self)) {
        if self.is_repeating {
            return fill(self);
        }
        self.structure.open(tag);
        fill(self);
        self.structure.close();
    }

    /// All that `fill` puts down is seen, but is not read out a second time.
    pub(super) fn repeated(&mut self, fill: impl FnOnce(&mut Self)) {
        self.is_repeating = true;
        fill(self);
        self.is_repeating = false;
    }

    pub(super) fn put(&mut self, piece: Piece) {
        if !matches!(piece, Piece::Artifact(..)) {
            self.structure.add(PieceId {
                page: self.here().page,
                position: self.page.pieces.len(),
            });
        }
        self.page.pieces.push(piece);
    }

    /// Puts down something that is read, in the tag that is open.
    pub(super) fn write(&mut self, draw: impl FnOnce(&mut Drawing)) {
        let mut drawing = Drawing::new(self.page.size);
        draw(&mut drawing);
        if self.is_repeating {
            self.put(Piece::Artifact(ArtifactType::PaginationOther, drawing));
        } else if !drawing.elements.is_empty() {
            self.put(Piece::Content(drawing));
        }
    }

    /// Puts down something that is only seen.
    pub(super) fn decorate(&mut self, draw: impl FnOnce(&mut Drawing)) {
        let mut drawing = Drawing::new(self.page.size);
        draw(&mut drawing);
        self.put(Piece::Artifact(ArtifactType::Layout, drawing));
    }

    /// Draws a rule from the left margin, at the cursor.
    pub(super) fn rule(&mut self, width: f64, pen: Pen) {
        let start = point(MARGIN, self.cursor);
        self.decorate(|drawing| drawing.line(start, start + HORIZONTAL * width, pen));
    }

    /// Sets lines at the cursor, `indent` from the margin, and moves on below them.
    pub(super) fn add_lines(&mut self, text: &Lines, indent: f64) {
        let line_height = text.font.line_height();
        for line in 0..text.lines.len() {
            self.break_unless_room(text.kept_with(line) as f64 * line_height);
            let anchor = point(MARGIN + indent, self.cursor);
            self.write(|drawing| text.draw_line(drawing, line, anchor, Align::Left));
            self.cursor += line_height;
        }
    }

    /// Sets a text from margin to margin, with the space below it.
    pub(super) fn add_paragraph(&mut self, tag: impl Into<TagKind>, text: &str, style: TextStyle) {
        let lines = Lines::new(text, style, self.text_width());
        self.tagged(tag, |flow| flow.add_lines(&lines, 0.0));
        self.cursor += style.space_below;
    }

    pub(super) fn finish(mut self) -> (TiVec<PageId, Page>, Structure) {
        self.break_page(self.page.size);
        (self.full_pages, self.structure)
    }
}
