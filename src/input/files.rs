//! Which files on this machine an input consists of, and their fingerprints.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::base::error::{Error, Result};
use crate::base::format::quoted;
use crate::base::log::{Fault, fault};
use crate::base::words::nearest;
use crate::study::settings::Settings;

/// Files beside an input that change what is read from it.
const SIDECARS: [&str; 15] =
    ["shp", "shx", "dbf", "prj", "cpg", "qix", "sbn", "sbx", "tfw", "jgw", "pgw", "j2w", "wld", "tifw", "csvt"];
const SUFFIXES: [&str; 3] = ["-wal", ".aux.xml", ".ovr"];
const LOCAL_FIX: &str = "An input is a file on this machine. Download it, and give its path.";

pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub(crate) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// The whole path of a file or folder that a study names.
pub(crate) fn locate(folder: &Path, name: &str) -> std::result::Result<PathBuf, Fault> {
    if name.contains("://")
        || name.starts_with("\\\\")
        || name.starts_with("//")
        || name.replace('\\', "/").starts_with("/vsi")
    {
        return Err(fault(format!("{} is not a local file", quoted(name)), LOCAL_FIX));
    }
    let written = [folder.join(name), folder.join(name.replace('\\', "/"))].into_iter();
    let path = written.clone().find(|path| path.exists()).unwrap_or_else(|| folder.join(name.replace('\\', "/")));
    let path = std::path::absolute(&path).unwrap_or(path);
    if path.is_file() || path.is_dir() {
        return Ok(path);
    }
    // A study that was written on Windows may have another letter case.
    let siblings = entries(path.parent().unwrap_or(&path));
    let same = |other: &&PathBuf| **other != path && file_name(other).eq_ignore_ascii_case(&file_name(&path));
    if let [only] = siblings.iter().filter(same).collect::<Vec<_>>()[..] {
        return Ok(only.clone());
    }
    let names: Vec<String> = siblings.iter().filter(|other| **other != path).map(|path| file_name(path)).collect();
    let hint = nearest(&file_name(&path), names.iter().map(String::as_str))
        .map(|name| format!("Did you mean {}? ", quoted(name)));
    Err(fault("there is no such file", format!("{}Paths are relative to the study file.", hint.unwrap_or_default())))
}

/// Whether GDAL would take a file for a VRT, which it tells by content.
fn is_vrt(path: &Path) -> bool {
    let mut head = Vec::new();
    let read = File::open(path).and_then(|file| file.take(4_096).read_to_end(&mut head));
    read.is_ok() && ["<OGRVRTDataSource", "<VRTDataset"].iter().any(|tag| String::from_utf8_lossy(&head).contains(tag))
}

/// The files that a VRT draws on. Anything but a local file is refused.
fn vrt_sources(path: &Path) -> std::result::Result<Vec<PathBuf>, Fault> {
    let unreadable = |cause: String| fault(format!("the VRT cannot be read: {cause}"), "Make it again.");
    let text = fs::read_to_string(path).map_err(|cause| unreadable(cause.to_string()))?;
    let document = roxmltree::Document::parse(&text).map_err(|cause| unreadable(cause.to_string()))?;
    let is_one_of = |name: &str, names: &[&str]| names.iter().any(|known| known.eq_ignore_ascii_case(name));
    let mut sources = Vec::new();
    for node in document.descendants().filter(roxmltree::Node::is_element) {
        // GDAL takes an attribute for an element of the same name.
        let own = [(node.tag_name().name(), node.text().unwrap_or_default())];
        for (name, value) in own.into_iter().chain(node.attributes().map(|a| (a.name(), a.value()))) {
            if is_one_of(name, &["SrcSQL", "PixelFunctionCode"]) {
                return Err(fault(
                    format!("the VRT has {name}, which could open anything"),
                    "Save its result as a file, and use that.",
                ));
            }
            if is_one_of(name, &["SrcDataSource", "SourceFilename", "SourceDataset"]) {
                let is_on = |a: roxmltree::Attribute<'_, '_>| {
                    is_one_of(a.name(), &["relativeToVRT"]) && !is_one_of(a.value(), &["0", "no", "false", "off"])
                };
                let folder = path.parent().filter(|_| node.attributes().any(is_on)).unwrap_or(Path::new(""));
                let refused =
                    |_| fault(format!("the VRT draws on {}, which is not a local file", quoted(value)), LOCAL_FIX);
                sources.push(locate(folder, value.trim()).map_err(refused)?);
            }
        }
    }
    Ok(sources)
}

/// Every file that reading `path` depends on.
pub(crate) fn members(path: &Path) -> std::result::Result<Vec<PathBuf>, Fault> {
    let (mut all, mut next) = (vec![path.to_owned()], 0);
    while let Some(path) = all.get(next).cloned() {
        let mut found = if path.is_dir() {
            entries(&path).into_iter().filter(|entry| entry.is_file() && extension(entry) != "lock").collect()
        } else {
            sidecars(&path)
        };
        if is_vrt(&path) {
            found.extend(vrt_sources(&path)?.iter().map(|source| fs::canonicalize(source).unwrap_or(source.clone())));
        }
        found.retain(|member| !all.contains(member));
        all.extend(found);
        next += 1;
    }
    all.retain(|member| member.is_file());
    all.sort();
    all.dedup();
    Ok(all)
}

fn sidecars(path: &Path) -> Vec<PathBuf> {
    let stem = |path: &Path| path.file_stem().unwrap_or_default().to_ascii_lowercase();
    let has_sidecars = ["shp", "dbf", "tif", "tiff", "jpg", "jpeg", "png", "jp2", "gpkg"].contains(&&*extension(path));
    let belongs = |other: &PathBuf| {
        let is_shapefile_part = SIDECARS[..8].contains(&&*extension(other)) && extension(other) != "prj";
        let by_stem = stem(other) == stem(path) && SIDECARS.contains(&&*extension(other));
        // QGIS leaves an empty write-ahead log beside a GeoPackage that it only has open.
        let by_suffix = SUFFIXES.iter().any(|suffix| file_name(other) == file_name(path) + suffix)
            && other.metadata().is_ok_and(|found| found.len() > 0);
        by_suffix || (by_stem && (!is_shapefile_part || ["shp", "dbf"].contains(&&*extension(path))))
    };
    path.parent().filter(|_| has_sidecars).map(entries).unwrap_or_default().into_iter().filter(belongs).collect()
}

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
pub(crate) struct Snapshot(Vec<Seen>);

impl Snapshot {
    /// What cannot be found is left out here, and reported when it is read.
    pub(crate) fn take(settings: &Settings) -> Self {
        let mut seen: Vec<Seen> = Vec::new();
        for (role, input) in settings.inputs() {
            for (name, path) in input.files.iter().filter_map(|name| Some((name, locate(&settings.folder, name).ok()?)))
            {
                for member in members(&path).unwrap_or_default() {
                    let beside = member.strip_prefix(path.parent().unwrap_or(&path)).unwrap_or(&member);
                    let name = Path::new(name).with_file_name(beside).to_string_lossy().into_owned();
                    if let Some(found) =
                        member.metadata().ok().filter(|_| seen.iter().all(|other| other.path != member))
                    {
                        seen.push(Seen {
                            role,
                            name,
                            path: member,
                            bytes: found.len(),
                            modified: found.modified().ok(),
                        });
                    }
                }
            }
        }
        Self(seen)
    }

    pub(crate) fn fingerprints(&self) -> Result<Vec<Fingerprint>> {
        let fingerprint = |seen: &Seen| {
            let sha256 = hash(&seen.path)
                .map_err(|cause| Error::Unfinished(format!("could not read {}: {cause}", seen.name)))?;
            Ok(Fingerprint { role: seen.role.into(), file: seen.name.clone(), bytes: seen.bytes, sha256 })
        };
        self.0.par_iter().map(fingerprint).collect()
    }

    pub(crate) fn check_unchanged(&self, settings: &Settings) -> Result<()> {
        let now = Self::take(settings);
        let gone = self.0.iter().find(|seen| !now.0.contains(seen));
        gone.or_else(|| now.0.iter().find(|seen| !self.0.contains(seen))).map_or(Ok(()), |seen| {
            Err(Error::Unfinished(format!(
                "{} changed while it was being read\n  Run again once it is written.",
                seen.name
            )))
        })
    }
}

fn hash(path: &Path) -> std::io::Result<String> {
    let (mut file, mut digest, mut buffer) = (File::open(path)?, Sha256::new(), vec![0; 1 << 18]);
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(digest.finalize().iter().map(|byte| format!("{byte:02x}")).collect()),
            read => digest.update(&buffer[..read]),
        }
    }
}
