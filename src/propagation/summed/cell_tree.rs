//! Divides the land into cells, ever smaller towards the track, as receivers come to need them.
//!
//! Each cell replaces its faintest lumps by their tangent planes, under the same kind of bound as
//! in `lumping`. A smaller cell inherits those planes, and starts from the nodes that were left.

use rustc_hash::FxHashMap;
use typed_index_collections::TiVec;

use super::cell::Cell;
use super::lumping::{DECISIVE, Lump, Lumping};
use super::tolerances::PLANES;
use crate::base::id::id_types;
use crate::geometry::Point;
use crate::geometry::bounds::Bounds;
use crate::propagation::sources::index::SourceIndex;
use crate::propagation::sources::tree::NodeId;
use crate::study::ids::SubSegmentId;

/// The width of a cell at each depth. Each holds four by four of the next.
const WIDTHS_FT: [f64; 3] = [16_384.0, 4_096.0, 1_024.0];
const DEEPEST: usize = WIDTHS_FT.len() - 1;
/// With more cells than this, all are forgotten. Receivers move on and seldom come back.
const MOST_KEPT: usize = 1_024;

id_types! {
    /// A cell of one [`CellTree`].
    CellId,
}

/// A cell, with what the smaller ones in it start from.
struct TreeCell {
    cell: Cell,
    /// The nodes that are not in its planes. Empty unless it is divided.
    left_over: Vec<NodeId>,
    /// The most that its planes are off.
    plane_error: f64,
    /// The least energy that its planes stand for.
    plane_energy: f64,
    /// Those of its sixteen parts that have been needed.
    parts: [Option<CellId>; 16],
}

impl TreeCell {
    fn new(sources: &SourceIndex, outer: Option<&Self>, bounds: Bounds, depth: usize) -> Self {
        let mut own = Self {
            cell: Cell::new(sources, outer.map(|outer| &outer.cell), bounds),
            left_over: Vec::new(),
            plane_error: outer.map_or(0.0, |outer| outer.plane_error),
            plane_energy: outer.map_or(0.0, |outer| outer.plane_energy),
            parts: [None; 16],
        };
        let is_divided = depth < DEEPEST && own.cell.clearance < bounds.size().x;

        let mut lumping = Lumping::new(sources, bounds, own.cell.to_ground, own.plane_energy);
        let root = sources.tree.root();
        for &node in outer.map_or(root.as_slice(), |outer| &outer.left_over) {
            lumping.add(node);
        }
        if !is_divided {
            lumping.refine();
        }

        let tolerance = PLANES[if is_divided { depth } else { DEEPEST }];
        own.take(sources, lumping, tolerance, is_divided);
        own
    }

    /// Makes planes of as many lumps as the tolerance allows. The rest is left to the smaller cells
    /// if there will be any, and else goes into this one.
    fn take(
        &mut self,
        sources: &SourceIndex,
        lumping: Lumping<'_>,
        tolerance: f64,
        is_divided: bool,
    ) {
        let allowed_error = tolerance * lumping.reference_energy();
        let contenders = contenders(sources, &lumping);
        let Lumping {
            mut lumps,
            elements,
            ..
        } = lumping;

        for element in elements {
            if is_divided {
                self.left_over.push(NodeId::leaf(element));
            } else {
                self.cell.add_element(sources, element);
            }
        }
        lumps.sort_unstable_by_key(|lump| lump.error_as_plane.to_bits());
        for lump in lumps {
            let sub_segment = lump.sub_segment.filter(|own| contenders.contains(own));
            if self.plane_error + lump.error_as_plane <= allowed_error {
                self.add_as_plane(sources, &lump, sub_segment);
            } else if is_divided {
                self.left_over.push(lump.id);
            } else if lump.may_be_screened {
                self.cell.add_screened(sources, lump.id);
            } else {
                sources.tree.for_each_equivalent_source(lump.id, |source| {
                    self.cell
                        .add_point(source.law, sub_segment, source.centroid, source.power);
                });
            }
        }
    }

    fn add_as_plane(
        &mut self,
        sources: &SourceIndex,
        lump: &Lump,
        sub_segment: Option<SubSegmentId>,
    ) {
        self.plane_error += lump.error_as_plane;
        self.plane_energy += lump.least_energy;
        sources.tree.for_each_equivalent_source(lump.id, |source| {
            self.cell.add_plane(sources, sub_segment, &source);
        });
    }
}

/// The sub-segments that may be the loudest somewhere in a cell.
fn contenders(sources: &SourceIndex, lumping: &Lumping<'_>) -> Vec<SubSegmentId> {
    let near = lumping
        .elements
        .iter()
        .map(|element| sources.tree.span_of(*element).sub_segment);
    let least_loud = DECISIVE * lumping.reference_energy();
    let loud = lumping
        .lumps
        .iter()
        .filter(|lump| lump.most_energy > least_loud);
    let mut contenders: Vec<SubSegmentId> = near
        .chain(loud.filter_map(|lump| lump.sub_segment))
        .collect();
    contenders.dedup();
    contenders
}

/// The cells that have been needed lately.
#[derive(Default)]
pub(super) struct CellTree {
    cells: TiVec<CellId, TreeCell>,
    /// By column and row.
    largest: FxHashMap<[i32; 2], CellId>,
}

impl CellTree {
    /// The undivided cell that holds a place.
    #[inline]
    pub(super) fn cell_at(&mut self, sources: &SourceIndex, at: Point) -> &Cell {
        if self.cells.len() > MOST_KEPT {
            *self = Self::default();
        }
        let deepest = Bounds::cell_of(at, WIDTHS_FT[DEEPEST]);
        let column_and_row = |depth: usize| deepest.map(|number| number >> (2 * (DEEPEST - depth)));
        let new_cell = |outer: Option<&TreeCell>, depth: usize| {
            let bounds = Bounds::cell(column_and_row(depth), WIDTHS_FT[depth]);
            TreeCell::new(sources, outer, bounds, depth)
        };

        let largest = self.largest.entry(column_and_row(0));
        let mut id = *largest.or_insert_with(|| self.cells.push_and_get_key(new_cell(None, 0)));
        for depth in 1..=DEEPEST {
            if self.cells[id].left_over.is_empty() {
                break;
            }
            let [column, row] = column_and_row(depth);
            let part = ((column & 3) + 4 * (row & 3)) as usize;
            id = match self.cells[id].parts[part] {
                Some(known) => known,
                None => {
                    let inner = new_cell(Some(&self.cells[id]), depth);
                    let inner = self.cells.push_and_get_key(inner);
                    self.cells[id].parts[part] = Some(inner);
                    inner
                }
            };
        }
        &self.cells[id].cell
    }
}
