//! The horn zones of some crossings, as they are and as they would be in a quiet zone.

use super::index::SourceIndex;
use super::selection::Selection;
use super::spans::{Origin, Span, SpanId, spans_in_range};
use super::tree::EquivalentSources;
use crate::acoustics::horn::LONGEST_ZONE;
use crate::acoustics::train::Metric;
use crate::geometry::bounds::Bounds;
use crate::study::ids::{AlignmentId, CrossingId};

/// A place on the track.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct TrackPosition {
    pub alignment: AlignmentId,
    /// Feet from the start of the alignment.
    pub along: f64,
}

/// The part of a field that changes when some crossings fall silent.
pub(crate) struct SilencedHorns {
    /// The spans of the whole field that lie in the horn zones, in order.
    pub spans: Vec<SpanId>,
    /// Those spans by themselves.
    pub before: SourceIndex,
    /// The same track without these horns.
    pub after: SourceIndex,
    /// Of `before`.
    pub bounds: Bounds,
    /// The greatest strength of any point of `before`.
    pub peak: f32,
    /// Of all of `before`. Empty unless elements are summed.
    pub equivalent_sources: EquivalentSources,
}

impl SilencedHorns {
    /// `positions` are where the crossings lie.
    pub(crate) fn new(
        sources: &SourceIndex,
        crossings: &[CrossingId],
        positions: &[TrackPosition],
    ) -> Self {
        let model = &sources.model;
        let mut spans: Vec<SpanId> = positions
            .iter()
            .flat_map(|position| horn_spans_near(sources, *position))
            .collect();
        spans.sort_unstable();
        spans.dedup();
        let with_horns: Vec<Span> = spans
            .iter()
            .map(|id| sources.tree.spans[*id].clone())
            .collect();

        let selection = Selection {
            silenced: crossings,
            ..Selection::all(Metric::Ldn)
        };
        let mut without_horns = Vec::new();
        for run in with_horns.chunk_by(|a, b| a.origin == b.origin && a.range[1] == b.range[0]) {
            if let Origin::Stretch(stretch) = run[0].origin {
                let range = [run[0].range[0], run[run.len() - 1].range[1]];
                without_horns.extend(spans_in_range(model, stretch, range, selection));
            }
        }

        let before = SourceIndex::from_spans(model.clone(), with_horns);
        let root = before.tree.root();
        Self {
            spans,
            bounds: before.bounds(),
            peak: root.map_or(0.0, |root| before.tree.node(root).peak),
            equivalent_sources: root
                .map(|root| before.tree.equivalent_sources(root))
                .unwrap_or_default(),
            before,
            after: SourceIndex::from_spans(model.clone(), without_horns),
        }
    }
}

/// The spans with a horn that lie within the longest horn zone of a crossing.
fn horn_spans_near(sources: &SourceIndex, crossing: TrackPosition) -> impl Iterator<Item = SpanId> {
    let spans = &sources.tree.spans;
    let zone_start = TrackPosition {
        along: crossing.along - LONGEST_ZONE.0,
        ..crossing
    };
    let zone_end = TrackPosition {
        along: crossing.along + LONGEST_ZONE.0,
        ..crossing
    };
    // Fixed sources have no position on the track, and come after all of it.
    let position = |span: &Span, along: f64| {
        span.alignment(&sources.model)
            .map(|alignment| TrackPosition { alignment, along })
    };
    let first = spans
        .raw
        .partition_point(|span| position(span, span.range[1]).is_some_and(|end| end <= zone_start));
    let end = spans.raw.partition_point(|span| {
        position(span, span.range[0]).is_some_and(|start| start < zone_end)
    });
    (first..end)
        .map(SpanId::new)
        .filter(|id| spans[*id].has_horn)
}
