//! Tells whoever is watching how far a run is, and keeps the time of each stage.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use serde_json::{Map, Value};

use crate::base::format::round;

pub(crate) enum ProgressEvent {
    /// A stage has begun.
    Stage(&'static str),
    /// This much more of it is done, out of 1.
    Advance(f64),
}

struct StageStart {
    name: &'static str,
    time: Instant,
}

pub(crate) struct Progress<'a> {
    watcher: &'a (dyn Fn(ProgressEvent) + Sync),
    starts: Mutex<Vec<StageStart>>,
}

impl<'a> Progress<'a> {
    pub(crate) fn new(watcher: &'a (dyn Fn(ProgressEvent) + Sync)) -> Self {
        Self {
            watcher,
            starts: Mutex::default(),
        }
    }

    /// With nobody watching.
    pub(crate) fn silent() -> Self {
        Self::new(&drop)
    }

    fn starts(&self) -> MutexGuard<'_, Vec<StageStart>> {
        self.starts.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Begins a stage, and so ends the last. Its name goes into `run.json`.
    pub(super) fn stage(&self, name: &'static str) {
        self.starts().push(StageStart {
            name,
            time: Instant::now(),
        });
        (self.watcher)(ProgressEvent::Stage(name));
    }

    pub(super) fn advance(&self, share: f64) {
        (self.watcher)(ProgressEvent::Advance(share));
    }

    /// How long each stage took, the last one up to now.
    pub(super) fn seconds(&self) -> Map<String, Value> {
        let starts = self.starts();
        let ends = starts
            .iter()
            .skip(1)
            .map(|next| next.time)
            .chain([Instant::now()]);
        let mut seconds = Map::new();
        for (start, end) in starts.iter().zip(ends) {
            let taken = (end - start.time).as_secs_f64();
            seconds.insert(start.name.to_owned(), round(taken, 3).into());
        }
        seconds
    }
}
