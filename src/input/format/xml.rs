//! XML as a stream of events. Namespaces are ignored, since real KML often leaves them undeclared.

use std::io::BufRead;

use quick_xml::events::{BytesStart, Event as Raw};
use quick_xml::{Reader, XmlVersion};

use super::unreadable::damaged;
use crate::base::log::Fault;

pub(super) struct Tag<'a>(&'a BytesStart<'a>);

impl Tag<'_> {
    /// Without its prefix.
    pub(super) fn name(&self) -> &str {
        local(self.0.name().0)
    }

    /// `name` may have a prefix, if that matters.
    pub(super) fn attribute(&self, name: &str) -> Option<String> {
        let mut attributes = self.0.attributes();
        let found = attributes
            .with_checks(false)
            .flatten()
            .find(|own| own.key.0 == name || local(own.key.0) == name)?;
        Some(
            found
                .normalized_value(XmlVersion::Implicit1_0)
                .unwrap_or(found.value.clone())
                .into_owned(),
        )
    }

    pub(super) fn number<T: std::str::FromStr>(&self, name: &str) -> Option<T> {
        self.attribute(name)?.trim().parse().ok()
    }
}

pub(super) enum Event<'a> {
    Open(Tag<'a>),
    /// The name of the element that ends. An empty element opens and closes.
    Close(&'a str),
    /// An element's text may come in several pieces.
    Text(&'a str),
}

fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

/// Calls `each` with the events of a document in UTF-8.
pub(super) fn walk(
    text: impl BufRead,
    mut each: impl FnMut(Event<'_>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut reader = Reader::from_reader(text);
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().allow_dangling_amp = true;
    let mut buffer = Vec::new();
    let mut depth = 0;
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Raw::Start(tag) => {
                depth += 1;
                each(Event::Open(Tag(&tag)))?;
            }
            Raw::End(tag) => {
                depth -= 1;
                each(Event::Close(local(tag.name().0)))?;
            }
            Raw::Text(text) => each(Event::Text(&text.xml10_content()))?,
            Raw::CData(text) => each(Event::Text(&text.xml10_content()))?,
            Raw::GeneralRef(name) => each(Event::Text(&unescape(&format!(
                "&{};",
                name.xml10_content()
            ))))?,
            Raw::Eof if depth > 0 => return Err(damaged("it ends in the middle of an element")),
            Raw::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// The text with its entities spelt out, or as it is if one of them is unknown.
pub(super) fn unescape(text: &str) -> String {
    let text = text.replace("&nbsp;", " ");
    quick_xml::escape::unescape(&text).map_or_else(|_| text.clone(), std::borrow::Cow::into_owned)
}

/// The name of the outermost element in lower case, if a file starts like XML or HTML.
pub(super) fn root_name(head: &[u8]) -> Option<String> {
    let (text, ..) = encoding_rs::UTF_8.decode(head);
    if !text.trim_start().starts_with('<') {
        return None;
    }
    let mut reader = Reader::from_str(&text);
    loop {
        match reader.read_event().ok()? {
            Raw::Start(tag) | Raw::Empty(tag) => return Some(local(tag.name().0).to_lowercase()),
            Raw::Eof => return None,
            _ => {}
        }
    }
}
