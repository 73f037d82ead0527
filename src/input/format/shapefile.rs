//! Finds the parts of a shapefile, in a folder or an archive and in any letter case, and checks that they are whole.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::unreadable::damaged;
use super::vsi::{self, c_path};
use crate::base::log::{Fault, fault};
use crate::input::files::{extension, file_name};

const PARTS: [&str; 5] = ["shp", "shx", "dbf", "prj", "cpg"];

pub(super) struct Shapefile {
    /// What GDAL is to open.
    pub path: PathBuf,
    pub has_code_page: bool,
    /// Copies in memory, under names that GDAL finds.
    copies: Vec<PathBuf>,
}

/// Whether it is a .shp, or a .dbf that stands alone.
pub(super) fn is_shapefile(path: &Path) -> bool {
    matches!(&*extension(path), "shp" | "dbf")
}

/// The file for each of [`PARTS`], where there is one. A spatial index is none of them, since it is never read.
pub(super) fn parts(path: &Path) -> [Option<PathBuf>; 5] {
    let folder = path.parent().unwrap_or(path);
    let stem = path.file_stem().unwrap_or_default();
    let siblings: Vec<PathBuf> = gdal::vsi::read_dir(folder, false)
        .unwrap_or_default()
        .iter()
        .map(|name| folder.join(name))
        .collect();
    PARTS.map(|part| {
        let matching = siblings.iter().filter(|other| {
            extension(other) == part
                && other
                    .file_stem()
                    .is_some_and(|theirs| theirs.eq_ignore_ascii_case(stem))
        });
        matching
            .max_by_key(|other| other.file_stem() == Some(stem))
            .cloned()
    })
}

/// Fails if a file is shorter than its header promises.
pub(super) fn check_length(path: &Path, promised: u64) -> Result<(), Fault> {
    let length = vsi::File::open(path)?.length();
    let message = format!(
        "{} is cut off: it has {length} of {promised} bytes",
        file_name(path)
    );
    if length < promised {
        Err(fault(message, "Copy or export it again."))
    } else {
        Ok(())
    }
}

/// Checks a part against the length in its header. Returns its number of records, where it tells.
fn check(path: &Path) -> Result<Option<u64>, Fault> {
    let mut bytes = vsi::read_up_to(path, 100)?;
    bytes.resize(100, 0);
    let little = |range: std::ops::Range<usize>| {
        bytes[range]
            .iter()
            .rev()
            .fold(0, |sum, byte| sum << 8 | u64::from(*byte))
    };
    let words = bytes[24..28]
        .iter()
        .fold(0, |sum, byte| sum << 8 | u64::from(*byte));
    let (promised, records) = match &*extension(path) {
        "dbf" => (
            (little(8..10) + little(4..8) * little(10..12)).max(32),
            Some(little(4..8)),
        ),
        "shx" => ((2 * words).max(100), Some(words.saturating_sub(50) / 4)),
        _ => ((2 * words).max(100), None),
    };
    check_length(path, promised).map(|()| records)
}

impl Shapefile {
    /// `path` is a .shp, or a .dbf that stands alone.
    pub(crate) fn gather(path: &Path) -> Result<Self, Fault> {
        let stem = path.file_stem().unwrap_or_default();
        let parts = parts(path);
        let mut records = Vec::new();
        let needed = if extension(path) == "dbf" { 2..3 } else { 0..3 };
        for i in needed {
            let missing = format!("{}.{} is missing", stem.to_string_lossy(), PARTS[i]);
            let fix = "A shapefile is its .shp, .shx, .dbf and .prj files together. Copy them all.";
            records.extend(check(
                parts[i].as_ref().ok_or_else(|| fault(missing, fix))?,
            )?);
        }
        if let [shapes, rows] = records[..]
            && shapes != rows
        {
            return Err(fault(
                format!("there are {shapes} shapes, but {rows} rows in the .dbf"),
                "The files are of different versions. Export them again.",
            ));
        }
        let mut whole = Self {
            path: path.to_owned(),
            has_code_page: parts[4].is_some(),
            copies: Vec::new(),
        };
        let is_usual = |part: &PathBuf| {
            [extension(part), extension(part).to_uppercase()]
                .iter()
                .any(|e| *part == path.with_extension(e))
        };
        if !parts.iter().flatten().all(is_usual) {
            static COPIES: AtomicUsize = AtomicUsize::new(0);
            whole.path = PathBuf::from(format!(
                "/vsimem/{}/layer.{}",
                COPIES.fetch_add(1, Ordering::Relaxed),
                extension(path)
            ));
            for part in parts.iter().flatten() {
                let copy = whole.path.with_extension(extension(part));
                // SAFETY: both are C strings that outlive the call.
                if unsafe { gdal_sys::CPLCopyFile(c_path(&copy).as_ptr(), c_path(part).as_ptr()) }
                    != 0
                {
                    return Err(damaged(format!("{} does not open", file_name(part))));
                }
                whole.copies.push(copy);
            }
        }
        Ok(whole)
    }
}

impl Drop for Shapefile {
    fn drop(&mut self) {
        self.copies
            .iter()
            .for_each(|copy| drop(gdal::vsi::unlink_mem_file(copy)));
    }
}
