//! The folder of results. A run is written aside, and appears whole or not at all.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use jiff::Timestamp;

use super::retention;
use crate::base::error::{Error, Result, Writing};
use crate::report::record::{PROGRAM, Record};

/// The folder that holds a folder for each run.
const RUNS: &str = "runs";
/// The link to the newest run.
pub(crate) const LATEST: &str = "latest";
/// What is being written or deleted has a name that starts like this.
const PARTIAL_PREFIX: &str = ".partial-";

/// The folder that `--out` names. It holds the lock for as long as it lives, and the system
/// releases the lock when a run dies.
pub(crate) struct ResultsFolder {
    root: PathBuf,
    /// The folders that were made for this run, innermost first. They go again if they stay empty.
    created_folders: Vec<PathBuf>,
    /// The folder of the run that is being written, until it is published.
    draft: Option<PathBuf>,
    _lock: File,
}

impl ResultsFolder {
    /// Makes the folder if need be, locks it, and clears away what an interrupted run left in it.
    pub(crate) fn lock(root: &Path) -> Result<Self> {
        let created_folders = root
            .ancestors()
            .take_while(|folder| !folder.as_os_str().is_empty() && !folder.exists())
            .map(Path::to_owned)
            .collect();
        fs::create_dir_all(root).writing(root)?;

        let folder = Self {
            _lock: acquire_lock(root)?,
            root: root.to_owned(),
            created_folders,
            draft: None,
        };
        folder.check_latest_is_link()?;
        folder.remove_partial_runs()?;
        Ok(folder)
    }

    /// The link to the newest run, which may not exist yet.
    pub(crate) fn latest(&self) -> PathBuf {
        self.root.join(LATEST)
    }

    /// Makes the folder in which the run is written. It is deleted unless it is published.
    pub(crate) fn create_draft(&mut self) -> Result<PathBuf> {
        let runs = self.runs();
        let draft = runs.join(format!("{PARTIAL_PREFIX}run"));
        if !runs.exists() {
            self.created_folders.insert(0, runs);
        }

        fs::create_dir_all(&draft).writing(&draft)?;
        self.draft = Some(draft.clone());
        Ok(draft)
    }

    /// Gives the draft its name, and points `latest` at it. Returns the folder of the run.
    pub(crate) fn publish(&mut self, draft: &Path, started: Timestamp) -> Result<PathBuf> {
        sync_recursively(draft)?;

        let runs = self.runs();
        let name = self.unused_run_name(started);
        let run = runs.join(&name);

        // The new link is made aside and renamed over the old one, so `latest` never goes missing.
        let link = runs.join(format!("{PARTIAL_PREFIX}link"));
        std::os::unix::fs::symlink(Path::new(RUNS).join(&name), &link).writing(&link)?;

        fs::rename(draft, &run).writing(&run)?;
        self.draft = None;
        sync_folder(&runs);

        let latest = self.latest();
        fs::rename(&link, &latest).writing(&latest)?;
        Ok(run)
    }

    /// Deletes all but the newest `count` complete runs.
    ///
    /// A run in which the user has saved anything stays whole, since a project needs its data.
    /// Returns the file that was found in each such run.
    pub(crate) fn keep_newest(&self, count: usize) -> Result<Vec<PathBuf>> {
        // The latest run is one of those that are kept.
        let older_runs_kept = count.saturating_sub(1);

        let mut user_files = Vec::new();
        for run in self.older_runs().iter().skip(older_runs_kept) {
            match retention::find_user_file(&run.folder, &run.record) {
                Some(file) => user_files.push(run.folder.join(file)),
                None => run.delete().writing(&run.folder)?,
            }
        }
        Ok(user_files)
    }

    fn runs(&self) -> PathBuf {
        self.root.join(RUNS)
    }

    /// Refuses a `latest` that is a file or a folder of the user's, which publishing would replace.
    fn check_latest_is_link(&self) -> Result<()> {
        let latest = self.latest();
        match latest.symlink_metadata() {
            Ok(metadata) if !metadata.is_symlink() => Err(Error::usage(
                format!("{} is not a link to a run", latest.display()),
                "Move it away, or give another --out folder.",
            )),
            _ => Ok(()),
        }
    }

    fn remove_partial_runs(&self) -> Result<()> {
        for entry in list_entries(&self.runs()) {
            if file_name(&entry).starts_with(PARTIAL_PREFIX) {
                fs::remove_dir_all(&entry)
                    .or_else(|_| fs::remove_file(&entry))
                    .writing(&entry)?;
            }
        }
        Ok(())
    }

    /// The starting time, with a number after it if another run started in the same second.
    fn unused_run_name(&self, started: Timestamp) -> String {
        let time = started.strftime("%Y-%m-%dT%H%M%SZ").to_string();
        let last_number = list_entries(&self.runs())
            .iter()
            .filter_map(|run| RunName::parse(run))
            .filter(|name| name.time == time)
            .map(|name| name.number)
            .max();

        match last_number {
            Some(number) => format!("{time}-{}", number + 1),
            None => time,
        }
    }

    /// The complete runs other than the latest, newest first.
    fn older_runs(&self) -> Vec<CompleteRun> {
        let latest = fs::read_link(self.latest()).unwrap_or_default();

        let mut runs: Vec<CompleteRun> = list_entries(&self.runs())
            .into_iter()
            .filter(|folder| file_name(folder) != file_name(&latest))
            .filter_map(CompleteRun::open)
            .collect();
        runs.sort_by(|a, b| RunName::parse(&b.folder).cmp(&RunName::parse(&a.folder)));
        runs
    }
}

impl Drop for ResultsFolder {
    fn drop(&mut self) {
        // What cannot be removed now is left for the next run to clear away.
        if let Some(draft) = &self.draft {
            let _ = fs::remove_dir_all(draft);
        }
        for folder in &self.created_folders {
            let _ = fs::remove_dir(folder);
        }
    }
}

/// The name of a run's folder, such as "2026-12-21T020000Z" or "2026-12-21T020000Z-2". Older runs
/// sort first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct RunName<'a> {
    time: &'a str,
    /// Counts the runs that started in the same second, from 1.
    number: u32,
}

impl<'a> RunName<'a> {
    /// Each zero stands for any digit.
    const TIME_PATTERN: &'static str = "0000-00-00T000000Z";

    /// `None` if the folder is not named like a run.
    fn parse(folder: &'a Path) -> Option<Self> {
        let (time, suffix) = file_name(folder).split_at_checked(Self::TIME_PATTERN.len())?;

        let mut bytes = time.bytes().zip(Self::TIME_PATTERN.bytes());
        let is_time = bytes.all(|(byte, expected)| match expected {
            b'0' => byte.is_ascii_digit(),
            _ => byte == expected,
        });
        if !is_time {
            return None;
        }

        let number = match suffix {
            "" => 1,
            _ => suffix.strip_prefix('-')?.parse().ok()?,
        };
        Some(Self { time, number })
    }
}

/// A run that this program has published.
struct CompleteRun {
    folder: PathBuf,
    record: Record,
}

impl CompleteRun {
    /// `None` for anything else that lies among the runs.
    fn open(folder: PathBuf) -> Option<Self> {
        if folder.is_symlink() || RunName::parse(&folder).is_none() {
            return None;
        }
        let record = Record::read(&folder).ok()?;
        (record.program == PROGRAM).then_some(Self { folder, record })
    }

    /// The folder is renamed first, so that a run never stands half deleted. What other programs
    /// have left in it goes back under the old name.
    fn delete(&self) -> io::Result<()> {
        let partial_name = format!("{PARTIAL_PREFIX}{}", file_name(&self.folder));
        let renamed = self.folder.with_file_name(partial_name);
        fs::rename(&self.folder, &renamed)?;

        retention::delete_recorded_files(&renamed, &self.record)?;
        if renamed.exists() {
            fs::rename(&renamed, &self.folder)?;
        }
        Ok(())
    }
}

/// Takes the lock on a folder of results. It lasts as long as the returned file is open.
fn acquire_lock(root: &Path) -> Result<File> {
    // Locking the folder itself writes nothing. Some network file systems can lock only a file.
    let locked = match try_lock(File::open(root)) {
        Err(TryLockError::Error(_)) => try_lock(File::create(root.join(".lock"))),
        other => other,
    };
    match locked {
        Err(TryLockError::WouldBlock) => Err(Error::Busy(root.to_owned())),
        other => other.writing(root),
    }
}

fn try_lock(opened: io::Result<File>) -> std::result::Result<File, TryLockError> {
    let file = opened.map_err(TryLockError::Error)?;
    file.try_lock()?;
    Ok(file)
}

/// Waits until a file, or a folder with all that is in it, is on the disk.
fn sync_recursively(path: &Path) -> Result<()> {
    if !path.is_dir() {
        let file = File::open(path).writing(path)?;
        return file.sync_all().writing(path);
    }

    for entry in list_entries(path) {
        sync_recursively(&entry)?;
    }
    sync_folder(path);
    Ok(())
}

/// Not every file system can sync a folder, so a failure is ignored.
fn sync_folder(path: &Path) {
    if let Ok(folder) = File::open(path) {
        let _ = folder.sync_all();
    }
}

/// What is in a folder. One that cannot be read counts as empty.
fn list_entries(folder: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(folder) else {
        return Vec::new();
    };
    entries.flatten().map(|entry| entry.path()).collect()
}

/// The last part of a path. Empty if there is none, or it is not Unicode.
fn file_name(path: &Path) -> &str {
    path.file_name()
        .and_then(|name| name.to_str())
        .unwrap_or_default()
}
