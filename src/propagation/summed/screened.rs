//! Sums the sound that barriers may screen, as finely as one receiver needs it.
//!
//! A cell cannot settle this for all its receivers, because one of them may get 23 dB less than the
//! next. So each receiver starts from whole nodes of the tree. A node that may be screened brings
//! anything from none to all of its sound: it counts as half, and is uncertain by the other half.
//! Nodes are opened, the most uncertain first, until the uncertainties add up to less than
//! [`SCREENED`] of what certainly arrives. How far along the track that reaches depends on the
//! level, and not on the length of the track or the number of barriers.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::integral::{SummedReceiver, total_of};
use super::tolerances::{FAINTEST_ENERGY, SCREENED};
use crate::geometry::bounds::Bounds;
use crate::geometry::{dot, ground};
use crate::propagation::interface::SubSegmentLevels;
use crate::propagation::sources::barriers::{LossCache, PanelId};
use crate::propagation::sources::elements::ElementId;
use crate::propagation::sources::index::SourceIndex;
use crate::propagation::sources::tree::{EquivalentSources, NodeId};
use crate::study::ids::SubSegmentId;

/// A node of the tree as one square of land sees it. What lies under it is found when first needed.
pub(super) struct NodeView {
    id: NodeId,
    bounds: Bounds,
    /// `None` if it has several.
    sub_segment: Option<SubSegmentId>,
    equivalent_sources: EquivalentSources,
    /// Whether a barrier may stand between it and some place in the square.
    may_be_screened: bool,
    children: OnceCell<Vec<NodeView>>,
    /// Of a leaf: those that may stand between it and some place in the square.
    panels: OnceCell<Vec<PanelId>>,
}

impl NodeView {
    pub(super) fn new(sources: &SourceIndex, square: &Bounds, id: NodeId) -> Self {
        let node = sources.tree.node(id);
        Self {
            id,
            bounds: node.bounds,
            sub_segment: node.only_sub_segment(),
            equivalent_sources: sources.tree.equivalent_sources(id),
            may_be_screened: sources
                .model
                .barrier_index
                .any_between(square, &node.bounds),
            children: OnceCell::new(),
            panels: OnceCell::new(),
        }
    }
}

/// What a node brings if it is not opened. Estimates are ordered by their uncertainty.
struct Estimate<'a> {
    node: &'a NodeView,
    energy: f64,
    unshielded: f64,
    /// The most that `energy` may be off.
    uncertainty: f64,
    /// To the node's rectangle, in square feet on the ground.
    distance_squared: f64,
}

impl Estimate<'_> {
    fn certain_energy(&self) -> f64 {
        (self.energy - self.uncertainty).max(0.0)
    }
}

impl Ord for Estimate<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.uncertainty.total_cmp(&other.uncertainty)
    }
}

impl PartialOrd for Estimate<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Estimate<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Estimate<'_> {}

/// Adds the sound of some nodes to `levels`, which holds all else that reaches the receiver. The
/// receiver stands in the square that the nodes were made for.
pub(super) fn add_nodes(
    sources: &SourceIndex,
    square: &Bounds,
    nodes: &[NodeView],
    receiver: SummedReceiver<'_>,
    levels: &mut SubSegmentLevels,
) {
    let mut sum = AdaptiveSum {
        sources,
        square,
        receiver,
        to_ground_squared: ground::scale(receiver.at).powi(-2),
        certain_energy: levels.iter().map(|level| level.energy).sum(),
        levels,
        estimates: BinaryHeap::with_capacity(2 * nodes.len()),
        uncertainty: 0.0,
        cache: LossCache::default(),
    };
    for node in nodes {
        sum.add(node);
    }
    sum.open_until_certain();
    sum.accept_estimates();
}

/// One receiver's sum while nodes are being opened.
struct AdaptiveSum<'a> {
    sources: &'a SourceIndex,
    square: &'a Bounds,
    receiver: SummedReceiver<'a>,
    /// Square feet on the ground for each square foot in the plane.
    to_ground_squared: f64,
    levels: &'a mut SubSegmentLevels,
    /// Of the nodes that have not been opened.
    estimates: BinaryHeap<Estimate<'a>>,
    /// Of all those.
    uncertainty: f64,
    certain_energy: f64,
    cache: LossCache,
}

impl<'a> AdaptiveSum<'a> {
    fn add(&mut self, node: &'a NodeView) {
        let gap_squared = node.bounds.gap_squared(&Bounds::at(self.receiver.at));
        let size = node.bounds.size();
        if gap_squared <= dot(size, size) {
            return self.open(node);
        }
        let estimate = self.estimate(node, gap_squared * self.to_ground_squared);
        self.uncertainty += estimate.uncertainty;
        self.certain_energy += estimate.certain_energy();
        self.estimates.push(estimate);
    }

    /// Takes a node as one point for each law, with the same bound on the error as in `lumping`.
    fn estimate(&self, node: &'a NodeView, distance_squared: f64) -> Estimate<'a> {
        let SummedReceiver {
            at,
            shielding_factor,
            ..
        } = self.receiver;
        let mut unshielded = 0.0;
        let mut error = 0.0;
        for source in &node.equivalent_sources {
            let kernel = &self.sources.model.laws.kernels[source.law];
            let offset = at - source.centroid;
            unshielded += source.power
                * kernel
                    .energy
                    .at(dot(offset, offset) * self.to_ground_squared);
            error += 0.5
                * self.to_ground_squared
                * kernel.bending.at(distance_squared)
                * source.second_moment;
        }
        let past_barriers = if node.may_be_screened { 0.5 } else { 1.0 };
        // Sound that is counted under no sub-segment must be faint too, or it could hide which is
        // the loudest.
        let is_half_unknown = node.may_be_screened || node.sub_segment.is_none();
        let unknown = if is_half_unknown {
            0.5 * unshielded
        } else {
            0.0
        };
        Estimate {
            node,
            energy: unshielded * past_barriers * shielding_factor,
            unshielded,
            uncertainty: (unknown + error) * shielding_factor,
            distance_squared,
        }
    }

    fn open(&mut self, node: &'a NodeView) {
        if let Some(element) = node.id.element() {
            return self.integrate(node, element);
        }
        let children = node.children.get_or_init(|| {
            let ids = self.sources.tree.children(node.id);
            ids.map(|child| NodeView::new(self.sources, self.square, child))
                .collect()
        });
        for child in children {
            self.add(child);
        }
    }

    fn integrate(&mut self, leaf: &NodeView, element: ElementId) {
        let barriers = &self.sources.model.barrier_index;
        let nearby = leaf.panels.get_or_init(|| {
            let mut panels: Vec<PanelId> = barriers.between(self.square, &leaf.bounds).collect();
            panels.sort_unstable();
            panels
        });
        let edge = &self.sources.tree.elements[element].edge;
        let is_in_the_way =
            |panel: &PanelId| barriers.panels[*panel].may_screen(edge, self.receiver.at);
        let in_the_way: SmallVec<[PanelId; 8]> =
            nearby.iter().copied().filter(is_in_the_way).collect();

        let total = total_of(self.levels, leaf.sub_segment);
        let before = total.energy;
        self.receiver
            .add_element(self.sources, element, &in_the_way, &mut self.cache, total);
        self.certain_energy += total.energy - before;
    }

    fn open_until_certain(&mut self) {
        let faintest = FAINTEST_ENERGY * self.receiver.shielding_factor;
        while self.uncertainty > SCREENED * self.certain_energy.max(faintest) {
            let Some(worst) = self.estimates.pop() else {
                break;
            };
            self.uncertainty -= worst.uncertainty;
            self.certain_energy -= worst.certain_energy();
            self.open(worst.node);
        }
    }

    fn accept_estimates(self) {
        for estimate in self.estimates {
            let total = total_of(self.levels, estimate.node.sub_segment);
            total.energy += estimate.energy;
            total.unshielded += estimate.unshielded;
            total.distance_squared = total.distance_squared.min(estimate.distance_squared);
        }
    }
}
