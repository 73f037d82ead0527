//! How a format describes itself: how its files are found, told from others and opened.

use std::path::{Path, PathBuf};

use super::record_reader::{OpenOptions, RecordReader};
use crate::base::log::{Fault, FileLocation, Log};

/// One file format, or a family that is read in one way. Extensions are in lower case.
pub(super) struct Format {
    /// The extensions that settle that a file is in this format, whatever it holds.
    pub extensions: &'static [&'static str],
    /// Whether a file with none of any format's `extensions` is in this one.
    pub recognises: fn(head: &[u8], extension: &str) -> bool,
    /// The extensions that are looked for where a study names a folder or a zip.
    pub searched_for: &'static [SearchedExtensions],
    pub open: OpenFn,
    /// The files on disk that reading one opens, by which a change of input is noticed.
    pub files_behind: fn(&Path) -> Vec<PathBuf>,
}

/// Opens a file. The location is its name in the study, for warnings.
pub(super) type OpenFn = fn(
    &DataFile<'_>,
    OpenOptions<'_>,
    &FileLocation,
    &mut Log,
) -> Result<Box<dyn RecordReader>, Fault>;

/// Extensions that are equally likely to be those of the data in a folder or a zip.
pub(super) struct SearchedExtensions {
    pub rank: SearchRank,
    pub extensions: &'static [&'static str],
}

/// How likely a file in a folder or a zip is to be the data, from the most likely. A later rank
/// counts only where there is nothing of an earlier one, or `layer` names it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum SearchRank {
    CommonLayer,
    OtherLayer,
    Table,
    /// An extension that often belongs to metadata, or to one part of a layer.
    LastResort,
}

/// The file that holds the data, which may lie in a folder or a zip that the study names.
pub(super) struct DataFile<'a> {
    /// As GDAL takes it.
    pub path: PathBuf,
    /// The file or folder on disk that it is, or that it lies in.
    pub on_disk: PathBuf,
    /// The layer to read in it, unless that name went into finding it.
    pub layer: Option<&'a str>,
}

/// [`Format::recognises`], for a format that is known only by its extensions.
pub(super) fn never_by_content(_head: &[u8], _extension: &str) -> bool {
    false
}

/// [`Format::files_behind`], for a format that keeps all in one file.
pub(super) fn only_itself(path: &Path) -> Vec<PathBuf> {
    vec![path.to_owned()]
}
