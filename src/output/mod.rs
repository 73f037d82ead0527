//! From results to files.

pub(crate) mod csv;
pub(crate) mod difference;
pub(crate) mod folder;
pub(crate) mod gpkg;
pub(crate) mod qgis;
pub(crate) mod raster;
pub(crate) mod retention;
pub(crate) mod workbook;

use std::borrow::Cow;

/// A user's text as XML can hold it, in an element or an attribute.
pub(crate) fn xml(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into_owned()
}

/// With a space for each character that no document can show.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let is_unprintable = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    if text.contains(is_unprintable) {
        text.replace(is_unprintable, " ").into()
    } else {
        text.into()
    }
}
