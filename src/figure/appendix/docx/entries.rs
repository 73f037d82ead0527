//! The table of contents and the list of figures: fields whose entries are already there.
//!
//! Only a word processor knows where its pages break. Until it updates the fields, the page numbers
//! are those of the PDF, which has the same margins and sizes of type.

use super::markup::{
    FIELD_END, TAB, bookmark_name, field, field_start, hidden_field, paragraph, run,
};
use crate::figure::appendix::Appendix;
use crate::figure::appendix::contents::{Anchor, Destinations};

/// Headings of two levels and the marks of [`contents_mark`], as links.
const CONTENTS_FIELD: &str = r#"TOC \o "1-2" \f \h \z"#;
/// Captions that are numbered as figures, as links.
const FIGURE_LIST_FIELD: &str = r#"TOC \h \z \c "Figure""#;

/// One paragraph of a list.
struct Line {
    style: &'static str,
    content: String,
}

pub(super) fn contents(appendix: &Appendix<'_>, pages: &Destinations) -> String {
    let lines = appendix.contents().into_iter().map(|entry| Line {
        style: if entry.is_main { "TOC1" } else { "TOC2" },
        content: link(entry.text, entry.anchor, pages),
    });
    list_field(CONTENTS_FIELD, lines.collect())
}

pub(super) fn figure_list(appendix: &Appendix<'_>, pages: &Destinations) -> String {
    let lines = appendix.figures.keys().map(|figure| {
        let label = appendix.figure_label(figure);
        let text = format!("{label}. {}", appendix.figure_caption(figure));
        Line {
            style: "TableofFigures",
            content: link(&text, Anchor::Figure(figure), pages),
        }
    });
    list_field(FIGURE_LIST_FIELD, lines.collect())
}

/// Keeps an entry of the second level that is no heading in the contents, when Word updates them.
pub(super) fn contents_mark(text: &str) -> String {
    let quoted = text.replace('\\', r"\\").replace('"', r#"\""#);
    hidden_field(&format!(r#"TC "{quoted}" \l 2"#))
}

fn link(text: &str, anchor: Anchor, pages: &Destinations) -> String {
    let name = bookmark_name(anchor);
    let number = pages[&anchor].page.number().to_string();
    let page = field(&format!(r"PAGEREF {name} \h"), &run(&number));
    let text = run(text);
    format!(r#"<w:hyperlink w:anchor="{name}" w:history="1">{text}{TAB}{page}</w:hyperlink>"#)
}

/// The field starts in the first line, and ends in the last.
fn list_field(instruction: &str, mut lines: Vec<Line>) -> String {
    if let Some(first) = lines.first_mut() {
        first.content.insert_str(0, &field_start(instruction));
    }
    if let Some(last) = lines.last_mut() {
        last.content += FIELD_END;
    }
    let to_paragraph = |line: &Line| paragraph(line.style, &line.content);
    lines.iter().map(to_paragraph).collect()
}
