//! Tells the files that a run wrote from what the user has saved among them, so that `--keep`
//! deletes only the former.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::{Duration, SystemTime};
use std::{fs, io};

use rayon::prelude::*;
use rusqlite::{Connection, OpenFlags};

use crate::input::sha256;
use crate::report::record::{self, Record, WrittenFile};

/// The endings of the files that programs leave in a folder that they only show. None of them is
/// the user's work, and none is ours to delete.
const SIDECAR_ENDINGS: [&str; 6] = [
    ".DS_Store",
    "Thumbs.db",
    "desktop.ini",
    ".aux.xml",
    ".gpkg-shm",
    ".directory",
];
/// A copy of a folder dates its files a little apart.
const MODIFIED_TIME_TOLERANCE: Duration = Duration::from_secs(2);

/// The files under a folder, sorted and relative to it. Links are not followed.
pub(crate) fn list_files(folder: &Path) -> Vec<String> {
    let Ok(entries) = fs::read_dir(folder) else {
        return Vec::new();
    };

    let mut names = Vec::new();
    for entry in entries.flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            for inner in list_files(&entry.path()) {
                names.push(format!("{name}/{inner}"));
            }
        } else {
            names.push(name);
        }
    }
    names.sort();
    names
}

/// The size and the signature of each file of a run, for its record.
pub(crate) fn describe_files(run: &Path, files: &[String]) -> BTreeMap<String, WrittenFile> {
    files
        .par_iter()
        .filter_map(|name| {
            let description = describe_file(&run.join(name))?;
            Some((name.clone(), description))
        })
        .collect()
}

/// The first file in a run that the user has added or changed, if there is one.
pub(super) fn find_user_file(run: &Path, record: &Record) -> Option<String> {
    list_files(run).into_iter().find(|name| {
        if record.files.contains(name) {
            !is_unchanged(run, name, record)
        } else {
            name != record::FILE && !is_sidecar(run, name)
        }
    })
}

/// Deletes a run's record, the files that it lists, and the folders that this leaves empty.
pub(super) fn delete_recorded_files(run: &Path, record: &Record) -> io::Result<()> {
    let is_recorded = |name: &String| name == record::FILE || record.files.contains(name);

    for name in list_files(run).into_iter().filter(is_recorded) {
        let path = run.join(name);
        fs::remove_file(&path)?;

        let parents = path.ancestors().skip(1);
        for folder in parents.take_while(|folder| folder.starts_with(run)) {
            // This fails for a folder that still holds something, which is right.
            let _ = fs::remove_dir(folder);
        }
    }
    Ok(())
}

fn describe_file(path: &Path) -> Option<WrittenFile> {
    Some(WrittenFile {
        bytes: path.symlink_metadata().ok()?.len(),
        mark: content_signature(path)?,
    })
}

/// A text that changes when the content of a file does.
fn content_signature(path: &Path) -> Option<String> {
    if path.extension().is_some_and(|ending| ending == "gpkg") {
        geopackage_signature(path)
    } else {
        sha256(path).ok()
    }
}

/// A GeoPackage's first bytes change whenever QGIS opens it, so it is known by when its layers
/// last changed.
fn geopackage_signature(path: &Path) -> Option<String> {
    let absolute = std::path::absolute(path).ok()?;
    let bytes = absolute.to_str()?.bytes();
    let percent_encoded: String = bytes.map(|byte| format!("%{byte:02x}")).collect();

    let uri = format!("file:{percent_encoded}?immutable=1");
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
    let connection = Connection::open_with_flags(uri, flags).ok()?;

    let sql = "SELECT count(*) || ' layers, changed ' || max(last_change) FROM gpkg_contents";
    connection.query_row(sql, [], |row| row.get(0)).ok()
}

/// Whether a file is as the run wrote it.
fn is_unchanged(run: &Path, name: &str, record: &Record) -> bool {
    let path = run.join(name);
    if let Some(written) = record.written.get(name) {
        return describe_file(&path).as_ref() == Some(written);
    }

    // A run of version 0.1 has no signatures. Its record was the last file to be written.
    let run_ended = modified_time(&run.join(record::FILE));
    modified_time(&path) <= run_ended.map(|time| time + MODIFIED_TIME_TOLERANCE)
}

fn modified_time(path: &Path) -> Option<SystemTime> {
    path.symlink_metadata().ok()?.modified().ok()
}

/// Whether a file was left by a program that only showed the run. SQLite's write-ahead log is such
/// a file while it holds no edits.
fn is_sidecar(run: &Path, name: &str) -> bool {
    if name.ends_with(".gpkg-wal") {
        let metadata = run.join(name).metadata();
        return metadata.is_ok_and(|metadata| metadata.len() == 0);
    }
    SIDECAR_ENDINGS.iter().any(|ending| name.ends_with(ending))
}
