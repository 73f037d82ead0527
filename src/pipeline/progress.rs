//! Tells whoever is watching how far a run is, and keeps the time of each stage.

use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use serde_json::{Map, Value};

use crate::base::format::round;

pub(crate) enum Event {
    /// A stage has begun.
    Stage(&'static str),
    /// This much more of it is done, out of 1.
    Advance(f64),
}

pub(crate) struct Progress<'a> {
    watcher: &'a (dyn Fn(Event) + Sync),
    begun: Mutex<Vec<(&'static str, Instant)>>,
}

impl<'a> Progress<'a> {
    pub(crate) fn new(watcher: &'a (dyn Fn(Event) + Sync)) -> Self {
        Self {
            watcher,
            begun: Mutex::default(),
        }
    }

    pub(crate) fn stage(&self, name: &'static str) {
        self.begun
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push((name, Instant::now()));
        (self.watcher)(Event::Stage(name));
    }

    pub(crate) fn advance(&self, share: f64) {
        (self.watcher)(Event::Advance(share));
    }

    /// How long each stage took, the last one up to now.
    pub(crate) fn seconds(&self) -> Map<String, Value> {
        let begun = self.begun.lock().unwrap_or_else(PoisonError::into_inner);
        let ends = begun
            .iter()
            .skip(1)
            .map(|(_, time)| *time)
            .chain([Instant::now()]);
        begun
            .iter()
            .zip(ends)
            .map(|((name, start), end)| {
                (
                    name.to_string(),
                    round((end - *start).as_secs_f64(), 3).into(),
                )
            })
            .collect()
    }
}
