//! The summed level: the energy of every element of track and every source, added up.
//!
//! For each block of land the tree is opened just far enough. A node that stays shut counts as one point for each
//! law, at its centre of mass. There the first-order error cancels, so by Taylor's theorem what is left is at most
//! half the node's second moment times the most that the kernel bends at that distance. Nodes are opened, worst
//! first, until these bounds add up to less than [`TOLERANCE`] of the least that the block can hear.

use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::quadrature::{self, gauss, graded};
use super::tree::Id;
use super::walls::{LEAST_THROUGH, Memo};
use super::{Field, Spot};
use crate::acoustics::units::{Feet, NEAREST};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Edge, Point, dot, ground};

pub(crate) const BLOCK_FT: f64 = 1_024.0;
/// 0.04 dB.
const TOLERANCE: f64 = 0.01;
/// Below this energy, 25 dB, the tolerance stops shrinking.
const FAINT: f64 = 316.0;
/// A node with two owners stays shut only if it brings less than this share of the sound.
const SHARED: f64 = 0.03;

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

pub(crate) type Shares = SmallVec<[Share; 4]>;

fn share_of(shares: &mut Shares, owner: u32) -> &mut Share {
    let index = shares.iter().position(|share| share.owner == owner).unwrap_or_else(|| {
        shares.push(Share { owner, energy: 0.0, open: 0.0, squared: f64::INFINITY });
        shares.len() - 1
    });
    &mut shares[index]
}

/// Points of one law and one owner, relative to the middle of the block and in feet on the ground.
struct Group {
    law: u32,
    owner: u32,
    points: Vec<[f32; 3]>,
}

/// What is needed to sum the field anywhere in one square.
pub(crate) struct Block {
    centre: Point,
    groups: Vec<Group>,
    /// Elements that are integrated for each listener, each with the panels that may hide it.
    near: Vec<(u32, SmallVec<[u32; 2]>)>,
    /// The elements that may be the nearest to some point of the block.
    candidates: Vec<(u32, Edge)>,
}

/// A node that is still shut. The order is that of the error, whose bits sort as it does.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Shut {
    error: u64,
    id: Id,
    least: u64,
}

impl Block {
    pub(crate) fn new(field: &Field, cell: [i32; 2]) -> Self {
        let (tree, laws, walls) = (&field.tree, &field.scene.laws, &field.scene.walls);
        let bounds = Bounds::cell(cell, BLOCK_FT);
        let mut block = Self { centre: bounds.centre(), groups: Vec::new(), near: Vec::new(), candidates: Vec::new() };
        let scale = ground::scale(block.centre);
        let shrink = scale.powi(-2);
        let (mut heap, mut forced) = (BinaryHeap::with_capacity(128), Vec::from_iter(tree.root()));
        let (mut error, mut least) = (0.0, 0.0);
        loop {
            while let Some(id) = forced.pop() {
                let node = tree.node(id);
                let (gap, size) = (node.bounds.gap_squared(&bounds), node.bounds.size());
                let is_close = gap <= dot(size, size);
                if is_close && id.height > 0 {
                    forced.extend(tree.children(id));
                    continue;
                }
                let (mut own_error, mut own_least, mut most) = (0.0, 0.0, 0.0);
                for cluster in tree.clusters(id) {
                    let kernel = &laws.kernels[cluster.law as usize];
                    own_error += 0.5 * cluster.inertia * shrink * kernel.bending.at(gap * shrink);
                    // The mean of the squared distances is this, and the kernel is convex in them.
                    own_least += cluster.mass
                        * kernel
                            .energy
                            .at((bounds.farthest_squared(cluster.centre) + cluster.inertia / cluster.mass) * shrink);
                    most += cluster.mass * kernel.energy.at(gap * shrink);
                }
                if walls.between(&bounds, &node.bounds).next().is_some() {
                    (own_error, own_least) = (most, own_least * LEAST_THROUGH);
                } else if node.owners[0] != node.owners[1] {
                    own_error = own_error.max(most * TOLERANCE / SHARED);
                }
                least += own_least;
                if is_close {
                    block.take_element(field, id.index, &bounds, gap.sqrt() / scale);
                } else {
                    error += own_error;
                    heap.push(Shut { error: own_error.to_bits(), id, least: own_least.to_bits() });
                }
            }
            if error <= TOLERANCE * f64::max(least, FAINT) {
                break;
            }
            let Some(worst) = heap.pop() else { break };
            error -= f64::from_bits(worst.error);
            if worst.id.height > 0 {
                least -= f64::from_bits(worst.least);
                forced.extend(tree.children(worst.id));
            } else {
                block.take_element(
                    field,
                    worst.id.index,
                    &bounds,
                    tree.node(worst.id).bounds.gap_squared(&bounds).sqrt() / scale,
                );
            }
        }
        for Shut { id, .. } in heap.into_vec() {
            let owner = tree.node(id).owners[0];
            tree.clusters(id)
                .into_iter()
                .for_each(|cluster| block.add_point(cluster.law, owner, cluster.centre, cluster.mass));
        }
        block.find_candidates(field, &bounds);
        block
    }

    fn add_point(&mut self, law: u32, owner: u32, at: Point, mass: f64) {
        let offset = (at - self.centre) / ground::scale(self.centre);
        let index =
            self.groups.iter().position(|group| (group.law, group.owner) == (law, owner)).unwrap_or_else(|| {
                self.groups.push(Group { law, owner, points: Vec::with_capacity(32) });
                self.groups.len() - 1
            });
        self.groups[index].points.push([offset.x as f32, offset.y as f32, mass as f32]);
    }

    fn take_element(&mut self, field: &Field, index: u32, bounds: &Bounds, gap_ft: f64) {
        let (element, span) = field.tree.element(index);
        let mut panels: SmallVec<[u32; 2]> = field.scene.walls.between(bounds, &element.edge.bounds()).collect();
        panels.sort_unstable();
        let ratio = f64::from(element.size) / gap_ft;
        if ratio > quadrature::LONGEST || gap_ft < NEAREST.0 || !panels.is_empty() {
            return self.near.push((index, panels));
        }
        gauss([0.0, 1.0], ratio, &mut |share, part| {
            for weight in &span.weights {
                self.add_point(
                    weight.law,
                    span.owner,
                    element.edge.at(share),
                    part * f64::from(element.size) * weight.at(element.in_span(share)),
                );
            }
        });
    }

    fn find_candidates(&mut self, field: &Field, bounds: &Bounds) {
        let Some(middle) = field.nearest(self.centre, None) else { return };
        let edge = field.tree.elements[middle.element as usize].edge;
        let farthest = bounds.corners().iter().map(|corner| edge.nearest(*corner).1).fold(0.0, f64::max);
        let found = field.tree.select(|node| node.bounds.gap_squared(bounds) <= farthest);
        self.candidates = found.into_iter().map(|index| (index, field.tree.elements[index as usize].edge)).collect();
    }

    pub(crate) fn nearest(&self, at: Point) -> Option<Spot> {
        let each = self.candidates.iter().map(|(element, edge)| (*element, edge.nearest(at)));
        let (element, (share, squared)) = each.reduce(|best, next| if next.1.1 < best.1.1 { next } else { best })?;
        Some(Spot { element, share, feet: squared.sqrt() / ground::scale(at) })
    }

    /// `buildings` is the share of the energy that they let through. Behind a barrier too, the larger loss counts.
    pub(crate) fn sum(&self, field: &Field, at: Point, buildings: f64, heights: &[Feet]) -> Shares {
        let mut shares = Shares::new();
        let offset = (at - self.centre) / ground::scale(self.centre);
        for group in &self.groups {
            let (open, squared) = field.scene.laws.kernels[group.law as usize]
                .energy
                .sum(&group.points, [offset.x as f32, offset.y as f32]);
            let share = share_of(&mut shares, group.owner);
            *share = Share {
                energy: share.energy + open * buildings,
                open: share.open + open,
                squared: share.squared.min(squared),
                ..*share
            };
        }
        let mut memo = Memo::default();
        for (index, panels) in &self.near {
            field.integrate(
                *index,
                at,
                (buildings, panels, heights),
                &mut memo,
                share_of(&mut shares, field.tree.element(*index).1.owner),
            );
        }
        shares
    }
}

impl Field {
    /// Adds one element's sound, cutting it where the ends of panels throw their shadows.
    #[inline]
    fn integrate(
        &self,
        index: u32,
        at: Point,
        (buildings, panels, heights): (f64, &[u32], &[Feet]),
        memo: &mut Memo,
        into: &mut Share,
    ) {
        let ((element, span), laws, walls) = (self.tree.element(index), &self.scene.laws, &self.scene.walls);
        let (shrink, size) = (ground::scale(at).powi(-2), f64::from(element.size));
        let mut add = |share: f64, part: f64| {
            let from = element.edge.at(share);
            let (squared, in_span) = (dot(at - from, at - from) * shrink, element.in_span(share));
            for weight in &span.weights {
                let law = weight.law as usize;
                let open = part * size * weight.at(in_span) * laws.kernels[law].energy.at(squared);
                let through = if panels.is_empty() {
                    1.0
                } else {
                    walls.through(panels, heights, &Edge { a: from, b: at }, laws.heights[law], memo)
                };
                (into.open, into.energy) = (into.open + open, into.energy + open * through.min(buildings));
            }
            into.squared = into.squared.min(squared);
        };
        if element.edge.a == element.edge.b {
            return add(0.0, 1.0);
        }
        let foot = element.edge.foot(at);
        let across = at - element.edge.at(foot);
        let abreast = (dot(across, across) * shrink).sqrt();
        if panels.is_empty() {
            return graded([0.0, 1.0], size, foot, abreast, &mut add);
        }
        let ends = panels.iter().map(|panel| walls.panels[*panel as usize].edge).flat_map(|edge| [edge.a, edge.b]);
        let shadows = ends
            .filter_map(|end| element.edge.meeting(&Edge { a: at, b: end }))
            .filter(|(share, ray)| *ray >= 1.0 && *share > 0.0 && *share < 1.0);
        let mut cuts: SmallVec<[f64; 8]> = shadows.map(|(share, _)| share).chain([0.0, 1.0]).collect();
        cuts.sort_unstable_by(f64::total_cmp);
        // A barrier's loss changes along the element faster than the kernel does, so the steps are shorter.
        cuts.windows(2).for_each(|pair| graded([pair[0], pair[1]], size, foot, abreast / 2.0, &mut add));
    }

    /// The sum over every element, one by one.
    pub(super) fn sum_in_full(&self, at: Point, buildings: f64) -> Share {
        let (mut total, walls) =
            (Share { owner: 0, energy: 0.0, open: 0.0, squared: f64::INFINITY }, &self.scene.walls);
        for (index, element) in (0..).zip(&self.tree.elements) {
            let panels: Vec<u32> = walls.between(&Bounds::at(at), &element.edge.bounds()).collect();
            self.integrate(index, at, (buildings, &panels, &walls.heights), &mut Memo::default(), &mut total);
        }
        total
    }

    /// No place in a rectangle hears more than this, unless it is `enough`.
    pub(super) fn most_in(&self, bounds: &Bounds, enough: f64) -> f64 {
        let (mut most, shrink) = (0.0, ground::scale_at_most(bounds).powi(-2));
        self.tree.walk(|id, node| {
            let (gap, size) = (node.bounds.gap_squared(bounds), node.bounds.size());
            let is_far = id.height == 0 || gap > 4.0 * dot(size, size);
            if is_far {
                let kernels = &self.scene.laws.kernels;
                most += self
                    .tree
                    .clusters(id)
                    .iter()
                    .map(|c| c.mass * kernels[c.law as usize].energy.at(gap * shrink))
                    .sum::<f64>();
            }
            !is_far && most < enough
        });
        most
    }
}
