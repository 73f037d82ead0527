//! The track on a sheet, with its mileposts and its match lines.

use super::canvas::{LabelClass, MapCanvas};
use super::labels::{Anchor, Label};
use super::sheet::MatchLine;
use super::track_geometry::{milepost_interval, milepost_ticks, stretches_in_view};
use crate::base::format::short;
use crate::exposure::Assessment;
use crate::figure::drawing::Pen;
use crate::figure::font::Font;
use crate::figure::legend::LegendEntry;
use crate::figure::symbology::TRACK_PEN;
use crate::geometry::{Point, left};
use crate::report::palette::INK;

const LABEL_FONT: Font = Font::bold(6.5);

/// Labels avoid points of the track that are this far apart.
const SAMPLE_SPACING: f64 = 6.0;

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

/// Draws the track of all scenarios.
pub(super) fn draw_track(canvas: &mut MapCanvas<'_>, assessment: Assessment<'_>) {
    let viewport = canvas.viewport;
    let mut lines: Vec<Vec<Point>> = Vec::new();
    for in_view in stretches_in_view(assessment, &viewport) {
        let mut parts = viewport.project_line(&in_view.track.points(in_view.stretch));
        // Most track is the same in every scenario.
        parts.retain(|part| !lines.contains(part));
        lines.extend(parts);
    }

    let samples = canvas.visible_points_along(&lines, SAMPLE_SPACING);
    if !samples.is_empty() {
        canvas.add_to_legend(LegendEntry::Track);
    }
    canvas.avoid_labelling(samples);
    canvas.page.lines(lines, TRACK_PEN);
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
