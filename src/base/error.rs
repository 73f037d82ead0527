//! Why a command stopped, and the exit code that says so.

use std::fmt::Display;
use std::path::{Path, PathBuf};

/// Why a study could not be loaded, run or read back. Its `Display` is the message for the user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The study or its inputs are wrong. Each message names a place and a fix.
    #[error("{}", .0.join("\n"))]
    BadInput(Vec<String>),
    /// The work could not be finished: a full disk, a missing permission, an input that changed.
    #[error("error: {0}")]
    Unfinished(String),
    /// Another run is writing to this folder.
    #[error(
        "error: another run holds {}\n  Wait for it to end, or give another --out folder.",
        .0.display()
    )]
    Busy(PathBuf),
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// The exit code that the command line gives for this error.
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Unfinished(_) => 1,
            Self::BadInput(_) => 2,
            Self::Busy(_) => 3,
        }
    }

    /// One mistake in the command or its input, with what to do about it.
    pub(crate) fn usage(message: impl Display, fix: impl Display) -> Self {
        Self::BadInput(vec![format!("error: {message}\n  {fix}")])
    }
}

/// Turns the failure of a write into an error that names the file.
pub(crate) trait Writing<T> {
    fn writing(self, path: &Path) -> Result<T>;
}

impl<T, E: Display> Writing<T> for std::result::Result<T, E> {
    fn writing(self, path: &Path) -> Result<T> {
        self.map_err(|cause| {
            Error::Unfinished(format!(
                "could not write {}: {cause}\n  Check the free space and the permissions there.",
                path.display()
            ))
        })
    }
}
