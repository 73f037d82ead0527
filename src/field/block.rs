//! What is needed to sum the field quickly anywhere in one square of land.
//!
//! The tree is opened just far enough. A node that stays shut counts as one point for each law, at its centre of
//! mass. There the first-order error cancels, so by Taylor's theorem what is left is at most half the node's second
//! moment times the most that the kernel bends at that distance. Nodes are opened, worst first, until these bounds
//! add up to less than [`TOLERANCE`] of the least that the square can hear. The farthest points are then replaced
//! by their tangent planes over the square, under the same kind of bound and [`PLANE_TOLERANCE`].

use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::quadrature::{self, gauss};
use super::summed::{Share, Shares, share_of};
use super::tree::Id;
use super::walls::{LEAST_THROUGH, Memo};
use super::{Field, Spot};
use crate::acoustics::units::{Feet, NEAREST};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Edge, Point, dot, ground, point};

pub(crate) const BLOCK_FT: f64 = 1_024.0;
/// The owner of all that is too faint to make a sub-segment the loudest.
pub(crate) const NOBODY: u32 = u32::MAX;
/// Shares of the energy. With the quadrature's, they come to 0.09 dB.
const TOLERANCE: f64 = 0.012;
const PLANE_TOLERANCE: f64 = 0.007;
/// Below this energy, 25 dB, the tolerances stop shrinking.
const FAINT: f64 = 316.0;
/// A node keeps its owner, or is opened to find its owners, if it may bring this share of the sound.
const OWNED: f64 = 0.02;

/// The sound of one law and one owner. Places are relative to the middle of the block, in feet on the ground.
struct Group {
    law: u32,
    owner: u32,
    points: Vec<[f32; 3]>,
    /// The energy of the rest in the middle, its gradient, and the squared distance to the nearest of it.
    plane: (f64, Point, f64),
}

pub(crate) struct Block {
    centre: Point,
    /// Feet on the ground for each foot in the plane.
    to_ground: f64,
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
    most: u64,
    owner: u32,
}

impl Shut {
    fn matters(&self, least: f64) -> bool {
        f64::from_bits(self.most) > OWNED * least
    }
}

impl Block {
    pub(crate) fn new(field: &Field, cell: [i32; 2]) -> Self {
        let bounds = Bounds::cell(cell, BLOCK_FT);
        let (centre, to_ground) = (bounds.centre(), 1.0 / ground::scale(bounds.centre()));
        let mut block = Self { centre, to_ground, groups: Vec::new(), near: Vec::new(), candidates: Vec::new() };
        let (shut, least) = block.open(field, &bounds);
        block.take_shut(field, &bounds, &shut, least);
        block.find_candidates(field, &bounds);
        block
    }

    /// Takes the elements that must be integrated. Returns the nodes that stay shut, and the least that is heard.
    fn open(&mut self, field: &Field, bounds: &Bounds) -> (Vec<Shut>, f64) {
        let (tree, laws, walls, shrink) = (&field.tree, &field.scene.laws, &field.scene.walls, self.to_ground.powi(2));
        let (mut heap, mut forced) = (BinaryHeap::with_capacity(128), Vec::from_iter(tree.root()));
        let (mut error, mut least) = (0.0, 0.0);
        loop {
            while let Some(id) = forced.pop() {
                let node = tree.node(id);
                let (gap, size) = (node.bounds.gap_squared(bounds), node.bounds.size());
                let is_close = gap <= dot(size, size);
                if is_close && id.height > 0 {
                    forced.extend(tree.children(id));
                    continue;
                }
                let (mut own_error, mut own_least, mut most) = (0.0, 0.0, 0.0);
                tree.each_cluster(id, |cluster| {
                    let kernel = &laws.kernels[cluster.law as usize];
                    own_error += 0.5 * cluster.inertia * shrink * kernel.bending.at(gap * shrink);
                    // The mean of the squared distances is this, and the kernel is convex in them.
                    own_least += cluster.mass
                        * kernel
                            .energy
                            .at((bounds.farthest_squared(cluster.centre) + cluster.inertia / cluster.mass) * shrink);
                    most += cluster.mass * kernel.energy.at(gap * shrink);
                });
                if !walls.panels.is_empty() && walls.between(bounds, &node.bounds).next().is_some() {
                    (own_error, own_least) = (most, own_least * LEAST_THROUGH);
                }
                least += own_least;
                if is_close {
                    self.take_element(field, id.index, bounds);
                } else {
                    error += own_error;
                    let owner = if node.owners[0] == node.owners[1] { node.owners[0] } else { NOBODY };
                    heap.push(Shut {
                        error: own_error.to_bits(),
                        id,
                        least: own_least.to_bits(),
                        most: most.to_bits(),
                        owner,
                    });
                }
            }
            let (heard, mut opened) = (f64::max(least, FAINT), SmallVec::<[(Id, u64, u64); 4]>::new());
            if error > TOLERANCE * heard {
                opened.extend(heap.pop().map(|worst| (worst.id, worst.error, worst.least)));
            } else {
                heap.retain(|node| {
                    let stays = node.owner != NOBODY || !node.matters(heard);
                    opened.extend((!stays).then_some((node.id, node.error, node.least)));
                    stays
                });
            }
            if opened.is_empty() {
                return (heap.into_vec(), heard);
            }
            for (id, own_error, own_least) in opened {
                error -= f64::from_bits(own_error);
                if id.height > 0 {
                    least -= f64::from_bits(own_least);
                    forced.extend(tree.children(id));
                } else {
                    self.take_element(field, id.index, bounds);
                }
            }
        }
    }

    fn take_shut(&mut self, field: &Field, bounds: &Bounds, shut: &[Shut], least: f64) {
        let (shrink, kernels) = (self.to_ground.powi(2), &field.scene.laws.kernels);
        let mut owners: SmallVec<[u32; 8]> =
            self.near.iter().map(|(index, _)| field.tree.element(*index).1.owner).collect();
        owners.extend(
            self.groups
                .iter()
                .map(|group| group.owner)
                .chain(shut.iter().filter(|node| node.matters(least)).map(|node| node.owner)),
        );
        owners.dedup();
        let mut clusters = Vec::with_capacity(2 * shut.len());
        for node in shut {
            field.tree.each_cluster(node.id, |cluster| {
                let bending =
                    kernels[cluster.law as usize].bending.at(bounds.gap_squared(&Bounds::at(cluster.centre)) * shrink);
                // Half the squared distance from the middle of the block to a corner.
                let error = cluster.mass * bending * BLOCK_FT * BLOCK_FT * shrink / 4.0;
                clusters.push((error, if owners.contains(&node.owner) { node.owner } else { NOBODY }, cluster));
            });
        }
        clusters.sort_unstable_by_key(|(error, ..)| error.to_bits());
        let mut allowed = PLANE_TOLERANCE * least;
        for (error, owner, cluster) in clusters {
            allowed -= error;
            if allowed < 0.0 {
                self.add_point(cluster.law, owner, cluster.centre, cluster.mass);
                continue;
            }
            let (curve, from) =
                (&kernels[cluster.law as usize].energy, (self.centre - cluster.centre) * self.to_ground);
            let squared = dot(from, from).max(1.0);
            let slope = (curve.at(1.02 * squared) - curve.at(0.98 * squared)) / (0.02 * squared);
            let (energy, gradient, nearest) = &mut self.group(cluster.law, owner).plane;
            (*energy, *gradient, *nearest) = (
                *energy + cluster.mass * curve.at(squared),
                *gradient + from * (cluster.mass * slope),
                nearest.min(squared),
            );
        }
    }

    fn group(&mut self, law: u32, owner: u32) -> &mut Group {
        let index =
            self.groups.iter().position(|group| (group.law, group.owner) == (law, owner)).unwrap_or_else(|| {
                self.groups.push(Group {
                    law,
                    owner,
                    points: Vec::new(),
                    plane: (0.0, point(0.0, 0.0), f64::INFINITY),
                });
                self.groups.len() - 1
            });
        &mut self.groups[index]
    }

    fn add_point(&mut self, law: u32, owner: u32, at: Point, mass: f64) {
        let offset = (at - self.centre) * self.to_ground;
        self.group(law, owner).points.push([offset.x as f32, offset.y as f32, mass as f32]);
    }

    fn take_element(&mut self, field: &Field, index: u32, bounds: &Bounds) {
        let ((element, span), walls) = (field.tree.element(index), &field.scene.walls);
        let mut panels: SmallVec<[u32; 2]> = SmallVec::new();
        if !walls.panels.is_empty() {
            panels.extend(walls.between(bounds, &element.edge.bounds()));
            panels.sort_unstable();
        }
        let (size, gap) = (f64::from(element.size), element.edge.bounds().gap_squared(bounds) * self.to_ground.powi(2));
        if gap < (size / quadrature::LONGEST).max(NEAREST.0).powi(2) || !panels.is_empty() {
            return self.near.push((index, panels));
        }
        gauss([0.0, 1.0], size * size, gap, &mut |share, part| {
            for weight in &span.weights {
                self.add_point(
                    weight.law,
                    span.owner,
                    element.edge.at(share),
                    part * size * weight.at(element.in_span(share)),
                );
            }
        });
    }

    fn find_candidates(&mut self, field: &Field, bounds: &Bounds) {
        let Some(middle) = field.nearest_from(self.centre, None, self.near.first().map(|(index, _)| *index)) else {
            return;
        };
        let edge = field.tree.elements[middle.element as usize].edge;
        let farthest = bounds.corners().iter().map(|corner| edge.nearest(*corner).1).fold(0.0, f64::max);
        let found = field.tree.select(|node| node.bounds.gap_squared(bounds) <= farthest);
        self.candidates = found.into_iter().map(|index| (index, field.tree.elements[index as usize].edge)).collect();
    }

    pub(crate) fn nearest(&self, at: Point) -> Option<Spot> {
        let (here, mut least, mut best) = (Bounds::at(at), f64::INFINITY, None);
        for (element, edge) in &self.candidates {
            if edge.bounds().gap_squared(&here) < least {
                let (share, squared) = edge.nearest(at);
                if squared < least {
                    (least, best) = (squared, Some((*element, share)));
                }
            }
        }
        best.map(|(element, share)| Spot { element, share, feet: least.sqrt() / ground::scale(at) })
    }

    /// `buildings` is the share of the energy that they let through. Behind a barrier too, the larger loss counts.
    pub(crate) fn sum(&self, field: &Field, at: Point, buildings: f64, heights: &[Feet]) -> Shares {
        let (mut shares, offset) = (Shares::new(), (at - self.centre) * self.to_ground);
        for Group { law, owner, points, plane: (energy, gradient, nearest) } in &self.groups {
            let (open, squared) =
                field.scene.laws.kernels[*law as usize].energy.sum(points, [offset.x as f32, offset.y as f32]);
            let (open, share) =
                (open + (energy + dot(*gradient, offset)).max(0.2 * energy), share_of(&mut shares, *owner));
            *share = Share {
                energy: share.energy + open * buildings,
                open: share.open + open,
                squared: share.squared.min(squared).min(*nearest),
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
