//! Finds routes that run over one track, whose sound buffered contours do not add up.

use rustc_hash::FxHashSet;

use super::layout::{Stretch, TrackLayout};
use crate::acoustics::units::FEET_PER_MILE;
use crate::base::format::quoted;
use crate::base::log::{Log, WarningCode};
use crate::geometry::{dot, mix};

/// Two routes this near each other are one track...
const SAME_TRACK_FT: f64 = 3.0;
/// ...if the cosine of the angle between them is greater than this...
const PARALLEL_COSINE: f64 = 0.9999;
/// ...over this length.
const PARALLEL_SPAN_FT: f64 = 200.0;
/// Each stretch is looked at this often, or more.
const SAMPLE_SPACING_FT: f64 = FEET_PER_MILE / 2.0;

/// Warns once of each pair of sub-segments that share track.
pub(super) fn warn_of_shared_track(track: &TrackLayout, log: &mut Log) {
    let mut reported = FxHashSet::default();

    for stretch in &track.stretches {
        for other in
            sample_positions(stretch).flat_map(|along| coincident_stretches(stretch, along, track))
        {
            let mut pair = [stretch.sub_segment, other.sub_segment];
            pair.sort_unstable();
            if pair[0] == pair[1] || !reported.insert(pair) {
                continue;
            }

            let [first, second] = pair.map(|id| quoted(&track.sub_segments[id].id));
            log.warn(
                WarningCode::CloseLines,
                &track.operations[stretch.operations[0]].location,
                format!("{first} and {second} share track, where buffers count only the louder"),
                "Give that track one sub-segment, with a `train` label on each row; or set \
                 `shape = \"summed\"`.",
            );
        }
    }
}

/// The middles of equal parts of a stretch.
fn sample_positions(stretch: &Stretch) -> impl Iterator<Item = f64> {
    let parts = (stretch.length_ft() / SAMPLE_SPACING_FT).ceil();
    (0..parts as u32)
        .map(move |part| mix(stretch.from, stretch.to, (f64::from(part) + 0.5) / parts))
}

/// The stretches of other alignments that lie on a stretch at one place.
fn coincident_stretches<'a>(
    stretch: &'a Stretch,
    along: f64,
    track: &'a TrackLayout,
) -> impl Iterator<Item = &'a Stretch> {
    let line = &track.alignment_of(stretch).line;
    track
        .near(line.at(along), SAME_TRACK_FT)
        .into_iter()
        .filter(|near| near.line != stretch.alignment)
        .filter(move |near| {
            let other_line = &track.alignments()[near.line].line;
            let heading = line.heading(along, PARALLEL_SPAN_FT);
            let other_heading = other_line.heading(near.along, PARALLEL_SPAN_FT);
            dot(heading, other_heading).abs() > PARALLEL_COSINE
        })
        .filter_map(|near| track.stretch_near(near.line, near.along, 0.0))
}
