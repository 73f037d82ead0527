//! A square, split into cells until the function is understood in each.

use rustc_hash::FxHashMap;
use typed_index_collections::{TiSlice, TiVec};

use super::sample::{Sample, Stencil, is_certain_throughout, signs_differ};
use crate::base::id::id_types;
use crate::geometry::bounds::Bounds;
use crate::geometry::vector::{Point, point};

/// A point of the square, in halves of the smallest cell from its lower left corner.
pub(super) type Node = [u32; 2];
/// The width of the smallest cell, in nodes.
pub(super) const SMALLEST_CELL: u32 = 2;

id_types! {
    /// A cell of the quadtree. The four quarters of one follow each other.
    CellId,
}

const ROOT: CellId = CellId::new(0);

/// A square of the quadtree.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    lower_left: Node,
    /// In nodes.
    pub width: u32,
    /// The first of its quarters. A leaf has [`ROOT`], which is no cell's quarter.
    first_child: CellId,
    /// Whether the function is as good as linear on it.
    pub is_linear: bool,
    /// Whether its own corners differ in sign.
    is_crossed: bool,
}

impl Cell {
    #[inline]
    pub(super) fn corners(&self) -> [Node; 4] {
        corners(self.lower_left, self.width)
    }

    #[inline]
    fn is_leaf(&self) -> bool {
        self.first_child == ROOT
    }

    /// Whether it is a leaf through which the boundary is known to pass.
    #[inline]
    pub(super) fn is_crossed_leaf(&self) -> bool {
        self.is_leaf() && self.is_crossed
    }

    /// The quarter that holds a node.
    #[inline]
    fn child_at(&self, [x, y]: Node) -> CellId {
        let is_right = x >= self.lower_left[0] + self.width / 2;
        let is_upper = y >= self.lower_left[1] + self.width / 2;
        let quarter = if is_upper {
            3 - usize::from(is_right)
        } else {
            usize::from(is_right)
        };
        CellId::new(self.first_child.index() + quarter)
    }
}

/// Anticlockwise from the lower left.
#[inline]
fn corners([x, y]: Node, width: u32) -> [Node; 4] {
    [
        [x, y],
        [x + width, y],
        [x + width, y + width],
        [x, y + width],
    ]
}

#[inline]
pub(super) fn midpoint(a: Node, b: Node) -> Node {
    [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2]
}

/// The cells of a square, and the samples of the function at their corners.
pub(super) struct Quadtree<F> {
    origin: Point,
    /// From one node to the next.
    node_ft: f64,
    /// The width of the square, in nodes.
    pub width: u32,
    function: F,
    samples: FxHashMap<Node, Sample>,
    cells: TiVec<CellId, Cell>,
}

impl<F: FnMut(Point) -> Sample> Quadtree<F> {
    /// Splits the square as far as each cell's own samples call for.
    pub(super) fn new(square: &Bounds, smallest_ft: f64, function: F) -> Self {
        let node_ft = smallest_ft / f64::from(SMALLEST_CELL);
        let width = (square.size().x / node_ft) as u32;
        let root = Cell {
            lower_left: [0, 0],
            width,
            first_child: ROOT,
            is_linear: false,
            is_crossed: false,
        };
        let mut tree = Self {
            origin: square.min,
            node_ft,
            width,
            function,
            samples: FxHashMap::default(),
            cells: vec![root].into(),
        };

        let corners = root.corners().map(|node| tree.sample(node));
        tree.split_if_needed(ROOT, corners);
        tree
    }

    pub(super) fn cells(&self) -> &TiSlice<CellId, Cell> {
        &self.cells
    }

    /// The corners of the whole square.
    pub(super) fn corners(&self) -> [Node; 4] {
        self.cells[ROOT].corners()
    }

    pub(super) fn point(&self, [x, y]: Node) -> Point {
        self.origin + point(x.into(), y.into()) * self.node_ft
    }

    /// The function at a node, which is computed only once.
    pub(super) fn sample(&mut self, node: Node) -> Sample {
        let at = self.point(node);
        *self
            .samples
            .entry(node)
            .or_insert_with(|| (self.function)(at))
    }

    /// The function at a node, if it has been computed.
    pub(super) fn known_sample(&self, node: Node) -> Option<&Sample> {
        self.samples.get(&node)
    }

    /// The function anywhere.
    pub(super) fn evaluate(&mut self, at: Point) -> Sample {
        (self.function)(at)
    }

    fn width_ft(&self, cell: &Cell) -> f32 {
        cell.width as f32 * self.node_ft as f32
    }

    fn split_if_needed(&mut self, id: CellId, corners: [Sample; 4]) {
        self.cells[id].is_crossed = signs_differ(&corners);

        let cell = self.cells[id];
        let may_hold_boundary =
            cell.is_crossed || !is_certain_throughout(&corners, self.width_ft(&cell));
        if cell.width > SMALLEST_CELL && may_hold_boundary {
            self.split(id, corners);
        }
    }

    /// Splits a leaf whose corners have these samples, and then its quarters as far as they need.
    pub(super) fn split(&mut self, id: CellId, corner_samples: [Sample; 4]) {
        let cell = self.cells[id];
        let nodes = cell.corners();
        let stencil = Stencil {
            corners: corner_samples,
            sides: std::array::from_fn(|side| {
                self.sample(midpoint(nodes[side], nodes[(side + 1) % 4]))
            }),
            centre: self.sample(midpoint(nodes[0], nodes[2])),
        };
        let is_linear = stencil.is_linear(self.width_ft(&cell));
        let quarters = stencil.quarters();

        let first_child = self.cells.next_key();
        self.cells[id].first_child = first_child;
        let width = cell.width / 2;
        for (lower_left, samples) in corners(cell.lower_left, width).into_iter().zip(&quarters) {
            self.cells.push(Cell {
                lower_left,
                width,
                first_child: ROOT,
                is_linear,
                is_crossed: signs_differ(samples),
            });
        }

        if !is_linear {
            for (quarter, samples) in quarters.into_iter().enumerate() {
                self.split_if_needed(CellId::new(first_child.index() + quarter), samples);
            }
        }
    }

    /// The leaf on the right of the way from one node to another, unless it is outside the square.
    pub(super) fn leaf_on_right(&self, from: Node, to: Node) -> Option<CellId> {
        let heads_down = to[1] < from[1];
        let heads_right = to[0] > from[0];
        let x = from[0].min(to[0]).checked_sub(u32::from(heads_down))?;
        let y = from[1].min(to[1]).checked_sub(u32::from(heads_right))?;
        if x >= self.width || y >= self.width {
            return None;
        }

        let mut id = ROOT;
        while !self.cells[id].is_leaf() {
            id = self.cells[id].child_at([x, y]);
        }
        Some(id)
    }
}
