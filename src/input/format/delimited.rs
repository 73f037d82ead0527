//! Text files whose cells are parted by commas, semicolons, tabs or bars.

use super::definition::{
    DataFile, Format, SearchRank, SearchedExtensions, never_by_content, only_itself,
};
use super::encoding::named_encoding;
use super::record_reader::{OpenOptions, RecordReader};
use super::tabular::reader::TableReader;
use super::tabular::text_file::TextFile;
use crate::base::log::{Fault, FileLocation, Log};

pub(super) const FORMAT: Format = Format {
    extensions: &["csv", "tsv", "txt", "psv"],
    recognises: never_by_content,
    searched_for: &[
        SearchedExtensions {
            rank: SearchRank::Table,
            extensions: &["csv", "tsv", "psv"],
        },
        SearchedExtensions {
            rank: SearchRank::LastResort,
            extensions: &["txt"],
        },
    ],
    open,
    files_behind: only_itself,
};

fn open(
    file: &DataFile<'_>,
    options: OpenOptions<'_>,
    _: &FileLocation,
    _: &mut Log,
) -> Result<Box<dyn RecordReader>, Fault> {
    let encoding = named_encoding(options.input.encoding.as_deref())?;
    let text_file = TextFile::examine(&file.path, encoding, options.schema)?;
    Ok(Box::new(TableReader::from_text(text_file, options.schema)?))
}
