//! Finds the point of track that is loudest at a receiver.

use crate::acoustics::shielding::{ShieldingCondition, ShieldingSteps};
use crate::acoustics::units::Feet;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, dot, ground};
use crate::propagation::sources::elements::ElementId;
use crate::propagation::sources::index::{SourceIndex, SourcePoint};
use crate::propagation::sources::laws::steepness;
use crate::propagation::sources::model::SourceModel;
use crate::propagation::sources::search::Scored;
use crate::propagation::sources::spans::SpanId;

/// Rounds of the fixed-point iteration for the loudest point of a taper.
const TAPER_ROUNDS: usize = 3;
/// Keeps a point on the near side of a step of shielding.
const BEFORE_STEP_FT: f64 = 1e-3;

/// What one point of track brings to a receiver, taken as an endless straight line.
#[derive(Clone, Copy, Debug)]
pub(super) struct PointLevel {
    pub point: SourcePoint,
    pub energy: f64,
    pub unshielded: f64,
    pub condition: ShieldingCondition,
}

#[derive(Clone, Copy)]
pub(super) struct BufferedReceiver {
    at: Point,
    /// That of the shielding zone in which it stands.
    zone: Option<ShieldingCondition>,
    /// Square feet on the ground for each square foot in the plane.
    to_ground_squared: f64,
}

impl BufferedReceiver {
    pub(super) fn new(model: &SourceModel, at: Point) -> Self {
        Self::in_zone(at, model.shielding_zones().at(at))
    }

    pub(super) fn in_zone(at: Point, zone: Option<ShieldingCondition>) -> Self {
        Self {
            at,
            zone,
            to_ground_squared: ground::scale(at).powi(-2),
        }
    }

    /// The most energy that anything under a node can bring, from its squared gap and its peak
    /// strength. Without the shielding, this would be too loose to stop a search in a town.
    #[inline]
    pub(super) fn ceiling<'a>(
        &self,
        sources: &'a SourceIndex,
    ) -> impl Fn(f32, f32) -> f32 + use<'a> {
        let condition = self
            .zone
            .or(sources.only_condition)
            .unwrap_or(ShieldingCondition::None);
        let ceiling = sources.model.laws.ceiling(condition);
        let to_ground_squared = self.to_ground_squared as f32;
        move |gap_squared, peak| peak * ceiling.at(gap_squared * to_ground_squared)
    }

    /// The loudest point, if it brings more energy than `floor`. The higher that is, the shorter
    /// the search.
    pub(super) fn loudest_above(&self, sources: &SourceIndex, floor: f64) -> Option<PointLevel> {
        self.loudest_except(sources, floor, &[])
    }

    /// The same without some spans, which are in order.
    pub(super) fn loudest_except(
        &self,
        sources: &SourceIndex,
        floor: f64,
        left_out: &[SpanId],
    ) -> Option<PointLevel> {
        let tree = &sources.tree;
        let score = |element: ElementId| {
            if left_out.binary_search(&tree.elements[element].span).is_ok() {
                return None;
            }
            let found = self.loudest_on(sources, element);
            Some(Scored {
                score: found.energy,
                found,
            })
        };
        tree.best(
            &Bounds::at(self.at),
            floor,
            self.ceiling(sources),
            |_| true,
            score,
        )
    }

    /// The loudest point of one element: the nearest, unless its strength varies.
    #[inline]
    pub(super) fn loudest_on(&self, sources: &SourceIndex, id: ElementId) -> PointLevel {
        let element = &sources.tree.elements[id];
        let span = &sources.tree.spans[element.span];
        let condition = self.zone.unwrap_or(span.condition);
        let steps = sources.model.shielding_steps(condition);
        let level_from = |share: f64| {
            let offset = self.at - element.edge.at(share);
            let squared = dot(offset, offset) * self.to_ground_squared;
            let unshielded =
                span.energy_at(&sources.model.laws, element.share_of_span(share), squared);
            let distance = Feet(squared.sqrt());
            PointLevel {
                point: SourcePoint {
                    element: id,
                    share,
                    distance,
                },
                energy: unshielded * steps.at(distance).factor,
                unshielded,
                condition,
            }
        };

        let foot = element.edge.foot(self.at);
        let nearest = level_from(foot.clamp(0.0, 1.0));
        if span.is_uniform() {
            return nearest;
        }
        let mut loudest = nearest;
        for share in self.candidates_in_taper(sources, nearest.point, foot, steps) {
            if share == nearest.point.share {
                continue;
            }
            let other = level_from(share);
            if other.energy > loudest.energy {
                loudest = other;
            }
        }
        loudest
    }

    /// In a horn's taper, a point a little towards the crossing is farther than the nearest and yet
    /// louder. These are the shares of the element at which the loudest may lie. `foot` is the
    /// share at which its line comes nearest.
    #[inline]
    fn candidates_in_taper(
        &self,
        sources: &SourceIndex,
        nearest: SourcePoint,
        foot: f64,
        steps: &ShieldingSteps,
    ) -> impl Iterator<Item = f64> + use<> {
        let element = &sources.tree.elements[nearest.element];
        let span = &sources.tree.spans[element.span];
        let length = f64::from(element.length);
        let [first, last] = element.shares.map(|share| span.strength_at(share.into()));
        let across = self.at - element.edge.at(foot);
        let offset_squared = dot(across, across) * self.to_ground_squared;

        // With a strength that grows by g of itself per foot, a law of power n and an offset d, the
        // loudest point lies t = g (d² + t²) / n past the foot.
        let horn_law = span.strengths[span.strengths.len() - 1].law;
        let power = steepness(
            &sources.model.laws.curves[horn_law],
            nearest.distance.0.powi(2),
        );
        let mut optimum = nearest.share;
        for _ in 0..TAPER_ROUNDS {
            let growth = (last - first) / length / (first + (last - first) * optimum);
            let squared = offset_squared + ((optimum - foot) * length).powi(2);
            optimum = (foot + growth * squared / power / length).clamp(0.0, 1.0);
        }

        let stronger_end = f64::from(last > first);
        let next_step = steps
            .all()
            .iter()
            .find(|step| step.start > nearest.distance);
        let before_step = next_step.map(|step| {
            let past_foot = ((step.start.0 - BEFORE_STEP_FT).powi(2) - offset_squared)
                .max(0.0)
                .sqrt();
            foot + (last - first).signum() * past_foot / length
        });
        let before_step = before_step.filter(|share| (0.0..=1.0).contains(share));
        [optimum, stronger_end].into_iter().chain(before_step)
    }
}
