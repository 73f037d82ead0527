//! The level at a receiver, which for a building is that outside its loudest wall.

use super::facade;
use super::known_levels::KnownLevels;
use super::listener::Listener;
use super::scenario::{Scenario, World};
use crate::acoustics::units::{Energy, Feet};
use crate::geometry::Point;
use crate::propagation::interface::{LevelSampler, ReceiverLevel, SecondLine};
use crate::study::ids::{BarrierId, SubSegmentId};
use crate::study::inputs::Receiver;

/// A scenario with another height for one barrier.
struct Trial {
    barrier: BarrierId,
    height: Feet,
    scenario: Scenario,
}

pub(super) struct IsoSampler<'a> {
    known: &'a KnownLevels,
    scenario: usize,
    trial: Option<Trial>,
}

impl<'a> IsoSampler<'a> {
    pub(super) fn new(known: &'a KnownLevels, scenario: usize) -> Self {
        Self {
            known,
            scenario,
            trial: None,
        }
    }

    fn scenario(&self) -> &Scenario {
        let as_given = &self.known.world.scenarios[self.scenario];
        self.trial
            .as_ref()
            .map_or(as_given, |trial| &trial.scenario)
    }
}

/// At exactly this point, in a scenario that is only being tried.
pub(super) fn level_in_trial(
    world: &World,
    scenario: &Scenario,
    point: Receiver,
) -> Option<ReceiverLevel> {
    let hearing = Listener::new(world, point).hear(scenario)?;
    Some(hearing.level)
}

impl LevelSampler for IsoSampler<'_> {
    fn level_at(&mut self, at: Point) -> Option<ReceiverLevel> {
        self.level_for(Receiver::at(at))
    }

    fn level_for(&mut self, receiver: Receiver) -> Option<ReceiverLevel> {
        let world = &self.known.world;
        let level_at = |point: Receiver| match &self.trial {
            Some(trial) => level_in_trial(world, &trial.scenario, point),
            None => self.known.level(self.scenario, point),
        };
        let points = facade::points_of(receiver, world, self.scenario());
        let levels = points.into_iter().filter_map(level_at);
        levels.max_by(|a, b| a.total.0.total_cmp(&b.total.0))
    }

    fn set_barrier_height(&mut self, barrier: BarrierId, height: Feet) {
        let is_set = |trial: &Trial| trial.barrier == barrier && trial.height == height;
        if !self.trial.as_ref().is_some_and(is_set) {
            let landscape = &self.known.world.landscape;
            self.trial = Some(Trial {
                barrier,
                height,
                scenario: self
                    .scenario()
                    .with_barrier_height(barrier, height, landscape),
            });
        }
    }

    /// Every line is in the sum.
    fn second_line(&mut self, _: Point, _: SubSegmentId, _: Energy) -> Option<SecondLine> {
        None
    }
}
