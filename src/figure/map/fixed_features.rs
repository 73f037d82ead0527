//! What stands beside the track on a sheet: crossings, fixed sources and barriers.
//!
//! A sheet shows those of every scenario once, as they are in the last scenario that has them.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::canvas::MapCanvas;
use super::labels::{Label, LabelClass};
use crate::base::format::short;
use crate::exposure::Assessment;
use crate::figure::font::Font;
use crate::figure::legend::LegendEntry;
use crate::figure::markers;
use crate::figure::symbology::{BARRIER_PEN, LINE_SOURCE_PEN};
use crate::geometry::Point;
use crate::propagation::SourceModel;
use crate::report::palette::{BARRIER, INK};
use crate::study::inputs::{Barrier, FixedSource};

const LABEL_FONT: Font = Font::regular(6.5);
const BARRIER_FONT: Font = Font::bold(6.5);
/// A line is sampled this far apart to find the middle of what shows.
const SAMPLE_SPACING: f64 = 4.0;

pub(super) fn draw_crossings(canvas: &mut MapCanvas<'_>, assessment: Assessment<'_>) {
    let models = assessment.source_models().iter().rev();
    let mut drawn_ids = BTreeSet::new();

    for placed in models.flat_map(|model| &model.horns().crossings) {
        let crossing = &placed.crossing;
        if !canvas.viewport.shows(placed.at, 0.0) || !drawn_ids.insert(&crossing.id) {
            continue;
        }

        let at = canvas.viewport.to_page(placed.at);
        markers::draw_crossing(canvas.page, at, placed.horn);
        canvas.protect_marker(at);
        canvas.add_to_legend(LegendEntry::Crossing(placed.horn));

        let name = crossing.name.as_ref().unwrap_or(&crossing.id);
        let label = Label::new(name, LABEL_FONT, INK);
        canvas.labels.require(label, at);
    }
}

pub(super) fn draw_sources_and_barriers(canvas: &mut MapCanvas<'_>, models: &[Arc<SourceModel>]) {
    let mut drawn = DrawnFeatures::default();
    for model in models.iter().rev() {
        for source in model.fixed_sources() {
            if drawn.insert(&source.name, source.points[0]) {
                draw_fixed_source(canvas, source);
            }
        }

        for barrier in model.barriers() {
            let Some(first_panel) = barrier.panels().next() else {
                continue;
            };
            if drawn.insert(&barrier.name, first_panel.a) {
                draw_barrier(canvas, barrier);
            }
        }
    }
}

/// Every entry that [`draw_sources_and_barriers`] might add to the legend of a map.
pub(super) fn possible_legend_entries(assessment: Assessment<'_>) -> BTreeSet<LegendEntry> {
    let mut entries = BTreeSet::new();
    for model in assessment.source_models() {
        if !model.fixed_sources().is_empty() {
            entries.insert(LegendEntry::FixedSource);
        }
        if !model.barriers().is_empty() {
            entries.insert(LegendEntry::Barrier);
        }
    }
    entries
}

/// Sources and barriers have no IDs, so each is known by its name and its first point.
#[derive(Default)]
struct DrawnFeatures<'a>(Vec<(&'a str, Point)>);

impl<'a> DrawnFeatures<'a> {
    /// Returns whether the feature is new.
    fn insert(&mut self, name: &'a str, first_point: Point) -> bool {
        let is_new = !self.0.contains(&(name, first_point));
        if is_new {
            self.0.push((name, first_point));
        }
        is_new
    }
}

fn draw_fixed_source(canvas: &mut MapCanvas<'_>, source: &FixedSource) {
    let viewport = canvas.viewport;
    let lines = viewport.project_line(&source.points);
    let mut samples = canvas.visible_points_along(&lines, SAMPLE_SPACING);
    canvas.page.lines(lines, LINE_SOURCE_PEN);

    // A point source has no line to sample.
    let first_point = viewport.to_page(source.points[0]);
    if viewport.frame.holds(first_point) {
        samples.push(first_point);
    }

    if let Some(at) = middle(&samples) {
        markers::draw_fixed_source(canvas.page, at);
        canvas.protect_marker(at);
        canvas.add_to_legend(LegendEntry::FixedSource);

        let label = Label::new(&source.name, LABEL_FONT, BARRIER);
        canvas
            .labels
            .add_beside(LabelClass::SourceOrBarrier, label, at);
    }
}

fn draw_barrier(canvas: &mut MapCanvas<'_>, barrier: &Barrier) {
    let lines: Vec<Vec<Point>> = barrier
        .parts
        .iter()
        .flat_map(|part| canvas.viewport.project_line(part))
        .collect();
    let samples = canvas.visible_points_along(&lines, SAMPLE_SPACING);
    canvas.page.lines(lines, BARRIER_PEN);

    if let Some(at) = middle(&samples) {
        canvas.add_to_legend(LegendEntry::Barrier);

        let text = format!("{}, {} ft", barrier.name, short(barrier.height.0));
        let label = Label::new(text, BARRIER_FONT, BARRIER);
        canvas
            .labels
            .add_beside(LabelClass::SourceOrBarrier, label, at);
    }
    canvas.labels.avoid(samples);
}

fn middle(samples: &[Point]) -> Option<Point> {
    samples.get(samples.len() / 2).copied()
}
