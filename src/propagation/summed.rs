//! The summed level: the energy of every element of track and every source, added up. `block` makes that fast.

use smallvec::SmallVec;

use super::SoundField;
use super::quadrature::graded;
use super::walls::Memo;
use crate::acoustics::units::Feet;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Edge, Point, dot, ground, mix};

/// What one sub-segment brings to a listener.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Share {
    pub owner: u32,
    /// With buildings and barriers.
    pub energy: f64,
    pub open: f64,
    /// The squared distance to the nearest of it, roughly.
    pub squared: f64,
}

impl Share {
    pub(super) fn silent(owner: u32) -> Self {
        Self {
            owner,
            energy: 0.0,
            open: 0.0,
            squared: f64::INFINITY,
        }
    }
}

pub(crate) type Shares = SmallVec<[Share; 4]>;

pub(super) fn share_of(shares: &mut Shares, owner: u32) -> &mut Share {
    let index = shares
        .iter()
        .position(|share| share.owner == owner)
        .unwrap_or_else(|| {
            shares.push(Share::silent(owner));
            shares.len() - 1
        });
    &mut shares[index]
}

impl SoundField {
    /// The energy of an element of some length that no barrier hides. Lowers `least` to its squared distance.
    #[inline]
    fn in_the_open(&self, index: u32, at: Point, shrink: f64, least: &mut f64) -> f64 {
        let (element, span) = self.tree.element(index);
        let (size, foot) = (f64::from(element.size), element.edge.foot(at));
        let across = at - element.edge.at(foot);
        let abreast = dot(across, across) * shrink;
        let squared = |share: f64| abreast + ((share - foot) * size).powi(2);
        *least = least.min(squared(foot.clamp(0.0, 1.0)));
        let mut sum = 0.0;
        for weight in &span.weights {
            let (curve, [first, last]) = (
                &self.source_model.laws.kernels[weight.law as usize].energy,
                element.shares.map(|share| weight.at(share.into())),
            );
            graded([0.0, 1.0], size, foot, abreast, &mut |share, part| {
                sum += part * mix(first, last, share) * curve.at(squared(share))
            });
        }
        sum * size
    }

    /// Adds one element's sound, cutting it where the ends of panels throw their shadows.
    #[inline]
    pub(super) fn integrate(
        &self,
        index: u32,
        at: Point,
        (buildings, panels, heights): (f64, &[u32], &[Feet]),
        memo: &mut Memo,
        into: &mut Share,
    ) {
        let ((element, span), laws, walls) = (
            self.tree.element(index),
            &self.source_model.laws,
            &self.source_model.walls,
        );
        let (shrink, size) = (ground::scale(at).powi(-2), f64::from(element.size));
        if panels.is_empty() && element.edge.a != element.edge.b {
            let open = self.in_the_open(index, at, shrink, &mut into.squared);
            (into.open, into.energy) = (into.open + open, into.energy + open * buildings);
            return;
        }
        let mut add = |share: f64, part: f64| {
            let from = element.edge.at(share);
            let (squared, in_span) = (dot(at - from, at - from) * shrink, element.in_span(share));
            for weight in &span.weights {
                let law = weight.law as usize;
                let open = part * size * weight.at(in_span) * laws.kernels[law].energy.at(squared);
                let through = if panels.is_empty() {
                    1.0
                } else {
                    walls.through(
                        panels,
                        heights,
                        &Edge { a: from, b: at },
                        laws.heights[law],
                        memo,
                    )
                };
                (into.open, into.energy) = (
                    into.open + open,
                    into.energy + open * through.min(buildings),
                );
            }
            into.squared = into.squared.min(squared);
        };
        if element.edge.a == element.edge.b {
            return add(0.0, 1.0);
        }
        let foot = element.edge.foot(at);
        let across = at - element.edge.at(foot);
        let abreast = dot(across, across) * shrink;
        let ends = panels
            .iter()
            .map(|panel| walls.panels[*panel as usize].edge)
            .flat_map(|edge| [edge.a, edge.b]);
        let shadows = ends
            .filter_map(|end| element.edge.meeting(&Edge { a: at, b: end }))
            .filter(|(share, ray)| *ray >= 1.0 && *share > 0.0 && *share < 1.0);
        let mut cuts: SmallVec<[f64; 8]> =
            shadows.map(|(share, _)| share).chain([0.0, 1.0]).collect();
        cuts.sort_unstable_by(f64::total_cmp);
        // A barrier's loss changes along the element faster than the kernel does, so the steps are shorter.
        cuts.windows(2)
            .for_each(|pair| graded([pair[0], pair[1]], size, foot, abreast / 4.0, &mut add));
    }

    /// The sum over every element, one by one.
    pub(super) fn sum_in_full(&self, at: Point, buildings: f64) -> Share {
        let mut total = Share::silent(0);
        let walls = &self.source_model.walls;
        for (index, element) in (0..).zip(&self.tree.elements) {
            let panels: Vec<u32> = walls
                .between(&Bounds::at(at), &element.edge.bounds())
                .collect();
            self.integrate(
                index,
                at,
                (buildings, &panels, &walls.heights),
                &mut Memo::default(),
                &mut total,
            );
        }
        total
    }

    /// No place in a rectangle hears more than this from the elements at least `beyond` from it, unless it is `enough`.
    pub(super) fn most_in(&self, bounds: &Bounds, beyond: f64, enough: f64) -> f64 {
        let (mut most, shrink) = (0.0, ground::scale_at_most(bounds).powi(-2));
        self.tree.walk(|id, node| {
            let (gap, size) = (node.bounds.gap_squared(bounds), node.bounds.size());
            let is_far = id.height == 0 || gap > (4.0 * dot(size, size)).max(beyond * beyond);
            if is_far && gap >= beyond * beyond {
                let kernels = &self.source_model.laws.kernels;
                self.tree.each_cluster(id, |cluster| {
                    most += cluster.mass * kernels[cluster.law as usize].energy.at(gap * shrink)
                });
            }
            !is_far && most < enough
        });
        most
    }
}
