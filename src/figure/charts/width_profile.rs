//! Measures the width of the lowest contour along each route, for the chart that shows it.

use std::collections::HashMap;

use rayon::prelude::*;
use typed_index_collections::{TiSlice, TiVec};

use super::axes::Curve;
use crate::acoustics::units::{Decibels, Energy, FEET_PER_MILE};
use crate::exposure::Assessment;
use crate::figure::map::track_geometry::HEADING_SPAN_FT;
use crate::geometry::{Point, ground, left, mix, point};
use crate::propagation::SoundField;
use crate::study::ids::ScenarioId;
use crate::track::layout::Stretch;

/// A route that is longer is cut into equal parts.
const LONGEST_PROFILE_MILES: f64 = 40.0;
const SAMPLES_PER_PROFILE: f64 = 1200.0;
/// A short line gets fewer samples, since each takes dozens of levels.
const LEAST_SPACING_MILES: f64 = 50.0 / FEET_PER_MILE;

/// The search for the contour steps out from this distance by this factor, and then bisects.
const FIRST_STEP_FT: f64 = 10.0;
const STEP_GROWTH: f64 = 1.3;
const TOLERANCE_FT: f64 = 1.0;

/// A stretch of one scenario, with its two ends on the axis of miles.
#[derive(Clone, Copy)]
pub(super) struct PlottedStretch<'a> {
    pub scenario: ScenarioId,
    pub stretch: &'a Stretch,
    /// Feet along the alignment at `from_mile`. Only a part of a stretch is plotted where another
    /// line beside it stands for the route.
    pub from_ft: f64,
    pub from_mile: f64,
    pub to_mile: f64,
}

/// The width of a contour along part of a route.
pub(crate) struct WidthProfile<'a> {
    /// Empty for track without mileposts, or without a route.
    pub(super) route: &'a str,
    pub(super) from_mile: f64,
    pub(super) to_mile: f64,
    /// Those that lie at least partly between the two.
    pub(super) stretches: Vec<PlottedStretch<'a>>,
    /// Feet against miles, with one curve for each unbroken run of track.
    pub(super) widths: TiVec<ScenarioId, Vec<Curve>>,
}

/// The stretches of all scenarios that share an axis of miles.
struct Route<'a> {
    name: &'a str,
    stretches: Vec<PlottedStretch<'a>>,
}

/// The profiles of the lowest contour, in the order of the operation tables.
pub(crate) fn measure_profiles<'a>(
    assessment: Assessment<'a>,
    fields: &TiSlice<ScenarioId, SoundField>,
) -> Vec<WidthProfile<'a>> {
    let routes = group_by_route(assessment);
    let mut profiles: Vec<WidthProfile<'a>> = routes.iter().flat_map(Route::divide).collect();

    let level = Decibels(assessment.lowest_level());
    profiles.par_iter_mut().for_each(|profile| {
        profile.widths = fields
            .iter_enumerated()
            .map(|(scenario, field)| profile.measure(scenario, &Contour::new(field, level)))
            .collect();
    });
    profiles
}

/// Track without mileposts is laid end to end, in the order of the table.
fn group_by_route(assessment: Assessment<'_>) -> Vec<Route<'_>> {
    let mut routes = Vec::new();
    // A sub-segment starts at the same mile in every scenario.
    let mut start_by_name = HashMap::new();
    let mut total_miles = 0.0;

    for scenario in assessment.scenarios() {
        let track = assessment.source_model(scenario).track();
        for (id, sub_segment) in track.sub_segments.iter_enumerated() {
            let mut start = *start_by_name.entry(&sub_segment.id).or_insert_with(|| {
                let miles = track.miles(id);
                total_miles += miles;
                total_miles - miles
            });

            for stretch in track.stretches_of(id) {
                let alignment = track.alignment_of(stretch);
                for range in track.route_ranges(stretch) {
                    let end = start + range.length_ft() / FEET_PER_MILE;
                    let mut plotted = PlottedStretch {
                        scenario,
                        stretch,
                        from_ft: range.from,
                        from_mile: start,
                        to_mile: end,
                    };
                    let mut route_name = "";

                    let mileposts = [range.from, range.to].map(|along| alignment.milepost(along));
                    if let [Some(from), Some(to)] = mileposts {
                        plotted.from_mile = from;
                        plotted.to_mile = to;
                        route_name = sub_segment.route.as_deref().unwrap_or_default();
                    }

                    add_to_route(&mut routes, route_name, plotted);
                    start = end;
                }
            }
        }
    }
    routes
}

fn add_to_route<'a>(routes: &mut Vec<Route<'a>>, name: &'a str, plotted: PlottedStretch<'a>) {
    // The route is most often the latest.
    match routes.iter_mut().rev().find(|route| route.name == name) {
        Some(route) => route.stretches.push(plotted),
        None => routes.push(Route {
            name,
            stretches: vec![plotted],
        }),
    }
}

impl<'a> Route<'a> {
    /// Its equal parts that have any track, with no widths yet.
    fn divide(&self) -> Vec<WidthProfile<'a>> {
        let starts = self.stretches.iter().map(|plotted| plotted.from_mile);
        let ends = self.stretches.iter().map(|plotted| plotted.to_mile);
        let low = starts.fold(f64::MAX, f64::min);
        let high = ends.fold(f64::MIN, f64::max);
        let parts = ((high - low) / LONGEST_PROFILE_MILES).ceil();

        let mut profiles = Vec::new();
        for part in 0..parts as usize {
            let from_mile = mix(low, high, part as f64 / parts);
            let to_mile = mix(low, high, (part + 1) as f64 / parts);
            let stretches: Vec<PlottedStretch<'a>> = self
                .stretches
                .iter()
                .filter(|plotted| plotted.from_mile < to_mile && plotted.to_mile > from_mile)
                .copied()
                .collect();

            if !stretches.is_empty() {
                profiles.push(WidthProfile {
                    route: self.name,
                    from_mile,
                    to_mile,
                    stretches,
                    widths: TiVec::new(),
                });
            }
        }
        profiles
    }
}

impl<'a> WidthProfile<'a> {
    pub(super) fn stretches_in(
        &self,
        scenario: ScenarioId,
    ) -> impl Iterator<Item = &PlottedStretch<'a>> {
        let stretches = self.stretches.iter();
        stretches.filter(move |plotted| plotted.scenario == scenario)
    }

    fn measure(&self, scenario: ScenarioId, contour: &Contour<'_>) -> Vec<Curve> {
        let even_step_miles = (self.to_mile - self.from_mile) / SAMPLES_PER_PROFILE;
        let step_miles = even_step_miles.max(LEAST_SPACING_MILES);
        let mut curves: Vec<Curve> = Vec::new();

        for plotted in self.stretches_in(scenario) {
            let from = plotted.from_mile.max(self.from_mile);
            let to = plotted.to_mile.min(self.to_mile);
            let count = ((to - from) / step_miles).ceil();
            let samples = (0..count as usize).map(|sample| {
                let mile = mix(from, to, (sample as f64 + 0.5) / count);
                point(mile, contour.width_ft(plotted, mile))
            });

            let adjoins = |end: &Point| (from - end.x).abs() < step_miles;
            match curves.last_mut() {
                Some(curve) if curve.last().is_some_and(adjoins) => curve.extend(samples),
                _ => curves.push(samples.collect()),
            }
        }
        curves
    }
}

/// Where a sound field falls to one level.
struct Contour<'a> {
    field: &'a SoundField,
    threshold: Energy,
    /// No part of it is farther than this from the track.
    farthest_ft: f64,
}

impl<'a> Contour<'a> {
    fn new(field: &'a SoundField, level: Decibels) -> Self {
        Self {
            field,
            threshold: Energy::of(level),
            farthest_ft: field.farthest_reach(level).0,
        }
    }

    /// From edge to edge, square to the track at one mile of the axis.
    fn width_ft(&self, plotted: &PlottedStretch<'_>, mile: f64) -> f64 {
        let track = self.field.source_model().track();
        let alignment = track.alignment_of(plotted.stretch);
        let along = if alignment.has_mileposts() {
            alignment.along(mile)
        } else {
            plotted.from_ft + (mile - plotted.from_mile) * FEET_PER_MILE
        };

        let on_track = alignment.line.at(along);
        let across = left(alignment.line.heading(along, HEADING_SPAN_FT));
        self.distance_ft(on_track, across) + self.distance_ft(on_track, -across)
    }

    /// How far from a point of the track, along a unit vector, the level first falls short.
    fn distance_ft(&self, on_track: Point, direction: Point) -> f64 {
        let one_foot = direction * ground::scale(on_track);
        let mut sampler = self.field.sampler();
        let mut is_inside = |feet: f64| {
            let level = sampler.level_at(on_track + one_foot * feet);
            level.is_some_and(|level| level.total >= self.threshold)
        };

        let mut inside_ft = 0.0;
        let mut outside_ft = FIRST_STEP_FT;
        while outside_ft < self.farthest_ft && is_inside(outside_ft) {
            inside_ft = outside_ft;
            outside_ft *= STEP_GROWTH;
        }

        while outside_ft - inside_ft > TOLERANCE_FT {
            let middle_ft = (inside_ft + outside_ft) / 2.0;
            if is_inside(middle_ft) {
                inside_ft = middle_ft;
            } else {
                outside_ft = middle_ft;
            }
        }
        inside_ft
    }
}
