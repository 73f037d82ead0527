//! Divides the land into ever smaller squares towards the track, and decides for each how every node is summed.
//!
//! A node that stays shut counts as one point for each law, at its centre of mass. There the first-order error
//! cancels, so by Taylor's theorem what is left is at most half the node's second moment times the most that the
//! kernel bends at that distance. Nodes are opened, worst first, until these bounds add up to less than
//! [`TOLERANCE`] of the least that the square can hear. The faintest points are then replaced by their tangent
//! planes over the square, under the same kind of bound. A smaller square starts from what the larger one left.
//!
//! A node that a barrier may hide is left to each listener, in `branch`, unless it is too faint to matter at all.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::block::{Block, NOBODY};
use super::tree::Id;
use super::walls::LEAST_THROUGH;
use super::{SoundField, branch};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, dot};

/// The side of a square, and the share of the energy that its planes may be off, with those that it inherits.
const SIZES: [(f64, f64); 3] = [(16_384.0, 0.003), (4_096.0, 0.006), (1_024.0, 0.009)];
/// With that of the planes and the quadrature, this comes to 0.09 dB.
const TOLERANCE: f64 = 0.011;
/// Below this energy, 25 dB, the tolerances stop shrinking.
pub(super) const FAINT: f64 = 316.0;
/// A node keeps its owner, or is opened to find its owners, if it may bring this share of the sound.
const OWNED: f64 = 0.02;
/// A node that a barrier may hide is opened if it may bring this share of the sound that there is without barriers.
/// Much of it may turn out to be in the open, and that part is then settled once for the whole square.
const PROMINENT: f64 = 0.1;
const MOST_KEPT: usize = 1_024;

/// A node as one square hears it.
#[derive(Clone, Copy)]
struct Shut {
    id: Id,
    owner: u32,
    /// As a point, and as a plane.
    errors: [f64; 2],
    least: f64,
    most: f64,
    /// Whether a barrier may hide it.
    is_screened: bool,
}

struct Square {
    block: Block,
    /// The nodes that are not in its planes. Empty unless it is divided.
    nodes: Vec<Id>,
    /// Of its planes.
    error: f64,
    least: f64,
    /// The indices of its sixteen parts, or 0 for one that has not been needed.
    parts: [u32; 16],
}

/// The nodes of one square while they are being opened.
struct Cut<'a> {
    field: &'a SoundField,
    block: Block,
    shut: Vec<Shut>,
    /// Elements that must be integrated.
    close: Vec<Id>,
    error: f64,
    least: f64,
    /// The least that the nodes would bring without barriers.
    least_open: f64,
    /// Whether a barrier may hide any of them.
    has_screened: bool,
}

impl Cut<'_> {
    fn add(&mut self, id: Id) {
        let (field, bounds, shrink) = (self.field, self.block.bounds, self.block.to_ground.powi(2));
        let (node, walls) = (field.tree.node(id), &field.source_model.walls);
        let (gap, size) = (node.bounds.gap_squared(&bounds), node.bounds.size());
        let is_close = gap <= dot(size, size);
        if is_close && id.height > 0 {
            return field.tree.children(id).for_each(|child| self.add(child));
        }
        let owner = node.only_owner().unwrap_or(NOBODY);
        let is_screened = walls.between(&bounds, &node.bounds).next().is_some();
        let mut own = Shut {
            id,
            owner,
            errors: [0.0; 2],
            least: 0.0,
            most: 0.0,
            is_screened,
        };
        field.tree.each_cluster(id, |cluster| {
            let kernel = &field.source_model.laws.kernels[cluster.law as usize];
            let bend = 0.5 * shrink * kernel.bending.at(gap * shrink);
            // A corner of the square lies half a squared side from its middle.
            own.errors = [
                own.errors[0] + bend * cluster.inertia,
                own.errors[1]
                    + bend * (cluster.inertia + cluster.mass * bounds.size().x.powi(2) / 2.0),
            ];
            // The mean of the squared distances is this, and the kernel is convex in them.
            own.least += cluster.mass
                * kernel.energy.at((bounds.farthest_squared(cluster.centre)
                    + cluster.inertia / cluster.mass)
                    * shrink);
            own.most += cluster.mass * kernel.energy.at(gap * shrink);
        });
        self.least_open += own.least;
        if is_screened {
            // It never becomes a point, and as a plane all of it may be in error.
            own.errors = [0.0, own.errors[1] + own.most];
            own.least *= LEAST_THROUGH;
            self.has_screened = true;
        }
        self.least += own.least;
        if is_close {
            return self.close.push(id);
        }
        self.error += own.errors[0];
        self.shut.push(own);
    }

    fn heard(&self) -> f64 {
        self.least.max(FAINT)
    }

    /// The share of the energy that the points may be off.
    fn tolerance(&self) -> f64 {
        if self.has_screened {
            TOLERANCE - branch::TOLERANCE
        } else {
            TOLERANCE
        }
    }

    /// Whether a node brings too much to stay shut, however small its error.
    fn is_too_loud(&self, node: &Shut) -> bool {
        if node.is_screened {
            node.most > PROMINENT * self.least_open.max(FAINT)
        } else {
            node.owner == NOBODY && node.most > OWNED * self.heard()
        }
    }

    /// Opens nodes until their errors are small enough, and all that matter have one owner.
    fn open(&mut self) {
        let (mut worst, mut opened) = (BinaryHeap::new(), Vec::new());
        let mut next_loud = 0;
        loop {
            let index = if self.error > self.tolerance() * self.heard() {
                // The bits of an error sort as it does.
                worst.extend(
                    (opened.len()..self.shut.len()).map(|i| (self.shut[i].errors[0].to_bits(), i)),
                );
                opened.resize(self.shut.len(), false);
                worst.pop().map(|(_, i)| i)
            } else {
                let found = (next_loud..self.shut.len()).find(|i| self.is_too_loud(&self.shut[*i]));
                next_loud = found.map_or(next_loud, |i| i + 1);
                found
            };
            let Some(index) = index else { break };
            let node = self.shut[index];
            if node.most == 0.0 {
                continue;
            }
            (self.shut[index].most, self.error) = (0.0, self.error - node.errors[0]);
            if node.id.height > 0 {
                self.least -= node.least;
                self.least_open -= if node.is_screened {
                    node.least / LEAST_THROUGH
                } else {
                    node.least
                };
                self.field
                    .tree
                    .children(node.id)
                    .for_each(|child| self.add(child));
            } else {
                self.close.push(node.id);
            }
        }
        self.shut.retain(|node| node.most > 0.0);
    }
}

impl Square {
    fn new(field: &SoundField, outer: Option<&Self>, bounds: Bounds, depth: usize) -> Self {
        let (block, [mut error, mut least]) = (
            Block::new(field, outer.map(|outer| &outer.block), bounds),
            outer.map_or([0.0; 2], |outer| [outer.error, outer.least]),
        );
        let is_divided = depth + 1 < SIZES.len() && block.clearance < bounds.size().x;
        let mut cut = Cut {
            field,
            block,
            shut: Vec::with_capacity(64),
            close: Vec::new(),
            error: 0.0,
            least,
            least_open: least,
            has_screened: false,
        };
        match outer {
            Some(outer) => outer.nodes.iter().for_each(|id| cut.add(*id)),
            None => field.tree.root().into_iter().for_each(|id| cut.add(id)),
        }
        if !is_divided {
            cut.open();
        }
        let (heard, allowed) = (
            cut.heard(),
            SIZES[if is_divided { depth } else { SIZES.len() - 1 }].1 * cut.heard(),
        );
        let Cut {
            mut block,
            mut shut,
            close: mut nodes,
            ..
        } = cut;
        let matters = |node: &&Shut| node.most > OWNED * heard;
        let mut owners: Vec<u32> = nodes
            .iter()
            .map(|id| field.tree.element(id.index).1.owner)
            .chain(shut.iter().filter(matters).map(|node| node.owner))
            .collect();
        owners.dedup();
        if !is_divided {
            nodes
                .drain(..)
                .for_each(|id| block.add_element(field, id.index));
        }
        shut.sort_unstable_by_key(|node| node.errors[1].to_bits());
        for node in shut {
            let owner = if owners.contains(&node.owner) {
                node.owner
            } else {
                NOBODY
            };
            if error + node.errors[1] <= allowed {
                (error, least) = (error + node.errors[1], least + node.least);
                field
                    .tree
                    .each_cluster(node.id, |cluster| block.add_plane(field, owner, &cluster));
            } else if is_divided {
                nodes.push(node.id);
            } else if node.is_screened {
                block.add_screened(field, node.id);
            } else {
                field.tree.each_cluster(node.id, |cluster| {
                    block.add_point(cluster.law, owner, cluster.centre, cluster.mass)
                });
            }
        }
        Self {
            block,
            nodes,
            error,
            least,
            parts: [0; 16],
        }
    }
}

/// The squares that have been needed lately.
#[derive(Default)]
pub(crate) struct Blocks {
    squares: Vec<Square>,
    largest: FxHashMap<[i32; 2], usize>,
}

impl Blocks {
    #[inline]
    pub(crate) fn at(&mut self, field: &SoundField, at: Point) -> &Block {
        if self.squares.len() > MOST_KEPT {
            *self = Self::default();
        }
        let smallest = Bounds::cell_of(at, SIZES[SIZES.len() - 1].0);
        let cell = |depth: usize| smallest.map(|part| part >> (2 * (SIZES.len() - 1 - depth)));
        let mut index = *self.largest.entry(cell(0)).or_insert_with(|| {
            self.squares.push(Square::new(
                field,
                None,
                Bounds::cell(cell(0), SIZES[0].0),
                0,
            ));
            self.squares.len() - 1
        });
        for (depth, (size, _)) in SIZES.iter().enumerate().skip(1) {
            if self.squares[index].nodes.is_empty() {
                break;
            }
            let part = ((cell(depth)[0] & 3) + 4 * (cell(depth)[1] & 3)) as usize;
            if self.squares[index].parts[part] == 0 {
                self.squares.push(Square::new(
                    field,
                    Some(&self.squares[index]),
                    Bounds::cell(cell(depth), *size),
                    depth,
                ));
                self.squares[index].parts[part] = self.squares.len() as u32 - 1;
            }
            index = self.squares[index].parts[part] as usize;
        }
        &self.squares[index].block
    }
}
