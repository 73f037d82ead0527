//! The width of the lowest contour against milepost, one panel for each part of a route.

use super::axes::{Axis, Chart, grid_cells};
use super::scenarios::{ScenarioCurves, draw_markers, title_with_coinciding};
use super::width_profile::{PlottedStretch, WidthProfile};
use crate::base::format::{grouped, short};
use crate::exposure::Assessment;
use crate::figure::drawing::{Align, Drawing, Pen};
use crate::figure::font::Font;
use crate::figure::map::alt_text::in_each_scenario;
use crate::figure::symbology::scenario_pen;
use crate::geometry::bounds::Bounds;
use crate::geometry::point;
use crate::report::palette::GREY;

pub(crate) const PANELS_PER_FIGURE: usize = 3;

/// The width axis holds at least this, and goes on to a multiple of the widest contour.
const LEAST_WIDTH_FT: f64 = 100.0;
const HEADROOM: f64 = 1.15;
const CURVE_LINE_WIDTH: f64 = 0.8;
/// Widths that differ by no more than this coincide.
const SAME_WIDTH_FT: f64 = 1.0;

const DIVIDER_PEN: Pen = Pen::solid(GREY, 0.4);
const SUB_SEGMENT_FONT: Font = Font::regular(6.0);
/// On each side of a sub-segment's name.
const NAME_PADDING: f64 = 2.0;
/// How far its baseline is below the top of the plot area.
const NAME_DROP: f64 = 7.0;

/// Draws a panel for each profile, one above another and all to one scale of width.
pub(crate) fn draw(
    page: &mut Drawing,
    frame: Bounds,
    assessment: Assessment<'_>,
    profiles: &[WidthProfile<'_>],
) {
    let y_axis = width_axis(profiles);
    for (profile, cell) in profiles.iter().zip(grid_cells(frame, 1, profiles.len())) {
        let x_axis = mile_axis(assessment, profile);
        let plotted: Vec<ScenarioCurves<'_>> = profile
            .widths
            .iter_enumerated()
            .map(|(scenario, curves)| ScenarioCurves { scenario, curves })
            .collect();
        let title = title_with_coinciding(profile.route, assessment, &plotted, SAME_WIDTH_FT);
        let chart = Chart::draw(page, cell, &title, x_axis, y_axis);
        mark_sub_segments(page, &chart, assessment, profile);

        // The last scenario's solid line goes under the dashed ones.
        for (scenario, curves) in profile.widths.iter_enumerated().rev() {
            let pen = scenario_pen(assessment, scenario, CURVE_LINE_WIDTH);
            chart.plot(page, curves, pen);
        }
        for curves in &plotted {
            draw_markers(page, &chart, assessment, curves);
        }
    }
}

/// The least and the greatest width in each panel.
pub(crate) fn alt_text(assessment: Assessment<'_>, profiles: &[WidthProfile<'_>]) -> String {
    let mut sentences = vec![format!(
        "Line chart of the width of the {} dBA Ldn contour along the track.",
        short(assessment.lowest_level())
    )];
    for profile in profiles {
        let widths = in_each_scenario(assessment, |scenario| {
            let samples = || profile.widths[scenario].iter().flatten();
            let narrowest = samples().min_by(|a, b| a.y.total_cmp(&b.y))?;
            let widest = samples().max_by(|a, b| a.y.total_cmp(&b.y))?;
            Some(format!(
                "{} to {} feet",
                grouped(narrowest.y, 0),
                grouped(widest.y, 0)
            ))
        });
        let [from, to] = [profile.from_mile, profile.to_mile].map(|mile| grouped(mile, 1));
        let sentence = format!("{} Mile {from} to {to}: {widths}.", profile.route);
        sentences.push(sentence.trim_start().to_owned());
    }
    sentences.join(" ")
}

fn width_axis(profiles: &[WidthProfile<'_>]) -> Axis<'static> {
    let curves = profiles
        .iter()
        .flat_map(|profile| &profile.widths)
        .flatten();
    let widths_ft = curves.flatten().map(|sample| sample.y);
    let widest_ft = widths_ft.fold(LEAST_WIDTH_FT, f64::max);
    Axis::linear("Width, both sides (ft)", [0.0, HEADROOM * widest_ft])
}

fn mile_axis(assessment: Assessment<'_>, profile: &WidthProfile<'_>) -> Axis<'static> {
    let has_mileposts = |plotted: &PlottedStretch<'_>| {
        let track = assessment.source_model(plotted.scenario).track();
        track.alignment_of(plotted.stretch).has_mileposts()
    };
    let title = if profile.stretches.iter().all(has_mileposts) {
        "Milepost"
    } else {
        "Miles of track, in the order of the operations table"
    };
    Axis::linear(title, [profile.from_mile, profile.to_mile])
}

/// A rule where each sub-segment of the last scenario starts, and its name where there is room.
fn mark_sub_segments(
    page: &mut Drawing,
    chart: &Chart<'_>,
    assessment: Assessment<'_>,
    profile: &WidthProfile<'_>,
) {
    let scenario = assessment.last_scenario();
    let stretches: Vec<&PlottedStretch<'_>> = profile.stretches_in(scenario).collect();
    let top = chart.plot_area.min.y;
    let bottom = chart.plot_area.max.y;
    let x_at = |mile: f64| chart.to_page(point(mile, 0.0)).x;

    for run in stretches.chunk_by(|a, b| a.stretch.sub_segment == b.stretch.sub_segment) {
        let first = run[0];
        let last = run[run.len() - 1];
        let left = x_at(first.from_mile.max(profile.from_mile));
        let right = x_at(last.to_mile.min(profile.to_mile));
        page.line(point(left, top), point(left, bottom), DIVIDER_PEN);

        let name = assessment.sub_segment_name(scenario, first.stretch.sub_segment);
        if SUB_SEGMENT_FONT.width(name) + 2.0 * NAME_PADDING < right - left {
            let anchor = point(left + NAME_PADDING, top + NAME_DROP);
            page.text(name, anchor, SUB_SEGMENT_FONT, Align::Left);
        }
    }
}
