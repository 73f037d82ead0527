//! Levels that were worked out ahead. Scenarios are counted one after another, but the paths to a
//! point serve them all, so the first to ask for a point leaves the answer for the rest.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::fineness::Care;
use super::listener::Listener;
use super::scenario::World;
use crate::propagation::interface::ReceiverLevel;
use crate::study::ids::BuildingId;
use crate::study::inputs::Receiver;

/// No more levels are kept than this, in all scenarios together. They take some 500 MB.
const MOST_LEVELS: usize = 1_800_000;

/// A receiver, by the bits of its numbers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key([u64; 3], Option<BuildingId>, Care);

impl Key {
    fn of(
        Receiver {
            at,
            height,
            building,
        }: Receiver,
        care: Care,
    ) -> Self {
        Self([at.x, at.y, height.0].map(f64::to_bits), building, care)
    }
}

/// `None` is silence.
type Levels = FxHashMap<Key, Option<ReceiverLevel>>;

pub(super) struct KnownLevels {
    pub world: World,
    /// One for each scenario.
    levels: Vec<Mutex<Levels>>,
}

impl KnownLevels {
    pub(super) fn new(world: World) -> Self {
        Self {
            levels: world.scenarios.iter().map(|_| Mutex::default()).collect(),
            world,
        }
    }

    fn of(&self, scenario: usize) -> MutexGuard<'_, Levels> {
        self.levels[scenario]
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// At exactly this point. `None` if the scenario makes no sound at all.
    pub(super) fn level(
        &self,
        scenario: usize,
        receiver: Receiver,
        care: Care,
    ) -> Option<ReceiverLevel> {
        let key = Key::of(receiver, care);
        if let Some(&level) = self.of(scenario).get(&key) {
            return level;
        }

        let mut listener = Listener::new(&self.world, receiver, care);
        let mut level_in = |scenario: usize| {
            let hearing = listener.hear(&self.world.scenarios[scenario]);
            hearing.map(|hearing| hearing.level)
        };
        let has_room =
            |scenario: &usize| self.of(*scenario).len() < MOST_LEVELS / self.levels.len();
        let level = level_in(scenario);
        if has_room(&scenario) {
            self.of(scenario).insert(key, level);
        }
        for later in (scenario + 1..self.levels.len()).filter(has_room) {
            let level = level_in(later);
            self.of(later).insert(key, level);
        }
        level
    }
}
