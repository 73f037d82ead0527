//! The mileposts and the sub-segments that show on a map, in words.

use std::collections::BTreeMap;

use super::labels::anchors_along;
use super::track_geometry::{ScenarioStretch, stretches_in_view};
use super::viewport::Viewport;
use crate::base::format::{grouped, some_of};
use crate::exposure::Assessment;
use crate::geometry::Point;

/// The track is sampled this far apart to find how much of it shows.
const SAMPLE_SPACING: f64 = 2.0;
const MOST_SUB_SEGMENTS_NAMED: usize = 4;

/// Such as "MP 19.6 to 20.5; Sub-segments 01.A, 01.B". Empty if no track shows.
pub(crate) fn describe(assessment: Assessment<'_>, viewport: &Viewport) -> String {
    let mut visible = VisibleTrack::default();
    for in_view in stretches_in_view(assessment, viewport) {
        let parts = viewport.project_line(&in_view.track.points(in_view.stretch));
        let mut samples = anchors_along(&parts, SAMPLE_SPACING);
        samples.retain(|sample| viewport.frame.holds(sample.at));
        if let (Some(first), Some(last)) = (samples.first(), samples.last()) {
            visible.add(viewport, in_view, [first.at, last.at]);
        }
    }
    visible.describe()
}

/// The track that shows on a sheet.
#[derive(Default)]
struct VisibleTrack<'a> {
    /// The lowest and the highest milepost. Track with no route is under the empty name.
    mileposts_by_route: BTreeMap<&'a str, [f64; 2]>,
    sub_segments: Vec<&'a str>,
}

impl<'a> VisibleTrack<'a> {
    /// Adds the part of a stretch that lies between two points of the page.
    fn add(&mut self, viewport: &Viewport, in_view: ScenarioStretch<'a>, ends: [Point; 2]) {
        let sub_segment = &in_view.track.sub_segments[in_view.stretch.sub_segment];
        if !self.sub_segments.contains(&sub_segment.id.as_str()) {
            self.sub_segments.push(&sub_segment.id);
        }

        let route = sub_segment.route.as_deref().unwrap_or_default();
        for end in ends {
            if let Some(milepost) = milepost_at(viewport, in_view, end) {
                let range = self.mileposts_by_route.entry(route);
                let [low, high] = range.or_insert([milepost; 2]);
                *low = low.min(milepost);
                *high = high.max(milepost);
            }
        }
    }

    fn describe(&self) -> String {
        let mut phrases = Vec::new();
        for (route, &[low, high]) in &self.mileposts_by_route {
            let phrase = format!("{route} MP {} to {}", grouped(low, 1), grouped(high, 1));
            phrases.push(phrase.trim().to_owned());
        }

        if !self.sub_segments.is_empty() {
            let plural = if self.sub_segments.len() > 1 { "s" } else { "" };
            let names = some_of(&self.sub_segments, MOST_SUB_SEGMENTS_NAMED);
            phrases.push(format!("Sub-segment{plural} {names}"));
        }
        phrases.join("; ")
    }
}

/// The milepost at a point of the page that lies on a stretch, to within a point.
fn milepost_at(viewport: &Viewport, in_view: ScenarioStretch<'_>, on_page: Point) -> Option<f64> {
    let ScenarioStretch { track, stretch } = in_view;
    let approaches = track.near(viewport.to_plane(on_page), viewport.feet_per_point());
    let approach = approaches
        .iter()
        .find(|approach| approach.line == stretch.alignment)?;
    track.alignment_of(stretch).milepost(approach.along)
}
