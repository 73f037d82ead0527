//! A packed R-tree of elements. Unlike rstar's, each node knows how much sound is under it. That
//! lets a search stop at what is too quiet to matter, and a sum take what is far away in one piece.

use std::ops::Range;

use smallvec::SmallVec;
use typed_index_collections::TiVec;

use super::child_boxes::{ChildBoxes, FANOUT};
use super::elements::{Element, ElementId};
use super::laws::LawId;
use super::spans::{Span, SpanId};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, dot};
use crate::study::ids::SubSegmentId;

/// Fewer elements than this are sorted on one thread.
const PARALLEL_FROM: usize = 10_000;
/// Keeps the centroid of a silent element defined.
const LEAST_STRENGTH: f64 = 1e-30;

/// All the sound of one law under a node, as one point source.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EquivalentSource {
    pub law: LawId,
    /// The strength, integrated over the feet of its elements.
    pub power: f64,
    pub centroid: Point,
    /// Of the power about the centroid, or a little more, with lengths in the plane.
    pub second_moment: f64,
}

impl EquivalentSource {
    /// By the parallel axis theorem.
    fn absorb(&mut self, other: &Self) {
        let power = self.power + other.power;
        let apart = other.centroid - self.centroid;
        self.second_moment +=
            other.second_moment + dot(apart, apart) * self.power * other.power / power;
        self.centroid = self.centroid + apart * (other.power / power);
        self.power = power;
    }
}

/// One for each law.
pub(crate) type EquivalentSources = SmallVec<[EquivalentSource; 2]>;

/// What is known of all the elements under one node.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub bounds: Bounds,
    /// The greatest strength of any point.
    pub peak: f32,
    first_sub_segment: SubSegmentId,
    last_sub_segment: SubSegmentId,
    /// Its part of [`SourceTree::equivalent_sources`].
    equivalent_sources: Range<u32>,
}

impl Node {
    /// The sub-segment that has all of its sound, if one does.
    pub(crate) fn only_sub_segment(&self) -> Option<SubSegmentId> {
        (self.first_sub_segment == self.last_sub_segment).then_some(self.first_sub_segment)
    }

    pub(crate) fn may_hold(&self, sub_segment: SubSegmentId) -> bool {
        (self.first_sub_segment..=self.last_sub_segment).contains(&sub_segment)
    }
}

/// A node of the tree. Those at height 0 are the elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct NodeId {
    height: u32,
    /// Among the nodes of that height.
    position: u32,
}

impl NodeId {
    pub(crate) fn leaf(element: ElementId) -> Self {
        Self {
            height: 0,
            position: element.index() as u32,
        }
    }

    /// `None` unless it is a leaf.
    #[inline]
    pub(crate) fn element(self) -> Option<ElementId> {
        self.is_leaf()
            .then_some(ElementId::new(self.position as usize))
    }

    #[inline]
    pub(crate) fn is_leaf(self) -> bool {
        self.height == 0
    }

    #[inline]
    pub(super) fn child(self, number: usize) -> Self {
        Self {
            height: self.height - 1,
            position: self.position * FANOUT as u32 + number as u32,
        }
    }
}

/// The nodes of one height.
#[derive(Default)]
struct Tier {
    nodes: Vec<Node>,
    child_boxes: Vec<ChildBoxes>,
}

pub(crate) struct SourceTree {
    pub spans: TiVec<SpanId, Span>,
    pub elements: TiVec<ElementId, Element>,
    /// From height 1 up to the root.
    tiers: Vec<Tier>,
    /// Those of every node above the leaves, one node after another.
    equivalent_sources: Vec<EquivalentSource>,
}

/// Orders elements so that each run of 4, 16, 64… is compact, by halving across the longer side.
fn arrange(elements: &mut [Element]) {
    if elements.len() <= FANOUT {
        return;
    }
    let twice_middle = |element: &Element| element.edge.a + element.edge.b;
    let size = Bounds::of(elements.iter().map(twice_middle)).size();
    let position = |element: &Element| {
        let middle = twice_middle(element);
        if size.x > size.y { middle.x } else { middle.y }
    };
    let half = elements.len().next_power_of_two() / 2;
    elements.select_nth_unstable_by(half, |a, b| position(a).total_cmp(&position(b)));

    let (first, second) = elements.split_at_mut(half);
    if half > PARALLEL_FROM {
        rayon::join(|| arrange(first), || arrange(second));
    } else {
        arrange(first);
        arrange(second);
    }
}

impl SourceTree {
    /// Only a sum over elements needs equivalent sources.
    pub(super) fn new(
        spans: TiVec<SpanId, Span>,
        mut elements: Vec<Element>,
        with_equivalent_sources: bool,
    ) -> Self {
        arrange(&mut elements);
        elements.shrink_to_fit();
        let mut tree = Self {
            spans,
            elements: elements.into(),
            tiers: Vec::new(),
            equivalent_sources: Vec::new(),
        };
        if !tree.elements.is_empty() {
            tree.add_tier(with_equivalent_sources);
        }
        while tree.count_at(tree.height()) > 1 {
            tree.add_tier(with_equivalent_sources);
        }
        tree
    }

    fn height(&self) -> u32 {
        self.tiers.len() as u32
    }

    #[inline]
    fn tier(&self, height: u32) -> &Tier {
        &self.tiers[height as usize - 1]
    }

    #[inline]
    fn count_at(&self, height: u32) -> usize {
        if height == 0 {
            self.elements.len()
        } else {
            self.tier(height).nodes.len()
        }
    }

    fn add_tier(&mut self, with_equivalent_sources: bool) {
        let count = self.count_at(self.height()).div_ceil(FANOUT);
        let mut tier = Tier {
            nodes: Vec::with_capacity(count),
            child_boxes: Vec::with_capacity(count),
        };
        for position in 0..count as u32 {
            let id = NodeId {
                height: self.height() + 1,
                position,
            };
            let first = self.equivalent_sources.len() as u32;
            if with_equivalent_sources {
                self.equivalent_sources
                    .extend(self.merged_sources_of_children(id));
            }
            let mut node = Node {
                equivalent_sources: first..self.equivalent_sources.len() as u32,
                ..self.node(id.child(0))
            };
            let mut boxes = ChildBoxes::default();
            for (number, child) in self.children(id).map(|child| self.node(child)).enumerate() {
                boxes.set(number, &child.bounds, child.peak);
                node.bounds = node.bounds.with(child.bounds);
                node.peak = node.peak.max(child.peak);
                node.first_sub_segment = node.first_sub_segment.min(child.first_sub_segment);
                node.last_sub_segment = node.last_sub_segment.max(child.last_sub_segment);
            }
            tier.nodes.push(node);
            tier.child_boxes.push(boxes);
        }
        self.tiers.push(tier);
    }

    fn merged_sources_of_children(&self, id: NodeId) -> EquivalentSources {
        let mut merged = EquivalentSources::new();
        for child in self.children(id) {
            self.for_each_equivalent_source(child, |source| {
                match merged.iter_mut().find(|known| known.law == source.law) {
                    Some(known) => known.absorb(&source),
                    None => merged.push(source),
                }
            });
        }
        merged
    }

    /// `None` if nothing makes sound.
    pub(crate) fn root(&self) -> Option<NodeId> {
        (!self.tiers.is_empty()).then_some(NodeId {
            height: self.height(),
            position: 0,
        })
    }

    /// Of a node that is not a leaf.
    #[inline]
    pub(crate) fn children(&self, id: NodeId) -> impl Iterator<Item = NodeId> + use<> {
        let left = self.count_at(id.height - 1) - id.position as usize * FANOUT;
        (0..left.min(FANOUT)).map(move |number| id.child(number))
    }

    /// Of a node that is not a leaf.
    #[inline]
    pub(super) fn child_boxes(&self, id: NodeId) -> &ChildBoxes {
        &self.tier(id.height).child_boxes[id.position as usize]
    }

    #[inline]
    pub(crate) fn span_of(&self, element: ElementId) -> &Span {
        &self.spans[self.elements[element].span]
    }

    #[inline]
    pub(crate) fn node(&self, id: NodeId) -> Node {
        let Some(element) = id.element() else {
            return self.tier(id.height).nodes[id.position as usize].clone();
        };
        let sub_segment = self.span_of(element).sub_segment;
        Node {
            bounds: self.elements[element].edge.bounds(),
            peak: self.elements[element].peak,
            first_sub_segment: sub_segment,
            last_sub_segment: sub_segment,
            equivalent_sources: 0..0,
        }
    }

    pub(crate) fn equivalent_sources(&self, id: NodeId) -> EquivalentSources {
        let mut sources = EquivalentSources::new();
        self.for_each_equivalent_source(id, |source| sources.push(source));
        sources
    }

    /// Those of a leaf are worked out when they are needed, which halves the memory.
    #[inline]
    pub(crate) fn for_each_equivalent_source(
        &self,
        id: NodeId,
        mut each: impl FnMut(EquivalentSource),
    ) {
        let Some(leaf) = id.element() else {
            let own = &self.tier(id.height).nodes[id.position as usize].equivalent_sources;
            for source in &self.equivalent_sources[own.start as usize..own.end as usize] {
                each(*source);
            }
            return;
        };
        let element = &self.elements[leaf];
        let along = element.edge.b - element.edge.a;
        for strength in &self.span_of(leaf).strengths {
            // The area and the centroid of a trapezium, and the second moment of an even rod.
            let [a, b] = element
                .shares
                .map(|share| strength.at(share.into()).max(LEAST_STRENGTH));
            let power = f64::from(element.length) * (a + b) / 2.0;
            each(EquivalentSource {
                law: strength.law,
                power,
                centroid: element.edge.at((a + 2.0 * b) / (3.0 * (a + b))),
                second_moment: power * dot(along, along) / 12.0,
            });
        }
    }

    /// Visits nodes from the root down, entering those for which `enter` says so.
    pub(crate) fn walk(&self, mut enter: impl FnMut(NodeId, &Node) -> bool) {
        let mut stack: SmallVec<[NodeId; 64]> = self.root().into_iter().collect();
        while let Some(id) = stack.pop() {
            if enter(id, &self.node(id)) && !id.is_leaf() {
                stack.extend(self.children(id));
            }
        }
    }

    /// The elements that pass a test which their ancestors pass too.
    pub(crate) fn select(&self, mut passes: impl FnMut(&Node) -> bool) -> Vec<ElementId> {
        let mut found = Vec::new();
        self.walk(|id, node| {
            let passed = passes(node);
            if passed && let Some(element) = id.element() {
                found.push(element);
            }
            passed
        });
        found
    }

    /// The elements whose rectangles come within some distance of another, in the plane.
    pub(crate) fn within(&self, distance: f64, bounds: &Bounds) -> Vec<ElementId> {
        self.select(|node| node.bounds.gap_squared(bounds) <= distance * distance)
    }
}
