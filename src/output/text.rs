//! Makes a user's text safe to put in a document.

use std::borrow::Cow;

/// A user's text as XML can hold it, in an element or an attribute.
pub(crate) fn escape_xml(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into_owned()
}

/// The text with a space for each character that no document can show.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let is_unprintable = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    if text.contains(is_unprintable) {
        text.replace(is_unprintable, " ").into()
    } else {
        text.into()
    }
}
