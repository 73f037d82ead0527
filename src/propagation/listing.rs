//! The sources that `explain` lists one by one, where sources add.

use super::breakdown::{Contribution, parts_on};
use super::interface::ReceiverLevel;
use super::sources::index::SourceIndex;
use super::sources::model::SourceModel;
use super::sources::selection::{OperationPart, Selection};
use super::sources::spans::{Origin, Span, SpanId, span_of_fixed_source, spans_of_stretch};
use crate::acoustics::emitter::TrainPart;
use crate::acoustics::train::Metric;
use crate::acoustics::units::Feet;
use crate::geometry::bounds::Bounds;
use crate::study::ids::SourceId;

/// A source that brings less than this share of the energy, 30 dB down, is not listed by itself.
pub(super) const LEAST_LISTED: f64 = 0.001;

/// A fixed source, or one part of the trains of one row.
#[derive(Clone, Copy)]
pub(super) enum Listed {
    Fixed(SourceId),
    Trains(OperationPart),
}

impl Listed {
    /// With its first terms, at a distance.
    pub(super) fn contribution(self, model: &SourceModel, distance: Feet) -> Option<Contribution> {
        match self {
            Self::Fixed(id) => Some(Contribution::of_fixed_source(model, id, distance)),
            Self::Trains(part) => Contribution::of_trains(model, part, distance),
        }
    }

    /// What it is summed along.
    pub(super) fn shape(self) -> &'static str {
        match self {
            Self::Trains(trains) if trains.part == TrainPart::Horn => "the horn zones",
            _ => "the line",
        }
    }
}

/// Those that may be loud enough at a receiver, each with its spans on one stretch.
pub(super) fn sources_near(
    sources: &SourceIndex,
    level: &ReceiverLevel,
) -> Vec<(Listed, Vec<Span>)> {
    let model = &sources.model;
    let mut listed = Vec::new();
    for origin in origins_near(sources, level) {
        match origin {
            Origin::FixedSource(id) => {
                let spans = Vec::from_iter(span_of_fixed_source(model, id, Metric::Ldn));
                listed.push((Listed::Fixed(id), spans));
            }
            Origin::Stretch(stretch) => {
                for part in parts_on(model, stretch) {
                    let selection = Selection {
                        only: Some(part),
                        ..Selection::all(Metric::Ldn)
                    };
                    listed.push((
                        Listed::Trains(part),
                        spans_of_stretch(model, stretch, selection),
                    ));
                }
            }
        }
    }
    listed
}

/// In order.
fn origins_near(sources: &SourceIndex, level: &ReceiverLevel) -> Vec<Origin> {
    let tree = &sources.tree;
    let radius = 30.0 * level.nearest.distance.0 + 20_000.0;
    let elements = tree.within(radius, &Bounds::at(level.receiver.at));
    let mut spans: Vec<SpanId> = elements
        .into_iter()
        .map(|id| tree.elements[id].span)
        .collect();
    spans.sort_unstable();
    let mut origins: Vec<Origin> = spans.into_iter().map(|id| tree.spans[id].origin).collect();
    origins.dedup();
    origins
}
