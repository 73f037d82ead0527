//! Tells the scenarios of a chart apart where their curves lie on one another: by markers that
//! take turns along the curves, and in words.

use super::axes::{Chart, Curve};
use crate::exposure::Assessment;
use crate::figure::drawing::Drawing;
use crate::figure::markers::draw_curve_marker;
use crate::figure::symbology::scenario_pen;
use crate::geometry::{Point, mix};
use crate::study::ids::ScenarioId;

/// Each scenario has a marker about this often, across the page.
const MARKER_SPACING: f64 = 90.0;
/// A marker is left out where its curve has no point this near.
const MARKER_REACH: f64 = 6.0;

/// What one scenario draws in a panel.
pub(super) struct ScenarioCurves<'a> {
    pub scenario: ScenarioId,
    pub curves: &'a [Curve],
}

impl ScenarioCurves<'_> {
    fn points(&self) -> impl Iterator<Item = &Point> {
        self.curves.iter().flatten()
    }

    fn coincides_with(&self, other: &Self, tolerance: f64) -> bool {
        let is_near = |(a, b): (&Point, &Point)| a.x == b.x && (a.y - b.y).abs() <= tolerance;
        self.points().count() == other.points().count()
            && self.points().zip(other.points()).all(is_near)
    }
}

pub(super) fn draw_markers(
    page: &mut Drawing,
    chart: &Chart<'_>,
    assessment: Assessment<'_>,
    plotted: &ScenarioCurves<'_>,
) {
    let area = chart.plot_area;
    let points: Vec<Point> = plotted.points().map(|at| chart.to_page(*at)).collect();
    let colour = scenario_pen(assessment, plotted.scenario, 0.0).colour;

    let rounds = (area.size().x / MARKER_SPACING).ceil();
    let turn = (plotted.scenario.index() as f64 + 0.5) / assessment.scenarios().len() as f64;
    for round in 0..rounds as u32 {
        let x = mix(area.min.x, area.max.x, (f64::from(round) + turn) / rounds);
        let gap = |at: &Point| (at.x - x).abs();
        let nearest = points.iter().min_by(|a, b| gap(a).total_cmp(&gap(b)));
        if let Some(at) = nearest.filter(|at| gap(at) <= MARKER_REACH && area.holds(**at)) {
            draw_curve_marker(page, *at, plotted.scenario, colour);
        }
    }
}

/// The title of a panel, with the scenarios whose curves are within `tolerance` of one another all
/// along: such as "01.A (existing and proposed coincide)".
pub(super) fn title_with_coinciding(
    title: &str,
    assessment: Assessment<'_>,
    plotted: &[ScenarioCurves<'_>],
    tolerance: f64,
) -> String {
    let mut groups: Vec<Vec<&ScenarioCurves<'_>>> = Vec::new();
    for next in plotted.iter().filter(|next| next.points().next().is_some()) {
        match groups
            .iter_mut()
            .find(|group| group[0].coincides_with(next, tolerance))
        {
            Some(group) => group.push(next),
            None => groups.push(vec![next]),
        }
    }

    let mut title = title.to_owned();
    for group in groups.iter().filter(|group| group.len() > 1) {
        let names = group
            .iter()
            .map(|each| assessment.scenario_name(each.scenario));
        title += &format!(" ({} coincide)", Vec::from_iter(names).join(" and "));
    }
    title.trim_start().to_owned()
}
