//! The buffered level at a receiver.

use super::loudest::BufferedReceiver;
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::units::{Energy, Feet};
use crate::geometry::Point;
use crate::geometry::bounds::Bounds;
use crate::propagation::interface::{LevelSampler, ReceiverLevel, SecondLine};
use crate::propagation::sources::elements::ElementId;
use crate::propagation::sources::index::SourceIndex;
use crate::propagation::sources::model::SourceModel;
use crate::propagation::sources::search::Scored;
use crate::propagation::sources::spans::Span;
use crate::study::ids::{BarrierId, SubSegmentId};
use crate::study::inputs::Receiver;

/// A second line is of no interest unless it brings this share of the first one's energy.
const LEAST_SECOND_LINE: f64 = 0.2;
/// An element is abreast of a receiver if their perpendicular meets it within these shares.
const ABREAST: std::ops::RangeInclusive<f64> = -0.1..=1.1;

pub(super) struct BufferedSampler<'a> {
    sources: &'a SourceIndex,
    /// The element that was nearest to the last receiver. The next search starts from it.
    last_nearest: Option<ElementId>,
}

impl<'a> BufferedSampler<'a> {
    pub(super) fn new(sources: &'a SourceIndex) -> Self {
        Self {
            sources,
            last_nearest: None,
        }
    }

    /// A quick test of whether any other sub-segment may bring more than some energy.
    fn other_may_exceed(&self, at: Point, own: SubSegmentId, energy: f64) -> bool {
        let tree = &self.sources.tree;
        let ceiling =
            BufferedReceiver::in_zone(at, Some(ShieldingCondition::None)).ceiling(self.sources);
        let has_others = |id| tree.node(id).only_sub_segment() != Some(own);
        let any_will_do = |_| {
            Some(Scored {
                score: f64::INFINITY,
                found: (),
            })
        };
        tree.best(&Bounds::at(at), energy, ceiling, has_others, any_will_do)
            .is_some()
    }

    /// Whether a share of the way along an element lies beyond the end of a line that shares its
    /// trains.
    fn is_past_shared_line(&self, element: ElementId, share: f64) -> bool {
        let SourceIndex { tree, model, .. } = self.sources;
        let span = tree.span_of(element);
        let along = span.along(tree.elements[element].share_of_span(share));
        span.alignment(model).is_some_and(|alignment| {
            let length_ft = model.track().alignments()[alignment].line.length();
            span.sharing(model).is_shared() && !(0.0..=length_ft).contains(&along)
        })
    }

    /// The energy of the loudest alignment that is not the one that governs.
    fn loudest_other_line(&self, at: Point, level: &ReceiverLevel) -> Option<f64> {
        let SourceIndex { tree, model, .. } = self.sources;
        let receiver = BufferedReceiver::new(model, at);
        let governing = tree.span_of(level.governing.element);
        let score = |element: ElementId| {
            // A line that merely goes on from this one has no point abreast of the receiver.
            let foot = tree.elements[element].edge.foot(at);
            let is_abreast = ABREAST.contains(&foot) && !self.is_past_shared_line(element, foot);
            if !is_abreast || is_same_line(tree.span_of(element), governing, model) {
                return None;
            }
            let energy = receiver.loudest_on(self.sources, element).energy;
            Some(Scored {
                score: energy,
                found: energy,
            })
        };
        let floor = LEAST_SECOND_LINE * level.total.0;
        tree.best(
            &Bounds::at(at),
            floor,
            receiver.ceiling(self.sources),
            |_| true,
            score,
        )
    }
}

/// Whether two spans are of one alignment, or of lines that share their trains and so count as one.
fn is_same_line(a: &Span, b: &Span, model: &SourceModel) -> bool {
    match [a, b].map(|span| span.alignment(model)) {
        [Some(first), Some(second)] if first != second => {
            let alignments = model.track().alignments();
            let is_shared = a.sharing(model).is_shared() || b.sharing(model).is_shared();
            is_shared && alignments[first].has_key_of(&alignments[second])
        }
        [first, second] => first == second,
    }
}

impl LevelSampler for BufferedSampler<'_> {
    fn level_at(&mut self, at: Point) -> Option<ReceiverLevel> {
        let sources = self.sources;
        let nearest = sources.nearest_by_guess(at, self.last_nearest)?;
        self.last_nearest = Some(nearest.element);

        let receiver = BufferedReceiver::new(&sources.model, at);
        let on_nearest = receiver.loudest_on(sources, nearest.element);
        let loudest = receiver
            .loudest_above(sources, on_nearest.energy)
            .unwrap_or(on_nearest);
        Some(ReceiverLevel {
            receiver: Receiver::at(at),
            total: Energy(loudest.energy),
            unshielded: Energy(loudest.unshielded),
            loudest: sources.tree.span_of(loudest.point.element).sub_segment,
            condition: loudest.condition,
            nearest,
            governing: loudest.point,
        })
    }

    /// A buffered study has no barriers: the study file is refused if it names any.
    fn set_barrier_height(&mut self, _barrier: BarrierId, _height: Feet) {}

    fn second_line(
        &mut self,
        at: Point,
        loudest: SubSegmentId,
        level: Energy,
    ) -> Option<SecondLine> {
        if !self.other_may_exceed(at, loudest, LEAST_SECOND_LINE * level.0) {
            return None;
        }
        let level = self.level_at(at)?;
        let left_out = Energy(self.loudest_other_line(at, &level)?);
        Some(SecondLine {
            counted: level.total,
            left_out,
        })
    }
}
