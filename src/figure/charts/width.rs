//! The width of the lowest contour against milepost, one panel for each run of a route.

use std::collections::HashMap;

use rayon::prelude::*;

use crate::acoustics::units::{Decibels, FEET_PER_MILE};
use crate::exposure::Assessment;
use crate::figure::axes::{Axis, Chart, panel};
use crate::figure::drawing::{Drawing, LEFT, pen};
use crate::figure::font::regular;
use crate::figure::legend::scenario_pen;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, ground, left, mix, point};
use crate::propagation::SoundField;
use crate::report::palette::GREY;
use crate::track::layout::Stretch;

pub(crate) const PANELS: usize = 3;
const PANEL_MILES: f64 = 40.0;
const SAMPLES: f64 = 1200.0;

/// Miles and feet.
type Lines = Vec<Vec<(f64, f64)>>;

/// A stretch of one scenario, and its two ends on the axis.
struct Run<'a> {
    scenario: usize,
    stretch: &'a Stretch,
    miles: [f64; 2],
}

pub(crate) struct Panel<'a> {
    pub route: &'a str,
    miles: [f64; 2],
    runs: Vec<Run<'a>>,
    /// For each scenario.
    widths: Vec<Lines>,
}

/// Track without mileposts is laid end to end, in the order of the table.
pub(crate) fn panels<'a>(study: Assessment<'a>, fields: &[SoundField]) -> Vec<Panel<'a>> {
    let (mut routes, mut starts, mut laid) =
        (Vec::<(&str, Vec<Run<'_>>)>::new(), HashMap::new(), 0.0);
    for (scenario, layout) in study
        .source_models
        .iter()
        .map(|scene| &scene.layout.track)
        .enumerate()
    {
        for (i, sub_segment) in layout.sub_segments.iter().enumerate() {
            let mut at = *starts.entry(&sub_segment.id).or_insert_with(|| {
                laid += layout.miles(i);
                laid - layout.miles(i)
            });
            for stretch in layout.stretches_of(i) {
                let (path, end) = (
                    &layout.network.alignments[stretch.alignment],
                    at + (stretch.to - stretch.from) / FEET_PER_MILE,
                );
                let posts = path.milepost(stretch.from).zip(path.milepost(stretch.to));
                let route = posts.and(sub_segment.route.as_deref()).unwrap_or_default();
                let run = Run {
                    scenario,
                    stretch,
                    miles: posts.unwrap_or((at, end)).into(),
                };
                match routes.iter_mut().rev().find(|(name, _)| *name == route) {
                    Some((_, runs)) => runs.push(run),
                    None => routes.push((route, vec![run])),
                }
                at = end;
            }
        }
    }
    let mut panels = Vec::new();
    for (route, runs) in routes {
        let (low, high) = runs.iter().fold((f64::MAX, f64::MIN), |(low, high), run| {
            (low.min(run.miles[0]), high.max(run.miles[1]))
        });
        let count = ((high - low) / PANEL_MILES).ceil();
        for miles in
            (0..count as usize).map(|i| [i, i + 1].map(|end| mix(low, high, end as f64 / count)))
        {
            let within = |run: &Run<'_>| run.miles[0] < miles[1] && run.miles[1] > miles[0];
            panels.push(Panel {
                route,
                miles,
                runs: runs
                    .iter()
                    .filter(|run| within(run))
                    .map(|run| Run { ..*run })
                    .collect(),
                widths: Vec::new(),
            });
        }
    }
    panels.retain(|panel| !panel.runs.is_empty());
    let level = Decibels(study.settings.contours.levels[0]);
    panels.par_iter_mut().for_each(|panel| {
        panel.widths = fields
            .iter()
            .enumerate()
            .map(|(scenario, field)| panel.measure(scenario, field, level))
            .collect()
    });
    panels
}

/// The feet from a point of the track, in one direction, at which the level first falls short.
fn reach(field: &SoundField, from: Point, way: Point, energy: f64, farthest: f64) -> f64 {
    let (mut listener, way) = (field.sampler(), way * ground::scale(from));
    let mut is_inside = |feet: f64| {
        listener
            .level_at(from + way * feet)
            .is_some_and(|heard| heard.energy >= energy)
    };
    let (mut inside, mut outside) = (0.0, 10.0);
    while outside < farthest && is_inside(outside) {
        (inside, outside) = (outside, outside * 1.3);
    }
    while outside - inside > 1.0 {
        let middle = (inside + outside) / 2.0;
        *(if is_inside(middle) {
            &mut inside
        } else {
            &mut outside
        }) = middle;
    }
    inside
}

impl Panel<'_> {
    /// A rule where each sub-segment of the last scenario starts, and its ID where there is room.
    fn name_sub_segments(&self, page: &mut Drawing, chart: &Chart<'_>, study: Assessment<'_>) {
        let (last, font) = (study.source_models.len() - 1, regular(6.0));
        let runs: Vec<&Run<'_>> = self
            .runs
            .iter()
            .filter(|run| run.scenario == last)
            .collect();
        for own in runs.chunk_by(|a, b| a.stretch.sub_segment == b.stretch.sub_segment) {
            let [left, right] = [
                own[0].miles[0].max(self.miles[0]),
                own[own.len() - 1].miles[1].min(self.miles[1]),
            ]
            .map(|mile| chart.at(mile, 0.0).x);
            let id =
                &study.source_models[last].layout.track.sub_segments[own[0].stretch.sub_segment].id;
            page.line(
                point(left, chart.plot.min.y),
                point(left, chart.plot.max.y),
                pen(GREY, 0.4),
            );
            if font.width(id) + 4.0 < right - left {
                page.text(id, point(left + 2.0, chart.plot.min.y + 7.0), font, LEFT);
            }
        }
    }

    fn measure(&self, scenario: usize, field: &SoundField, level: Decibels) -> Lines {
        let (mut lines, farthest) = (Lines::new(), field.farthest_reach(level).0);
        let step = (self.miles[1] - self.miles[0]) / SAMPLES;
        for Run {
            stretch,
            miles: [start, end],
            ..
        } in self.runs.iter().filter(|run| run.scenario == scenario)
        {
            let (path, from, to) = (
                &field.source_model.layout.track.network.alignments[stretch.alignment],
                start.max(self.miles[0]),
                end.min(self.miles[1]),
            );
            let count = ((to - from) / step).ceil();
            let width = |i: usize| {
                let mile = mix(from, to, (i as f64 + 0.5) / count);
                let along = if path.posts.is_empty() {
                    stretch.from + (mile - start) * FEET_PER_MILE
                } else {
                    path.along(mile)
                };
                let (at, side) = (path.line.at(along), left(path.line.heading(along, 100.0)));
                (
                    mile,
                    [side, -side]
                        .map(|way| reach(field, at, way, level.energy(), farthest))
                        .iter()
                        .sum(),
                )
            };
            let widths = (0..count as usize).map(width);
            match lines.last_mut().filter(|line| {
                line.last()
                    .is_some_and(|(last, _)| (from - last).abs() < step)
            }) {
                Some(line) => line.extend(widths),
                None => lines.push(widths.collect()),
            }
        }
        lines
    }
}

pub(crate) fn draw(page: &mut Drawing, place: Bounds, study: Assessment<'_>, panels: &[Panel<'_>]) {
    let points = panels
        .iter()
        .flat_map(|panel| &panel.widths)
        .flatten()
        .flatten();
    let widest = points.fold(100.0, |widest, (_, feet)| feet.max(widest));
    for (i, own) in panels.iter().enumerate() {
        let has_posts = own.runs.iter().all(|run| {
            !study.source_models[run.scenario]
                .layout
                .track
                .network
                .alignments[run.stretch.alignment]
                .posts
                .is_empty()
        });
        let x = Axis::linear(
            if has_posts {
                "Milepost"
            } else {
                "Miles of track, in the order of the operations table"
            },
            own.miles,
        );
        let chart = Chart::new(
            page,
            panel(place, [1, panels.len()], i),
            own.route,
            x,
            Axis::linear("Width, both sides (ft)", [0.0, 1.15 * widest]),
        );
        own.name_sub_segments(page, &chart, study);
        own.widths
            .iter()
            .enumerate()
            .rev()
            .for_each(|(scenario, lines)| {
                chart.lines(page, lines, scenario_pen(study.settings, scenario, 0.8))
            });
    }
}
