//! Tells the files that a run wrote from what the user has saved among them, so that `--keep` deletes only ours.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::time::Duration;

use crate::input::fingerprint::sha256;
use crate::report::record::{self, Record, WrittenFile};

/// What programs leave in a folder that they only show. None of it is the user's work, and none is ours to delete.
const DROPPINGS: [&str; 6] = [
    ".DS_Store",
    "Thumbs.db",
    "desktop.ini",
    ".aux.xml",
    ".gpkg-shm",
    ".directory",
];
/// A copy of a folder dates its files a little apart.
const COPYING_TIME: Duration = Duration::from_secs(2);

/// The files under a folder, in order and relative to it. Links are not followed.
pub(crate) fn listing(folder: &Path) -> Vec<String> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            names.extend(
                listing(&entry.path())
                    .iter()
                    .map(|inner| format!("{name}/{inner}")),
            );
        } else {
            names.push(name);
        }
    }
    names.sort();
    names
}

/// The GeoPackage's first bytes change whenever QGIS opens it, so it is known by when its layers last changed.
fn content_mark(path: &Path) -> Option<String> {
    if path.extension().is_none_or(|ending| ending != "gpkg") {
        return sha256(path).ok();
    }
    let absolute = std::path::absolute(path).ok()?;
    let escaped: String = absolute
        .to_str()?
        .bytes()
        .map(|byte| format!("%{byte:02x}"))
        .collect();
    let flags = rusqlite::OpenFlags::SQLITE_OPEN_READ_ONLY | rusqlite::OpenFlags::SQLITE_OPEN_URI;
    let package =
        rusqlite::Connection::open_with_flags(format!("file:{escaped}?immutable=1"), flags).ok()?;
    let sql = "SELECT count(*) || ' layers, changed ' || max(last_change) FROM gpkg_contents";
    package.query_row(sql, [], |row| row.get(0)).ok()
}

fn as_it_stands(path: &Path) -> Option<WrittenFile> {
    Some(WrittenFile {
        bytes: path.symlink_metadata().ok()?.len(),
        mark: content_mark(path)?,
    })
}

/// Each file of a run as it was written, for its record.
pub(crate) fn marks(run: &Path, files: &[String]) -> BTreeMap<String, WrittenFile> {
    use rayon::prelude::*;
    files
        .par_iter()
        .filter_map(|name| Some((name.clone(), as_it_stands(&run.join(name))?)))
        .collect()
}

fn is_as_written(run: &Path, name: &str, record: &Record) -> bool {
    let modified = |name: &str| {
        run.join(name)
            .symlink_metadata()
            .and_then(|found| found.modified())
            .ok()
    };
    match record.written.get(name) {
        Some(written) => as_it_stands(&run.join(name)).as_ref() == Some(written),
        // Older runs have no marks. Their record was the last file to be written.
        None => modified(name) <= modified(record::FILE).map(|written| written + COPYING_TIME),
    }
}

/// The first file in a run that the user has added or changed, if there is one.
pub(super) fn users_work(run: &Path, record: &Record) -> Option<String> {
    let is_users = |name: &String| {
        let is_empty_log = name.ends_with(".gpkg-wal")
            && run
                .join(name)
                .metadata()
                .is_ok_and(|found| found.len() == 0);
        if record.files.contains(name) {
            !is_as_written(run, name, record)
        } else {
            name != record::FILE
                && !is_empty_log
                && !DROPPINGS.iter().any(|ending| name.ends_with(ending))
        }
    };
    listing(run).into_iter().find(is_users)
}

/// Deletes the files that a run's record lists, and the folders that this leaves empty.
pub(super) fn delete_ours(run: &Path, record: &Record) -> std::io::Result<()> {
    for name in listing(run)
        .into_iter()
        .filter(|name| name == record::FILE || record.files.contains(name))
    {
        let path = run.join(name);
        fs::remove_file(&path)?;
        for folder in path
            .ancestors()
            .skip(1)
            .take_while(|folder| folder.starts_with(run))
        {
            // This fails for a folder that still holds something, which is right.
            let _ = fs::remove_dir(folder);
        }
    }
    Ok(())
}
