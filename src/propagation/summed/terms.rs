//! The terms of a summed level. Each source is summed by itself with no short cut, and written as
//! an endless line or a point at its nearest, with a term for what its true shape changes.

use crate::acoustics::emitter::TrainPart;
use crate::acoustics::term::{Term, term, total};
use crate::acoustics::train::Metric;
use crate::acoustics::units::{Decibels, Feet};
use crate::geometry::Point;
use crate::geometry::bounds::Bounds;
use crate::propagation::breakdown::{Contribution, parts_on, share_term, shielding_term};
use crate::propagation::interface::ReceiverLevel;
use crate::propagation::sources::index::SourceIndex;
use crate::propagation::sources::selection::Selection;
use crate::propagation::sources::spans::{
    Origin, Span, SpanId, span_of_fixed_source, spans_of_stretch,
};
use crate::propagation::summed::integral::SummedReceiver;

/// A source that brings less than this share of the energy, 30 dB down, is not listed by itself.
const LEAST_LISTED: f64 = 0.001;
/// A term that is smaller than this is left out.
const LEAST_TERM_DB: f64 = 0.002;

/// The loudest first.
pub(super) fn contributions(
    sources: &SourceIndex,
    at: Point,
    level: &ReceiverLevel,
) -> Vec<Contribution> {
    let model = &sources.model;
    let explainer = Explainer {
        sources,
        at,
        least_energy: LEAST_LISTED * level.total.0,
        shielding: shielding_term(model, level.condition, level.governing.distance),
    };
    let mut contributions = Vec::new();
    for origin in origins_near(sources, at, level.nearest.distance) {
        match origin {
            Origin::FixedSource(id) => {
                let spans = Vec::from_iter(span_of_fixed_source(model, id, Metric::Ldn));
                let start = |distance| Some(Contribution::of_fixed_source(model, id, distance));
                contributions.extend(explainer.contribution(spans, "the line", start));
            }
            Origin::Stretch(stretch) => {
                for part in parts_on(model, stretch) {
                    let selection = Selection {
                        only: Some(part),
                        ..Selection::all(Metric::Ldn)
                    };
                    let spans = spans_of_stretch(model, stretch, selection);
                    let shape = if part.part == TrainPart::Horn {
                        "the horn zones"
                    } else {
                        "the line"
                    };
                    let start = |distance| Contribution::of_trains(model, part, distance);
                    contributions.extend(explainer.contribution(spans, shape, start));
                }
            }
        }
    }
    contributions.retain(Contribution::is_audible);
    contributions.sort_by(|a, b| b.ldn.total_cmp(&a.ldn));
    contributions
}

/// The stretches and fixed sources that may be loud enough to be listed, in order.
fn origins_near(sources: &SourceIndex, at: Point, nearest: Feet) -> Vec<Origin> {
    let tree = &sources.tree;
    let radius = 30.0 * nearest.0 + 20_000.0;
    let elements = tree.within(radius, &Bounds::at(at));
    let mut spans: Vec<SpanId> = elements
        .into_iter()
        .map(|id| tree.elements[id].span)
        .collect();
    spans.sort_unstable();
    let mut origins: Vec<Origin> = spans.into_iter().map(|id| tree.spans[id].origin).collect();
    origins.dedup();
    origins
}

/// What the contributions to one receiver share.
struct Explainer<'a> {
    sources: &'a SourceIndex,
    at: Point,
    least_energy: f64,
    shielding: Term,
}

impl Explainer<'_> {
    /// `start` gives the first terms of the source that `spans` are of, at a distance. `shape` says
    /// what it is summed along. `None` if it is too faint.
    fn contribution(
        &self,
        spans: Vec<Span>,
        shape: &str,
        start: impl FnOnce(Feet) -> Option<Contribution>,
    ) -> Option<Contribution> {
        let model = &self.sources.model;
        let by_itself = SourceIndex::from_spans(model.clone(), spans);
        let receiver = SummedReceiver {
            at: self.at,
            shielding_factor: self.shielding.db.energy(),
            barrier_heights: &model.barrier_index.heights,
        };
        let sum = receiver.sum_every_element(&by_itself);
        if sum.energy < self.least_energy {
            return None;
        }

        let nearest = by_itself.nearest(self.at)?;
        let mut contribution = start(nearest.distance)?;
        if let Some(share) = share_term(by_itself.tree.span_of(nearest.element).sharing(model)) {
            contribution.add(share);
        }
        let by_shape = Decibels::from_energy(sum.unshielded) - total(&contribution.terms);
        let by_barriers = Decibels::from_energy(sum.energy / sum.unshielded) - self.shielding.db;
        let has_buildings = self.shielding.db.0 != 0.0;
        let barriers = if has_buildings {
            "barriers, where they take off more"
        } else {
            "barriers"
        };
        let further_terms = [
            term(
                format!("summed along {shape} as drawn"),
                by_shape,
                "docs/methods, Summed",
            ),
            self.shielding.clone(),
            term(
                barriers,
                by_barriers,
                model.acoustic_model().method.barriers().source(),
            ),
        ];
        for term in further_terms {
            if term.db.0.abs() > LEAST_TERM_DB {
                contribution.add(term);
            }
        }
        Some(contribution)
    }
}
