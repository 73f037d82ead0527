//! Summed contours: the level function itself, traced.
//!
//! What is traced is not the level but how far the contour lies beyond the listener, judged from the energy heard
//! and the distance to the nearest source. That has the level's sign, is nearly linear, and passes smoothly over
//! the steps of shielding, so few samples are needed.

use std::collections::BTreeSet;

use super::Zone;
use super::strip::Strip;
use crate::acoustics::shielding::{ShieldingCondition, ShieldingSteps};
use crate::acoustics::units::{Decibels, Feet, NEAREST};
use crate::geometry::Point;
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::geometry::trace::{Sample, region};
use crate::propagation::laws::steepness;
use crate::propagation::walls::LEAST_THROUGH;
use crate::propagation::{LevelSampler, ReceiverLevel};

/// The sound of a line usually falls by about the power 8/5 of the distance.
const USUAL_EIGHTHS: u8 = 5;

/// How far beyond `distance` a threshold is reached, if the energy, now `ratio` times it, falls by the power
/// 8 / `eighths`. Square roots are several times as fast as a general power.
#[inline]
fn margin(bands: &ShieldingSteps, distance: f64, ratio: f64, eighths: u8) -> f64 {
    let raised = |value: f64| {
        let half = (value as f32).sqrt();
        let roots = [(4, half), (2, half.sqrt()), (1, half.sqrt().sqrt())];
        f64::from(
            roots
                .iter()
                .map(|(bit, root)| if eighths & bit != 0 { *root } else { 1.0 })
                .product::<f32>(),
        )
    };
    bands
        .reach(|band| Feet(distance * raised(ratio * band.factor)))
        .0
        - distance
}

struct Tile<'a, 'b> {
    listener: &'a mut LevelSampler<'b>,
    /// The conditions that rows give to the land outside the zones.
    conditions: Vec<ShieldingCondition>,
    /// No kernel falls by a higher power than 8 over this, as far as the contours reach.
    steepest: u8,
    owners: BTreeSet<u32>,
}

impl Tile<'_, '_> {
    fn sample(&mut self, at: Point, zone: Option<ShieldingCondition>, threshold: f64) -> Sample {
        let scene = &self.listener.field.source_model;
        let Some(ReceiverLevel {
            energy,
            open,
            loudest: owner,
            condition,
            nearest,
            ..
        }) = self.listener.hear_in(at, zone)
        else {
            return Sample {
                value: -1e9,
                certain: 1e9,
                spacing: 1e9,
                tolerance: 1e9,
            };
        };
        let (bands, distance) = (
            scene.environment.model.bands(condition),
            nearest.feet.max(NEAREST.0),
        );
        let unshielded = energy / bands.at(Feet(distance)).factor;
        let value = margin(bands, distance, unshielded / threshold, USUAL_EIGHTHS);
        // A move changes every distance by no more than itself, which bounds the change in the energy.
        let is_inside = value >= 0.0;
        let has_walls = !scene.walls.panels.is_empty()
            && scene.walls.distance(at, 4.0 * distance + 500.0) < 4.0 * distance + 500.0;
        let worst = if has_walls && is_inside {
            open * LEAST_THROUGH
        } else if is_inside {
            unshielded
        } else {
            open
        };
        let sure = |condition: &ShieldingCondition| {
            margin(
                scene.environment.model.bands(*condition),
                distance,
                worst / threshold,
                self.steepest,
            ) * value.signum()
        };
        let certain = zone
            .as_ref()
            .map_or(&self.conditions[..], std::slice::from_ref)
            .iter()
            .map(sure)
            .fold(f64::INFINITY, f64::min);
        if value > -0.5 * distance {
            self.owners.insert(owner);
        }
        let (reach, mut spacing) = (
            value + distance,
            distance.max(value + distance).min(2.0 * distance + 100.0),
        );
        if has_walls {
            spacing = spacing
                .min(scene.walls.distance(at, 2.0 * spacing) / 2.0)
                .max(8.0);
        }
        Sample {
            value: value as f32,
            certain: (0.98 * certain) as f32,
            spacing: spacing as f32,
            tolerance: (0.004 * reach.min(distance)).max(1.2) as f32,
        }
    }
}

/// For each level its parts, one for each zone; and the sub-segments that may be the loudest in them.
pub(super) fn draw(
    listener: &mut LevelSampler<'_>,
    bounds: &Bounds,
    zones: &[Zone],
    levels: &[Decibels],
) -> (Vec<Vec<Area>>, Vec<u32>) {
    let field = listener.field;
    let farthest = field
        .nearest(bounds.centre(), None)
        .map_or(0.0, |spot| spot.feet)
        + bounds.size().x * 1.5;
    let (mut conditions, mut owners, mut steepest) = (Vec::new(), BTreeSet::new(), 2.0f64);
    for index in field
        .tree
        .select(|node| node.bounds.gap_squared(bounds) <= farthest * farthest)
    {
        let (element, span) = field.tree.element(index);
        conditions.extend(Some(span.condition).filter(|condition| !conditions.contains(condition)));
        if element.edge.bounds().touches(bounds) {
            owners.insert(span.owner);
        }
    }
    for kernel in &field.source_model.laws.kernels {
        steepest = steepest
            .max(steepness(&kernel.energy, 1e4))
            .max(steepness(&kernel.energy, 4e6));
    }
    let mut tile = Tile {
        listener,
        conditions,
        steepest: (8.0 / steepest) as u8,
        owners,
    };
    let mut part = |level: &Decibels, zone: &Zone| {
        let wanted = zone.land.as_ref().map_or(*bounds, Area::bounds);
        if !field.may_reach(&wanted, level.energy()) {
            return Area::default();
        }
        let strip = Strip::of(field, bounds, level.energy());
        if let Some(area) =
            strip.and_then(|strip| strip.draw(|at| tile.sample(at, zone.condition, level.energy())))
        {
            return zone
                .land
                .as_ref()
                .map(|land| area.intersection(land))
                .unwrap_or(area);
        }
        let area = region(bounds, 1.0, |at| {
            // Far from the zone, nothing needs to be drawn well.
            let (sample, outside) = (
                tile.sample(at, zone.condition, level.energy()),
                wanted.gap_squared(&Bounds::at(at)).sqrt() as f32,
            );
            Sample {
                certain: sample.certain.max(outside),
                spacing: sample.spacing.max(outside / 2.0),
                tolerance: sample.tolerance.max(outside),
                ..sample
            }
        });
        zone.land
            .as_ref()
            .map(|land| area.intersection(land))
            .unwrap_or(area)
    };
    let areas = levels
        .iter()
        .map(|level| zones.iter().map(|zone| part(level, zone)).collect())
        .collect();
    (areas, tile.owners.into_iter().collect())
}
