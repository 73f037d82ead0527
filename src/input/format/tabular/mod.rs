//! Tables as people lay them out, in a text file or a workbook: with a title above them, headings
//! among their rows and notes below.

mod body;
mod fill_down;
pub(super) mod header;
pub(super) mod line;
mod line_kinds;
pub(super) mod reader;
mod split;
pub(super) mod text_file;
