//! Follows the boundary of the region from leaf to leaf of the quadtree.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use typed_index_collections::{TiSlice, TiVec};

use super::quadtree::{Cell, CellId, Node, Quadtree, SMALLEST_CELL, midpoint};
use super::sample::Sample;
use crate::geometry::vector::Point;

/// The finest edge on which the sign changes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ZeroCrossing {
    pub inside: Node,
    pub outside: Node,
}

/// From each crossing to the next along the boundary, with the inside on the left.
pub(super) type Links = FxHashMap<ZeroCrossing, ZeroCrossing>;

/// A node whose side of the boundary is known.
#[derive(Clone, Copy)]
struct SignedNode {
    node: Node,
    is_inside: bool,
}

/// A crossing as it is met on the way anticlockwise around a cell.
#[derive(Clone, Copy)]
struct SignChange {
    from: Node,
    to: Node,
    leaves_region: bool,
}

type SignChanges = SmallVec<[SignChange; 4]>;

/// The leaves that are still to be visited. None is visited twice.
#[derive(Default)]
struct Worklist {
    pending: Vec<CellId>,
    was_added: TiVec<CellId, bool>,
}

impl Worklist {
    /// Adds the crossed leaves among the cells that it has not seen yet.
    fn add_new_cells(&mut self, cells: &TiSlice<CellId, Cell>) {
        let first_new = self.was_added.next_key();
        self.was_added
            .extend(cells[first_new..].iter().map(Cell::is_crossed_leaf));

        let new_ids = (first_new.index()..cells.len()).map(CellId::new);
        self.pending
            .extend(new_ids.filter(|id| self.was_added[*id]));
    }

    #[inline]
    fn add(&mut self, id: CellId) {
        if !self.was_added[id] {
            self.was_added[id] = true;
            self.pending.push(id);
        }
    }
}

/// Links all the crossings, and splits the cells that turn out to need it.
pub(super) fn link_crossings<F: FnMut(Point) -> Sample>(tree: &mut Quadtree<F>) -> Links {
    loop {
        if let Some(links) = try_to_link(tree) {
            return links;
        }
    }
}

/// `None` if finer neighbours showed that some cell had to be split after all, in which case it has
/// been, and this must be tried again.
fn try_to_link<F: FnMut(Point) -> Sample>(tree: &mut Quadtree<F>) -> Option<Links> {
    let mut worklist = Worklist::default();
    worklist.add_new_cells(tree.cells());
    let mut links = Links::default();
    let mut is_complete = true;

    while let Some(id) = worklist.pending.pop() {
        let cell = tree.cells()[id];
        let samples = cell.corners().map(|node| tree.sample(node));
        let changes = sign_changes_around(tree, &cell, &samples);
        for change in &changes {
            if let Some(neighbour) = tree.leaf_on_right(change.from, change.to) {
                worklist.add(neighbour);
            }
        }

        // One straight line crosses a cell's border twice.
        let is_resolved = changes.is_empty() || (changes.len() <= 2 && cell.is_linear);
        if is_resolved || cell.width <= SMALLEST_CELL {
            link_across_cell(&changes, &mut links);
        } else {
            tree.split(id, samples);
            worklist.add_new_cells(tree.cells());
            is_complete = false;
        }
    }
    is_complete.then_some(links)
}

/// Anticlockwise around a cell whose corners have these samples.
fn sign_changes_around<F: FnMut(Point) -> Sample>(
    tree: &Quadtree<F>,
    cell: &Cell,
    samples: &[Sample; 4],
) -> SignChanges {
    let nodes = cell.corners();
    let corner = |index: usize| SignedNode {
        node: nodes[index],
        is_inside: samples[index].is_inside(),
    };

    let mut changes = SignChanges::new();
    for side in 0..4 {
        add_sign_changes(tree, corner(side), corner((side + 1) % 4), &mut changes);
    }
    changes
}

/// Halves a side for as long as a finer neighbour has sampled its middle.
fn add_sign_changes<F: FnMut(Point) -> Sample>(
    tree: &Quadtree<F>,
    from: SignedNode,
    to: SignedNode,
    changes: &mut SignChanges,
) {
    let length = from.node[0].abs_diff(to.node[0]) + from.node[1].abs_diff(to.node[1]);
    let node = midpoint(from.node, to.node);

    if length > SMALLEST_CELL
        && let Some(sample) = tree.known_sample(node)
    {
        let middle = SignedNode {
            node,
            is_inside: sample.is_inside(),
        };
        add_sign_changes(tree, from, middle, changes);
        add_sign_changes(tree, middle, to, changes);
    } else if from.is_inside != to.is_inside {
        changes.push(SignChange {
            from: from.node,
            to: to.node,
            leaves_region: from.is_inside,
        });
    }
}

/// Links each place where the border of a cell leaves the region to where it next enters it.
fn link_across_cell(changes: &[SignChange], links: &mut Links) {
    for (index, exit) in changes.iter().enumerate() {
        if exit.leaves_region {
            let entry = changes[(index + 1) % changes.len()];
            links.insert(
                ZeroCrossing {
                    inside: exit.from,
                    outside: exit.to,
                },
                ZeroCrossing {
                    inside: entry.to,
                    outside: entry.from,
                },
            );
        }
    }
}
