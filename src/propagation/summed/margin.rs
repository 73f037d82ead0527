//! How far beyond a receiver a summed contour lies, in the form that the tracer takes.
//!
//! What is traced is not the level but this margin, judged from the energy and from the distance to
//! the nearest source. It changes sign where the level passes the threshold, is nearly linear, and
//! passes smoothly over the steps of shielding, so few samples are needed.

use crate::acoustics::shielding::{ShieldingCondition, ShieldingSteps};
use crate::acoustics::units::{Energy, Feet, NEAREST};
use crate::geometry::Point;
use crate::geometry::trace::Sample;
use crate::propagation::interface::ReceiverLevel;
use crate::propagation::sources::barriers::LEAST_TRANSMISSION;
use crate::propagation::sources::laws::{DistanceLaws, steepness};
use crate::propagation::sources::model::SourceModel;

/// The sample where nothing makes sound.
pub(super) const SILENT: Sample = Sample {
    value: -1e9,
    certain: 1e9,
    spacing: 1e9,
    tolerance: 1e9,
};
/// The drawn contour may stray by this share of its distance from the source, or by the next.
const TOLERANCE: f64 = 0.004;
const LEAST_TOLERANCE_FT: f64 = 1.2;
/// Beside a barrier, samples need be no closer than this.
const LEAST_SPACING_FT: f64 = 8.0;

/// A law by which the energy falls with the distance to the power 8 / n, for n from 1 to 7. Such a
/// law is inverted with square roots, which are several times as fast as a general power.
#[derive(Clone, Copy)]
pub(super) struct PowerLaw(u8);

impl PowerLaw {
    /// The power 8/5, by which the sound of a line usually falls.
    const USUAL: Self = Self(5);

    /// One that is no less steep than any kernel, from 100 ft to 2,000 ft.
    pub(super) fn steepest(laws: &DistanceLaws) -> Self {
        let mut steepest: f64 = 2.0;
        for kernel in &laws.kernels {
            steepest = steepest.max(steepness(&kernel.energy, 1e4));
            steepest = steepest.max(steepness(&kernel.energy, 4e6));
        }
        Self((8.0 / steepest) as u8)
    }

    /// How many times as far one must go for the energy to fall by some factor: factor^(n/8).
    #[inline]
    fn distance_ratio(self, factor: f64) -> f64 {
        let half = (factor as f32).sqrt();
        let quarter = half.sqrt();
        let eighth = quarter.sqrt();
        let if_set = |bit: u8, root: f32| if self.0 & bit != 0 { root } else { 1.0 };
        f64::from(if_set(4, half) * if_set(2, quarter) * if_set(1, eighth))
    }

    /// How many feet beyond `distance` the threshold is reached, where the energy without buildings
    /// is `excess` times the threshold.
    #[inline]
    fn margin(self, steps: &ShieldingSteps, distance: f64, excess: f64) -> f64 {
        let reach = steps.reach(|step| Feet(distance * self.distance_ratio(excess * step.factor)));
        reach.0 - distance
    }
}

/// One contour, on land whose shielding may be any of some conditions.
pub(super) struct MarginEstimator<'a> {
    pub model: &'a SourceModel,
    pub threshold: Energy,
    pub conditions: &'a [ShieldingCondition],
    pub steepest: PowerLaw,
}

pub(super) struct Margin {
    pub sample: Sample,
    /// Whether the receiver is inside the contour, or less than twice as far out as it.
    pub is_near_contour: bool,
}

impl MarginEstimator<'_> {
    pub(super) fn at(&self, at: Point, level: &ReceiverLevel) -> Margin {
        let barriers = &self.model.barrier_index;
        let distance = level.nearest.distance.0.max(NEAREST.0);
        let steps = self.model.shielding_steps(level.condition);
        let without_buildings = level.total.0 / steps.at(Feet(distance)).factor;
        let margin = PowerLaw::USUAL.margin(steps, distance, without_buildings / self.threshold.0);

        let barrier_radius = 4.0 * distance + 500.0;
        let is_near_barrier =
            !barriers.is_empty() && barriers.distance(at, barrier_radius) < barrier_radius;
        // The energy nearby that would bring the contour nearest.
        let worst_energy = match (margin >= 0.0, is_near_barrier) {
            (true, true) => level.unshielded.0 * LEAST_TRANSMISSION,
            (true, false) => without_buildings,
            (false, _) => level.unshielded.0,
        };
        // A move changes every distance by no more than itself, which bounds the change in energy.
        let certain_under = |condition: &ShieldingCondition| {
            let steps = self.model.shielding_steps(*condition);
            self.steepest
                .margin(steps, distance, worst_energy / self.threshold.0)
                * margin.signum()
        };
        let certain = self
            .conditions
            .iter()
            .map(certain_under)
            .fold(f64::INFINITY, f64::min);

        let reach = margin + distance;
        let mut spacing = distance.max(reach).min(2.0 * distance + 100.0);
        if is_near_barrier {
            spacing = spacing
                .min(barriers.distance(at, 2.0 * spacing) / 2.0)
                .max(LEAST_SPACING_FT);
        }
        let sample = Sample {
            value: margin as f32,
            certain: (0.98 * certain) as f32,
            spacing: spacing as f32,
            tolerance: (TOLERANCE * reach.min(distance)).max(LEAST_TOLERANCE_FT) as f32,
        };
        Margin {
            sample,
            is_near_contour: margin > -0.5 * distance,
        }
    }
}
