//! What the stages of a run share beside its study.

use jiff::Timestamp;

use super::progress::Progress;
use crate::base::error::Result;
use crate::input::{Fingerprint, InputFiles, InputSnapshot};

#[derive(Clone, Copy)]
pub(super) struct RunContext<'a> {
    pub started: Timestamp,
    pub input_files: &'a InputFiles<'a>,
    /// The input files as they were when it started.
    pub snapshot: &'a InputSnapshot,
    pub strict: bool,
    pub progress: &'a Progress<'a>,
}

impl RunContext<'_> {
    /// Reads the inputs on one thread while another takes their fingerprints.
    pub(super) fn while_fingerprinting<T: Send>(
        &self,
        read: impl FnOnce() -> Result<T> + Send,
    ) -> Result<Fingerprinted<T>> {
        let (value, fingerprints) = rayon::join(read, || self.snapshot.fingerprints());
        // A file that was being rewritten may well have looked broken, so this error goes first.
        self.snapshot.check_unchanged(self.input_files)?;
        Ok(Fingerprinted {
            value: value?,
            fingerprints: fingerprints?,
        })
    }
}

/// What was read, and which files it was read from.
pub(super) struct Fingerprinted<T> {
    pub value: T,
    pub fingerprints: Vec<Fingerprint>,
}
