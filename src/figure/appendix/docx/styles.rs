//! The styles. Where Word has one for a purpose, its name is used, so that pasted text takes on the
//! look of the document that it goes into.

use super::markup::{NAMESPACES, hex, twips};
use crate::figure::appendix::columns::{CELL_FONT, CELL_PADDING, HEADING_FONT};
use crate::figure::appendix::style::{
    ACCENT, BODY, CAPTION, DETAIL, EQUATION, FOOTER_FONT, HEADING, INDENT, ITEM, MAIN_ENTRY, MUTED,
    NOTE, OVERLINE, SUBHEADING, TITLE, TextStyle, text_width,
};
use crate::figure::font::{Font, Weight};
use crate::geometry::Point;
use crate::report::document::LANGUAGE;
use crate::report::palette::{INK, LIGHT_GREY};

/// Every word processor has it or its like, and it is about as wide as the built-in typeface, in
/// which the columns of tables are measured.
const TYPEFACE: &str = "Arial";
const KEEP_WITH_NEXT: &str = "<w:keepNext/><w:keepLines/>";
const ON_A_NEW_PAGE: &str = "<w:keepNext/><w:pageBreakBefore/>";
/// In 240ths of a single line.
const LINE_SPACING: u32 = 264;
/// Above the text of a table's row, and below it.
const ROW_PADDING: f64 = 2.0;

// A table has no space of its own below it, so each paragraph that may follow one has some above.
const BODY_TEXT: TextStyle = TextStyle::new(BODY.font, INK, 6.0, 6.0);
const TABLE_NOTE: TextStyle = TextStyle::new(NOTE.font, NOTE.colour, 4.0, 0.0);
const TABLE_CAPTION: TextStyle = TextStyle::new(CAPTION.font, INK, 14.0, CAPTION.space_below);

const CELL: TextStyle = TextStyle::new(CELL_FONT, INK, 0.0, 0.0);
const COLUMN_HEADING: TextStyle = TextStyle::new(HEADING_FONT, INK, 0.0, 0.0);
const FOOTER: TextStyle = TextStyle::new(FOOTER_FONT, MUTED, 0.0, 0.0);
/// For a paragraph that has no text.
const NO_TEXT: TextStyle = TextStyle::new(Font::regular(1.0), INK, 0.0, 0.0);

/// Word shows these names with capitals, but a file has them without.
const STORED_IN_LOWER_CASE: [&str; 7] = [
    "Heading 1",
    "Heading 2",
    "Caption",
    "TOC 1",
    "TOC 2",
    "Table of Figures",
    "Footer",
];

/// A style of paragraph. Its id is its name with no spaces.
struct Style {
    name: &'static str,
    text: TextStyle,
    /// The properties that the schema puts before the spacing, and those that it puts after.
    before_spacing: String,
    after_spacing: String,
}

fn style(name: &'static str, text: TextStyle, before: &str, after: &str) -> Style {
    Style {
        name,
        text,
        before_spacing: before.into(),
        after_spacing: after.into(),
    }
}

impl Style {
    fn to_xml(&self) -> String {
        let Self {
            name,
            text,
            before_spacing,
            after_spacing,
        } = self;
        let id = name.replace(' ', "");
        let name = if STORED_IN_LOWER_CASE.contains(name) {
            name.to_lowercase()
        } else {
            (*name).to_owned()
        };
        let [above, below] = [text.space_above, text.space_below].map(twips);
        let bold = match text.font.weight {
            Weight::Regular => "",
            Weight::Bold => "<w:b/>",
        };
        // Black is left to the reader's settings, which may be light on dark.
        let colour = match text.colour {
            INK => "auto".into(),
            other => hex(other),
        };
        let half_points = (2.0 * text.font.size).round();

        format!(
            "<w:style w:type=\"paragraph\" w:styleId=\"{id}\"><w:name w:val=\"{name}\"/>\
             <w:basedOn w:val=\"Normal\"/><w:qFormat/>\
             <w:pPr>{before_spacing}<w:spacing w:before=\"{above}\" w:after=\"{below}\"/>\
             {after_spacing}</w:pPr>\
             <w:rPr>{bold}<w:color w:val=\"{colour}\"/><w:sz w:val=\"{half_points}\"/></w:rPr>\
             </w:style>"
        )
    }
}

/// `portrait` is the size of the pages that the contents are on.
pub(super) fn styles(portrait: Point) -> String {
    let paragraphs: String = paragraph_styles(portrait)
        .iter()
        .map(Style::to_xml)
        .collect();
    let table = table_style();
    let half_points = (2.0 * BODY.font.size).round();

    format!(
        "<w:styles {NAMESPACES}><w:docDefaults><w:rPrDefault><w:rPr>\
         <w:rFonts w:ascii=\"{TYPEFACE}\" w:hAnsi=\"{TYPEFACE}\" w:cs=\"{TYPEFACE}\"/>\
         <w:sz w:val=\"{half_points}\"/><w:lang w:val=\"{LANGUAGE}\"/></w:rPr></w:rPrDefault>\
         <w:pPrDefault><w:pPr><w:widowControl/>\
         <w:spacing w:line=\"{LINE_SPACING}\" w:lineRule=\"auto\"/></w:pPr></w:pPrDefault>\
         </w:docDefaults>\
         <w:style w:type=\"paragraph\" w:default=\"1\" w:styleId=\"Normal\">\
         <w:name w:val=\"Normal\"/><w:qFormat/></w:style>\
         <w:style w:type=\"character\" w:styleId=\"Strong\">\
         <w:name w:val=\"Strong\"/><w:qFormat/><w:rPr><w:b/></w:rPr></w:style>\
         {paragraphs}{table}</w:styles>"
    )
}

fn paragraph_styles(portrait: Point) -> Vec<Style> {
    let outline = |level: u8| format!(r#"<w:outlineLvl w:val="{level}"/>"#);
    let stop = twips(text_width(portrait));
    let leader =
        format!(r#"<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{stop}"/></w:tabs>"#);
    let rule_below = format!(
        r#"<w:pBdr><w:bottom w:val="single" w:sz="12" w:space="8" w:color="{}"/></w:pBdr>"#,
        hex(ACCENT)
    );
    let bullet = r#"<w:numPr><w:numId w:val="1"/></w:numPr>"#;
    let flush_right = r#"<w:jc w:val="right"/>"#;
    // With an indent on the right too, LibreOffice loses the number that is tabbed to the margin.
    let indented = format!(r#"<w:ind w:left="{}"/>"#, twips(INDENT));

    vec![
        style("Overline", OVERLINE, "", ""),
        style("Title", TITLE, "", ""),
        style("Subtitle", DETAIL, &rule_below, ""),
        style("Heading 1", HEADING, KEEP_WITH_NEXT, &outline(0)),
        style("Heading 2", SUBHEADING, KEEP_WITH_NEXT, &outline(1)),
        style("Body Text", BODY_TEXT, "", ""),
        style("List Bullet", ITEM, bullet, ""),
        style("Definition", ITEM, "", ""),
        style("Equation", EQUATION, "<w:keepLines/>", &indented),
        style("Caption", TABLE_CAPTION, KEEP_WITH_NEXT, ""),
        style("Table Heading", COLUMN_HEADING, KEEP_WITH_NEXT, ""),
        style("Table Text", CELL, "", ""),
        style("Table Number", CELL, "", flush_right),
        style("Table Note", TABLE_NOTE, "", ""),
        style("Figure", NO_TEXT, ON_A_NEW_PAGE, ""),
        style("TOC Heading", HEADING, ON_A_NEW_PAGE, ""),
        style("TOC 1", MAIN_ENTRY, &leader, ""),
        style("TOC 2", ITEM, &leader, &indented),
        style("Table of Figures", ITEM, &leader, ""),
        style("Footer", FOOTER, "", flush_right),
        style("Section End", NO_TEXT, "", ""),
    ]
}

/// Heavy rules above and below, and light ones between the rows.
fn table_style() -> String {
    let [heavy, light] = [ACCENT, LIGHT_GREY].map(hex);
    let [end, side] = [ROW_PADDING, CELL_PADDING].map(twips);
    format!(
        "<w:style w:type=\"table\" w:styleId=\"AppendixTable\"><w:name w:val=\"Appendix Table\"/>\
         <w:tblPr><w:tblBorders>\
         <w:top w:val=\"single\" w:sz=\"8\" w:space=\"0\" w:color=\"{heavy}\"/>\
         <w:bottom w:val=\"single\" w:sz=\"8\" w:space=\"0\" w:color=\"{heavy}\"/>\
         <w:insideH w:val=\"single\" w:sz=\"2\" w:space=\"0\" w:color=\"{light}\"/></w:tblBorders>\
         <w:tblCellMar><w:top w:w=\"{end}\" w:type=\"dxa\"/><w:left w:w=\"{side}\" w:type=\"dxa\"/>\
         <w:bottom w:w=\"{end}\" w:type=\"dxa\"/><w:right w:w=\"{side}\" w:type=\"dxa\"/>\
         </w:tblCellMar></w:tblPr></w:style>"
    )
}

/// The bullet of a list.
pub(super) fn numbering() -> String {
    let [left, hanging] = [INDENT, INDENT * 2.0 / 3.0].map(twips);
    format!(
        "<w:numbering {NAMESPACES}><w:abstractNum w:abstractNumId=\"0\">\
         <w:multiLevelType w:val=\"singleLevel\"/>\
         <w:lvl w:ilvl=\"0\"><w:start w:val=\"1\"/><w:numFmt w:val=\"bullet\"/>\
         <w:pStyle w:val=\"ListBullet\"/><w:lvlText w:val=\"•\"/><w:lvlJc w:val=\"left\"/>\
         <w:pPr><w:ind w:left=\"{left}\" w:hanging=\"{hanging}\"/></w:pPr></w:lvl></w:abstractNum>\
         <w:num w:numId=\"1\"><w:abstractNumId w:val=\"0\"/></w:num></w:numbering>"
    )
}
