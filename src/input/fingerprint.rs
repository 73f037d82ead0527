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
use crate::input::terrain;
use crate::study::settings::{StudyInput, StudySettings};

const HASH_BUFFER_BYTES: usize = 1 << 18;

/// One input file, as the record of a run gives it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Fingerprint {
    /// What the study uses it for, such as "track".
    pub role: String,
    pub file: String,
    pub bytes: u64,
    pub sha256: String,
}

/// The part of a study's settings that names files.
pub(crate) struct InputFiles<'a> {
    /// What paths are relative to.
    folder: &'a Path,
    inputs: Vec<StudyInput<'a>>,
    /// The coordinate system of the results, which may be given as a file.
    output_crs: Option<&'a str>,
}

impl<'a> InputFiles<'a> {
    pub(crate) fn new(study: &'a StudySettings) -> Self {
        Self {
            folder: &study.folder,
            inputs: study.inputs(),
            output_crs: study.crs.as_deref(),
        }
    }

    /// Every `crs` that the study gives.
    fn coordinate_systems(&self) -> impl Iterator<Item = &str> {
        let of_inputs = self
            .inputs
            .iter()
            .filter_map(|StudyInput { input, .. }| input.crs.as_deref());
        of_inputs.chain(self.output_crs)
    }
}

/// What the file system says of one file.
#[derive(Clone, Debug, PartialEq)]
struct FileState {
    role: &'static str,
    /// As the study would write it.
    name: String,
    path: PathBuf,
    bytes: u64,
    modified: Option<SystemTime>,
}

impl FileState {
    fn fingerprint(&self) -> Result<Fingerprint> {
        let sha256 = sha256(&self.path)
            .map_err(|cause| Error::Unfinished(format!("could not read {}: {cause}", self.name)))?;
        Ok(Fingerprint {
            role: self.role.into(),
            file: self.name.clone(),
            bytes: self.bytes,
            sha256,
        })
    }
}

/// The files of a study, as they stood at one moment.
#[derive(Debug, PartialEq)]
pub(crate) struct InputSnapshot {
    files: Vec<FileState>,
}

impl InputSnapshot {
    /// What cannot be found is left out here, and reported when it is read.
    pub(crate) fn take(study: &InputFiles<'_>) -> Self {
        let mut snapshot = Self { files: Vec::new() };
        for StudyInput { role, input } in &study.inputs {
            for name in &input.files {
                if let Ok(path) = locate(study.folder, name) {
                    snapshot.add_dataset(role, name, &path, input.layer.as_deref());
                }
            }
        }
        for crs in study.coordinate_systems() {
            if let Some(file) = definition_file(crs, study.folder) {
                snapshot.add_file("crs", crs, &file);
            }
        }
        snapshot
    }

    /// Adds all the files that one name stands for, such as the parts of a shapefile.
    fn add_dataset(&mut self, role: &'static str, name: &str, path: &Path, layer: Option<&str>) {
        let rasters = match role {
            "aerial" => vec![path.to_owned()],
            "terrain" => terrain::rasters_at(path, layer),
            _ => Vec::new(),
        };
        let files = if rasters.is_empty() {
            files_behind(path, layer)
        } else {
            let of_each = rasters.iter().map(|raster| files_behind_raster(raster));
            of_each.flatten().collect()
        };

        let folder = path.parent().unwrap_or(path);
        for file in files {
            let within_folder = file.strip_prefix(folder).unwrap_or(&file);
            let name = Path::new(name).with_file_name(within_folder);
            self.add_file(role, &name.to_string_lossy(), &file);
        }
    }

    /// A file that has several roles is recorded under the first.
    fn add_file(&mut self, role: &'static str, name: &str, path: &Path) {
        if self.files.iter().any(|other| other.path == path) {
            return;
        }
        if let Ok(metadata) = path.metadata() {
            self.files.push(FileState {
                role,
                name: name.to_owned(),
                path: path.to_owned(),
                bytes: metadata.len(),
                modified: metadata.modified().ok(),
            });
        }
    }

    /// Hashes every file.
    pub(crate) fn fingerprints(&self) -> Result<Vec<Fingerprint>> {
        self.files.par_iter().map(FileState::fingerprint).collect()
    }

    /// Fails if a file has been changed, added or removed since the snapshot was taken.
    pub(crate) fn check_unchanged(&self, study: &InputFiles<'_>) -> Result<()> {
        let now = Self::take(study);
        match self.first_not_in(&now).or_else(|| now.first_not_in(self)) {
            Some(FileState { name, .. }) => Err(Error::Unfinished(format!(
                "{name} changed while it was being read\n  Run again once it is written."
            ))),
            None => Ok(()),
        }
    }

    fn first_not_in(&self, other: &Self) -> Option<&FileState> {
        self.files.iter().find(|file| !other.files.contains(file))
    }
}

/// The SHA-256 hash of a file, in hexadecimal.
pub(crate) fn sha256(path: &Path) -> std::io::Result<String> {
    let mut file = File::open(path)?;
    let mut digest = Sha256::new();
    let mut buffer = vec![0; HASH_BUFFER_BYTES];
    loop {
        let length = file.read(&mut buffer)?;
        if length == 0 {
            break;
        }
        digest.update(&buffer[..length]);
    }

    let hash = digest.finalize();
    Ok(hash.iter().map(|byte| format!("{byte:02x}")).collect())
}
