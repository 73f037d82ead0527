//! The locomotives that idle on sidings.

use super::context::LayoutContext;
use super::direction::Direction;
use super::layout::{Stretch, TrackLayout};
use crate::acoustics::model::AcousticModel;
use crate::acoustics::stationary::{self, Activity, Idling, SourceKind};
use crate::acoustics::train::{EventCounts, VEHICLE_LENGTH};
use crate::base::format::{quoted, short};
use crate::base::log::Log;
use crate::study::inputs::{FixedSource, Siding};

const LOCOMOTIVES_AT_EACH_END: u8 = 2;
/// The end of a siding may miss the track that has trains by about this much.
const END_TOLERANCE_FT: f64 = 2.0;

/// Where a siding meets the main line.
struct SidingEnd<'a> {
    along: f64,
    /// The one just inside the siding.
    stretch: &'a Stretch,
}

/// Two locomotives at each end of each siding, one behind the other, as in Appendix G.
pub(super) fn idling_locomotives(
    sidings: &[Siding],
    idling: Idling,
    track: &TrackLayout,
    model: &AcousticModel,
    context: &LayoutContext<'_>,
    log: &mut Log,
) -> Vec<FixedSource> {
    let kind = SourceKind::IdlingLocomotive;
    let catalogue = model.method.catalogue();
    let Some(emitter) =
        stationary::emitter(kind, Activity::Hours, catalogue, model.settings.ground)
    else {
        return Vec::new();
    };

    let mut sources = Vec::new();
    for siding in sidings {
        let route_key = context.route_key(siding.route.as_deref());
        let [begin, end] = siding.mileposts;
        let ends = [
            (begin.min(end), Direction::Forward),
            (begin.max(end), Direction::Backward),
        ];

        for (milepost, inward) in ends {
            let Some(SidingEnd { along, stretch }) = find_end(&route_key, milepost, inward, track)
            else {
                report_end_off_track(siding, milepost, log);
                continue;
            };
            let line = &track.alignment_of(stretch).line;
            let hours = diesel_trains(stretch, track).times(idling.hours_per_train(sidings.len()));

            for number in 1..=LOCOMOTIVES_AT_EACH_END {
                let setback_ft = inward.sign() * f64::from(number - 1) * VEHICLE_LENGTH.0;
                sources.push(FixedSource {
                    location: siding.location.clone(),
                    name: format!(
                        "{}, MP {}, locomotive {number}",
                        siding.name,
                        short(milepost)
                    ),
                    kind,
                    emitter: emitter.clone(),
                    spectrum: kind.spectrum(),
                    counts: hours,
                    timed: true,
                    points: vec![line.at(along + setback_ft)],
                });
            }
        }
    }
    sources
}

fn find_end<'a>(
    route_key: &str,
    milepost: f64,
    inward: Direction,
    track: &'a TrackLayout,
) -> Option<SidingEnd<'a>> {
    let end = track.network.locate(route_key, milepost)?;
    // A foot inside the siding, because the trains may change at its very end.
    let stretch = track.stretch_near(end.line, end.along + inward.sign(), END_TOLERANCE_FT)?;
    Some(SidingEnd {
        along: end.along,
        stretch,
    })
}

/// How many of the trains of a stretch have engines that idle.
fn diesel_trains(stretch: &Stretch, track: &TrackLayout) -> EventCounts {
    let operations = stretch.operations.iter().map(|id| &track.operations[*id]);
    operations
        .filter(|operation| operation.train.power.has_throttle())
        .map(|operation| operation.counts)
        .fold(EventCounts::default(), |sum, counts| {
            EventCounts::new(sum.day + counts.day, sum.night + counts.night)
        })
}

fn report_end_off_track(siding: &Siding, milepost: f64, log: &mut Log) {
    let message = format!(
        "milepost {} of {} is on no track that has trains",
        short(milepost),
        quoted(&siding.name)
    );
    let fix = "Check its mileposts and `route`. On track without mileposts, give idling \
               locomotives as `sources`.";
    log.error(&siding.location, message, fix);
}
