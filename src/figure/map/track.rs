//! The track on a sheet, with its mileposts and its match lines.

use std::collections::BTreeMap;

use super::canvas::{LabelClass, MapCanvas};
use super::labels::{Anchor, Label};
use super::sheet::MatchLine;
use super::track_geometry::{
    ScenarioStretch, milepost_interval, milepost_ticks, stretches_in_view,
};
use super::viewport::Viewport;
use crate::base::format::{grouped, short, some_of};
use crate::exposure::Assessment;
use crate::figure::drawing::Pen;
use crate::figure::font::Font;
use crate::figure::legend::LegendEntry;
use crate::figure::symbology::TRACK_PEN;
use crate::geometry::{Point, left};
use crate::report::palette::INK;

const LABEL_FONT: Font = Font::bold(6.5);

/// The track is sampled this far apart to find how much of it shows.
const SAMPLE_SPACING: f64 = 2.0;
/// Labels avoid one in so many of those samples.
const SAMPLES_PER_AVOIDED: usize = 3;
const MOST_SUB_SEGMENTS_NAMED: usize = 4;

/// The least distance between mileposts. Every other one is labelled.
const MILEPOST_SPACING: f64 = 60.0;
const MAJOR_TICK_HALF_LENGTH: f64 = 5.0;
const MINOR_TICK_HALF_LENGTH: f64 = 3.0;

const MATCH_LINE_PEN: Pen = Pen::dashed(INK, 0.7, &[9.0, 2.5, 2.0, 2.5]);
/// A match line reaches this share of the map's short side to each side of the track.
const MATCH_LINE_REACH_SHARE: f64 = 0.55;
/// A match line that is this far from every edge is taken to be on a branch, and reaches less far.
const BRANCH_MARGIN: f64 = 110.0;
const BRANCH_REACH: f64 = 90.0;
/// Its label is tried this far ahead of it and behind it, at these shares of its reach.
const MATCH_LABEL_OFFSETS: [f64; 2] = [7.0, -7.0];
const MATCH_LABEL_SHARES: [f64; 6] = [0.6, -0.6, 0.45, -0.45, 0.3, -0.3];

/// Draws the track of all scenarios. Returns the mileposts and sub-segments that show, in words.
pub(super) fn draw_track(canvas: &mut MapCanvas<'_>, assessment: Assessment<'_>) -> String {
    let viewport = canvas.viewport;
    let mut lines: Vec<Vec<Point>> = Vec::new();
    let mut visible = VisibleTrack::default();

    for in_view in stretches_in_view(assessment, &viewport) {
        let mut parts = viewport.project_line(&in_view.track.points(in_view.stretch));
        let samples = canvas.visible_points_along(&parts, SAMPLE_SPACING);
        if let (Some(&first), Some(&last)) = (samples.first(), samples.last()) {
            visible.add(&viewport, in_view, [first, last]);
            canvas.add_to_legend(LegendEntry::Track);
        }
        canvas.avoid_labelling(samples.into_iter().step_by(SAMPLES_PER_AVOIDED));

        // Most track is the same in every scenario.
        parts.retain(|part| !lines.contains(part));
        lines.extend(parts);
    }

    canvas.page.lines(lines, TRACK_PEN);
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

pub(super) fn draw_mileposts(canvas: &mut MapCanvas<'_>, assessment: Assessment<'_>) {
    let interval_miles = milepost_interval(&canvas.viewport, MILEPOST_SPACING);
    for tick in milepost_ticks(assessment, &canvas.viewport, interval_miles) {
        canvas.add_to_legend(LegendEntry::Milepost);

        let is_major = (tick.milepost / interval_miles).round() as i64 % 2 == 0;
        if is_major {
            tick.draw(canvas.page, MAJOR_TICK_HALF_LENGTH);
            let label = Label::new(format!("MP {}", short(tick.milepost)), LABEL_FONT, INK);
            canvas.label_beside(LabelClass::Milepost, label, tick.at);
        } else {
            tick.draw(canvas.page, MINOR_TICK_HALF_LENGTH);
        }
    }
}

/// Draws a line across the track, labelled with the number of the figure that goes on from it.
pub(super) fn draw_match_line(canvas: &mut MapCanvas<'_>, line: &MatchLine, figure_number: &str) {
    let viewport = canvas.viewport;
    let at = viewport.to_page(line.at);
    let ahead = viewport.direction_on_page(line.heading);
    let across = left(ahead);

    // Where a branch leaves from the middle of the sheet, a line right across would seem to cut the
    // main line too.
    let reach = if viewport.shows(line.at, BRANCH_MARGIN) {
        BRANCH_REACH
    } else {
        let size = viewport.frame.size();
        size.x.min(size.y) * MATCH_LINE_REACH_SHARE
    };
    let arm = across * reach;
    canvas.page.line(at - arm, at + arm, MATCH_LINE_PEN);

    let mut anchors = Vec::new();
    for offset in MATCH_LABEL_OFFSETS {
        for share in MATCH_LABEL_SHARES {
            anchors.push(Anchor {
                at: at + ahead * offset + arm * share,
                direction: across,
            });
        }
    }
    let text = format!("Match line: Figure {figure_number}");
    let label = Label::new(text, LABEL_FONT, INK);
    canvas.label_along(LabelClass::MatchLine, label, anchors);
}
