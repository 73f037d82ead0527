//! XML as a stream of events. Namespaces are ignored, since real KML often leaves them undeclared.

use std::io::BufRead;
use std::str::FromStr;

use quick_xml::events::{BytesStart, Event as RawEvent};
use quick_xml::{Reader, XmlVersion};

use super::faults::damaged;
use crate::base::log::Fault;

/// The start tag of an element.
pub(super) struct Tag<'a>(&'a BytesStart<'a>);

impl Tag<'_> {
    /// Without its prefix.
    pub(super) fn name(&self) -> &str {
        local_name(self.0.name().0)
    }

    /// `name` may have a prefix, if that matters.
    pub(super) fn attribute(&self, name: &str) -> Option<String> {
        let mut attributes = self.0.attributes();
        let found = attributes
            .with_checks(false)
            .flatten()
            .find(|own| own.key.0 == name || local_name(own.key.0) == name)?;
        let normalised = found.normalized_value(XmlVersion::Implicit1_0);
        Some(normalised.unwrap_or(found.value.clone()).into_owned())
    }

    pub(super) fn attribute_is(&self, name: &str, value: &str) -> bool {
        self.attribute(name).is_some_and(|own| own == value)
    }

    /// `None` if the attribute is missing, or is no such number.
    pub(super) fn number<T: FromStr>(&self, name: &str) -> Option<T> {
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

fn local_name(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

/// Calls `visit` with the events of a document in UTF-8.
pub(super) fn for_each_event(
    document: impl BufRead,
    mut visit: impl FnMut(Event<'_>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut reader = Reader::from_reader(document);
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().allow_dangling_amp = true;

    let mut buffer = Vec::new();
    let mut depth = 0;
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            RawEvent::Start(tag) => {
                depth += 1;
                visit(Event::Open(Tag(&tag)))?;
            }
            RawEvent::End(tag) => {
                depth -= 1;
                visit(Event::Close(local_name(tag.name().0)))?;
            }
            RawEvent::Text(text) => visit(Event::Text(&text.xml10_content()))?,
            RawEvent::CData(text) => visit(Event::Text(&text.xml10_content()))?,
            RawEvent::GeneralRef(name) => {
                let entity = format!("&{};", name.xml10_content());
                visit(Event::Text(&unescape(&entity)))?;
            }
            RawEvent::Eof if depth > 0 => {
                return Err(damaged("it ends in the middle of an element"));
            }
            RawEvent::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// The text with its entities spelt out, or as it is if one of them is unknown.
pub(super) fn unescape(text: &str) -> String {
    let text = text.replace("&nbsp;", " ");
    match quick_xml::escape::unescape(&text) {
        Ok(unescaped) => unescaped.into_owned(),
        Err(_) => text,
    }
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
            RawEvent::Start(tag) | RawEvent::Empty(tag) => {
                return Some(local_name(tag.name().0).to_lowercase());
            }
            RawEvent::Eof => return None,
            _ => {}
        }
    }
}
