//! The track on a map, with its mileposts and its match lines.

use rustc_hash::FxHashSet;

use super::backdrop::BackdropLayer;
use super::canvas::MapCanvas;
use super::labels::{Anchor, Label, LabelClass, anchors_along};
use super::sheet::{MapSheet, MatchLine, SheetId};
use super::track_geometry::{milepost_interval, milepost_ticks, stretches_in_view};
use crate::base::format::short;
use crate::exposure::Assessment;
use crate::figure::drawing::Pen;
use crate::figure::font::Font;
use crate::figure::legend::LegendEntry;
use crate::figure::symbology::{OTHER_TRACK_PEN, TRACK_PEN};
use crate::geometry::bounds::{Bounds, Index};
use crate::geometry::{Point, left};
use crate::input::Backdrop;
use crate::report::palette::INK;

const LABEL_FONT: Font = Font::bold(6.5);

/// Labels keep off points of the track that are this far apart.
const SAMPLE_SPACING: f64 = 2.5;
/// Other track that is this near the study's is hidden under it.
const HIDDEN_WITHIN: f64 = 1.5;
/// Other track is drawn up to this many feet to the point.
const OTHER_TRACK_UP_TO: f64 = 2_000.0;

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
/// Labels avoid points of it that are this far apart.
const MATCH_SAMPLE_SPACING: f64 = 8.0;
/// Its label is tried this far ahead of it and behind it, at these shares of its reach.
const MATCH_LABEL_OFFSETS: [f64; 2] = [7.0, -7.0];
const MATCH_LABEL_SHARES: [f64; 6] = [0.6, -0.6, 0.45, -0.45, 0.3, -0.3];

/// Draws all the track, with its mileposts and the sheet's match lines.
pub(super) fn draw_on_sheet(
    canvas: &mut MapCanvas<'_>,
    base: BackdropLayer<'_>,
    sheet: &MapSheet,
    figure_number: impl Fn(SheetId) -> String,
) {
    draw_track(canvas, base.assessment, base.backdrop);
    draw_mileposts(canvas, base.assessment);
    for line in &sheet.match_lines {
        draw_match_line(canvas, line, &figure_number(line.adjoining));
    }
}

/// Draws the track of all scenarios, over all other track.
pub(super) fn draw_track(
    canvas: &mut MapCanvas<'_>,
    assessment: Assessment<'_>,
    backdrop: &Backdrop,
) {
    let lines = lay_track(canvas, assessment, backdrop);
    if !lines.is_empty() {
        canvas.add_to_legend(LegendEntry::Track);
    }
    canvas.page.lines(lines, TRACK_PEN);
}

/// Draws all other track, keeps labels off that of the scenarios, and returns its lines on the
/// page. They are empty if none shows.
pub(super) fn lay_track(
    canvas: &mut MapCanvas<'_>,
    assessment: Assessment<'_>,
    backdrop: &Backdrop,
) -> Vec<Vec<Point>> {
    let viewport = canvas.viewport;
    let mut lines: Vec<Vec<Point>> = Vec::new();
    // Most track is the same in every scenario.
    let mut drawn = FxHashSet::default();
    for in_view in stretches_in_view(assessment, &viewport) {
        let points = in_view.track.points(in_view.stretch);
        let bits = |at: &Point| [at.x.to_bits(), at.y.to_bits()];
        if drawn.insert(Vec::from_iter(points.iter().map(bits))) {
            lines.extend(viewport.project_line(&points));
        }
    }

    let samples = canvas.visible_points_along(&lines, SAMPLE_SPACING);
    if viewport.feet_per_point() <= OTHER_TRACK_UP_TO {
        draw_other_track(canvas, backdrop, &samples);
    }
    if samples.is_empty() && !canvas.shows_any(&lines) {
        lines.clear();
    }
    canvas.labels.keep_off(samples);
    lines
}

/// The lines of the track layer that have no trains, and the railways of the base map. `studied`
/// are points along the track that has trains.
fn draw_other_track(canvas: &mut MapCanvas<'_>, backdrop: &Backdrop, studied: &[Point]) {
    let viewport = canvas.viewport;
    let extent = viewport.extent();
    let studied = Index::new(studied.iter().map(|at| (Bounds::at(*at), ())));
    let is_in_the_open = |at: Point| {
        let around = Bounds::at(at).grown(HIDDEN_WITHIN);
        studied.touching(&around).next().is_none()
    };

    let own = backdrop.study_layers.track.touching(&extent);
    let mut lines: Vec<Vec<Point>> = own
        .chain(backdrop.base_map.railways.touching(&extent))
        .flat_map(|line| viewport.project_line(line))
        .collect();
    lines.retain(|line| {
        let inside = viewport.frame.grown(-SAMPLE_SPACING);
        let samples = anchors_along(std::slice::from_ref(line), SAMPLE_SPACING);
        let mut points = samples
            .iter()
            .map(|sample| sample.at)
            .chain(line.iter().copied());
        points.any(|at| inside.holds(at) && is_in_the_open(at))
    });

    if !lines.is_empty() {
        canvas.add_to_legend(LegendEntry::OtherTrack);
        canvas.page.lines(lines, OTHER_TRACK_PEN);
    }
}

fn draw_mileposts(canvas: &mut MapCanvas<'_>, assessment: Assessment<'_>) {
    let interval_miles = milepost_interval(&canvas.viewport, MILEPOST_SPACING);
    for tick in milepost_ticks(assessment, &canvas.viewport, interval_miles) {
        canvas.add_to_legend(LegendEntry::Milepost);

        let is_major = (tick.milepost / interval_miles).round() as i64 % 2 == 0;
        if is_major {
            tick.draw(canvas.page, MAJOR_TICK_HALF_LENGTH);
            let label = Label::new(format!("MP {}", short(tick.milepost)), LABEL_FONT, INK);
            canvas
                .labels
                .add_beside(LabelClass::Milepost, label, tick.at);
        } else {
            tick.draw(canvas.page, MINOR_TICK_HALF_LENGTH);
        }
    }
}

/// Draws a line across the track, labelled with the number of the figure that goes on from it.
fn draw_match_line(canvas: &mut MapCanvas<'_>, line: &MatchLine, figure_number: &str) {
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

    let samples = canvas.visible_points_along(&[vec![at - arm, at + arm]], MATCH_SAMPLE_SPACING);
    canvas.labels.avoid(samples);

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
    canvas
        .labels
        .add_along(LabelClass::MatchLine, label, anchors);
}
