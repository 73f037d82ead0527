//! The sub-segments near one tile, each by itself, and grouped by where they lie. It finds the
//! loudest of many without working out the level of each.

use typed_index_collections::TiVec;

use super::index::SourceIndex;
use super::laws::LawId;
use super::spans::SpanId;
use crate::acoustics::units::Energy;
use crate::geometry::bounds::Bounds;
use crate::study::ids::SubSegmentId;

/// One sub-segment by itself: those of its spans that carry to a tile.
pub(crate) struct SubSegmentSources {
    pub sub_segment: SubSegmentId,
    pub sources: SourceIndex,
}

/// Takes some sub-segments apart, in their order. Each keeps the spans that could bring `faintest`
/// to the tile.
pub(crate) fn separate(
    all: &SourceIndex,
    tile: &Bounds,
    sub_segments: &[SubSegmentId],
    faintest: Energy,
) -> Vec<SubSegmentSources> {
    let tree = &all.tree;
    let elements = tree.select(all.carries_to(tile, faintest));
    let mut spans: Vec<SpanId> = elements
        .into_iter()
        .map(|id| tree.elements[id].span)
        .collect();
    spans.sort_unstable_by_key(|id| (tree.spans[*id].sub_segment, *id));
    spans.dedup();

    let by_itself = |&sub_segment: &SubSegmentId| {
        let first = spans.partition_point(|id| tree.spans[*id].sub_segment < sub_segment);
        let onward = spans[first..].iter().map(|id| &tree.spans[*id]);
        let own = onward
            .take_while(|span| span.sub_segment == sub_segment)
            .cloned()
            .collect();
        SubSegmentSources {
            sub_segment,
            sources: SourceIndex::from_spans(all.model.clone(), own),
        }
    };
    sub_segments.iter().map(by_itself).collect()
}

pub(crate) enum Members {
    One(Box<SubSegmentSources>),
    Halves(Box<[SubSegmentGroup; 2]>),
}

/// Sub-segments that lie together.
pub(crate) struct SubSegmentGroup {
    pub bounds: Bounds,
    /// The greatest strength of any point of them.
    pub peak: f32,
    /// The greatest power that any one of them has. Empty unless elements are summed.
    pub powers: TiVec<LawId, f64>,
    pub members: Members,
}

impl SubSegmentGroup {
    /// `None` if none of them makes sound.
    pub(crate) fn new(members: Vec<SubSegmentSources>) -> Option<Self> {
        Self::join(members.into_iter().filter_map(Self::single).collect())
    }

    fn single(member: SubSegmentSources) -> Option<Self> {
        let SourceIndex { tree, model, .. } = &member.sources;
        let root = tree.root()?;
        let node = tree.node(root);
        let mut powers: TiVec<LawId, f64> = vec![0.0; model.laws.kernels.len()].into();
        tree.for_each_equivalent_source(root, |source| powers[source.law] = source.power);
        Some(Self {
            bounds: node.bounds,
            peak: node.peak,
            powers,
            members: Members::One(Box::new(member)),
        })
    }

    /// Halves some groups across their longer side, again and again.
    fn join(mut groups: Vec<Self>) -> Option<Self> {
        if groups.len() < 2 {
            return groups.pop();
        }
        let size = Bounds::of(groups.iter().map(|group| group.bounds.centre())).size();
        let position = |group: &Self| {
            let centre = group.bounds.centre();
            if size.x > size.y { centre.x } else { centre.y }
        };
        groups.sort_by(|a, b| position(a).total_cmp(&position(b)));
        let second = Self::join(groups.split_off(groups.len() / 2))?;
        let first = Self::join(groups)?;
        Some(Self {
            bounds: first.bounds.with(second.bounds),
            peak: first.peak.max(second.peak),
            powers: first
                .powers
                .iter()
                .zip(&second.powers)
                .map(|(a, b)| a.max(*b))
                .collect(),
            members: Members::Halves(Box::new([first, second])),
        })
    }

    /// Visits every sub-segment that may be louder at a receiver than those visited before it.
    ///
    /// No sub-segment of a group may bring more energy than its `ceiling`. `visit` returns the
    /// greatest energy so far, which starts as `loudest`; and so does this.
    pub(crate) fn search(
        &self,
        mut loudest: f64,
        ceiling: &impl Fn(&Self) -> f64,
        visit: &mut impl FnMut(&SubSegmentSources) -> f64,
    ) -> f64 {
        let halves = match &self.members {
            Members::One(member) => return visit(member),
            Members::Halves(halves) => halves,
        };
        let ceilings = halves.each_ref().map(ceiling);
        let likelier_first = if ceilings[0] >= ceilings[1] {
            [0, 1]
        } else {
            [1, 0]
        };
        for half in likelier_first {
            if ceilings[half] > loudest {
                loudest = halves[half].search(loudest, ceiling, visit);
            }
        }
        loudest
    }
}
