//! The sources of one scenario in one metric, indexed by where they are.

use std::sync::Arc;

use rayon::prelude::*;
use typed_index_collections::TiVec;

use super::elements::{ElementId, add_elements};
use super::laws;
use super::model::SourceModel;
use super::search::Scored;
use super::selection::Selection;
use super::spans::{Origin, Span, SpanId, span_of_fixed_source, spans_of_stretch, train_share};
use super::tree::{Node, NodeId, SourceTree};
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::train::Metric;
use crate::acoustics::units::{Decibels, Energy, Feet};
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::geometry::edge::ClosestApproach;
use crate::geometry::{Point, ground};
use crate::study::ids::{StretchId, SubSegmentId};
use crate::track::layout::Stretch;

/// A point of a source, as one receiver sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SourcePoint {
    pub(in crate::propagation) element: ElementId,
    /// Of the way along the element.
    pub(in crate::propagation) share: f64,
    /// From the receiver, on the ground.
    pub distance: Feet,
}

/// Some or all of a scenario's sources, as spans and elements in a tree.
pub(crate) struct SourceIndex {
    pub model: Arc<SourceModel>,
    pub tree: SourceTree,
    /// The shielding outside the zones, if it is the same beside every span.
    pub only_condition: Option<ShieldingCondition>,
}

impl SourceIndex {
    /// Of all the trains and fixed sources.
    pub(crate) fn new(model: Arc<SourceModel>, metric: Metric) -> Self {
        let stretches = (0..model.track().stretches.len())
            .into_par_iter()
            .map(StretchId::new);
        let mut spans: Vec<Span> = stretches
            .flat_map_iter(|stretch| spans_of_stretch(&model, stretch, Selection::all(metric)))
            .collect();
        let fixed_sources = model.fixed_sources().keys();
        spans.extend(fixed_sources.filter_map(|id| span_of_fixed_source(&model, id, metric)));
        spans.shrink_to_fit();
        Self::from_spans(model, spans)
    }

    pub(crate) fn from_spans(model: Arc<SourceModel>, spans: Vec<Span>) -> Self {
        let spans: TiVec<SpanId, Span> = spans.into();
        let mut elements = Vec::new();
        for (id, span) in spans.iter_enumerated() {
            add_elements(&model, id, span, &mut elements);
        }
        let first_condition = spans.first().map(|span| span.condition);
        let only_condition =
            first_condition.filter(|first| spans.iter().all(|span| span.condition == *first));
        let is_summed_over = !model.laws.kernels.is_empty();
        Self {
            tree: SourceTree::new(spans, elements, is_summed_over),
            only_condition,
            model,
        }
    }

    /// The rectangle around all that makes sound.
    pub(crate) fn bounds(&self) -> Bounds {
        self.tree
            .root()
            .map_or(Bounds::EMPTY, |root| self.tree.node(root).bounds)
    }

    pub(crate) fn position(&self, point: SourcePoint) -> Point {
        self.tree.elements[point.element].edge.at(point.share)
    }

    /// The share of the way along its span.
    pub(crate) fn share_of_span(&self, point: SourcePoint) -> f64 {
        self.tree.elements[point.element].share_of_span(point.share)
    }

    /// Feet along its alignment.
    pub(crate) fn along(&self, point: SourcePoint) -> f64 {
        self.tree
            .span_of(point.element)
            .along(self.share_of_span(point))
    }

    /// `None` for a point of a fixed source.
    pub(crate) fn stretch_at(&self, point: SourcePoint) -> Option<&Stretch> {
        match self.tree.span_of(point.element).origin {
            Origin::Stretch(stretch) => Some(&self.model.track().stretches[stretch]),
            Origin::FixedSource(_) => None,
        }
    }

    /// The nearest point that makes sound.
    pub(crate) fn nearest(&self, at: Point) -> Option<SourcePoint> {
        self.nearest_by_guess(at, None)
    }

    /// The same, and sooner found if the guess is near.
    pub(crate) fn nearest_by_guess(
        &self,
        at: Point,
        guess: Option<ElementId>,
    ) -> Option<SourcePoint> {
        let guess = guess.map(|element| self.nearest_on(element, at));
        let floor = guess
            .as_ref()
            .map_or(f64::NEG_INFINITY, |guess| guess.score);
        let score = |element| Some(self.nearest_on(element, at));
        let nearer = self
            .tree
            .best(&Bounds::at(at), floor, nearness, |_| true, score);
        let nearest = nearer.or(guess.map(|guess| guess.found))?;
        Some(nearest.seen_from(at))
    }

    /// The nearest point of the track of one sub-segment.
    pub(crate) fn nearest_track_of(
        &self,
        sub_segment: SubSegmentId,
        at: Point,
    ) -> Option<SourcePoint> {
        let is_wanted = |id: NodeId| self.tree.node(id).may_hold(sub_segment);
        let score = |element| {
            let is_track = matches!(self.tree.span_of(element).origin, Origin::Stretch(_));
            is_track.then(|| self.nearest_on(element, at))
        };
        let nearest = self.tree.best(
            &Bounds::at(at),
            f64::NEG_INFINITY,
            nearness,
            is_wanted,
            score,
        )?;
        Some(nearest.seen_from(at))
    }

    #[inline]
    fn nearest_on(&self, element: ElementId, at: Point) -> Scored<Candidate> {
        let nearest = self.tree.elements[element].edge.nearest(at);
        let found = Candidate {
            element,
            share: nearest.share,
            distance_squared: nearest.distance_squared,
        };
        Scored {
            score: -nearest.distance_squared,
            found,
        }
    }

    /// The point of an outline that is nearest to any source.
    pub(crate) fn nearest_on_outline(&self, outline: &Area) -> Option<ClosestApproach> {
        let score = |element: ElementId| {
            let source = &self.tree.elements[element].edge;
            let on_each_edge = outline.edges().map(|edge| edge.nearest_to_edge(source));
            let found =
                on_each_edge.min_by(|a, b| a.distance_squared.total_cmp(&b.distance_squared))?;
            Some(Scored {
                score: -found.distance_squared,
                found,
            })
        };
        self.tree.best(
            &outline.bounds(),
            f64::NEG_INFINITY,
            nearness,
            |_| true,
            score,
        )
    }

    /// A test of whether anything under a node, taken as a whole source, could bring the threshold
    /// to some place in a rectangle.
    pub(crate) fn carries_to(&self, bounds: &Bounds, threshold: Energy) -> impl Fn(&Node) -> bool {
        let to_ground_squared = ground::scale_at_most(bounds).powi(-2);
        let envelope = &self.model.laws.envelope;
        move |node| {
            let gap_squared = node.bounds.gap_squared(bounds) * to_ground_squared;
            f64::from(node.peak) * envelope.at(gap_squared) >= threshold.0
        }
    }

    /// How far a level carries from the strongest span, were that an endless line with the
    /// trains of those beside it too.
    pub(crate) fn farthest_reach(&self, level: Decibels) -> Feet {
        let to_all_lines = |span: &Span| {
            let sharing = span.sharing(&self.model);
            sharing.open_share() / train_share(&self.model, sharing)
        };
        let strength = |span: &Span| span.strength_at(0.5) * to_all_lines(span);
        let spans = self.tree.spans.iter();
        let strongest = spans.max_by(|a, b| strength(a).total_cmp(&strength(b)));
        strongest.map_or(Feet(0.0), |span| {
            laws::reach(
                |squared| span.energy_at(&self.model.laws, 0.5, squared) * to_all_lines(span),
                level.energy(),
            )
        })
    }
}

/// The bound on a node's score in a search for what is nearest.
#[inline]
fn nearness(gap_squared: f32, _peak: f32) -> f32 {
    -gap_squared
}

/// The point of one element that is nearest to a receiver.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    pub element: ElementId,
    pub share: f64,
    /// In the plane.
    pub distance_squared: f64,
}

impl Candidate {
    pub(crate) fn seen_from(self, at: Point) -> SourcePoint {
        let distance = Feet(self.distance_squared.sqrt() / ground::scale(at));
        SourcePoint {
            element: self.element,
            share: self.share,
            distance,
        }
    }
}
