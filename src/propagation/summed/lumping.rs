//! Decides which nodes of the source tree one cell may take whole, as lumps.
//!
//! A lump counts as one point for each law, at its centroid. There the first-order error cancels,
//! so by Taylor's theorem what is left is at most half the node's second moment times the most that
//! the kernel bends at that distance. Nodes are opened, worst first, until these bounds add up to
//! less than [`POINTS`] of the least that any receiver in the cell can get.
//!
//! A node that a barrier may screen is left to each receiver, in `screened`, unless it is too faint
//! to matter at all.

use std::collections::BinaryHeap;

use super::tolerances::{FAINTEST_ENERGY, POINTS, SCREENED};
use crate::geometry::bounds::Bounds;
use crate::geometry::dot;
use crate::propagation::sources::barriers::LEAST_TRANSMISSION;
use crate::propagation::sources::elements::ElementId;
use crate::propagation::sources::index::SourceIndex;
use crate::propagation::sources::tree::NodeId;
use crate::study::ids::SubSegmentId;

/// A node that may bring this share of the sound could decide which sub-segment is the loudest. So
/// it keeps its sub-segment, or is opened if it has several.
pub(super) const DECISIVE: f64 = 0.02;
/// A node that may be screened is opened if it may bring this share of the sound without barriers.
/// Much of it may turn out to be in the open, and that part is then settled once for the cell.
const PROMINENT: f64 = 0.1;

/// A node that is taken whole. Its energies and errors hold for every receiver in the cell.
#[derive(Clone, Copy)]
pub(super) struct Lump {
    pub id: NodeId,
    /// `None` if it has several.
    pub sub_segment: Option<SubSegmentId>,
    error_as_point: f64,
    pub error_as_plane: f64,
    pub least_energy: f64,
    /// Set to zero once it has been opened.
    pub most_energy: f64,
    pub may_be_screened: bool,
}

/// Nodes that between them hold all the sources that a cell has yet to account for.
pub(super) struct Lumping<'a> {
    sources: &'a SourceIndex,
    bounds: Bounds,
    /// Square feet on the ground for each square foot in the plane.
    to_ground_squared: f64,
    pub lumps: Vec<Lump>,
    /// Those that are too near, or too loud, to be lumps.
    pub elements: Vec<ElementId>,
    /// Of all the lumps, taken as points.
    error: f64,
    least_energy: f64,
    /// The same without barriers.
    least_unscreened: f64,
    has_screened: bool,
}

impl<'a> Lumping<'a> {
    /// `least_energy` is that of the sources which the cell has inherited as planes.
    pub(super) fn new(
        sources: &'a SourceIndex,
        bounds: Bounds,
        to_ground: f64,
        least_energy: f64,
    ) -> Self {
        Self {
            sources,
            bounds,
            to_ground_squared: to_ground.powi(2),
            lumps: Vec::with_capacity(64),
            elements: Vec::new(),
            error: 0.0,
            least_energy,
            least_unscreened: least_energy,
            has_screened: false,
        }
    }

    /// The energy that the tolerances are shares of.
    pub(super) fn reference_energy(&self) -> f64 {
        self.least_energy.max(FAINTEST_ENERGY)
    }

    /// Adds a node, or its children if it is as near as it is wide.
    pub(super) fn add(&mut self, id: NodeId) {
        let node = self.sources.tree.node(id);
        let gap_squared = node.bounds.gap_squared(&self.bounds);
        let size = node.bounds.size();
        let is_near = gap_squared <= dot(size, size);
        if is_near && !id.is_leaf() {
            return self.add_children(id);
        }

        let mut lump = self.unscreened_lump(id, node.only_sub_segment(), gap_squared);
        self.least_unscreened += lump.least_energy;
        if self
            .sources
            .model
            .barrier_index
            .any_between(&self.bounds, &node.bounds)
        {
            // It never becomes a point, and as a plane all of it may be in error.
            lump.may_be_screened = true;
            lump.error_as_point = 0.0;
            lump.error_as_plane += lump.most_energy;
            lump.least_energy *= LEAST_TRANSMISSION;
            self.has_screened = true;
        }
        self.least_energy += lump.least_energy;
        if is_near {
            self.elements.extend(id.element());
        } else {
            self.error += lump.error_as_point;
            self.lumps.push(lump);
        }
    }

    fn add_children(&mut self, id: NodeId) {
        for child in self.sources.tree.children(id) {
            self.add(child);
        }
    }

    fn unscreened_lump(
        &self,
        id: NodeId,
        sub_segment: Option<SubSegmentId>,
        gap_squared: f64,
    ) -> Lump {
        let mut lump = Lump {
            id,
            sub_segment,
            error_as_point: 0.0,
            error_as_plane: 0.0,
            least_energy: 0.0,
            most_energy: 0.0,
            may_be_screened: false,
        };
        let nearest_squared = gap_squared * self.to_ground_squared;
        self.sources.tree.for_each_equivalent_source(id, |source| {
            let kernel = &self.sources.model.laws.kernels[source.law];
            let half_bending = 0.5 * self.to_ground_squared * kernel.bending.at(nearest_squared);
            // A corner of the cell lies half a squared side from its centre.
            let moment_of_cell = source.power * self.bounds.size().x.powi(2) / 2.0;
            // The mean of the squared distances is at most this, and the kernel is convex in them.
            let mean_squared =
                self.bounds.farthest_squared(source.centroid) + source.second_moment / source.power;

            lump.error_as_point += half_bending * source.second_moment;
            lump.error_as_plane += half_bending * (source.second_moment + moment_of_cell);
            lump.least_energy +=
                source.power * kernel.energy.at(mean_squared * self.to_ground_squared);
            lump.most_energy += source.power * kernel.energy.at(nearest_squared);
        });
        lump
    }

    fn is_too_coarse(&self) -> bool {
        let tolerance = if self.has_screened {
            POINTS - SCREENED
        } else {
            POINTS
        };
        self.error > tolerance * self.reference_energy()
    }

    /// Whether a lump brings too much to stay whole, however small its error.
    fn is_too_loud(&self, lump: &Lump) -> bool {
        if lump.may_be_screened {
            lump.most_energy > PROMINENT * self.least_unscreened.max(FAINTEST_ENERGY)
        } else {
            lump.sub_segment.is_none() && lump.most_energy > DECISIVE * self.reference_energy()
        }
    }

    /// Opens lumps until their errors are small enough, and all that matter have one sub-segment.
    pub(super) fn refine(&mut self) {
        let mut by_error = BinaryHeap::new();
        let mut queued = 0;
        let mut checked_for_loudness = 0;
        loop {
            let position = if self.is_too_coarse() {
                // The bits of an error sort as it does.
                let new = queued..self.lumps.len();
                by_error.extend(new.map(|i| (self.lumps[i].error_as_point.to_bits(), i)));
                queued = self.lumps.len();
                let Some((_, worst)) = by_error.pop() else {
                    break;
                };
                worst
            } else {
                let mut unchecked = checked_for_loudness..self.lumps.len();
                let Some(loud) = unchecked.find(|i| self.is_too_loud(&self.lumps[*i])) else {
                    break;
                };
                checked_for_loudness = loud + 1;
                loud
            };
            self.open(position);
        }
        self.lumps.retain(|lump| lump.most_energy > 0.0);
    }

    fn open(&mut self, position: usize) {
        let lump = self.lumps[position];
        if lump.most_energy == 0.0 {
            return;
        }
        self.lumps[position].most_energy = 0.0;
        self.error -= lump.error_as_point;
        if let Some(element) = lump.id.element() {
            return self.elements.push(element);
        }
        self.least_energy -= lump.least_energy;
        self.least_unscreened -= if lump.may_be_screened {
            lump.least_energy / LEAST_TRANSMISSION
        } else {
            lump.least_energy
        };
        self.add_children(lump.id);
    }
}
