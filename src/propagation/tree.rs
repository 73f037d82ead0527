//! A packed R-tree of elements. Unlike rstar's, each node knows how much sound is under it, which lets a search
//! stop at what is too quiet to matter and a sum take what is far away in one piece.

use smallvec::SmallVec;

use super::search::Fan;
use super::spans::{Element, Span};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, dot};

pub(super) const FAN: usize = 4;

/// All the sound of one law under a node, as one point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cluster {
    pub law: u32,
    pub mass: f64,
    pub centre: Point,
    /// The second moment about the centre, or a little more.
    pub inertia: f64,
}

pub(crate) type Clusters = SmallVec<[Cluster; 2]>;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub bounds: Bounds,
    /// The greatest strength of any point under it.
    pub peak: f32,
    /// The least and the greatest owner under it.
    pub owners: [u32; 2],
    clusters: [u32; 2],
}

impl Node {
    /// The sub-segment that has all of its sound, if one does.
    pub(crate) fn only_owner(&self) -> Option<u32> {
        (self.owners[0] == self.owners[1]).then_some(self.owners[0])
    }
}

/// A node, or at height 0 an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Id {
    pub height: u32,
    pub index: u32,
}

#[derive(Default)]
pub(crate) struct Tree {
    pub spans: Vec<Span>,
    /// In the order of the leaves.
    pub elements: Vec<Element>,
    /// From height 1 up to the root.
    levels: Vec<Vec<Node>>,
    clusters: Vec<Cluster>,
    /// The children of each node of `levels`.
    pub(super) fans: Vec<Vec<Fan>>,
}

fn merge(into: &mut Clusters, other: Cluster) {
    let Some(own) = into.iter_mut().find(|own| own.law == other.law) else {
        return into.push(other);
    };
    let (mass, apart) = (own.mass + other.mass, other.centre - own.centre);
    own.inertia += other.inertia + dot(apart, apart) * own.mass * other.mass / mass;
    (own.centre, own.mass) = (own.centre + apart * (other.mass / mass), mass);
}

/// Orders elements so that each run of 4, 16, 64… is compact, by halving across the longer side.
fn arrange(elements: &mut [Element]) {
    if elements.len() <= FAN {
        return;
    }
    let middle = |element: &Element| element.edge.a + element.edge.b;
    let (size, half) = (
        Bounds::of(elements.iter().map(middle)).size(),
        elements.len().next_power_of_two() / 2,
    );
    let place = |element: &Element| {
        if size.x > size.y {
            middle(element).x
        } else {
            middle(element).y
        }
    };
    elements.select_nth_unstable_by(half, |a, b| place(a).total_cmp(&place(b)));
    let (first, second) = elements.split_at_mut(half);
    if half > 10_000 {
        rayon::join(|| arrange(first), || arrange(second));
    } else {
        [first, second].into_iter().for_each(arrange);
    }
}

impl Tree {
    pub(crate) fn new(spans: Vec<Span>, mut elements: Vec<Element>, with_clusters: bool) -> Self {
        arrange(&mut elements);
        elements.shrink_to_fit();
        let mut tree = Self {
            spans,
            elements,
            ..Self::default()
        };
        while tree.count(tree.levels.len() as u32) > usize::from(!tree.levels.is_empty()) {
            let height = tree.levels.len() as u32 + 1;
            let parents = (0..tree.count(height - 1).div_ceil(FAN) as u32)
                .map(|index| tree.parent(Id { height, index }, with_clusters));
            let level = parents.collect();
            tree.levels.push(level);
            let fan = |index| {
                Fan::new(
                    tree.children(Id { height, index })
                        .map(|child| tree.node(child)),
                )
            };
            let fans = (0..tree.count(height) as u32).map(fan).collect();
            tree.fans.push(fans);
        }
        tree
    }

    fn parent(&mut self, id: Id, with_clusters: bool) -> Node {
        let mut node = Node {
            bounds: Bounds::EMPTY,
            peak: 0.0,
            owners: [u32::MAX, 0],
            clusters: [self.clusters.len() as u32; 2],
        };
        let mut clusters = Clusters::new();
        for child in self.children(id) {
            let Node {
                bounds,
                peak,
                owners,
                ..
            } = self.node(child);
            (node.bounds, node.peak) = (node.bounds.with(bounds), node.peak.max(peak));
            node.owners = [node.owners[0].min(owners[0]), node.owners[1].max(owners[1])];
            if with_clusters {
                self.clusters(child)
                    .into_iter()
                    .for_each(|cluster| merge(&mut clusters, cluster));
            }
        }
        self.clusters.extend(clusters);
        Node {
            clusters: [node.clusters[0], self.clusters.len() as u32],
            ..node
        }
    }

    fn count(&self, height: u32) -> usize {
        if height == 0 {
            self.elements.len()
        } else {
            self.levels[height as usize - 1].len()
        }
    }

    pub(crate) fn root(&self) -> Option<Id> {
        (!self.levels.is_empty()).then_some(Id {
            height: self.levels.len() as u32,
            index: 0,
        })
    }

    #[inline]
    pub(crate) fn children(&self, Id { height, index }: Id) -> impl Iterator<Item = Id> + use<> {
        let first = index as usize * FAN;
        (first..self.count(height - 1).min(first + FAN)).map(move |index| Id {
            height: height - 1,
            index: index as u32,
        })
    }

    #[inline]
    pub(crate) fn element(&self, index: u32) -> (&Element, &Span) {
        let element = &self.elements[index as usize];
        (element, &self.spans[element.span as usize])
    }

    #[inline]
    pub(crate) fn node(&self, id: Id) -> Node {
        if id.height > 0 {
            return self.levels[id.height as usize - 1][id.index as usize].clone();
        }
        let (element, span) = self.element(id.index);
        Node {
            bounds: element.edge.bounds(),
            peak: element.peak,
            owners: [span.owner; 2],
            clusters: [0; 2],
        }
    }

    pub(crate) fn clusters(&self, id: Id) -> Clusters {
        let mut clusters = Clusters::new();
        self.each_cluster(id, |cluster| clusters.push(cluster));
        clusters
    }

    #[inline]
    pub(crate) fn each_cluster(&self, id: Id, each: impl FnMut(Cluster)) {
        if id.height > 0 {
            let [first, end] = self.levels[id.height as usize - 1][id.index as usize].clusters;
            return self.clusters[first as usize..end as usize]
                .iter()
                .copied()
                .for_each(each);
        }
        let (element, span) = self.element(id.index);
        let along = element.edge.b - element.edge.a;
        let cluster = |weight: &super::spans::Weight| {
            let [a, b] = element
                .shares
                .map(|share| weight.at(share.into()).max(1e-30));
            let mass = f64::from(element.size) * (a + b) / 2.0;
            Cluster {
                law: weight.law,
                mass,
                centre: element.edge.at((a + 2.0 * b) / (3.0 * (a + b))),
                inertia: mass * dot(along, along) / 12.0,
            }
        };
        span.weights.iter().map(cluster).for_each(each);
    }

    /// Visits nodes from the root down, entering those for which `enter` says so.
    pub(crate) fn walk(&self, mut enter: impl FnMut(Id, &Node) -> bool) {
        let mut stack: SmallVec<[Id; 64]> = self.root().into_iter().collect();
        while let Some(id) = stack.pop() {
            if enter(id, &self.node(id)) && id.height > 0 {
                stack.extend(self.children(id));
            }
        }
    }

    /// The elements that pass a test which their ancestors pass too.
    pub(crate) fn select(&self, mut passes: impl FnMut(&Node) -> bool) -> Vec<u32> {
        let mut found = Vec::new();
        self.walk(|id, node| {
            let passed = passes(node);
            found.extend((passed && id.height == 0).then_some(id.index));
            passed
        });
        found
    }
}
