//! The terms of a summed level. Each source is summed by itself with no short cut, and written as
//! an endless line or a point at its nearest, with a term for what its true shape changes.

use crate::acoustics::term::{Term, term, total};
use crate::acoustics::units::Decibels;
use crate::geometry::Point;
use crate::propagation::breakdown::{Contribution, LEAST_TERM_DB, share_term, shielding_term};
use crate::propagation::interface::ReceiverLevel;
use crate::propagation::listing::{LEAST_LISTED, Listed, sources_near};
use crate::propagation::sources::index::SourceIndex;
use crate::propagation::sources::spans::Span;
use crate::propagation::summed::integral::SummedReceiver;

/// The loudest first.
pub(super) fn contributions(sources: &SourceIndex, level: &ReceiverLevel) -> Vec<Contribution> {
    let explainer = Explainer {
        sources,
        at: level.receiver.at,
        least_energy: LEAST_LISTED * level.total.0,
        shielding: shielding_term(&sources.model, level.condition, level.governing.distance),
    };
    let mut contributions: Vec<Contribution> = sources_near(sources, level)
        .into_iter()
        .filter_map(|(source, spans)| explainer.contribution(source, spans))
        .filter(Contribution::is_audible)
        .collect();
    contributions.sort_by(|a, b| b.ldn.total_cmp(&a.ldn));
    contributions
}

/// What the contributions to one receiver share.
struct Explainer<'a> {
    sources: &'a SourceIndex,
    at: Point,
    least_energy: f64,
    shielding: Term,
}

impl Explainer<'_> {
    /// `None` if the source is too faint.
    fn contribution(&self, source: Listed, spans: Vec<Span>) -> Option<Contribution> {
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
        let mut contribution = source.contribution(model, nearest.distance)?;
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
                format!("summed along {} as drawn", source.shape()),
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
