//! Finds the files that a study names.

use std::fs;
use std::path::{Path, PathBuf};

use crate::base::format::quoted;
use crate::base::log::{Fault, fault};
use crate::base::words::{nearest, with_plain_spaces};

pub(crate) const LOCAL_FIX: &str =
    "An input is a file on this machine. Download it, and give its path.";

pub(crate) fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

pub(crate) fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// In order.
pub(crate) fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .collect();
    paths.sort();
    paths
}

/// The whole path of a file or folder that a study names.
pub(crate) fn locate(folder: &Path, name: &str) -> Result<PathBuf, Fault> {
    if name.contains("://")
        || name.starts_with("\\\\")
        || name.starts_with("//")
        || name.replace('\\', "/").starts_with("/vsi")
    {
        return Err(fault(
            format!("{} is not a local file", quoted(name)),
            LOCAL_FIX,
        ));
    }
    let tidied = folder.join(with_plain_spaces(name).trim().replace('\\', "/"));
    let spellings = [folder.join(name), folder.join(name.replace('\\', "/"))];
    let path = spellings
        .into_iter()
        .find(|path| path.exists())
        .unwrap_or(tidied);
    let path = std::path::absolute(&path).unwrap_or(path);
    if path.is_file() || path.is_dir() {
        return Ok(path);
    }
    // A study that was written on Windows may have another letter case.
    let siblings = entries(path.parent().unwrap_or(&path));
    let same = |other: &&PathBuf| {
        **other != path && file_name(other).eq_ignore_ascii_case(&file_name(&path))
    };
    if let [only] = siblings.iter().filter(same).collect::<Vec<_>>()[..] {
        return Ok(only.clone());
    }
    let names: Vec<String> = siblings
        .iter()
        .filter(|other| **other != path)
        .map(|path| file_name(path))
        .collect();
    let hint = nearest(&file_name(&path), names.iter().map(String::as_str))
        .map(|name| format!("Did you mean {}? ", quoted(name)));
    Err(fault(
        "there is no such file",
        format!(
            "{}Paths are relative to the study file.",
            hint.unwrap_or_default()
        ),
    ))
}
