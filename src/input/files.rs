//! Finds the files that a study names.

use std::fs;
use std::path::{Path, PathBuf};

use crate::base::format::quoted;
use crate::base::log::{Fault, fault};
use crate::base::words::{nearest, with_plain_spaces};

/// What to tell a user who gives an address in place of a file.
pub(crate) const LOCAL_FIX: &str =
    "An input is a file on this machine. Download it, and give its path.";

/// In lower case, and empty if there is none.
pub(crate) fn extension(path: &Path) -> String {
    let extension = path.extension().unwrap_or_default();
    extension.to_string_lossy().to_lowercase()
}

/// The last part of a path, or nothing.
pub(crate) fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    name.to_string_lossy().into_owned()
}

/// What a folder holds, sorted. Empty if it cannot be read.
pub(crate) fn entries(folder: &Path) -> Vec<PathBuf> {
    let Ok(listing) = fs::read_dir(folder) else {
        return Vec::new();
    };
    let mut paths: Vec<PathBuf> = listing.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// The absolute path of a file or folder that a study names, relative to `folder`.
pub(crate) fn locate(folder: &Path, name: &str) -> Result<PathBuf, Fault> {
    if is_remote(name) {
        let message = format!("{} is not a local file", quoted(name));
        return Err(fault(message, LOCAL_FIX));
    }

    let path = likeliest_spelling(folder, name);
    let path = std::path::absolute(&path).unwrap_or(path);
    if path.is_file() || path.is_dir() {
        return Ok(path);
    }

    let mut siblings = entries(path.parent().unwrap_or(&path));
    siblings.retain(|sibling| *sibling != path);
    let wanted = file_name(&path);

    // A study that was written on Windows may have another letter case.
    let in_any_case: Vec<&PathBuf> = siblings
        .iter()
        .filter(|sibling| file_name(sibling).eq_ignore_ascii_case(&wanted))
        .collect();
    match in_any_case[..] {
        [only] => Ok(only.clone()),
        _ => Err(no_such_file(&wanted, &siblings)),
    }
}

/// Whether a name is an address, a network share, or in one of GDAL's virtual file systems.
fn is_remote(name: &str) -> bool {
    name.contains("://")
        || name.starts_with("\\\\")
        || name.starts_with("//")
        || name.replace('\\', "/").starts_with("/vsi")
}

/// The name as it is written if that exists, else with forward slashes, else with its spaces tidied
/// as well.
fn likeliest_spelling(folder: &Path, name: &str) -> PathBuf {
    let spellings = [folder.join(name), folder.join(name.replace('\\', "/"))];
    spellings
        .into_iter()
        .find(|path| path.exists())
        .unwrap_or_else(|| folder.join(with_plain_spaces(name).trim().replace('\\', "/")))
}

fn no_such_file(wanted: &str, siblings: &[PathBuf]) -> Fault {
    let names: Vec<String> = siblings.iter().map(|path| file_name(path)).collect();
    let suggestion = match nearest(wanted, names.iter().map(String::as_str)) {
        Some(name) => format!("Did you mean {}? ", quoted(name)),
        None => String::new(),
    };
    let fix = format!("{suggestion}Paths are relative to the study file.");
    fault("there is no such file", fix)
}
