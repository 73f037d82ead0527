//! Character encodings.

use std::borrow::Cow;

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::base::format::quoted;
use crate::base::log::{Fault, fault};

/// The encoding that a study names, if it names one.
pub(super) fn named_encoding(label: Option<&str>) -> Result<Option<&'static Encoding>, Fault> {
    let Some(label) = label else {
        return Ok(None);
    };
    match Encoding::for_label(label.trim().as_bytes()) {
        Some(encoding) => Ok(Some(encoding)),
        None => Err(fault(
            format!("{} is not an encoding", quoted(label)),
            "Use a name such as \"utf-8\", \"utf-16\" or \"windows-1252\".",
        )),
    }
}

/// Text in the encoding that is given; else UTF-8 if it is valid as such; else Windows-1252.
pub(super) fn decode<'a>(bytes: &'a [u8], encoding: Option<&'static Encoding>) -> Cow<'a, str> {
    if encoding.is_none()
        && let Ok(text) = str::from_utf8(bytes)
    {
        return Cow::Borrowed(text);
    }
    let encoding = encoding.unwrap_or(WINDOWS_1252);
    let (text, _had_errors) = encoding.decode_without_bom_handling(bytes);
    text
}
