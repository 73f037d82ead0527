//! Level against distance, one panel for each sub-segment.

use std::collections::{BTreeSet, HashSet};

use super::axes::{Axis, Chart, Curve, grid_cells};
use super::scenarios::{ScenarioCurves, draw_markers, title_with_coinciding};
use crate::acoustics::train::Metric;
use crate::acoustics::units::Feet;
use crate::base::format::{grouped, short};
use crate::exposure::Assessment;
use crate::figure::drawing::{Drawing, Pen};
use crate::figure::legend::LegendEntry;
use crate::figure::map::alt_text::in_each_scenario;
use crate::figure::symbology::scenario_pen;
use crate::geometry::bounds::Bounds;
use crate::geometry::point;
use crate::propagation::{Beside, SourceModel};
use crate::report::palette::GREY;
use crate::study::ids::{ScenarioId, SubSegmentId};

pub(crate) const PANELS_PER_FIGURE: usize = 6;
/// Along the long side of the page.
const MOST_PANELS_IN_LINE: usize = 3;

const NEAREST_FT: f64 = 25.0;
const FARTHEST_FT: f64 = 2000.0;
/// Equal steps on the logarithmic axis between those distances.
const CURVE_STEPS: u32 = 48;
/// The level axis spans at least these, and goes a margin beyond every contour level.
const LEAST_LEVEL_RANGE_DB: [f64; 2] = [45.0, 95.0];
const LEVEL_MARGIN_DB: f64 = 5.0;

/// The alternative text gives the levels here.
const QUOTED_FT: f64 = 100.0;

/// Levels that differ by no more than this coincide.
const SAME_LEVEL_DB: f64 = 0.05;

const CONTOUR_LEVEL_PEN: Pen = Pen::solid(GREY, 0.6);
const WAYSIDE_LINE_WIDTH: f64 = 1.4;
const HORN_LINE_WIDTH: f64 = 0.5;

/// A sub-segment as one scenario has it.
struct ScenarioSubSegment<'a> {
    scenario: ScenarioId,
    model: &'a SourceModel,
    id: SubSegmentId,
}

/// The names of the sub-segments of all scenarios, each once.
pub(crate) fn sub_segment_names(assessment: Assessment<'_>) -> Vec<&str> {
    let mut seen = HashSet::new();
    assessment
        .source_models()
        .iter()
        .flat_map(|model| &model.track().sub_segments)
        .map(|sub_segment| sub_segment.id.as_str())
        .filter(|name| seen.insert(*name))
        .collect()
}

pub(crate) fn legend_entries(assessment: Assessment<'_>) -> BTreeSet<LegendEntry> {
    let scenarios = assessment.scenarios().map(LegendEntry::Curve);
    scenarios.chain([LegendEntry::HornCurve]).collect()
}

/// Draws a panel for each of some sub-segments, in a grid that fills `frame`.
pub(crate) fn draw(page: &mut Drawing, frame: Bounds, assessment: Assessment<'_>, names: &[&str]) {
    let along_short_side = names.len().div_ceil(MOST_PANELS_IN_LINE);
    let along_long_side = names.len().div_ceil(along_short_side);
    let cells = if frame.size().x > frame.size().y {
        grid_cells(frame, along_long_side, along_short_side)
    } else {
        grid_cells(frame, along_short_side, along_long_side)
    };

    for (name, cell) in names.iter().zip(cells) {
        draw_panel(page, cell, assessment, name);
    }
}

/// The levels of each panel at one distance.
pub(crate) fn alt_text(assessment: Assessment<'_>, names: &[&str]) -> String {
    let mut sentences = vec![format!(
        "Line charts of Ldn from {} to {} feet from the track. The levels at {} feet follow.",
        grouped(NEAREST_FT, 0),
        grouped(FARTHEST_FT, 0),
        grouped(QUOTED_FT, 0)
    )];
    for name in names {
        let versions = find_in_each_scenario(assessment, name);
        let [wayside, crossing] = [Beside::Wayside, Beside::Crossing].map(|beside| {
            in_each_scenario(assessment, |scenario| {
                let version = versions
                    .iter()
                    .find(|version| version.scenario == scenario)?;
                let stretch = version.model.loudest_stretch(version.id);
                let ldn = version
                    .model
                    .level_beside(stretch, beside, Metric::Ldn, Feet(QUOTED_FT));
                Some(ldn.map_or("no trains".into(), |ldn| {
                    format!("{} dBA", grouped(ldn.0, 1))
                }))
            })
        });
        sentences.push(format!(
            "Sub-segment {name}: {wayside}; at a crossing, {crossing}."
        ));
    }
    sentences.join(" ")
}

fn draw_panel(page: &mut Drawing, frame: Bounds, assessment: Assessment<'_>, name: &str) {
    let versions = find_in_each_scenario(assessment, name);
    let curves: Vec<[Curve; 2]> = versions
        .iter()
        .map(|version| {
            [Beside::Wayside, Beside::Crossing].map(|beside| level_curve(version, beside))
        })
        .collect();
    let plotted: Vec<ScenarioCurves<'_>> = versions
        .iter()
        .zip(&curves)
        .map(|(version, curves)| ScenarioCurves {
            scenario: version.scenario,
            curves,
        })
        .collect();
    let title = panel_title(name, versions.last());
    let title = title_with_coinciding(&title, assessment, &plotted, SAME_LEVEL_DB);
    let levels = &assessment.levels().raw;

    let x_axis = Axis::logarithmic("Distance from the track (ft)", [NEAREST_FT, FARTHEST_FT]);
    let chart = Chart::draw(page, frame, &title, x_axis, level_axis(levels));

    let level_lines: Vec<Curve> = levels
        .iter()
        .map(|&ldn| vec![point(NEAREST_FT, ldn), point(FARTHEST_FT, ldn)])
        .collect();
    chart.plot(page, &level_lines, CONTOUR_LEVEL_PEN);

    // The last scenario's solid lines go under the dashed ones.
    for ScenarioCurves { scenario, curves } in plotted.iter().rev() {
        for (curve, width) in curves.chunks(1).zip([WAYSIDE_LINE_WIDTH, HORN_LINE_WIDTH]) {
            chart.plot(page, curve, scenario_pen(assessment, *scenario, width));
        }
    }
    for ScenarioCurves { scenario, curves } in plotted {
        for curves in curves.chunks(1) {
            draw_markers(
                page,
                &chart,
                assessment,
                &ScenarioCurves { scenario, curves },
            );
        }
    }
}

/// The sub-segment of this name in each scenario that has one.
fn find_in_each_scenario<'a>(
    assessment: Assessment<'a>,
    name: &str,
) -> Vec<ScenarioSubSegment<'a>> {
    let find_in = |scenario| {
        let model = assessment.source_model(scenario);
        let sub_segments = &model.track().sub_segments;
        let id = sub_segments.position(|sub_segment| sub_segment.id == name)?;
        Some(ScenarioSubSegment {
            scenario,
            model,
            id,
        })
    };
    assessment.scenarios().filter_map(find_in).collect()
}

/// The name, with the mileposts that it has in the last scenario to have it.
fn panel_title(name: &str, last: Option<&ScenarioSubSegment<'_>>) -> String {
    let mileposts = last.and_then(|last| last.model.track().sub_segments[last.id].mileposts);
    match mileposts {
        Some([from, to]) => format!("{name}, MP {} to {}", short(from), short(to)),
        None => name.to_owned(),
    }
}

/// `levels` are those of the contours, rising.
fn level_axis(levels: &[f64]) -> Axis<'static> {
    let [least_bottom, least_top] = LEAST_LEVEL_RANGE_DB;
    let bottom = (levels[0] - LEVEL_MARGIN_DB).min(least_bottom);
    let top = (levels[levels.len() - 1] + LEVEL_MARGIN_DB).max(least_top);
    Axis::linear("Ldn (dBA)", [bottom, top])
}

/// Ldn against feet from the loudest stretch of a sub-segment.
fn level_curve(sub_segment: &ScenarioSubSegment<'_>, beside: Beside) -> Curve {
    let model = sub_segment.model;
    let stretch = model.loudest_stretch(sub_segment.id);

    let mut curve = Curve::new();
    for step in 0..=CURVE_STEPS {
        let share = f64::from(step) / f64::from(CURVE_STEPS);
        let feet = NEAREST_FT * (FARTHEST_FT / NEAREST_FT).powf(share);
        if let Some(ldn) = model.level_beside(stretch, beside, Metric::Ldn, Feet(feet)) {
            curve.push(point(feet, ldn.0));
        }
    }
    curve
}
