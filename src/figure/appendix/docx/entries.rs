//! The table of contents and the list of figures: fields whose entries are already there.
//!
//! Only a word processor knows where its pages break. Until it updates the fields, the page numbers
//! are those of the PDF, which has the same margins and sizes of type.

use super::markup::{
    FIELD_END, TAB, bookmark_name, field, field_start, hidden_field, paragraph, run,
};
use crate::figure::appendix::Appendix;
use crate::figure::appendix::contents::{Destinations, Entry, EntryKind};

/// Headings of two levels and the marks of [`contents_mark`], as links.
const CONTENTS_FIELD: &str = r#"TOC \o "1-2" \f \h \z"#;
/// Captions that are numbered as figures, as links.
const FIGURE_LIST_FIELD: &str = r#"TOC \h \z \c "Figure""#;

pub(super) fn contents(appendix: &Appendix<'_>, pages: &Destinations) -> String {
    list_field(CONTENTS_FIELD, &appendix.contents(), pages)
}

pub(super) fn figure_list(appendix: &Appendix<'_>, pages: &Destinations) -> String {
    list_field(FIGURE_LIST_FIELD, &appendix.figure_list(), pages)
}

/// Keeps an entry of the second level that is no heading in the contents, when Word updates them.
pub(super) fn contents_mark(text: &str) -> String {
    let quoted = text.replace('\\', r"\\").replace('"', r#"\""#);
    hidden_field(&format!(r#"TC "{quoted}" \l 2"#))
}

fn link(entry: &Entry, pages: &Destinations) -> String {
    let name = bookmark_name(entry.anchor);
    let number = pages[&entry.anchor].page.number().to_string();
    let page = field(&format!(r"PAGEREF {name} \h"), &run(&number));
    let text = run(&entry.text);
    format!(r#"<w:hyperlink w:anchor="{name}" w:history="1">{text}{TAB}{page}</w:hyperlink>"#)
}

/// The field starts in the first line, and ends in the last.
fn list_field(instruction: &str, entries: &[Entry], pages: &Destinations) -> String {
    let mut xml = String::new();
    for (position, entry) in entries.iter().enumerate() {
        let mut content = link(entry, pages);
        if position == 0 {
            content.insert_str(0, &field_start(instruction));
        }
        if position + 1 == entries.len() {
            content += FIELD_END;
        }
        let style = match entry.kind {
            EntryKind::Chapter => "TOC1",
            EntryKind::Part => "TOC2",
            EntryKind::Figure => "TableofFigures",
        };
        xml += &paragraph(style, &content);
    }
    xml
}
