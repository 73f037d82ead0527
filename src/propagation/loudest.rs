//! The buffered level: each point of track counts as an endless straight line, and the loudest governs.

use super::laws::steepness;
use super::{SoundField, SourcePoint};
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::units::Feet;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, dot, ground};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Loudest {
    pub spot: SourcePoint,
    pub energy: f64,
    /// Without shielding.
    pub open: f64,
    pub condition: ShieldingCondition,
}

impl SoundField {
    /// The most that anything under a node can bring to a place. Without the shielding, this would be too loose to
    /// stop a search in a town.
    #[inline]
    pub(super) fn most_from(
        &self,
        at: Point,
        zone: Option<ShieldingCondition>,
    ) -> impl Fn(f32, f32) -> f32 {
        let (shrink, ceiling) = (
            ground::scale(at).powi(-2) as f32,
            &self.source_model.laws.ceilings[zone
                .or(self.only_condition)
                .unwrap_or(ShieldingCondition::None)
                as usize],
        );
        move |squared, peak| peak * ceiling.at(squared * shrink)
    }

    /// The loudest point that brings more energy than `above`; the higher that is, the shorter the search. `zone` is the
    /// shielding of the zone that the listener stands in, and `except` the spans that are left out, in order.
    pub(super) fn loudest(
        &self,
        at: Point,
        zone: Option<ShieldingCondition>,
        above: f64,
        except: &[u32],
    ) -> Option<Loudest> {
        let shrink = ground::scale(at).powi(-2);
        self.tree.best(
            &Bounds::at(at),
            above,
            self.most_from(at, zone),
            |_| true,
            |index| {
                let is_left_out = except
                    .binary_search(&self.tree.elements[index as usize].span)
                    .is_ok();
                (!is_left_out)
                    .then(|| self.loudest_on(index, at, shrink, zone))
                    .map(|loudest| (loudest.energy, loudest))
            },
        )
    }

    #[inline]
    pub(super) fn loudest_on(
        &self,
        index: u32,
        at: Point,
        shrink: f64,
        zone: Option<ShieldingCondition>,
    ) -> Loudest {
        let ((element, span), laws) = (self.tree.element(index), &self.source_model.laws);
        let condition = zone.unwrap_or(span.condition);
        let bands = self.source_model.environment.model.bands(condition);
        let from = |share: f64| {
            let offset = at - element.edge.at(share);
            let (squared, in_span) = (dot(offset, offset) * shrink, element.in_span(share));
            let open: f64 = span
                .weights
                .iter()
                .map(|weight| weight.at(in_span) * laws.whole[weight.law as usize].at(squared))
                .sum();
            let feet = squared.sqrt();
            Loudest {
                spot: SourcePoint {
                    element: index,
                    share,
                    feet,
                },
                energy: open * bands.at(Feet(feet)).factor,
                open,
                condition,
            }
        };
        let foot = element.edge.foot(at);
        let nearest = from(foot.clamp(0.0, 1.0));
        if span.is_even() {
            return nearest;
        }
        // In a horn's taper, a point a little towards the crossing is farther and yet louder. With a strength that
        // grows by g of itself per foot and a law of power n, the best lies t = g (d² + t²) / n past the foot.
        let (size, [first, last]) = (
            f64::from(element.size),
            element.shares.map(|share| span.strength(share.into())),
        );
        let louder_end = f64::from(last > first);
        let offset = at - element.edge.at(foot);
        let (abreast, mut share) = (dot(offset, offset) * shrink, nearest.spot.share);
        let power = steepness(
            &laws.whole[span.weights[span.weights.len() - 1].law as usize],
            nearest.spot.feet.powi(2),
        );
        for _ in 0..3 {
            let growth = (last - first) / size / (first + (last - first) * share);
            share = (foot + growth * (abreast + ((share - foot) * size).powi(2)) / power / size)
                .clamp(0.0, 1.0);
        }
        // It may also be the last point before the next band of shielding.
        let next_band = bands
            .all()
            .iter()
            .find(|band| band.start.0 > nearest.spot.feet);
        let before_band = next_band.map(|band| {
            foot + (last - first).signum()
                * ((band.start.0 - 1e-3).powi(2) - abreast).max(0.0).sqrt()
                / size
        });
        let others = [share, louder_end]
            .into_iter()
            .chain(before_band.filter(|share| (0.0..=1.0).contains(share)));
        others
            .filter(|other| *other != nearest.spot.share)
            .map(from)
            .fold(nearest, |best, next| {
                if next.energy > best.energy {
                    next
                } else {
                    best
                }
            })
    }
}
