//! The parts that say what the other parts are, and the document's properties and settings.

use super::figures::relationship_id;
use super::markup::NAMESPACES;
use crate::figure::appendix::Appendix;
use crate::figure::plan::FigureId;
use crate::output::text::escape_xml;
use crate::report::document::LANGUAGE;

const PACKAGE: &str = "http://schemas.openxmlformats.org/package/2006";
const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const WORD_TYPE: &str = "application/vnd.openxmlformats-officedocument.wordprocessingml";
const PACKAGE_TYPE: &str = "application/vnd.openxmlformats-package";
/// Each is the name of a file in `word/`, of its type, and of the relationship that leads to it.
const SUPPORTING_PARTS: [&str; 4] = ["styles", "numbering", "settings", "footer"];

pub(super) fn content_types() -> String {
    let by_ending = |ending: &str, kind: &str| {
        format!(r#"<Default Extension="{ending}" ContentType="{kind}"/>"#)
    };
    let by_name = |name: &str, kind: &str| {
        format!(r#"<Override PartName="/{name}.xml" ContentType="{kind}+xml"/>"#)
    };

    let mut types = vec![
        by_ending("rels", &format!("{PACKAGE_TYPE}.relationships+xml")),
        by_ending("xml", "application/xml"),
        by_ending("png", "image/png"),
        by_ending("jpeg", "image/jpeg"),
        by_name("docProps/core", &format!("{PACKAGE_TYPE}.core-properties")),
        by_name("word/document", &format!("{WORD_TYPE}.document.main")),
    ];
    for part in SUPPORTING_PARTS {
        types.push(by_name(
            &format!("word/{part}"),
            &format!("{WORD_TYPE}.{part}"),
        ));
    }
    let types = types.concat();
    format!(r#"<Types xmlns="{PACKAGE}/content-types">{types}</Types>"#)
}

pub(super) fn root_relationships() -> String {
    let document = format!("{RELATIONSHIPS}/officeDocument");
    let properties = format!("{PACKAGE}/relationships/metadata/core-properties");
    relationships(&[
        relationship("document", &document, "word/document.xml"),
        relationship("properties", &properties, "docProps/core.xml"),
    ])
}

pub(super) fn document_relationships(pictures: &[(FigureId, String)]) -> String {
    let mut all = Vec::new();
    for part in SUPPORTING_PARTS {
        let kind = format!("{RELATIONSHIPS}/{part}");
        all.push(relationship(part, &kind, &format!("{part}.xml")));
    }

    let kind = format!("{RELATIONSHIPS}/image");
    for (figure, file) in pictures {
        all.push(relationship(&relationship_id(*figure), &kind, file));
    }
    relationships(&all)
}

fn relationship(id: &str, kind: &str, target: &str) -> String {
    format!(r#"<Relationship Id="{id}" Type="{kind}" Target="{target}"/>"#)
}

fn relationships(all: &[String]) -> String {
    let all = all.concat();
    format!(r#"<Relationships xmlns="{PACKAGE}/relationships">{all}</Relationships>"#)
}

pub(super) fn properties(appendix: &Appendix<'_>) -> String {
    let title = escape_xml(appendix.title());
    let authors = escape_xml(&appendix.document.title_block.authors.join("; "));
    format!(
        "<cp:coreProperties xmlns:cp=\"{PACKAGE}/metadata/core-properties\" \
         xmlns:dc=\"http://purl.org/dc/elements/1.1/\">\
         <dc:title>{title}</dc:title><dc:creator>{authors}</dc:creator>\
         <dc:language>{LANGUAGE}</dc:language></cp:coreProperties>"
    )
}

/// Word offers to update the page numbers when it opens the file. Mode 15 is that of Word 2013 and
/// later.
pub(super) fn settings() -> String {
    format!(
        "<w:settings {NAMESPACES}><w:updateFields w:val=\"true\"/>\
         <w:compat><w:compatSetting w:name=\"compatibilityMode\" \
         w:uri=\"http://schemas.microsoft.com/office/word\" w:val=\"15\"/></w:compat></w:settings>"
    )
}
