//! The folder of results. A run is written aside, and appears whole or not at all.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use super::retention;
use crate::base::error::{Error, Result, Writing};
use crate::report::record::{PROGRAM, Record};

const RUNS: &str = "runs";
const LATEST: &str = "latest";
/// What is being written or deleted has a name that starts like this.
const PARTIAL: &str = ".partial-";

/// Holds the lock for as long as it lives. The system releases it when a run dies.
pub(crate) struct ResultsFolder {
    root: PathBuf,
    /// The folders that were made for this run, innermost first. They go again if they stay empty.
    made: Vec<PathBuf>,
    draft: Option<PathBuf>,
    _lock: File,
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .collect()
}

fn name(path: &Path) -> &str {
    path.file_name()
        .and_then(|name| name.to_str())
        .unwrap_or_default()
}

/// The time and the number of a run, if a name is that of one: "2026-12-21T020000Z", or "2026-12-21T020000Z-2".
fn order(name: &str) -> Option<(&str, u32)> {
    let (time, rest) = name.split_at_checked(18)?;
    let fits = time
        .bytes()
        .zip(*b"0000-00-00T000000Z")
        .all(|(byte, model)| {
            if model == b'0' {
                byte.is_ascii_digit()
            } else {
                byte == model
            }
        });
    Some((
        time,
        if rest.is_empty() {
            1
        } else {
            rest.strip_prefix('-')?.parse().ok()?
        },
    ))
    .filter(|_| fits)
}

fn lock(root: &Path) -> Result<File> {
    let attempt = |file: io::Result<File>| {
        let file = file.map_err(TryLockError::Error)?;
        file.try_lock().map(|()| file)
    };
    // Locking the folder itself writes nothing. Some network file systems can lock only a file.
    match attempt(File::open(root)).or_else(|cause| {
        if let TryLockError::Error(_) = cause {
            attempt(File::create(root.join(".lock")))
        } else {
            Err(cause)
        }
    }) {
        Err(TryLockError::WouldBlock) => Err(Error::Busy(root.to_owned())),
        other => other.writing(root),
    }
}

fn sync(path: &Path) -> Result<()> {
    if path.is_dir() {
        entries(path).iter().try_for_each(|entry| sync(entry))?;
        // Not every file system can sync a folder.
        let _ = File::open(path).and_then(|folder| folder.sync_all());
        return Ok(());
    }
    File::open(path)
        .and_then(|file| file.sync_all())
        .writing(path)
}

impl ResultsFolder {
    pub(crate) fn claim(root: &Path) -> Result<Self> {
        let missing = root
            .ancestors()
            .take_while(|folder| !folder.as_os_str().is_empty() && !folder.exists());
        let made: Vec<PathBuf> = missing.map(Path::to_owned).collect();
        fs::create_dir_all(root).writing(root)?;
        let folder = Self {
            _lock: lock(root)?,
            root: root.to_owned(),
            made,
            draft: None,
        };
        if folder
            .latest()
            .symlink_metadata()
            .is_ok_and(|found| !found.is_symlink())
        {
            return Err(Error::usage(
                format!("{} is not a link to a run", folder.latest().display()),
                "Move it away, or give another --out folder.",
            ));
        }
        for debris in entries(&root.join(RUNS))
            .iter()
            .filter(|entry| name(entry).starts_with(PARTIAL))
        {
            fs::remove_dir_all(debris)
                .or_else(|_| fs::remove_file(debris))
                .writing(debris)?;
        }
        Ok(folder)
    }

    pub(crate) fn latest(&self) -> PathBuf {
        self.root.join(LATEST)
    }

    /// Makes the folder in which the run is written. It is deleted unless it is published.
    pub(crate) fn draft(&mut self) -> Result<PathBuf> {
        let (runs, draft) = (
            self.root.join(RUNS),
            self.root.join(RUNS).join(format!("{PARTIAL}run")),
        );
        if !runs.exists() {
            self.made.insert(0, runs);
        }
        fs::create_dir_all(&draft).writing(&draft)?;
        Ok(self.draft.insert(draft).clone())
    }

    /// Gives the draft its name, and points `latest` at it.
    pub(crate) fn publish(&mut self, draft: &Path, started: jiff::Timestamp) -> Result<PathBuf> {
        sync(draft)?;
        let (runs, time) = (
            self.root.join(RUNS),
            started.strftime("%Y-%m-%dT%H%M%SZ").to_string(),
        );
        let before = entries(&runs)
            .iter()
            .filter_map(|run| {
                order(name(run))
                    .filter(|(when, _)| *when == time)
                    .map(|(_, number)| number)
            })
            .max();
        let name = before.map_or_else(|| time.clone(), |number| format!("{time}-{}", number + 1));
        let (run, link) = (runs.join(&name), runs.join(format!("{PARTIAL}link")));
        std::os::unix::fs::symlink(Path::new(RUNS).join(&name), &link).writing(&link)?;
        fs::rename(draft, &run).writing(&run)?;
        self.draft = None;
        let _ = File::open(&runs).and_then(|folder| folder.sync_all());
        fs::rename(&link, self.latest()).writing(&self.latest())?;
        Ok(run)
    }

    /// Deletes all but the newest complete runs. One in which the user has saved anything stays whole, since a project
    /// needs its data; those are returned, each as the file that was found.
    pub(crate) fn prune(&self, keep: usize) -> Result<Vec<PathBuf>> {
        let latest = fs::read_link(self.latest()).unwrap_or_default();
        let with_record = |run: PathBuf| {
            let is_older_run =
                !run.is_symlink() && order(name(&run)).is_some() && name(&run) != name(&latest);
            let record = Record::read(&run)
                .ok()
                .filter(|record| is_older_run && record.program == PROGRAM)?;
            Some((run, record))
        };
        let mut older: Vec<_> = entries(&self.root.join(RUNS))
            .into_iter()
            .filter_map(with_record)
            .collect();
        older.sort_by(|(a, _), (b, _)| order(name(b)).cmp(&order(name(a))));
        let mut spared = Vec::new();
        for (run, record) in older.iter().skip(keep.saturating_sub(1)) {
            match retention::users_work(run, record) {
                Some(file) => spared.push(run.join(file)),
                None => delete(run, record).writing(run)?,
            }
        }
        Ok(spared)
    }
}

/// It is renamed first, so that a run never stands half deleted. What other programs have left in it goes back.
fn delete(run: &Path, record: &Record) -> io::Result<()> {
    let doomed = run.with_file_name(format!("{PARTIAL}{}", name(run)));
    fs::rename(run, &doomed)?;
    retention::delete_ours(&doomed, record)?;
    if doomed.exists() {
        fs::rename(&doomed, run)
    } else {
        Ok(())
    }
}

impl Drop for ResultsFolder {
    fn drop(&mut self) {
        // What cannot be removed now is debris for the next run.
        self.draft
            .iter()
            .for_each(|draft| drop(fs::remove_dir_all(draft)));
        self.made
            .iter()
            .for_each(|folder| drop(fs::remove_dir(folder)));
    }
}
