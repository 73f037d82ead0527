//! What the maps ask of the track: stations along it, and the stretches and mileposts that show.

use std::collections::BTreeSet;

use super::viewport::Viewport;
use crate::acoustics::units::FEET_PER_MILE;
use crate::exposure::Assessment;
use crate::figure::drawing::Drawing;
use crate::figure::symbology::MILEPOST_PEN;
use crate::figure::ticks::{multiples_between, round_step};
use crate::geometry::{Point, left, length};
use crate::study::ids::{AlignmentId, SubSegmentId};
use crate::track::layout::{Stretch, TrackLayout};

/// The length of track over which its direction is taken, so that small kinks do not matter.
pub(crate) const HEADING_SPAN_FT: f64 = 100.0;
/// A milepost that is outside a stretch by less than this many intervals is taken to be at its end.
const MILEPOST_TOLERANCE: f64 = 1e-6;
/// Ticks of one milepost that are nearer than this on the page are drawn once.
const LEAST_DUPLICATE_DISTANCE: f64 = 20.0;

/// Points along all of a scenario's track, in the order of its operation table.
pub(super) fn stations(track: &TrackLayout, spacing_ft: f64) -> impl Iterator<Item = Point> {
    let stretches = track
        .sub_segments
        .keys()
        .flat_map(|sub_segment| stretches_in_map_order(track, sub_segment));

    stretches.flat_map(move |stretch| {
        let line = &track.alignment_of(stretch).line;
        let length_ft = stretch.length_ft();
        let steps = (length_ft / spacing_ft).ceil().max(1.0);
        (0..=steps as usize)
            .map(move |step| line.at(stretch.from + length_ft * step as f64 / steps))
    })
}

/// Those with mileposts come first and keep their order. The others run from west to east.
fn stretches_in_map_order(track: &TrackLayout, sub_segment: SubSegmentId) -> Vec<&Stretch> {
    let mut stretches: Vec<&Stretch> = track.stretches_of(sub_segment).collect();
    stretches.sort_by_key(|stretch| {
        let alignment = track.alignment_of(stretch);
        if alignment.has_mileposts() {
            None
        } else {
            Some(alignment.line.at(0.0).x as i64)
        }
    });
    stretches
}

/// A stretch, with the track of the scenario that it is in.
#[derive(Clone, Copy)]
pub(super) struct ScenarioStretch<'a> {
    pub track: &'a TrackLayout,
    pub stretch: &'a Stretch,
}

/// The stretches that may show, those of the last scenario first.
pub(super) fn stretches_in_view<'a>(
    assessment: Assessment<'a>,
    viewport: &Viewport,
) -> Vec<ScenarioStretch<'a>> {
    let mut in_view = Vec::new();
    for model in assessment.source_models().iter().rev() {
        let track = model.track();
        let alignments: BTreeSet<AlignmentId> =
            track.alignments_touching(&viewport.extent()).collect();

        for stretch in &track.stretches {
            if alignments.contains(&stretch.alignment) {
                in_view.push(ScenarioStretch { track, stretch });
            }
        }
    }
    in_view
}

/// The mark of a round milepost on a map.
pub(super) struct MilepostTick {
    pub milepost: f64,
    /// On the page.
    pub at: Point,
    /// The unit vector of the page across the track.
    across: Point,
}

impl MilepostTick {
    pub(super) fn draw(&self, page: &mut Drawing, half_length: f64) {
        let arm = self.across * half_length;
        page.line(self.at - arm, self.at + arm, MILEPOST_PEN);
    }
}

/// The least round number of miles that is at least `spacing` points long on a map.
pub(super) fn milepost_interval(viewport: &Viewport, spacing: f64) -> f64 {
    round_step(spacing * viewport.feet_per_point() / FEET_PER_MILE)
}

/// The multiples of `interval_miles` that show.
pub(super) fn milepost_ticks(
    assessment: Assessment<'_>,
    viewport: &Viewport,
    interval_miles: f64,
) -> Vec<MilepostTick> {
    let mut ticks: Vec<MilepostTick> = Vec::new();
    for ScenarioStretch { track, stretch } in stretches_in_view(assessment, viewport) {
        let alignment = track.alignment_of(stretch);
        let ends = [stretch.from, stretch.to].map(|along| alignment.milepost(along));
        let [Some(from), Some(to)] = ends else {
            continue;
        };

        for milepost in multiples_between([from, to], interval_miles, MILEPOST_TOLERANCE) {
            let along = alignment.along(milepost);
            let at = viewport.to_page(alignment.line.at(along));
            let is_same = |tick: &MilepostTick| {
                tick.milepost == milepost && length(tick.at - at) < LEAST_DUPLICATE_DISTANCE
            };
            if !viewport.frame.holds(at) || ticks.iter().any(is_same) {
                continue;
            }

            let heading = alignment.line.heading(along, HEADING_SPAN_FT);
            ticks.push(MilepostTick {
                milepost,
                at,
                across: left(viewport.direction_on_page(heading)),
            });
        }
    }
    ticks
}
