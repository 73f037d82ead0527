//! The text of the document: its title and chapters, in sections of one size of page.

use super::markup::{
    NAMESPACES, PageSetup, TAB, bookmarked, field, paragraph, paragraph_with, run, sequence_number,
    strong_run, twips,
};
use super::{entries, figures, table};
use crate::figure::appendix::contents::{Anchor, Destinations, FIGURES_HEADING};
use crate::figure::appendix::style::{FOOTER_FONT, INDENT, MARGIN, meaning_indent, text_width};
use crate::figure::appendix::{Appendix, pdf};
use crate::geometry::Point;
use crate::report::document::{Block, Definition, Equation, TitleBlock};

const FOOTER_RISE: f64 = 24.0;
/// What the title in the footer leaves for the page number.
const FOLIO_WIDTH: f64 = 104.0;

pub(super) fn document(appendix: &Appendix<'_>) -> String {
    let chapters = &appendix.document.chapters;
    let pages = pdf::destinations(appendix);
    let mut xml = title(&appendix.document.title_block);

    let mut page_size = appendix.portrait;
    let mut follows_contents = false;
    for (position, content) in chapters.iter().enumerate() {
        let next_size = appendix.page_size(position);
        if next_size != page_size || follows_contents {
            xml += &end_section(page_size);
            page_size = next_size;
        }
        xml += &chapter(appendix, position, text_width(page_size), &pages);
        follows_contents = content.is_contents();
    }
    xml += &end_section(page_size);

    let heading = bookmarked(Anchor::FigureList, &run(FIGURES_HEADING));
    xml += &paragraph("Heading1", &heading);
    xml += &entries::figure_list(appendix, &pages);
    xml += &end_section(appendix.portrait);

    xml += &figures::section(appendix);
    format!("<w:document {NAMESPACES}><w:body>{xml}</w:body></w:document>")
}

/// The title of the study and the number of the page, on one line.
pub(super) fn footer(appendix: &Appendix<'_>) -> String {
    let width = text_width(appendix.portrait) - FOLIO_WIDTH;
    let title = FOOTER_FONT.wrap_within(appendix.title(), width, 1).concat();
    let content = [
        run(&format!("{title}  |  Page ")),
        field("PAGE", &run("1")),
        run(" of "),
        field("NUMPAGES", &run("1")),
    ];
    let line = paragraph("Footer", &content.concat());
    format!("<w:ftr {NAMESPACES}>{line}</w:ftr>")
}

/// What follows starts on a new page.
fn end_section(size: Point) -> String {
    let pages = PageSetup {
        size,
        top_margin: MARGIN,
        bottom_margin: MARGIN,
        side_margin: MARGIN,
        footer_rise: FOOTER_RISE,
    };
    paragraph_with("SectionEnd", &pages.to_xml(), "")
}

fn title(block: &TitleBlock) -> String {
    let mut xml = paragraph("Overline", &run(block.overline));
    xml += &paragraph("Title", &run(&block.title));
    for line in block.details() {
        xml += &paragraph("Subtitle", &run(&line));
    }
    xml
}

/// `width` is that between the margins.
fn chapter(appendix: &Appendix<'_>, chapter: usize, width: f64, pages: &Destinations) -> String {
    let content = &appendix.document.chapters[chapter];
    let style = if content.is_contents() {
        "TOCHeading"
    } else {
        "Heading1"
    };
    let heading = bookmarked(Anchor::Chapter(chapter), &run(&content.heading));
    let mut xml = paragraph(style, &heading);

    for (block, content) in content.blocks.iter().enumerate() {
        xml += &match content {
            Block::Subheading(text) => {
                let anchor = Anchor::Subheading { chapter, block };
                paragraph("Heading2", &bookmarked(anchor, &run(text)))
            }
            Block::Paragraph(text) => paragraph("BodyText", &run(text)),
            Block::List(items) => list(items),
            Block::Equation(numbered) => equation(numbered, width),
            Block::Definitions(terms) => definitions(terms),
            Block::Table(captioned) => table::table(captioned, width),
            Block::Contents => entries::contents(appendix, pages),
        };
    }
    xml
}

fn list(items: &[String]) -> String {
    let item = |text: &String| paragraph("ListBullet", &run(text));
    items.iter().map(item).collect()
}

fn equation(equation: &Equation, width: f64) -> String {
    let stop = twips(width);
    let right_tab = format!(r#"<w:tabs><w:tab w:val="right" w:pos="{stop}"/></w:tabs>"#);
    let content = [
        run(&equation.formula),
        TAB.into(),
        run("("),
        sequence_number("Equation", equation.number),
        run(")"),
    ];
    paragraph_with("Equation", &right_tab, &content.concat())
}

fn definitions(definitions: &[Definition]) -> String {
    let left = twips(meaning_indent(definitions));
    let hanging = left - twips(INDENT);
    let indent = format!(r#"<w:ind w:left="{left}" w:hanging="{hanging}"/>"#);

    let definition = |Definition { term, meaning }: &Definition| {
        let content = format!("{}{TAB}{}", strong_run(term), run(meaning));
        paragraph_with("Definition", &indent, &content)
    };
    definitions.iter().map(definition).collect()
}
