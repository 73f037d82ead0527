//! The files that a study reads, as they stand at one moment, and their hashes.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::base::error::{Error, Result};
use crate::input::coordinates::crs::definition_file;
use crate::input::files::locate;
use crate::input::format::{files_behind, files_behind_raster};
use crate::study::settings::StudySettings;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Fingerprint {
    pub role: String,
    pub file: String,
    pub bytes: u64,
    pub sha256: String,
}

#[derive(Clone, Debug, PartialEq)]
struct Seen {
    role: &'static str,
    /// As the study would write it.
    name: String,
    path: PathBuf,
    bytes: u64,
    modified: Option<SystemTime>,
}

/// The files of a study, as they stood at one moment.
#[derive(Debug, PartialEq)]
pub(crate) struct InputSnapshot(Vec<Seen>);

impl InputSnapshot {
    /// What cannot be found is left out here, and reported when it is read.
    pub(crate) fn take(settings: &StudySettings) -> Self {
        let mut snapshot = Self(Vec::new());
        let inputs = settings.inputs();
        for (role, input) in &inputs {
            for name in &input.files {
                let Ok(path) = locate(&settings.folder, name) else {
                    continue;
                };
                let is_raster = *role == "aerial";
                let files = if is_raster {
                    files_behind_raster(&path)
                } else {
                    files_behind(&path, input.layer.as_deref())
                };
                for file in files {
                    let beside = file
                        .strip_prefix(path.parent().unwrap_or(&path))
                        .unwrap_or(&file);
                    snapshot.add(
                        role,
                        &Path::new(name).with_file_name(beside).to_string_lossy(),
                        &file,
                    );
                }
            }
        }
        for text in inputs
            .iter()
            .filter_map(|(_, input)| input.crs.as_ref())
            .chain(&settings.crs)
        {
            if let Some(file) = definition_file(text, &settings.folder) {
                snapshot.add("crs", text, &file);
            }
        }
        snapshot
    }

    fn add(&mut self, role: &'static str, name: &str, path: &Path) {
        let is_new = self.0.iter().all(|other| other.path != path);
        if let Some(found) = path.metadata().ok().filter(|_| is_new) {
            let modified = found.modified().ok();
            self.0.push(Seen {
                role,
                name: name.to_owned(),
                path: path.to_owned(),
                bytes: found.len(),
                modified,
            });
        }
    }

    pub(crate) fn fingerprints(&self) -> Result<Vec<Fingerprint>> {
        let fingerprint = |seen: &Seen| {
            let unreadable =
                |cause| Error::Unfinished(format!("could not read {}: {cause}", seen.name));
            let sha256 = sha256(&seen.path).map_err(unreadable)?;
            Ok(Fingerprint {
                role: seen.role.into(),
                file: seen.name.clone(),
                bytes: seen.bytes,
                sha256,
            })
        };
        self.0.par_iter().map(fingerprint).collect()
    }

    pub(crate) fn check_unchanged(&self, settings: &StudySettings) -> Result<()> {
        let now = Self::take(settings);
        let gone = self.0.iter().find(|seen| !now.0.contains(seen));
        match gone.or_else(|| now.0.iter().find(|seen| !self.0.contains(seen))) {
            Some(Seen { name, .. }) => Err(Error::Unfinished(format!(
                "{name} changed while it was being read\n  Run again once it is written."
            ))),
            None => Ok(()),
        }
    }
}

/// In hexadecimal.
pub(crate) fn sha256(path: &Path) -> std::io::Result<String> {
    let mut file = File::open(path)?;
    let mut digest = Sha256::new();
    let mut buffer = vec![0; 1 << 18];
    loop {
        match file.read(&mut buffer)? {
            0 => {
                return Ok(digest
                    .finalize()
                    .iter()
                    .map(|byte| format!("{byte:02x}"))
                    .collect());
            }
            read => digest.update(&buffer[..read]),
        }
    }
}
