//! JSON as a whole document, for the files that GDAL would refuse or misread.

use std::path::Path;

use serde_json::Value;

use super::vsi;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Whether a file starts like a JSON object, or like a sequence of them.
pub(super) fn is_json(head: &[u8]) -> bool {
    const RECORD_SEPARATOR: u8 = 0x1e;

    let text = head.strip_prefix(BYTE_ORDER_MARK).unwrap_or(head);
    let first = text.trim_ascii_start().first();
    matches!(first, Some(&(b'{' | RECORD_SEPARATOR)))
}

/// `None` unless the file is one whole JSON object.
pub(super) fn read_document(path: &Path) -> Option<Value> {
    if !is_json(&vsi::head(path)) {
        return None;
    }
    let bytes = vsi::read_all(path).ok()?;
    let text = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&bytes);
    serde_json::from_str(&super::encoding::decode(text, None)).ok()
}
