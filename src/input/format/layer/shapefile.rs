//! Finds the parts of a shapefile, in a folder or an archive and in any letter case, and checks
//! that they are whole.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::base::log::{Fault, fault};
use crate::input::files::{extension, file_name};
use crate::input::format::bytes::{big_endian, little_endian};
use crate::input::format::faults::damaged;
use crate::input::format::vsi::{self, c_path};

/// A spatial index is not among them, since it is never read.
const PART_EXTENSIONS: [&str; 5] = ["shp", "shx", "dbf", "prj", "cpg"];

/// Of a .shp or a .shx.
const HEADER_BYTES: u64 = 100;
const SHX_RECORD_BYTES: u64 = 8;
/// Of a .dbf without any field.
const DBF_MIN_BYTES: u64 = 32;

/// A shapefile whose parts are whole, and lie where GDAL will find them.
pub(super) struct Shapefile {
    /// What GDAL is to open.
    pub path: PathBuf,
    /// Whether a .cpg names its encoding.
    pub has_code_page: bool,
    /// Copies in memory, under names that GDAL finds. They are removed when this is dropped.
    copies: Vec<PathBuf>,
}

/// Whether it is a .shp, or a .dbf that stands alone.
pub(super) fn is_shapefile(path: &Path) -> bool {
    matches!(&*extension(path), "shp" | "dbf")
}

/// The file for each of [`PART_EXTENSIONS`] that has one. A name in the same letter case is
/// preferred.
pub(super) fn find_parts(path: &Path) -> Vec<PathBuf> {
    let folder = path.parent().unwrap_or(path);
    let stem = path.file_stem().unwrap_or_default();
    let names = gdal::vsi::read_dir(folder, false).unwrap_or_default();
    let mut namesakes: Vec<PathBuf> = names.iter().map(|name| folder.join(name)).collect();
    namesakes.retain(|file| {
        file.file_stem()
            .is_some_and(|own| own.eq_ignore_ascii_case(stem))
    });

    let find_part = |wanted: &str| {
        namesakes
            .iter()
            .filter(|file| extension(file) == wanted)
            .max_by_key(|file| file.file_stem() == Some(stem))
            .cloned()
    };
    PART_EXTENSIONS.into_iter().filter_map(find_part).collect()
}

impl Shapefile {
    /// `path` is a .shp, or a .dbf that stands alone.
    pub(super) fn gather(path: &Path) -> Result<Self, Fault> {
        let parts = find_parts(path);
        check_parts(path, &parts)?;

        let mut shapefile = Self {
            path: path.to_owned(),
            has_code_page: parts.iter().any(|part| extension(part) == "cpg"),
            copies: Vec::new(),
        };
        if !parts.iter().all(|part| is_found_by_gdal(part, path)) {
            shapefile.copy_to_memory(&parts)?;
        }
        Ok(shapefile)
    }

    fn copy_to_memory(&mut self, parts: &[PathBuf]) -> Result<(), Fault> {
        static NEXT_FOLDER: AtomicUsize = AtomicUsize::new(0);
        let folder = NEXT_FOLDER.fetch_add(1, Ordering::Relaxed);
        self.path = format!("/vsimem/{folder}/layer.{}", extension(&self.path)).into();

        for part in parts {
            let copy = self.path.with_extension(extension(part));
            // SAFETY: both are C strings that outlive the call.
            let status =
                unsafe { gdal_sys::CPLCopyFile(c_path(&copy).as_ptr(), c_path(part).as_ptr()) };
            if status != 0 {
                return Err(damaged(format!("{} does not open", file_name(part))));
            }
            self.copies.push(copy);
        }
        Ok(())
    }
}

impl Drop for Shapefile {
    fn drop(&mut self) {
        for copy in &self.copies {
            let _ = gdal::vsi::unlink_mem_file(copy);
        }
    }
}

/// GDAL tries only the same name, with the extension all in lower or all in upper case.
fn is_found_by_gdal(part: &Path, main_file: &Path) -> bool {
    let extension = extension(part);
    part == main_file.with_extension(&extension)
        || part == main_file.with_extension(extension.to_uppercase())
}

/// Fails if a part that is needed is missing, is cut off or belongs to another version.
fn check_parts(path: &Path, parts: &[PathBuf]) -> Result<(), Fault> {
    let required = |wanted: &str| {
        let found = parts.iter().find(|part| extension(part) == wanted);
        found.ok_or_else(|| {
            fault(
                format!("{}.{wanted} is missing", vsi::stem(path)),
                "A shapefile is its .shp, .shx, .dbf and .prj files together. Copy them all.",
            )
        })
    };
    if extension(path) == "dbf" {
        count_rows(required("dbf")?)?;
        return Ok(());
    }

    checked_length(required("shp")?)?;
    let shapes = count_shapes(required("shx")?)?;
    let rows = count_rows(required("dbf")?)?;
    if shapes != rows {
        return Err(fault(
            format!("there are {shapes} shapes, but {rows} rows in the .dbf"),
            "The files are of different versions. Export them again.",
        ));
    }
    Ok(())
}

/// The start of a part, filled out with zeros if it is too short.
fn read_header(part: &Path) -> Result<Vec<u8>, Fault> {
    let mut header = vsi::read_up_to(part, HEADER_BYTES)?;
    header.resize(HEADER_BYTES as usize, 0);
    Ok(header)
}

/// The bytes that the header of a .shp or a .shx promises. Fails if the file has fewer.
fn checked_length(part: &Path) -> Result<u64, Fault> {
    let two_byte_words = big_endian(&read_header(part)?[24..28]);
    let promised_bytes = (2 * two_byte_words).max(HEADER_BYTES);
    vsi::check_length(part, promised_bytes)?;
    Ok(promised_bytes)
}

/// Fails if the .shx is cut off.
fn count_shapes(shx: &Path) -> Result<u64, Fault> {
    Ok((checked_length(shx)? - HEADER_BYTES) / SHX_RECORD_BYTES)
}

/// Fails if the .dbf is cut off.
fn count_rows(dbf: &Path) -> Result<u64, Fault> {
    let header = read_header(dbf)?;
    let rows = little_endian(&header[4..8]);
    let header_bytes = little_endian(&header[8..10]);
    let row_bytes = little_endian(&header[10..12]);

    vsi::check_length(dbf, (header_bytes + rows * row_bytes).max(DBF_MIN_BYTES))?;
    Ok(rows)
}
