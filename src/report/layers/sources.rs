//! The `sources` and `source_lines` layers: the sources that are not trains on the line.

use super::builder::LayerBuilder;
use super::layer::{GeometryType, Layer, Shape};
use crate::base::words::Keyword;
use crate::report::results::Results;
use crate::study::inputs::FixedSource;

#[derive(Clone, Copy)]
struct SourceRow<'a> {
    scenario: &'a str,
    source: &'a FixedSource,
}

pub(super) fn point_sources(results: Results<'_>) -> Layer<'_> {
    let rows = source_rows(results, is_point);
    let layer = source_columns("sources", "Stationary sources");
    layer.build(GeometryType::Points, rows, |row| {
        Shape::Point(row.source.points[0])
    })
}

pub(super) fn line_sources(results: Results<'_>) -> Layer<'_> {
    let rows = source_rows(results, |source| !is_point(source));
    let layer = source_columns("source_lines", "Moving sources");
    layer.build(GeometryType::Lines, rows, |row| {
        Shape::Lines(vec![row.source.points.clone()])
    })
}

fn is_point(source: &FixedSource) -> bool {
    source.points.len() == 1
}

fn source_columns<'a>(name: &'static str, title: &'static str) -> LayerBuilder<'a, SourceRow<'a>> {
    let mut layer = LayerBuilder::<SourceRow<'a>>::new(name, title);
    layer.scenario(|row| row.scenario);
    layer.text("name", "Name", |row| &*row.source.name);
    layer.text("kind", "Kind", |row| row.source.kind.name());
    layer.real("events_day", "Events by day", 3, |row| {
        Some(row.source.events()?.day)
    });
    layer.real("events_night", "Events by night", 3, |row| {
        Some(row.source.events()?.night)
    });
    layer.real("minutes_day", "Minutes by day", 3, |row| {
        Some(row.source.minutes()?.day)
    });
    layer.real("minutes_night", "Minutes by night", 3, |row| {
        Some(row.source.minutes()?.night)
    });
    layer.real("height_ft", "Height (ft)", 1, |row| {
        row.source.emitter.height.0
    });
    layer.real("ldn_100ft", "Ldn at 100 ft (dBA)", 3, |row| {
        row.source.ldn_100ft()
    });
    layer
}

fn source_rows(results: Results<'_>, is_wanted: fn(&FixedSource) -> bool) -> Vec<SourceRow<'_>> {
    let mut rows = Vec::new();
    for source_model in results.assessment().source_models() {
        for source in source_model.fixed_sources() {
            if is_wanted(source) {
                rows.push(SourceRow {
                    scenario: source_model.name(),
                    source,
                });
            }
        }
    }
    rows
}
