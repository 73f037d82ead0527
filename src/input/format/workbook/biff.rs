//! The records of Excel's binary format, BIFF, which Microsoft's \[MS-XLS\] specifies.

use std::iter;

const BEGIN: u16 = 0x0809;
const END: u16 = 0x000a;
pub(super) const SHEET: u16 = 0x0085;
pub(super) const NUMBER_FORMAT: u16 = 0x041e;
pub(super) const CELL_FORMAT: u16 = 0x00e0;
const ROW: u16 = 0x0208;
const NUMBER: u16 = 0x0203;
const SHORT_NUMBER: u16 = 0x027e;
const SHORT_NUMBERS: u16 = 0x00bd;
const FORMULA: u16 = 0x0006;

/// One record. Each accessor is for the kinds that it names, and gives zeros if it is cut off.
pub(super) struct BiffRecord<'a> {
    pub kind: u16,
    content: &'a [u8],
}

/// Each record of a sheet or of the workbook's own part, without those of any charts inside it.
pub(super) fn records(mut stream: &[u8]) -> impl Iterator<Item = BiffRecord<'_>> {
    const HEADER_BYTES: usize = 4;
    let mut depth = 0;
    iter::from_fn(move || {
        loop {
            let kind = u16_at(stream, 0);
            let length = usize::from(u16_at(stream, 2));
            let (content, rest) = stream.get(HEADER_BYTES..)?.split_at_checked(length)?;
            stream = rest;
            match kind {
                BEGIN => depth += 1,
                END if depth <= 1 => return None,
                END => depth -= 1,
                _ if depth == 1 => return Some(BiffRecord { kind, content }),
                _ => {}
            }
        }
    })
}

/// The two bytes at an offset, or 0 past the end.
fn u16_at(bytes: &[u8], offset: usize) -> u16 {
    bytes
        .get(offset..offset + 2)
        .map_or(0, |pair| u16::from_le_bytes([pair[0], pair[1]]))
}

impl BiffRecord<'_> {
    /// Of a [`SHEET`]: the byte of the stream at which the sheet begins.
    pub(super) fn sheet_offset(&self) -> usize {
        let low = usize::from(u16_at(self.content, 0));
        let high = usize::from(u16_at(self.content, 2));
        high << 16 | low
    }

    /// Of a [`CELL_FORMAT`]: the ID of its number format.
    pub(super) fn number_format_used(&self) -> u16 {
        u16_at(self.content, 2)
    }

    /// Of a [`NUMBER_FORMAT`]: its ID.
    pub(super) fn number_format_id(&self) -> u16 {
        u16_at(self.content, 0)
    }

    /// Of a [`NUMBER_FORMAT`]: its code, such as `0.0%`. The characters take one byte or two, and
    /// only those in ASCII come out right.
    pub(super) fn number_format_code(&self) -> String {
        const CODE_OFFSET: usize = 5;
        let bytes = self.content.iter().skip(CODE_OFFSET).copied();
        bytes.filter(|byte| *byte != 0).map(char::from).collect()
    }

    /// Of a [`ROW`] or a cell.
    pub(super) fn row(&self) -> u32 {
        u32::from(u16_at(self.content, 0))
    }

    /// Of a cell, or of the first in a run of cells.
    pub(super) fn column(&self) -> u32 {
        u32::from(u16_at(self.content, 2))
    }

    pub(super) fn is_hidden_row(&self) -> bool {
        const HIDDEN_FLAG: u16 = 0x20;
        self.kind == ROW && u16_at(self.content, 12) & HIDDEN_FLAG != 0
    }

    /// The cell format of each number or formula that it holds, from [`Self::column`] rightwards.
    pub(super) fn cell_formats_of_numbers(&self) -> impl Iterator<Item = u16> {
        const FIRST_OFFSET: usize = 4;
        const BYTES_PER_NUMBER: usize = 6;
        // The row, the first column and the last.
        const ADDRESS_BYTES: usize = 6;

        let count = match self.kind {
            NUMBER | SHORT_NUMBER | FORMULA => 1,
            SHORT_NUMBERS => self.content.len().saturating_sub(ADDRESS_BYTES) / BYTES_PER_NUMBER,
            _ => 0,
        };
        (0..count).map(|i| u16_at(self.content, FIRST_OFFSET + BYTES_PER_NUMBER * i))
    }

    /// Whether it is a formula that was saved with empty text for its result, which it has no way
    /// to give: it holds no "".
    pub(super) fn is_unsaved_formula(&self) -> bool {
        const EMPTY_TEXT_RESULT: u8 = 3;
        const NOT_A_NUMBER: u16 = 0xffff;
        const TOKENS_OFFSET: usize = 22;
        const SHARED_FORMULA_TOKEN: u8 = 0x01;
        const EMPTY_TEXT_TOKEN: [u8; 2] = [0x17, 0x00];

        if self.kind != FORMULA {
            return false;
        }
        let gives_empty_text = self.content.get(6) == Some(&EMPTY_TEXT_RESULT)
            && u16_at(self.content, 12) == NOT_A_NUMBER;
        let tokens = self.content.get(TOKENS_OFFSET..).unwrap_or_default();
        gives_empty_text
            && tokens.first() != Some(&SHARED_FORMULA_TOKEN)
            && !tokens.windows(2).any(|pair| pair == EMPTY_TEXT_TOKEN)
    }
}
