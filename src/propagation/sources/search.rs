//! Finds the best element of a tree, by branch and bound. Most of a buffered run's time is spent
//! here.

use smallvec::SmallVec;

use super::child_boxes::Sides;
use super::elements::ElementId;
use super::tree::{NodeId, SourceTree};
use crate::geometry::bounds::Bounds;

/// What was found at one element, and how good it is.
pub(crate) struct Scored<T> {
    pub score: f64,
    pub found: T,
}

/// A node that is still to be searched.
#[derive(Clone, Copy)]
struct Pending {
    /// No element under it scores more.
    bound: f32,
    id: NodeId,
}

impl SourceTree {
    /// What `score` finds at the element that scores most, if that is more than `floor`.
    ///
    /// `bound` is given a node's squared distance from `around`, and its peak strength; no element
    /// under the node may score more than it returns. Only nodes that are `wanted` are entered.
    #[inline]
    pub(crate) fn best<T>(
        &self,
        around: &Bounds,
        floor: f64,
        bound: impl Fn(f32, f32) -> f32,
        wanted: impl Fn(NodeId) -> bool,
        mut score: impl FnMut(ElementId) -> Option<Scored<T>>,
    ) -> Option<T> {
        let around = Sides::new(around);
        let mut best = None;
        let mut best_score = floor;
        let mut stack: SmallVec<[Pending; 64]> = SmallVec::new();
        stack.push(Pending {
            bound: f32::INFINITY,
            id: self.root()?,
        });

        while let Some(pending) = stack.pop() {
            if f64::from(pending.bound) <= best_score || !wanted(pending.id) {
                continue;
            }
            if let Some(element) = pending.id.element() {
                if let Some(scored) = score(element)
                    && scored.score > best_score
                {
                    best_score = scored.score;
                    best = Some(scored.found);
                }
                continue;
            }

            let first_child = stack.len();
            let boxes = self.child_boxes(pending.id);
            let gaps_squared = boxes.gaps_squared(around);
            for (number, (squared, peak)) in gaps_squared.into_iter().zip(boxes.peaks).enumerate() {
                let bound = bound(squared, peak);
                if f64::from(bound) > best_score && peak > 0.0 {
                    stack.push(Pending {
                        bound,
                        id: pending.id.child(number),
                    });
                }
            }
            put_most_promising_last(&mut stack[first_child..]);
        }
        best
    }
}

#[inline]
fn put_most_promising_last(children: &mut [Pending]) {
    if let [others @ .., last] = children {
        for other in others {
            if other.bound > last.bound {
                std::mem::swap(other, last);
            }
        }
    }
}
