//! Text files whose cells are parted by commas, semicolons, tabs or bars.

use std::io::{self, Cursor, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::table::{Line, Lines};
use super::unreadable::{by_signature, damaged};
use super::{decode, vsi};
use crate::base::limits;
use crate::base::log::{Fault, fault};

const SAMPLE_BYTES: u64 = 1 << 17;

/// Ends every line with one line feed, so that lines are counted alike, and stops a row that never ends.
struct LineFeeds<R> {
    inner: R,
    after_return: bool,
    since_record: usize,
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (read, mut kept) = (self.inner.read(buffer)?, 0);
            for i in 0..read {
                let byte = buffer[i];
                if !(self.after_return && byte == b'\n') {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
                self.after_return = byte == b'\r';
            }
            self.since_record += kept;
            if self.since_record > limits::ROW_BYTES {
                return Err(io::Error::other(
                    "a row is over 16 MB long, or a quotation mark is never closed",
                ));
            }
            if kept > 0 || read == 0 {
                return Ok(kept);
            }
        }
    }
}

fn lines(bytes: impl Read + 'static, delimiter: u8) -> Lines {
    let lines = LineFeeds {
        inner: bytes.chain(&b"\n"[..]),
        after_return: false,
        since_record: 0,
    };
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(lines);
    let mut raw = csv::ByteRecord::new();
    Box::new(std::iter::from_fn(move || {
        reader.get_mut().since_record = 0;
        match reader.read_byte_record(&mut raw) {
            Ok(false) => return None,
            Err(cause) => return Some(Err(damaged(cause))),
            Ok(true) => {}
        }
        let breaks = raw.as_slice().iter().filter(|byte| **byte == b'\n').count();
        let number = (reader.position().line() as usize)
            .saturating_sub(1 + breaks)
            .max(1);
        // An open quotation mark swallows the rows after it into one cell.
        let swallows = |cell: &[u8]| {
            let has_cells = |line: &[u8]| {
                line.iter().filter(|byte| **byte == delimiter).count() + 1 >= raw.len().max(3)
            };
            cell.ends_with(b"\n") && reader.is_done()
                || cell.split(|byte| *byte == b'\n').skip(1).any(has_cells)
        };
        if breaks > 0 && raw.iter().any(swallows) {
            return Some(Err(fault(
                format!("a quotation mark in row {number} is not closed"),
                "Close it, or take it out.",
            )));
        }
        let recoded = |wrong: csv::FromUtf8Error| {
            wrong
                .into_byte_record()
                .iter()
                .map(|cell| decode(cell, None))
                .collect()
        };
        let texts = csv::StringRecord::from_byte_record(raw.clone()).unwrap_or_else(recoded);
        Some(Ok(Line {
            number,
            texts,
            ..Line::default()
        }))
    }))
}

/// The text of a file, in UTF-8 unless it is in neither that nor an encoding that is known.
fn text(path: &Path, encoding: Option<&'static Encoding>) -> Result<impl Read + use<>, Fault> {
    let mut file = vsi::File::open(path)?;
    let mut head = Vec::new();
    file.by_ref()
        .take(64)
        .read_to_end(&mut head)
        .map_err(damaged)?;
    if head.starts_with(b"PK\x03\x04") || head.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(fault(
            "this is a workbook or an archive, not text",
            "Give it its own extension, such as .xlsx.",
        ));
    }
    // A heading such as "PAR1" must not pass for the start of a Parquet file.
    let is_binary = head
        .iter()
        .any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace());
    if let Some(other_format) = by_signature(&head).filter(|_| is_binary || head.starts_with(b"<"))
    {
        return Err(other_format);
    }
    let zeros = |parity: usize| {
        head.iter()
            .skip(parity)
            .step_by(2)
            .filter(|byte| **byte == 0)
            .count()
    };
    let unmarked = [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|(parity, _)| zeros(*parity) * 4 > head.len());
    Ok(DecodeReaderBytesBuilder::new()
        .encoding(encoding.or(unmarked.map(|(_, encoding)| encoding)))
        .utf8_passthru(true)
        .bom_override(true)
        .strip_bom(true)
        .build(Cursor::new(head).chain(file)))
}

/// The delimiter under which `score` finds the best header.
pub(super) fn delimiter(
    path: &Path,
    encoding: Option<&'static Encoding>,
    score: impl Fn(&[Line]) -> usize,
) -> Result<u8, Fault> {
    let mut sample = Vec::new();
    text(path, encoding)?
        .take(SAMPLE_BYTES)
        .read_to_end(&mut sample)
        .map_err(damaged)?;
    let merit = |delimiter: &u8| {
        let rows: Vec<Line> = lines(Cursor::new(sample.clone()), *delimiter)
            .take(40)
            .map_while(Result::ok)
            .collect();
        (
            score(&rows),
            rows.iter().map(|row| row.texts.len()).sum::<usize>(),
        )
    };
    let occurring = b"|\t;"
        .iter()
        .copied()
        .filter(|delimiter| sample.contains(delimiter));
    Ok(occurring.chain([b',']).max_by_key(merit).unwrap_or(b','))
}

pub(super) fn open(
    path: &Path,
    encoding: Option<&'static Encoding>,
    delimiter: u8,
) -> Result<Lines, Fault> {
    Ok(lines(text(path, encoding)?, delimiter))
}
