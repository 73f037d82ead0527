//! The level at one point, in one scenario after another.

use std::sync::Arc;

use super::ear::Ear;
use super::fineness::Care;
use super::path::Tracer;
use super::path::scene::Station;
use super::scenario::{Scenario, World};
use super::sum::Sum;
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::units::{Decibels, Energy};
use crate::propagation::interface::ReceiverLevel;
use crate::propagation::sources::index::SourcePoint;
use crate::study::inputs::Receiver;

/// A rough level that is farther than this from a threshold is taken to be on the right side of it.
const NEAR_THRESHOLD_DB: f64 = 1.0;

/// The level in one scenario, and how it came about.
pub(super) struct Hearing {
    pub level: ReceiverLevel,
    pub sum: Sum,
    /// The share of the energy that a shielding zone lets through, if the zone counts and the real
    /// buildings do not.
    pub zone_factor: Option<f64>,
}

/// At exactly this point, and for one scenario alone. `None` if that makes no sound at all.
pub(super) fn level_at(
    world: &World,
    scenario: &Scenario,
    point: Receiver,
    care: Care,
) -> Option<ReceiverLevel> {
    let hearing = Listener::new(world, point, care).hear(scenario)?;
    Some(hearing.level)
}

/// A level that tells whether a threshold is reached. It is worked out with `care` only where
/// it is near that.
pub(super) fn level_near(
    threshold: Energy,
    care: Care,
    level: impl Fn(Care) -> Option<ReceiverLevel>,
) -> Option<ReceiverLevel> {
    let rough = level(Care::Rough)?;
    let is_near = Decibels::from_energy(rough.total.0 / threshold.0).0.abs() <= NEAR_THRESHOLD_DB;
    if is_near { level(care) } else { Some(rough) }
}

/// An ear, with what it was made for.
struct KnownEar<'a> {
    scenario: &'a Scenario,
    has_buildings: bool,
    ear: Ear<'a>,
}

pub(super) struct Listener<'a> {
    world: &'a World,
    receiver: Receiver,
    care: Care,
    ears: Vec<KnownEar<'a>>,
}

impl<'a> Listener<'a> {
    pub(super) fn new(world: &'a World, receiver: Receiver, care: Care) -> Self {
        Self {
            world,
            receiver,
            care,
            ears: Vec::new(),
        }
    }

    /// `None` if the scenario makes no sound at all.
    ///
    /// A shielding zone stands for buildings, so the two never count together. In a zone the level
    /// is worked out with each, and the lower counts.
    pub(super) fn hear(&mut self, scenario: &'a Scenario) -> Option<Hearing> {
        let world = self.world;
        let at = self.receiver.at;
        let sources = &scenario.sources;
        let nearest = sources.nearest(at)?;
        let nearest_span = sources.tree.span_of(nearest.element);
        let zone = sources.model.shielding_zones().at(at);
        let condition: ShieldingCondition = zone.unwrap_or(nearest_span.condition);
        let zone_factor = sources.model.shielding_factor(condition, nearest.distance);

        let fineness = world.fineness(self.care);
        let candidates =
            world
                .earshot(&scenario.runs)
                .cut(at, nearest.distance, fineness.piece_length);
        let mut sum_with = |zone_factor: Option<f64>| {
            let ear = self.ear(scenario, zone_factor.is_none(), nearest);
            let sum = Sum::new(
                ear,
                &scenario.runs,
                &candidates,
                zone_factor.unwrap_or(1.0),
                fineness,
            );
            (sum, zone_factor)
        };
        let is_in_zone = zone_factor < 1.0;
        let has_buildings = !world.landscape.building_walls.is_empty();
        let by_buildings = (has_buildings || !is_in_zone).then(|| sum_with(None));
        let by_zone = is_in_zone.then(|| sum_with(Some(zone_factor)));
        let both = by_buildings.into_iter().chain(by_zone);
        let (sum, zone_factor) = both.min_by(|a, b| a.0.total.0.total_cmp(&b.0.total.0))?;

        let level = ReceiverLevel {
            receiver: self.receiver,
            total: sum.total,
            unshielded: sum.unscreened,
            loudest: sum
                .loudest(&scenario.runs)
                .unwrap_or(nearest_span.sub_segment),
            condition,
            nearest,
            governing: nearest,
        };
        Some(Hearing {
            level,
            sum,
            zone_factor,
        })
    }

    /// The one for a scenario's barriers, with or without the buildings.
    pub(super) fn ear(
        &mut self,
        scenario: &'a Scenario,
        has_buildings: bool,
        nearest: SourcePoint,
    ) -> &mut Ear<'a> {
        let world = self.world;
        let landscape = &world.landscape;
        let Receiver {
            at,
            height,
            building,
        } = self.receiver;
        // Beyond the terrain's corridor, the land is taken to be level with the nearest source.
        let ground = landscape.elevation(at);
        let ground = ground.or_else(|| landscape.elevation(scenario.sources.position(nearest)));
        let station = Station {
            at,
            ground: ground.unwrap_or(0.0),
            height: height.0,
        };

        let is_alike = |known: &KnownEar<'_>| {
            Arc::ptr_eq(&known.scenario.barriers, &scenario.barriers)
                && known.has_buildings == has_buildings
                && known.ear.tracer.receiver.ground == station.ground
        };
        let position = self.ears.iter().position(is_alike).unwrap_or_else(|| {
            let tracer = Tracer::new(
                world.scene(scenario, has_buildings, self.care),
                station,
                building,
            );
            self.ears.push(KnownEar {
                scenario,
                has_buildings,
                ear: Ear::new(landscape, &world.voices, tracer),
            });
            self.ears.len() - 1
        });
        &mut self.ears[position].ear
    }
}
