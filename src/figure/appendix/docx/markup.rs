//! The small pieces of WordprocessingML: runs, paragraphs, fields, bookmarks and sections.
//!
//! A parameter named `text` is plain text, and is escaped here. One named `content` is XML.

use crate::figure::appendix::contents::Anchor;
use crate::geometry::Point;
use crate::output::text::escape_xml;
use crate::report::palette::Colour;

/// The attributes of the root of each part that has text.
pub(super) const NAMESPACES: &str = concat!(
    r#"xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" "#,
    r#"xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships" "#,
    r#"xmlns:wp="http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing" "#,
    r#"xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" "#,
    r#"xmlns:pic="http://schemas.openxmlformats.org/drawingml/2006/picture""#,
);
pub(super) const TAB: &str = "<w:r><w:tab/></w:r>";
pub(super) const FIELD_END: &str = r#"<w:r><w:fldChar w:fldCharType="end"/></w:r>"#;

/// Points in Word's unit, which is a twentieth of one.
pub(super) fn twips(points: f64) -> i64 {
    (points * 20.0).round() as i64
}

pub(super) fn hex([red, green, blue]: Colour) -> String {
    format!("{red:02X}{green:02X}{blue:02X}")
}

pub(super) fn run(text: &str) -> String {
    run_with("", text)
}

/// A run in Word's own style for bold.
pub(super) fn strong_run(text: &str) -> String {
    run_with(r#"<w:rPr><w:rStyle w:val="Strong"/></w:rPr>"#, text)
}

fn run_with(properties: &str, text: &str) -> String {
    let text = escape_xml(text);
    format!(r#"<w:r>{properties}<w:t xml:space="preserve">{text}</w:t></w:r>"#)
}

pub(super) fn paragraph(style: &str, content: &str) -> String {
    paragraph_with(style, "", content)
}

/// `properties` are those in which it differs from its style.
pub(super) fn paragraph_with(style: &str, properties: &str, content: &str) -> String {
    format!(r#"<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>{content}</w:p>"#)
}

/// A field, and what it shows until Word updates it.
pub(super) fn field(instruction: &str, content: &str) -> String {
    format!("{}{content}{FIELD_END}", field_start(instruction))
}

/// A field that shows nothing.
pub(super) fn hidden_field(instruction: &str) -> String {
    field_code(instruction) + FIELD_END
}

/// What follows, up to [`FIELD_END`], is what the field shows.
pub(super) fn field_start(instruction: &str) -> String {
    field_code(instruction) + r#"<w:r><w:fldChar w:fldCharType="separate"/></w:r>"#
}

fn field_code(instruction: &str) -> String {
    format!(
        "<w:r><w:fldChar w:fldCharType=\"begin\"/></w:r>\
         <w:r><w:instrText xml:space=\"preserve\"> {} </w:instrText></w:r>",
        escape_xml(instruction)
    )
}

/// The number of a table, a figure or an equation, which Word counts anew in another document.
pub(super) fn sequence_number(kind: &str, number: usize) -> String {
    field(&format!(r"SEQ {kind} \* ARABIC"), &run(&number.to_string()))
}

/// "Table N-3. Its title"
pub(super) fn caption(kind: &str, prefix: &str, number: usize, title: &str) -> String {
    let before = run(&format!("{kind} {prefix}"));
    let after = run(&format!(". {title}"));
    format!("{before}{}{after}", sequence_number(kind, number))
}

/// A number of nine digits for each anchor, as Word's own bookmarks have.
fn bookmark_number(anchor: Anchor) -> usize {
    match anchor {
        Anchor::Chapter(chapter) => 100_000_000 + 100_000 * chapter,
        Anchor::Subheading { chapter, block } => 100_000_001 + 100_000 * chapter + block,
        Anchor::FigureList => 900_000_000,
        Anchor::Figure(figure) => 900_000_000 + figure.number(),
    }
}

pub(super) fn bookmark_name(anchor: Anchor) -> String {
    format!("_Toc{}", bookmark_number(anchor))
}

pub(super) fn bookmarked(anchor: Anchor, content: &str) -> String {
    let id = bookmark_number(anchor);
    let name = bookmark_name(anchor);
    format!(
        r#"<w:bookmarkStart w:id="{id}" w:name="{name}"/>{content}<w:bookmarkEnd w:id="{id}"/>"#
    )
}

/// The pages of a section, in points.
pub(super) struct PageSetup {
    pub size: Point,
    pub top_margin: f64,
    pub bottom_margin: f64,
    pub side_margin: f64,
    /// From the bottom of the page to that of the footer.
    pub footer_rise: f64,
}

impl PageSetup {
    /// It comes at the end of its section.
    pub(super) fn to_xml(&self) -> String {
        let [width, height] = [self.size.x, self.size.y].map(twips);
        let orientation = if width > height {
            "landscape"
        } else {
            "portrait"
        };
        let [top, bottom, side] =
            [self.top_margin, self.bottom_margin, self.side_margin].map(twips);
        let footer = twips(self.footer_rise);

        format!(
            "<w:sectPr><w:footerReference w:type=\"default\" r:id=\"footer\"/>\
             <w:pgSz w:w=\"{width}\" w:h=\"{height}\" w:orient=\"{orientation}\"/>\
             <w:pgMar w:top=\"{top}\" w:right=\"{side}\" w:bottom=\"{bottom}\" w:left=\"{side}\" \
             w:header=\"{footer}\" w:footer=\"{footer}\" w:gutter=\"0\"/></w:sectPr>"
        )
    }
}
