//! Says how much track shares its trains, and where track that looks double does not.

use super::context::LayoutContext;
use super::layout::{Stretch, TrackLayout};
use super::parallel::pairs::{GREATEST_SPACING_FT, is_abreast};
use super::referencing::Referencing;
use crate::acoustics::units::FEET_PER_MILE;
use crate::base::format::{count, grouped, quoted};
use crate::base::log::Log;

/// A line is looked at this often for another part of itself.
const SAMPLE_SPACING_FT: f64 = 100.0;
/// A line that is beside itself at fewer samples than this only crosses itself, or turns.
const FEWEST_DOUBLED_SAMPLES: usize = 20;

/// The notes on one scenario of a study that has `parallel = "share"`.
pub(super) fn note_sharing(
    scenario_name: &str,
    track: &TrackLayout,
    referencing: Referencing,
    context: &LayoutContext<'_>,
    log: &mut Log,
) {
    if referencing == Referencing::MilepostPoints {
        let note = "no trains are shared: a route follows one line from post to post, and that \
                    line carries them all";
        log.note(scenario_name, note);
        return;
    }

    log.note(scenario_name, shared_miles_note(track));
    if let Some(note) = partings_note(track, context) {
        log.note(scenario_name, note);
    }
    for stretch in &track.stretches {
        if let Some(note) = hairpin_note(stretch, track, context) {
            log.note(scenario_name, note);
        }
    }
}

fn shared_miles_note(track: &TrackLayout) -> String {
    let mut route_ft = 0.0;
    let mut track_ft = 0.0;
    let mut most_lines = 0;
    for stretch in &track.stretches {
        for range in track.ranges_of(stretch) {
            if range.sharing.is_shared() {
                track_ft += range.length_ft();
                most_lines = most_lines.max(range.sharing.lines);
            }
            if range.sharing.is_shared() && range.sharing.is_main {
                route_ft += range.length_ft();
            }
        }
    }

    if most_lines == 0 {
        return format!(
            "no trains are shared: no lines with the same rows run side by side within \
             {GREATEST_SPACING_FT} ft"
        );
    }
    format!(
        "trains are shared along {} miles of route, on {} miles of track with up to {most_lines} \
         lines side by side",
        grouped(route_ft / FEET_PER_MILE, 2),
        grouped(track_ft / FEET_PER_MILE, 2)
    )
}

fn partings_note(track: &TrackLayout, context: &LayoutContext<'_>) -> Option<String> {
    let mut partings = track.network.side_by_side().partings();
    partings.retain(|place| track.stretch_near(place.line, place.along, 0.0).is_some());
    let first = partings.first()?;
    Some(format!(
        "lines that share trains part by more than {GREATEST_SPACING_FT} ft at {}, the first at \
         {}; from there each carries all of them",
        count(partings.len(), "place"),
        context.describe(track.alignments()[first.line].line.at(first.along))
    ))
}

/// Double track that ends in a turning loop is one line, and cannot be told from a hairpin.
fn hairpin_note(
    stretch: &Stretch,
    track: &TrackLayout,
    context: &LayoutContext<'_>,
) -> Option<String> {
    let alignment = track.alignment_of(stretch);
    let is_beside_itself = |&along: &f64| {
        let at = alignment.line.at(along);
        track.near(at, GREATEST_SPACING_FT).iter().any(|near| {
            near.line == stretch.alignment
                && (near.along - along).abs() > 2.0 * GREATEST_SPACING_FT
                && is_abreast(at, near, alignment)
        })
    };
    let doubled: Vec<f64> = (0..)
        .map(|sample| stretch.from + f64::from(sample) * SAMPLE_SPACING_FT)
        .take_while(|along| *along < stretch.to)
        .filter(is_beside_itself)
        .collect();

    (doubled.len() >= FEWEST_DOUBLED_SAMPLES).then(|| {
        format!(
            "a line of {} turns back beside itself from {}, and carries all of its trains both \
             ways; if it is double track, leave out the loop that joins the two",
            quoted(&track.sub_segments[stretch.sub_segment].id),
            context.describe(alignment.line.at(doubled[0]))
        )
    })
}
