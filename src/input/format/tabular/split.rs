//! Splits delimited text into lines of cells.

use std::io::{self, Read};

use csv::{ByteRecord, StringRecord};

use super::line::Line;
use crate::base::limits;
use crate::base::log::{Fault, fault};
use crate::input::format::encoding::decode;
use crate::input::format::faults::damaged;

/// The lines of a table, from wherever they come.
pub(super) type LineIterator = Box<dyn Iterator<Item = Result<Line, Fault>>>;

/// The lines of text in UTF-8. One that is not valid as such is read as Windows-1252.
pub(super) fn split_lines(text: impl Read + 'static, delimiter: u8) -> LineIterator {
    let normalised = LineFeedReader {
        inner: text.chain(&b"\n"[..]),
        is_after_return: false,
        bytes_in_record: 0,
    };
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(normalised);
    Box::new(Splitter {
        reader,
        record: ByteRecord::new(),
        delimiter,
    })
}

struct Splitter<R> {
    reader: csv::Reader<LineFeedReader<R>>,
    /// The record that was read last.
    record: ByteRecord,
    delimiter: u8,
}

impl<R: Read> Iterator for Splitter<R> {
    type Item = Result<Line, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        self.reader.get_mut().bytes_in_record = 0;
        match self.reader.read_byte_record(&mut self.record) {
            Ok(true) => Some(self.current_line()),
            Ok(false) => None,
            Err(cause) => Some(Err(damaged(cause))),
        }
    }
}

impl<R: Read> Splitter<R> {
    fn current_line(&self) -> Result<Line, Fault> {
        // The reader has gone past the record, and past any line breaks in its cells.
        let inner_breaks = count_byte(self.record.as_slice(), b'\n');
        let next_number = self.reader.position().line() as usize;
        let number = next_number.saturating_sub(1 + inner_breaks).max(1);

        if inner_breaks > 0 && self.record.iter().any(|cell| self.has_open_quote(cell)) {
            return Err(fault(
                format!("a quotation mark in row {number} is not closed"),
                "Close it, or take it out.",
            ));
        }

        let texts = StringRecord::from_byte_record(self.record.clone())
            .unwrap_or_else(|_| self.record.iter().map(|cell| decode(cell, None)).collect());
        Ok(Line {
            number,
            texts,
            ..Line::default()
        })
    }

    /// An open quotation mark draws the rows after it into one cell.
    fn has_open_quote(&self, cell: &[u8]) -> bool {
        const MIN_CELLS_IN_ROW: usize = 3;
        let full_width = self.record.len().max(MIN_CELLS_IN_ROW);
        let looks_like_row = |line: &[u8]| count_byte(line, self.delimiter) + 1 >= full_width;

        let reaches_end_of_file = cell.ends_with(b"\n") && self.reader.is_done();
        let mut later_lines = cell.split(|byte| *byte == b'\n').skip(1);
        reaches_end_of_file || later_lines.any(looks_like_row)
    }
}

fn count_byte(bytes: &[u8], wanted: u8) -> usize {
    bytes.iter().filter(|byte| **byte == wanted).count()
}

/// Ends every line with one line feed, so that lines are counted alike, and stops a row that never
/// ends.
struct LineFeedReader<R> {
    inner: R,
    /// Whether the last byte was a carriage return.
    is_after_return: bool,
    /// What has been read since the current record began.
    bytes_in_record: usize,
}

impl<R> LineFeedReader<R> {
    /// Turns CR and CR LF into LF, in place. Returns how many bytes are left.
    fn normalise(&mut self, bytes: &mut [u8]) -> usize {
        let mut kept = 0;
        for i in 0..bytes.len() {
            let byte = bytes[i];
            if !(self.is_after_return && byte == b'\n') {
                bytes[kept] = if byte == b'\r' { b'\n' } else { byte };
                kept += 1;
            }
            self.is_after_return = byte == b'\r';
        }
        kept
    }
}

impl<R: Read> Read for LineFeedReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let read = self.inner.read(buffer)?;
            let kept = self.normalise(&mut buffer[..read]);

            self.bytes_in_record += kept;
            if self.bytes_in_record > limits::ROW_BYTES {
                return Err(io::Error::other(
                    "a row is over 16 MB long, or a quotation mark is never closed",
                ));
            }
            // Returning no bytes would mean the end of the file.
            if kept > 0 || read == 0 {
                return Ok(kept);
            }
        }
    }
}
