//! What stands beside the track: idling locomotives on sidings, and barriers.

use super::Context;
use super::layout::TrackLayout;
use crate::acoustics::model::AcousticModel;
use crate::acoustics::stationary::{self, Activity, Idling, SourceKind};
use crate::acoustics::train::{EventCounts, VEHICLE_LENGTH};
use crate::base::format::{quoted, short};
use crate::base::log::Log;

use crate::study::inputs::{Barrier, FixedSource, Siding};

/// Two locomotives at each end of each siding, one behind the other, as in Appendix G.
pub(crate) fn idling(
    sidings: &[Siding],
    idling: Idling,
    layout: &TrackLayout,
    model: &AcousticModel,
    context: &Context<'_>,
    log: &mut Log,
) -> Vec<FixedSource> {
    let kind = SourceKind::IdlingLocomotive;
    let emitter = stationary::emitter(
        kind,
        Activity::Hours,
        model.method.catalogue(),
        model.options.ground,
    );
    let mut sources = Vec::new();
    for (siding, emitter) in sidings.iter().zip(emitter.iter().cycle()) {
        let [low, high] = [
            siding.mileposts[0].min(siding.mileposts[1]),
            siding.mileposts[0].max(siding.mileposts[1]),
        ];
        for (milepost, inward) in [(low, 1.0), (high, -1.0)] {
            let place = layout
                .network
                .locate(&context.route_key(siding.route.as_deref()), milepost);
            let Some((path, along, stretch)) = place.and_then(|(path, along)| {
                Some((path, along, layout.stretch_near(path, along + inward, 2.0)?))
            }) else {
                let message = format!(
                    "milepost {} of {} is on no track that has trains",
                    short(milepost),
                    quoted(&siding.name)
                );
                let fix = "Check its mileposts and `route`. On track without mileposts, give idling locomotives as `sources`.";
                log.error(&siding.location, message, fix);
                continue;
            };
            let diesels = stretch
                .operations
                .iter()
                .map(|row| &layout.operations[*row])
                .filter(|row| row.train.power.has_throttle());
            let trains = diesels.fold(EventCounts::default(), |sum, row| {
                EventCounts::new(sum.day + row.counts.day, sum.night + row.counts.night)
            });
            for position in [1, 2] {
                sources.push(FixedSource {
                    location: siding.location.clone(),
                    name: format!(
                        "{}, MP {}, locomotive {position}",
                        siding.name,
                        short(milepost)
                    ),
                    kind,
                    emitter: emitter.clone(),
                    counts: trains.times(idling.hours_per_train(sidings.len())),
                    timed: true,
                    points: vec![
                        layout.network.alignments[path]
                            .line
                            .at(along + inward * f64::from(position - 1) * VEHICLE_LENGTH.0),
                    ],
                });
            }
        }
    }
    sources
}

pub(crate) fn check_barriers(
    barriers: &[Barrier],
    layout: &TrackLayout,
    context: &Context<'_>,
    log: &mut Log,
) {
    for barrier in barriers {
        let mut crossings = barrier.panels().flat_map(|wall| {
            layout
                .network
                .edges(&wall.bounds())
                .filter_map(move |(path, edge)| {
                    let (track, [from, to]) = layout.network.alignments[path].line.edge(edge);
                    let (share, _) = track.crossing(&wall)?;
                    let along = crate::geometry::mix(from, to, share);
                    let is_open = !layout.network.alignments[path].is_in_tunnel(along);
                    layout
                        .stretch_near(path, along, 0.0)
                        .filter(|_| is_open)
                        .map(|_| track.at(share))
                })
        });
        if let Some(at) = crossings.next() {
            let message = format!(
                "{} crosses the track at {}",
                quoted(&barrier.name),
                (context.describe)(at)
            );
            log.error(
                &barrier.location,
                message,
                "Draw it on one side of the track, or as one line on each side.",
            );
        }
    }
}
