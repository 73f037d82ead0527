//! `propagation = "iso9613"`: sound in octave bands, over terrain and round buildings.
//!
//! The equations are in [`crate::acoustics::iso9613`]. This finds their lengths and heights, and
//! adds up the sources. Imports point up this table:
//!
//! | module | job |
//! |---|---|
//! | [`fineness`] | how finely a level is worked out |
//! | [`land`] | ground, buildings and barriers, to be found along a line |
//! | [`path`] | from one point source to one receiver |
//! | [`voices`], [`runs`], [`earshot`] | the sources, and the pieces that they are cut into |
//! | [`ear`], [`sum`] | all pieces at one point |
//! | [`scenario`], [`listener`], [`known_levels`] | all scenarios at one point |
//! | [`facade`], [`sampler`] | the level at a receptor |
//! | [`contours`], [`terms`], [`picture`] | contours, and what `explain` shows |

mod contours;
mod ear;
mod earshot;
mod facade;
mod fineness;
mod known_levels;
mod land;
mod listener;
mod path;
mod picture;
mod runs;
mod sampler;
mod scenario;
mod sum;
mod terms;
#[cfg(test)]
mod tests;
mod voices;

use std::cell::LazyCell;
use std::sync::Arc;

use contours::IsoTile;
use fineness::Care;
use known_levels::KnownLevels;
use sampler::IsoSampler;
use scenario::{Scenario, World};

use super::breakdown::Contribution;
use super::interface::{FallsBelow, LevelSampler, Propagation, ReceiverLevel, TileContours};
use super::section::PathSection;
use super::sources::index::SourceIndex;
use super::sources::silenced_horns::SilencedHorns;
use super::summed::Summed;
use crate::acoustics::iso9613::IsoSettings;
use crate::acoustics::units::{Energy, Feet};
use crate::geometry::bounds::Bounds;

pub(super) struct Iso9613 {
    known: Arc<KnownLevels>,
    /// Its position among those of `known`.
    scenario: usize,
    /// The same sources over flat ground.
    flat: Summed,
}

impl Iso9613 {
    /// One for the sources of each scenario. They share their paths.
    pub(super) fn for_each(sources: &[Arc<SourceIndex>], settings: &IsoSettings) -> Vec<Self> {
        let known = Arc::new(KnownLevels::new(World::new(sources, settings)));
        let of_scenario = |(scenario, sources): (usize, &Arc<SourceIndex>)| Self {
            known: known.clone(),
            scenario,
            flat: Summed::new(sources.clone()),
        };
        sources.iter().enumerate().map(of_scenario).collect()
    }

    fn world(&self) -> &World {
        &self.known.world
    }

    fn scenario(&self) -> &Scenario {
        &self.world().scenarios[self.scenario]
    }
}

impl Propagation for Iso9613 {
    fn sampler(&self) -> Box<dyn LevelSampler + '_> {
        Box::new(IsoSampler::new(&self.known, self.scenario))
    }

    /// Each costs many paths, and they share nothing.
    fn receivers_in_a_batch(&self) -> usize {
        16
    }

    fn contributions(&self, level: &ReceiverLevel) -> Vec<Contribution> {
        let explained = terms::explain(self.world(), self.scenario(), level);
        explained
            .into_iter()
            .map(|source| source.contribution)
            .collect()
    }

    fn loudest_path(&self, level: &ReceiverLevel) -> Option<PathSection> {
        picture::loudest_path(self.world(), self.scenario(), level)
    }

    fn may_reach(&self, bounds: &Bounds, threshold: Energy) -> bool {
        let earshot = self.world().earshot(&self.scenario().runs);
        earshot.most_in(bounds, threshold.0) >= threshold.0
    }

    fn tile(&self, bounds: Bounds, lowest: Energy) -> Box<dyn TileContours + '_> {
        Box::new(IsoTile {
            known: &self.known,
            scenario: self.scenario,
            bounds,
            flat: self.flat.tile(bounds, lowest),
        })
    }

    /// The flat field's answer is where the horns are 30 dB down, which leaves room for any ground.
    fn horn_reach(&self, horns: &SilencedHorns, threshold: Energy) -> Feet {
        self.flat.horn_reach(horns, threshold)
    }

    fn without_horns(&self, horns: Arc<SilencedHorns>) -> FallsBelow<'_> {
        let world = self.world();
        let horn_zones = self.scenario().runs_of(&horns.before.tree.spans);
        let silenced = LazyCell::new(move || self.scenario().without_horns(&horns));
        Box::new(move |level, threshold| {
            let margin = level.total.0 - threshold.0;
            if world
                .earshot(&horn_zones)
                .most_in(&Bounds::at(level.receiver.at), margin)
                < margin
            {
                return false;
            }
            let is_below = |point| {
                let level = listener::level_near(threshold, Care::Full, |care| {
                    listener::level_at(world, &silenced, point, care)
                });
                level.is_none_or(|level| level.total.0 < threshold.0)
            };
            // The wall that is the loudest now is the most likely to stay above.
            is_below(level.receiver) && {
                let walls = facade::points_of(level.receiver, world).into_iter();
                walls
                    .filter(|wall| wall.at != level.receiver.at)
                    .all(is_below)
            }
        })
    }
}
