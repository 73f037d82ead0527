//! Sums the sound that barriers may hide, as finely as one listener needs it.
//!
//! A square of land cannot settle this for all its listeners, because one of them may hear 23 dB less than the
//! next. So each listener starts from whole nodes of the tree. A node that may be hidden brings anything from none
//! to all of its sound: it counts as half, and is in doubt by the other half. Nodes are opened, most doubtful
//! first, until the doubts add up to less than [`TOLERANCE`] of what is certainly heard. How far along the track
//! that reaches depends on the level, and not on the length of the track or the number of barriers.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::SoundField;
use super::block::NOBODY;
use super::blocks::FAINT;
use super::summed::{Shares, share_of};
use super::tree::{Clusters, Id};
use super::walls::Memo;
use crate::acoustics::units::Feet;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, dot, ground};

/// The share of the energy that may stay in doubt: 0.017 dB.
pub(super) const TOLERANCE: f64 = 0.004;

/// A node of the tree as it is heard from one square of land. What lies under it is found when first needed.
pub(super) struct Branch {
    id: Id,
    bounds: Bounds,
    owner: u32,
    clusters: Clusters,
    /// Whether a barrier may stand between it and some place in the square.
    is_screened: bool,
    children: OnceCell<Vec<Branch>>,
    /// Of an element: those that may stand between it and some place in the square.
    panels: OnceCell<Vec<u32>>,
}

/// One listener, in the square that the branches were made for.
pub(super) struct Receiver<'a> {
    pub field: &'a SoundField,
    pub square: &'a Bounds,
    pub at: Point,
    /// The share of the energy that buildings let through.
    pub buildings: f64,
    /// Of the barriers.
    pub heights: &'a [Feet],
}

/// What a branch brings if it is left shut.
struct Estimate<'a> {
    branch: &'a Branch,
    energy: f64,
    /// Without buildings and barriers.
    open: f64,
    /// The most that `energy` may be off.
    doubt: f64,
    /// The squared distance to the branch, in feet on the ground.
    squared: f64,
}

impl Branch {
    pub(super) fn new(field: &SoundField, square: &Bounds, id: Id) -> Self {
        let node = field.tree.node(id);
        Self {
            id,
            bounds: node.bounds,
            owner: node.only_owner().unwrap_or(NOBODY),
            clusters: field.tree.clusters(id),
            is_screened: field
                .source_model
                .walls
                .between(square, &node.bounds)
                .next()
                .is_some(),
            children: OnceCell::new(),
            panels: OnceCell::new(),
        }
    }
}

impl Estimate<'_> {
    fn least(&self) -> f64 {
        (self.energy - self.doubt).max(0.0)
    }
}

impl Ord for Estimate<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.doubt.total_cmp(&other.doubt)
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

/// One listener's sum while branches are being opened.
struct Descent<'a> {
    receiver: &'a Receiver<'a>,
    shares: &'a mut Shares,
    /// Squared feet on the ground for each squared foot in the plane.
    shrink: f64,
    shut: BinaryHeap<Estimate<'a>>,
    /// Of all that is shut.
    doubt: f64,
    /// The energy that is certainly heard.
    least: f64,
    memo: Memo,
}

impl<'a> Descent<'a> {
    fn add(&mut self, branch: &'a Branch) {
        let gap = branch.bounds.gap_squared(&Bounds::at(self.receiver.at));
        let size = branch.bounds.size();
        if gap <= dot(size, size) {
            return self.open(branch);
        }
        let estimate = self.estimate(branch, gap * self.shrink);
        self.doubt += estimate.doubt;
        self.least += estimate.least();
        self.shut.push(estimate);
    }

    /// Takes a branch as one point for each law, with the bound from Taylor's theorem that `blocks` explains.
    fn estimate(&self, branch: &'a Branch, squared: f64) -> Estimate<'a> {
        let Receiver {
            field,
            at,
            buildings,
            ..
        } = *self.receiver;
        let mut open = 0.0;
        let mut error = 0.0;
        for cluster in &branch.clusters {
            let kernel = &field.source_model.laws.kernels[cluster.law as usize];
            let offset = at - cluster.centre;
            open += cluster.mass * kernel.energy.at(dot(offset, offset) * self.shrink);
            error += 0.5 * self.shrink * kernel.bending.at(squared) * cluster.inertia;
        }
        let through = if branch.is_screened { 0.5 } else { 1.0 };
        // Sound that is counted under no sub-segment must be faint too, or it could hide which is the loudest.
        let unknown = if branch.is_screened || branch.owner == NOBODY {
            0.5 * open
        } else {
            0.0
        };
        Estimate {
            branch,
            energy: open * through * buildings,
            open,
            doubt: (unknown + error) * buildings,
            squared,
        }
    }

    fn open(&mut self, branch: &'a Branch) {
        let Receiver { field, square, .. } = *self.receiver;
        if branch.id.height == 0 {
            return self.integrate(branch);
        }
        let find = || {
            field
                .tree
                .children(branch.id)
                .map(|child| Branch::new(field, square, child))
                .collect()
        };
        for child in branch.children.get_or_init(find) {
            self.add(child);
        }
    }

    fn integrate(&mut self, branch: &Branch) {
        let Receiver {
            field,
            square,
            at,
            buildings,
            heights,
        } = *self.receiver;
        let walls = &field.source_model.walls;
        let edge = &field.tree.elements[branch.id.index as usize].edge;
        let nearby = branch.panels.get_or_init(|| {
            let mut panels: Vec<u32> = walls.between(square, &branch.bounds).collect();
            panels.sort_unstable();
            panels
        });
        let in_the_way: SmallVec<[u32; 8]> = nearby
            .iter()
            .copied()
            .filter(|panel| walls.panels[*panel as usize].may_hide(edge, at))
            .collect();

        let share = share_of(self.shares, branch.owner);
        let before = share.energy;
        field.integrate(
            branch.id.index,
            at,
            (buildings, &in_the_way, heights),
            &mut self.memo,
            share,
        );
        self.least += share.energy - before;
    }
}

impl Receiver<'_> {
    /// Adds the sound of some branches to `shares`, which holds all else that is heard.
    pub(super) fn add(&self, branches: &[Branch], shares: &mut Shares) {
        let mut descent = Descent {
            receiver: self,
            least: shares.iter().map(|share| share.energy).sum(),
            shares,
            shrink: ground::scale(self.at).powi(-2),
            shut: BinaryHeap::with_capacity(2 * branches.len()),
            doubt: 0.0,
            memo: Memo::default(),
        };
        for branch in branches {
            descent.add(branch);
        }
        while descent.doubt > TOLERANCE * descent.least.max(FAINT * self.buildings) {
            let Some(worst) = descent.shut.pop() else {
                break;
            };
            descent.doubt -= worst.doubt;
            descent.least -= worst.least();
            descent.open(worst.branch);
        }
        for estimate in descent.shut {
            let share = share_of(descent.shares, estimate.branch.owner);
            share.energy += estimate.energy;
            share.open += estimate.open;
            share.squared = share.squared.min(estimate.squared);
        }
    }
}
