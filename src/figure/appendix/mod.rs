//! The appendix: the text and tables of a [`Document`], and then the figures.
//!
//! [`pdf`] and [`docx`] write the same [`Appendix`]. They share its [`style`], its [`contents`], and
//! the widths of the [`columns`] of its tables.

mod columns;
mod contents;
mod docx;
mod pdf;
mod style;

use columns::MeasuredTable;
pub(crate) use contents::FigureGroup;
pub(super) use docx::{DocxAppendix, WordPicture};
pub(super) use pdf::PdfAppendix;
use style::{CAPTION_FONT, FIGURE_TRIM, text_width};
use typed_index_collections::TiVec;

use super::compose::FigureDescription;
use super::plan::FigureId;
use crate::geometry::{Point, point};
use crate::report::document::{CaptionedTable, Document};

/// A caption fills no more than this share of its line, since a word processor may set it in a
/// wider typeface, and a second line would fall on the next page.
const MOST_CAPTION_SHARE: f64 = 0.88;

/// All that is known of the appendix before its figures are drawn.
pub(super) struct Appendix<'a> {
    pub document: Document,
    pub figures: TiVec<FigureId, FigureDescription>,
    pub figure_groups: Vec<FigureGroup>,
    /// What comes before the number of each figure.
    pub prefix: &'a str,
    /// The size of an upright page of text.
    pub portrait: Point,
    /// The size of a figure's page.
    pub figure_size: Point,
}

impl Appendix<'_> {
    /// The title in the file's properties, which may not be blank.
    fn title(&self) -> &str {
        let block = &self.document.title_block;
        if block.title.trim().is_empty() {
            block.overline
        } else {
            &block.title
        }
    }

    /// A chapter is on landscape pages if one of its tables is too wide for a portrait page. The
    /// first stays under the title, so its tables are cut into parts instead.
    fn page_size(&self, chapter: usize) -> Point {
        let is_wide = |captioned: &CaptionedTable| {
            MeasuredTable::new(&captioned.table).least_width() > text_width(self.portrait)
        };
        if chapter > 0 && self.document.chapters[chapter].tables().any(is_wide) {
            point(self.portrait.y, self.portrait.x)
        } else {
            self.portrait
        }
    }

    /// "Figure N-3"
    fn figure_label(&self, figure: FigureId) -> String {
        format!("Figure {}", self.figures[figure].number)
    }

    /// "Figure N-3. Its caption"
    fn labelled_caption(&self, figure: FigureId) -> String {
        let label = self.figure_label(figure);
        format!("{label}. {}", self.figure_caption(figure))
    }

    /// The title of a figure, and its subtitle too if both fit on the one line below it.
    fn figure_caption(&self, figure: FigureId) -> String {
        let FigureDescription {
            title, subtitle, ..
        } = &self.figures[figure];
        let both = format!("{title}. {subtitle}");

        let line = format!("{}. {both}", self.figure_label(figure));
        let room = self.figure_size.x - 2.0 * FIGURE_TRIM;
        let fits = CAPTION_FONT.width(&line) <= MOST_CAPTION_SHARE * room;
        if fits && !subtitle.is_empty() {
            both
        } else {
            title.clone()
        }
    }
}
