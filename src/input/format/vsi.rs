//! Files as GDAL's virtual file system has them: on disk, or inside an archive.

use std::ffi::CString;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::faults::damaged;
use crate::base::log::{Fault, fault};
use crate::input::files::file_name;
use crate::input::gdal::take_failure;

/// Enough of a file to tell its format by.
const HEAD_BYTES: u64 = 8_192;

/// A path as GDAL's C functions take it.
pub(super) fn c_path(path: &Path) -> CString {
    CString::new(path.as_os_str().as_encoded_bytes()).unwrap_or_default()
}

/// A file's name without its extension.
pub(super) fn stem(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default();
    stem.to_string_lossy().into_owned()
}

pub(super) fn is_in_archive(path: &Path) -> bool {
    path.starts_with("/vsizip")
}

/// Every file in a zip, in order, without those that macOS adds.
pub(super) fn zip_members(zip: &Path) -> Result<Vec<PathBuf>, Fault> {
    let root = PathBuf::from(format!("/vsizip/{{{}}}", zip.display()));
    let mut members =
        gdal::vsi::read_dir(&root, true).map_err(|_| damaged("it is not a whole archive"))?;
    members.retain(|member| !member.starts_with("__MACOSX"));
    members.sort();

    // Going through the components drops the slash after a folder's name.
    let full_path = |member: &PathBuf| root.join(member.components().collect::<PathBuf>());
    Ok(members.iter().map(full_path).collect())
}

/// A file that is open for reading.
pub(super) struct File(*mut gdal_sys::VSILFILE);

// SAFETY: a handle belongs to no thread, and `File` gives it to only one at a time.
unsafe impl Send for File {}

impl File {
    pub(super) fn open(path: &Path) -> Result<Self, Fault> {
        // SAFETY: both are C strings that outlive the call.
        let handle = unsafe { gdal_sys::VSIFOpenL(c_path(path).as_ptr(), c"rb".as_ptr()) };
        if !handle.is_null() {
            return Ok(Self(handle));
        }

        // GDAL does not say why, so the system is asked.
        let name = file_name(path);
        Err(match std::fs::File::open(path) {
            Err(cause) if cause.kind() == io::ErrorKind::PermissionDenied => fault(
                format!("{name} does not open: {cause}"),
                "Check its permissions.",
            ),
            _ => damaged(format!("{name} does not open")),
        })
    }

    /// In bytes.
    fn length(self) -> u64 {
        const SEEK_END: i32 = 2;
        // SAFETY: the handle is open.
        unsafe {
            gdal_sys::VSIFSeekL(self.0, 0, SEEK_END);
            gdal_sys::VSIFTellL(self.0)
        }
    }
}

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // An earlier failure is not this file's.
        take_failure();
        // SAFETY: the handle is open, and no more is read than the buffer holds.
        let bytes_read =
            unsafe { gdal_sys::VSIFReadL(buffer.as_mut_ptr().cast(), 1, buffer.len(), self.0) };
        match take_failure() {
            Some(cause) => Err(io::Error::other(cause)),
            None => Ok(bytes_read),
        }
    }
}

impl Drop for File {
    fn drop(&mut self) {
        // SAFETY: the handle is open, and is not used again.
        unsafe { gdal_sys::VSIFCloseL(self.0) };
    }
}

/// The first `max_bytes` of a file, or all of a shorter one.
pub(super) fn read_up_to(path: &Path, max_bytes: u64) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    let mut file = File::open(path)?.take(max_bytes);
    file.read_to_end(&mut bytes).map_err(damaged)?;
    Ok(bytes)
}

pub(super) fn read_all(path: &Path) -> Result<Vec<u8>, Fault> {
    read_up_to(path, u64::MAX)
}

/// How a file starts. Empty if it does not open, which is reported when it is read.
pub(super) fn head(path: &Path) -> Vec<u8> {
    read_up_to(path, HEAD_BYTES).unwrap_or_default()
}

/// Fails if a file is shorter than its header promises.
pub(super) fn check_length(path: &Path, promised_bytes: u64) -> Result<(), Fault> {
    let length = File::open(path)?.length();
    if length >= promised_bytes {
        return Ok(());
    }
    let name = file_name(path);
    Err(fault(
        format!("{name} is cut off: it has {length} of {promised_bytes} bytes"),
        "Copy or export it again.",
    ))
}
