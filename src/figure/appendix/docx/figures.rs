//! The figures: each a picture on a page of its own, with its caption below it.
//!
//! A picture is at the size at which it was drawn, or "1 inch = 500 feet" would be false. Its blank
//! edges are cropped, which makes the room for the caption.

use std::io;

use tiny_skia::Pixmap;

use super::entries::contents_mark;
use super::markup::{PageSetup, bookmarked, caption, paragraph_with};
use crate::figure::appendix::Appendix;
use crate::figure::appendix::contents::Anchor;
use crate::figure::appendix::style::FIGURE_TRIM;
use crate::figure::drawing::{Drawing, Element};
use crate::figure::plan::FigureId;
use crate::figure::render;
use crate::output::text::escape_xml;

const TOP_MARGIN: f64 = 22.0;
const BOTTOM_MARGIN: f64 = 26.0;
const FOOTER_RISE: f64 = 15.0;
/// More would leave space in proportion to the height of the picture.
const SINGLE_SPACING: &str = r#"<w:spacing w:line="240" w:lineRule="auto"/>"#;
/// The style of a caption is made for one above a table.
const CAPTION_BELOW: &str = r#"<w:keepNext w:val="0"/><w:spacing w:before="40" w:after="0"/>"#;
/// English Metric Units, in which a picture is sized.
const EMU_PER_POINT: f64 = 12_700.0;
/// A crop is given in these parts of the whole.
const CROP_PARTS: f64 = 100_000.0;

/// A figure as the document holds it. Any thread can make one.
pub(in crate::figure) struct WordPicture {
    pub(super) extension: &'static str,
    pub(super) bytes: Vec<u8>,
}

impl WordPicture {
    /// `page` and `png` are the drawing as pixels and as a file. With a photo or a hillshade in it,
    /// that file is many times the size of a JPEG.
    pub(in crate::figure) fn new(
        drawing: &Drawing,
        page: &Pixmap,
        png: Vec<u8>,
    ) -> io::Result<Self> {
        let is_image = |element: &Element| matches!(element, Element::Image(_));
        let (extension, bytes) = if drawing.elements.iter().any(is_image) {
            ("jpeg", render::jpeg::encode_page(page)?)
        } else {
            ("png", png)
        };
        Ok(Self { extension, bytes })
    }
}

/// What the text of the document calls the file of a picture.
pub(super) fn relationship_id(figure: FigureId) -> String {
    format!("figure{}", figure.number())
}

/// The last section of the document.
pub(super) fn section(appendix: &Appendix<'_>) -> String {
    let mut xml = String::new();
    for figure in appendix.figures.keys() {
        let group = appendix.group_opened_by(figure);
        let mark = group.map(|group| contents_mark(&group.title));
        let content = picture(appendix, figure) + &mark.unwrap_or_default();
        xml += &paragraph_with("Figure", SINGLE_SPACING, &content);

        let title = appendix.figure_caption(figure);
        let caption = caption("Figure", appendix.prefix, figure.number(), &title);
        let content = bookmarked(Anchor::Figure(figure), &caption);
        xml += &paragraph_with("Caption", CAPTION_BELOW, &content);
    }

    let pages = PageSetup {
        size: appendix.figure_size,
        top_margin: TOP_MARGIN,
        bottom_margin: BOTTOM_MARGIN,
        side_margin: FIGURE_TRIM,
        footer_rise: FOOTER_RISE,
    };
    xml + &pages.to_xml()
}

fn picture(appendix: &Appendix<'_>, figure: FigureId) -> String {
    let size = [appendix.figure_size.x, appendix.figure_size.y];
    let [width, height] = size.map(|whole| ((whole - 2.0 * FIGURE_TRIM) * EMU_PER_POINT) as i64);
    let [side, end] = size.map(|whole| (FIGURE_TRIM / whole * CROP_PARTS).round() as i64);

    let number = figure.number();
    let name = escape_xml(&appendix.figure_label(figure));
    let alt_text = escape_xml(&appendix.figures[figure].alt_text);
    let file = relationship_id(figure);
    format!(
        "<w:r><w:drawing><wp:inline distT=\"0\" distB=\"0\" distL=\"0\" distR=\"0\">\
         <wp:extent cx=\"{width}\" cy=\"{height}\"/>\
         <wp:docPr id=\"{number}\" name=\"{name}\" descr=\"{alt_text}\"/>\
         <wp:cNvGraphicFramePr><a:graphicFrameLocks noChangeAspect=\"1\"/></wp:cNvGraphicFramePr>\
         <a:graphic>\
         <a:graphicData uri=\"http://schemas.openxmlformats.org/drawingml/2006/picture\">\
         <pic:pic>\
         <pic:nvPicPr><pic:cNvPr id=\"{number}\" name=\"{name}\"/><pic:cNvPicPr/></pic:nvPicPr>\
         <pic:blipFill><a:blip r:embed=\"{file}\"/>\
         <a:srcRect l=\"{side}\" t=\"{end}\" r=\"{side}\" b=\"{end}\"/>\
         <a:stretch><a:fillRect/></a:stretch></pic:blipFill>\
         <pic:spPr><a:xfrm><a:off x=\"0\" y=\"0\"/><a:ext cx=\"{width}\" cy=\"{height}\"/></a:xfrm>\
         <a:prstGeom prst=\"rect\"><a:avLst/></a:prstGeom></pic:spPr>\
         </pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
    )
}
