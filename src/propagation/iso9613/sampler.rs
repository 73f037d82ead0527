//! The level at a receiver, which for a building is that outside its loudest wall.

use super::facade;
use super::fineness::Care;
use super::known_levels::KnownLevels;
use super::listener;
use super::scenario::Scenario;
use crate::acoustics::units::{Decibels, Energy, Feet};
use crate::base::keep;
use crate::geometry::Point;
use crate::propagation::interface::{LevelSampler, ReceiverLevel, SecondLine};
use crate::study::ids::{BarrierId, SubSegmentId};
use crate::study::inputs::Receiver;

/// A wall whose rough level is within this of the loudest is worked out in full. The rough levels of
/// one building's walls err alike.
const NEAR_LOUDEST: Decibels = Decibels(0.6);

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

impl LevelSampler for IsoSampler<'_> {
    fn level_at(&mut self, at: Point) -> Option<ReceiverLevel> {
        self.level_for(Receiver::at(at))
    }

    fn level_for(&mut self, receiver: Receiver) -> Option<ReceiverLevel> {
        let world = &self.known.world;
        let level_at = |point: Receiver, care: Care| match &self.trial {
            Some(trial) => listener::level_at(world, &trial.scenario, point, care),
            None => self.known.level(self.scenario, point, care),
        };

        let mut points = facade::points_of(receiver, world);
        if points.len() > 1 {
            let energy =
                |point: &Receiver| level_at(*point, Care::Rough).map_or(0.0, |level| level.total.0);
            let energies: Vec<f64> = points.iter().map(energy).collect();
            let loudest = energies.iter().copied().fold(0.0, f64::max);
            let least = loudest / NEAR_LOUDEST.energy();
            keep(
                &mut points,
                &Vec::from_iter(energies.iter().map(|energy| *energy >= least)),
            );
        }
        let levels = points
            .into_iter()
            .filter_map(|point| level_at(point, Care::Full));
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
