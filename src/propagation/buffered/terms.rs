//! The terms of a buffered level: those of each part of each train, at the point that governs.

use crate::acoustics::emitter::TrainPart;
use crate::acoustics::term::{Term, term};
use crate::acoustics::train::Metric;
use crate::acoustics::units::log;
use crate::geometry::mix;
use crate::propagation::breakdown::{
    Contribution, SHARING_SOURCE, parts_on, share_term, shielding_term,
};
use crate::propagation::interface::ReceiverLevel;
use crate::propagation::sources::horn_shares::SoundingCrossings;
use crate::propagation::sources::index::{SourceIndex, SourcePoint};
use crate::propagation::sources::selection::OperationPart;
use crate::propagation::sources::spans::Origin;
use crate::study::ids::OperationId;
use crate::track::sharing::Sharing;

pub(super) fn contributions(sources: &SourceIndex, level: &ReceiverLevel) -> Vec<Contribution> {
    let model = &sources.model;
    let point = level.governing;
    let mut contributions = match sources.tree.span_of(point.element).origin {
        Origin::FixedSource(id) => vec![Contribution::of_fixed_source(model, id, point.distance)],
        Origin::Stretch(stretch) => {
            let parts = parts_on(model, stretch).into_iter();
            parts
                .filter_map(|part| train_contribution(sources, part, point))
                .collect()
        }
    };
    let shielding = shielding_term(model, level.condition, point.distance);
    for contribution in &mut contributions {
        contribution.add(shielding.clone());
    }
    contributions.retain(Contribution::is_audible);
    contributions
}

fn train_contribution(
    sources: &SourceIndex,
    part: OperationPart,
    point: SourcePoint,
) -> Option<Contribution> {
    let mut contribution = Contribution::of_trains(&sources.model, part, point.distance)?;
    let sharing = sources.tree.span_of(point.element).sharing(&sources.model);
    for term in [share_term(sharing), lines_together_term(sharing)]
        .into_iter()
        .flatten()
    {
        contribution.add(term);
    }
    if part.part == TrainPart::Horn {
        contribution.add(horn_zone_term(sources, part.operation, point)?);
    }
    Some(contribution)
}

/// From the trains of one line to those of all the open lines that share them, which are taken to
/// run on the one that governs. `None` if there is no other.
fn lines_together_term(sharing: Sharing) -> Option<Term> {
    let lines = sharing.open_lines;
    (lines > 1).then(|| {
        let label = format!("lines side by side, taken as one here: 10 log({lines})");
        term(label, log(10.0, lines.into()), SHARING_SOURCE)
    })
}

/// How much less than at a crossing a row's horns are at one point of track, over the whole day.
/// `None` if no horn sounds on that alignment.
fn horn_zone_term(
    sources: &SourceIndex,
    operation: OperationId,
    point: SourcePoint,
) -> Option<Term> {
    let model = &sources.model;
    let span = sources.tree.span_of(point.element);
    let horn_points = &model.horns().points[span.alignment(model)?];

    let horn = model.emission(operation).horn.as_ref()?;
    let shares = SoundingCrossings::near(horn_points, span.range, &[]).shares(horn, span.range);
    let here = |[start, end]: [f64; 2]| mix(start, end, sources.share_of_span(point));
    let trains = model.track().operations[operation]
        .counts
        .weights(Metric::Ldn);
    let energy_share = (here(shares.day) * trains.day + here(shares.night) * trains.night)
        / (trains.day + trains.night);

    let along = sources.along(point);
    let feet_to = |other: f64| (other - along).abs();
    let nearest = horn_points
        .iter()
        .min_by(|a, b| feet_to(a.along).total_cmp(&feet_to(b.along)))?;
    let placed = &model.horns().crossings[nearest.crossing];
    let label = format!(
        "horn zone: {:.0} ft along the track from {} ({})",
        feet_to(nearest.along),
        placed.crossing.id,
        placed.reason
    );
    Some(term(label, log(10.0, energy_share), horn.zone_source()))
}
