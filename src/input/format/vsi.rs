//! Files as GDAL's virtual file system has them: on disk, or inside an archive.

use std::ffi::CString;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::unreadable::damaged;
use crate::base::log::Fault;
use crate::input::files::file_name;

/// Enough of a file to tell its format by.
const HEAD_BYTES: u64 = 8_192;

pub(super) fn c_path(path: &Path) -> CString {
    CString::new(path.as_os_str().as_encoded_bytes()).unwrap_or_default()
}

/// The path under which the members of a zip file lie.
pub(super) fn inside_zip(path: &Path) -> PathBuf {
    PathBuf::from(format!("/vsizip/{{{}}}", path.display()))
}

pub(super) fn is_in_archive(path: &Path) -> bool {
    path.starts_with("/vsizip")
}

/// Every file in a zip, in order, without those that macOS adds.
pub(super) fn zip_members(zip: &Path) -> Result<Vec<PathBuf>, Fault> {
    let root = inside_zip(zip);
    let mut members =
        gdal::vsi::read_dir(&root, true).map_err(|_| damaged("it is not a whole archive"))?;
    members.retain(|member| !member.starts_with("__MACOSX"));
    members.sort();
    Ok(members
        .iter()
        .map(|member| root.join(member.components().collect::<PathBuf>()))
        .collect())
}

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
        Err(match std::fs::File::open(path) {
            Err(cause) if cause.kind() == io::ErrorKind::PermissionDenied => {
                crate::base::log::fault(
                    format!("{} does not open: {cause}", file_name(path)),
                    "Check its permissions.",
                )
            }
            _ => damaged(format!("{} does not open", file_name(path))),
        })
    }

    pub(super) fn length(self) -> u64 {
        const FROM_END: i32 = 2;
        // SAFETY: the handle is open.
        unsafe {
            gdal_sys::VSIFSeekL(self.0, 0, FROM_END);
            gdal_sys::VSIFTellL(self.0)
        }
    }
}

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        super::gdal::take_failure();
        // SAFETY: the handle is open, and no more is read than the buffer holds.
        let read =
            unsafe { gdal_sys::VSIFReadL(buffer.as_mut_ptr().cast(), 1, buffer.len(), self.0) };
        super::gdal::take_failure().map_or(Ok(read), |cause| Err(io::Error::other(cause)))
    }
}

impl Drop for File {
    fn drop(&mut self) {
        // SAFETY: the handle is open, and is not used again.
        unsafe { gdal_sys::VSIFCloseL(self.0) };
    }
}

/// The first `most` bytes of a file, or all of a shorter one.
pub(super) fn read_up_to(path: &Path, most: u64) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    File::open(path)?
        .take(most)
        .read_to_end(&mut bytes)
        .map_err(damaged)?;
    Ok(bytes)
}

/// How a file starts. Empty if it does not open, which is reported when it is read.
pub(super) fn head(path: &Path) -> Vec<u8> {
    read_up_to(path, HEAD_BYTES).unwrap_or_default()
}
