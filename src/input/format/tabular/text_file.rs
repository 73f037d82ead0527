//! Finds the encoding and the delimiter of a text file.

use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::header::header_score;
use super::line::Line;
use super::split::{LineIterator, split_lines};
use crate::base::log::{Fault, fault};
use crate::input::format::bytes::COMPOUND_FILE_SIGNATURE;
use crate::input::format::faults::damaged;
use crate::input::format::unrecognised::identify_by_signature;
use crate::input::format::vsi;
use crate::input::table::schema::Schema;

/// How much of a file shows its encoding, and whether it is text at all.
const HEAD_BYTES: u64 = 64;

/// How much of a file each delimiter is tried on.
const TRIAL_BYTES: u64 = 1 << 17;
const TRIAL_LINES: usize = 40;

/// Of two that do equally well, the later is taken.
const DELIMITERS: [u8; 4] = *b"|\t;,";

/// A text file, and how it is to be read.
pub(crate) struct TextFile {
    path: PathBuf,
    /// The one that the study names.
    encoding: Option<&'static Encoding>,
    pub(super) delimiter: u8,
}

impl TextFile {
    /// Takes the delimiter under which the headings name the most fields, or else that which gives
    /// the most cells.
    pub(crate) fn examine(
        path: &Path,
        encoding: Option<&'static Encoding>,
        schema: &Schema<'_>,
    ) -> Result<Self, Fault> {
        let mut sample = Vec::new();
        let mut text = open_as_utf8(path, encoding)?.take(TRIAL_BYTES);
        text.read_to_end(&mut sample).map_err(damaged)?;

        let merit = |delimiter: &u8| {
            let lines: Vec<Line> = split_lines(Cursor::new(sample.clone()), *delimiter)
                .take(TRIAL_LINES)
                .map_while(Result::ok)
                .collect();
            let cell_count: usize = lines.iter().map(Line::width).sum();
            (header_score(&lines, schema), cell_count)
        };
        let delimiter = DELIMITERS
            .into_iter()
            .filter(|delimiter| *delimiter == b',' || sample.contains(delimiter))
            .max_by_key(merit)
            .unwrap_or(b',');

        Ok(Self {
            path: path.to_owned(),
            encoding,
            delimiter,
        })
    }

    /// Reads it from the start.
    pub(super) fn lines(&self) -> Result<LineIterator, Fault> {
        let text = open_as_utf8(&self.path, self.encoding)?;
        Ok(split_lines(text, self.delimiter))
    }
}

/// The text of a file, in UTF-8 unless it is in neither that nor an encoding that is known.
fn open_as_utf8(
    path: &Path,
    encoding: Option<&'static Encoding>,
) -> Result<impl Read + use<>, Fault> {
    let mut file = vsi::File::open(path)?;
    let mut head = Vec::new();
    file.by_ref()
        .take(HEAD_BYTES)
        .read_to_end(&mut head)
        .map_err(damaged)?;
    check_is_text(&head)?;

    Ok(DecodeReaderBytesBuilder::new()
        .encoding(encoding.or_else(|| unmarked_utf16(&head)))
        .utf8_passthru(true)
        .bom_override(true)
        .strip_bom(true)
        .build(Cursor::new(head).chain(file)))
}

fn check_is_text(head: &[u8]) -> Result<(), Fault> {
    // All four bytes, since a heading may well start with "PK".
    const ZIP_ENTRY_SIGNATURE: &[u8] = b"PK\x03\x04";
    if head.starts_with(ZIP_ENTRY_SIGNATURE) || head.starts_with(COMPOUND_FILE_SIGNATURE) {
        return Err(fault(
            "this is a workbook or an archive, not text",
            "Give it its own extension, such as .xlsx.",
        ));
    }

    // A heading such as "PAR1" must not pass for the start of a Parquet file.
    let is_binary = head
        .iter()
        .any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace());
    match identify_by_signature(head) {
        Some(other_format) if is_binary || head.starts_with(b"<") => Err(other_format),
        _ => Ok(()),
    }
}

/// UTF-16 without a byte order mark shows by a zero in every second byte.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let is_mostly_zero_from = |offset: usize| {
        let alternate_bytes = head.iter().skip(offset).step_by(2);
        alternate_bytes.filter(|byte| **byte == 0).count() * 4 > head.len()
    };
    if is_mostly_zero_from(1) {
        Some(UTF_16LE)
    } else if is_mostly_zero_from(0) {
        Some(UTF_16BE)
    } else {
        None
    }
}
