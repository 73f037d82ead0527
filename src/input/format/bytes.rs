//! Looks into the raw bytes of a file.

/// How a zip starts, and so an XLSX, ODS or KMZ file.
pub(super) const ZIP_SIGNATURE: &[u8] = b"PK";

/// How one of Microsoft's compound files starts, and so an XLS file.
pub(super) const COMPOUND_FILE_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

pub(super) fn contains_text(bytes: &[u8], text: &str) -> bool {
    memchr::memmem::find(bytes, text.as_bytes()).is_some()
}

/// An unsigned integer of up to eight bytes, the most significant first.
pub(super) fn big_endian(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, append_byte)
}

/// An unsigned integer of up to eight bytes, the least significant first.
pub(super) fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, append_byte)
}

fn append_byte(number: u64, byte: &u8) -> u64 {
    number << 8 | u64::from(*byte)
}
