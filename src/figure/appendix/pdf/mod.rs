//! The appendix as a tagged PDF.
//!
//! krilla has no page flow, so [`chapters`] sets the text and tables down a [`flow`] of pages. The
//! figures follow, one to a page, as they are drawn.

mod blocks;
mod cells;
mod chapters;
mod entries;
mod flow;
mod footer;
mod headings;
mod table;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

use chapters::TextPages;
pub(super) use chapters::destinations;
use footer::Footer;
use krilla::tagging::{BBox, Placement, Tag};

use super::Appendix;
use super::style::MARGIN;
use crate::base::error::{Result, Writing};
use crate::figure::drawing::Drawing;
use crate::figure::plan::FigureId;
use crate::figure::render::pdf::{
    Bookmark, Page, Piece, PieceId, Properties, Structure, TaggedPdf,
};
use crate::output::text::printable;
use crate::report::document::LANGUAGE;

/// The footer of a figure lines up with its neatline.
const FIGURE_MARGIN: f64 = 36.0;

/// The PDF while its figures are added.
pub(in crate::figure) struct PdfAppendix<'a> {
    appendix: &'a Appendix<'a>,
    path: PathBuf,
    pdf: TaggedPdf,
    footer: Footer<'a>,
    structure: Structure,
    bookmarks: Vec<Bookmark>,
}

impl<'a> PdfAppendix<'a> {
    /// Sets all that comes before the figures.
    pub(in crate::figure) fn start(appendix: &'a Appendix<'a>, path: PathBuf) -> Result<Self> {
        let text = TextPages::set(appendix);
        let footer = Footer {
            study_title: appendix.title(),
            page_count: text.pages.len() + appendix.figures.len(),
        };

        let mut pdf = TaggedPdf::new();
        for (id, mut page) in text.pages.into_iter_enumerated() {
            footer.add_to(&mut page, id, MARGIN);
            pdf.add_page(page).writing(&path)?;
        }

        Ok(Self {
            appendix,
            path,
            pdf,
            footer,
            structure: text.structure,
            bookmarks: text.bookmarks,
        })
    }

    /// The figures must come in their order.
    pub(in crate::figure) fn add_figure(&mut self, id: FigureId, drawing: Drawing) -> Result<()> {
        let page_id = self.pdf.next_page();
        let size = drawing.size;

        // The caption is a part of the drawing, so it is read only if this has it.
        let description = &self.appendix.figures[id];
        let label = self.appendix.figure_label(id);
        let alt_text = format!("{label}. {}. {}", description.title, description.alt_text);
        let area = krilla::geom::Rect::from_xywh(0.0, 0.0, size.x as f32, size.y as f32);
        let tag = Tag::Figure(Some(printable(&alt_text).into()))
            .with_placement(Some(Placement::Block))
            .with_bbox(area.map(|area| BBox::new(page_id.index(), area)));

        self.structure.open(tag);
        self.structure.add(PieceId {
            page: page_id,
            position: 0,
        });
        self.structure.close();

        let pieces = vec![Piece::Content(drawing)];
        let mut page = Page { size, pieces };
        self.footer.add_to(&mut page, page_id, FIGURE_MARGIN);
        self.pdf.add_page(page).writing(&self.path)
    }

    pub(in crate::figure) fn finish(self) -> Result<()> {
        let properties = Properties {
            title: self.appendix.title(),
            authors: &self.appendix.document.title_block.authors,
            language: LANGUAGE,
        };
        let bytes = self
            .pdf
            .finish(&properties, self.structure, &self.bookmarks)
            .writing(&self.path)?;
        std::fs::write(&self.path, bytes).writing(&self.path)
    }
}
