//! The `segments` layer: each sub-segment with its traffic and its level beside the track.

use super::builder::LayerBuilder;
use super::layer::{GeometryType, Layer, Shape};
use crate::acoustics::train::{EventCounts, Metric, Train};
use crate::acoustics::units::Feet;
use crate::base::words::Keyword;
use crate::exposure::traffic::TrafficChange;
use crate::propagation::{Beside, SourceModel};
use crate::report::results::Results;
use crate::study::ids::{ScenarioId, SubSegmentId};
use crate::study::inputs::Operation;
use crate::track::layout::{Stretch, SubSegment};

#[derive(Clone, Copy)]
struct SegmentRow<'a> {
    scenario: ScenarioId,
    source_model: &'a SourceModel,
    id: SubSegmentId,
    sub_segment: &'a SubSegment,
    /// The one whose trains stand for the sub-segment.
    loudest_stretch: &'a Stretch,
    traffic: &'a TrafficChange,
}

impl<'a> SegmentRow<'a> {
    fn trains(&self) -> EventCounts {
        self.traffic.after.trains
    }

    fn operations(&self) -> impl Iterator<Item = &'a Operation> {
        let all = &self.source_model.track().operations;
        self.loudest_stretch.operations.iter().map(|&id| &all[id])
    }

    /// The mean of a quantity over the kinds of train that share the track. Each counts by its
    /// number of trains, or all alike if none runs. NaN if no train is described.
    fn mean(&self, quantity: impl Fn(&Train) -> f64) -> f64 {
        let has_trains = self.trains().total() > 0.0;

        let mut weighted_sum = 0.0;
        let mut total_weight = 0.0;
        for operation in self.operations() {
            if let Some(train) = operation.described_train() {
                let weight = if has_trains {
                    operation.counts.total()
                } else {
                    1.0
                };
                weighted_sum += weight * quantity(train);
                total_weight += weight;
            }
        }
        weighted_sum / total_weight
    }

    fn track_condition(&self) -> Option<&'a str> {
        self.operations()
            .filter_map(Operation::described_train)
            .map(|train| train.track.name())
            .reduce(|a, b| if a == b { a } else { "mixed" })
    }

    /// Unshielded and away from crossings, in dBA.
    fn wayside_level(&self, metric: Metric, distance: Feet) -> Option<f64> {
        let stretch = self.loudest_stretch;
        let level = self
            .source_model
            .level_beside(stretch, Beside::Wayside, metric, distance)?;
        Some(level.0)
    }

    fn shape(&self) -> Shape<'a> {
        let track = self.source_model.track();
        let stretches = track.stretches_of(self.id);
        Shape::Lines(stretches.map(|stretch| track.points(stretch)).collect())
    }
}

pub(super) fn segments(results: Results<'_>) -> Layer<'_> {
    let mut layer = LayerBuilder::<SegmentRow<'_>>::new("segments", "Sub-segments");
    layer.scenario(|row| row.source_model.name());
    add_extent_columns(&mut layer);
    add_traffic_columns(&mut layer);

    layer.real("ldn_50ft", "Ldn at 50 ft (dBA)", 3, |row| {
        row.wayside_level(Metric::Ldn, Feet(50.0))
    });
    layer.real("ldn_100ft", "Ldn at 100 ft (dBA)", 3, |row| {
        row.wayside_level(Metric::Ldn, Feet(100.0))
    });
    if results.assessment().has_evening_trains() {
        layer.real("cnel_100ft", "CNEL at 100 ft (dBA)", 3, |row| {
            row.wayside_level(Metric::Cnel, Feet(100.0))
        });
    }

    layer.real("change_db", "Change from baseline (dB)", 3, |row| {
        row.traffic.change_db()
    });
    layer.real("trains_added", "Trains a day added", 4, |row| {
        row.traffic.trains_added()
    });
    layer.boolean("needs_analysis", "Crosses the STB thresholds", |row| {
        (row.scenario != ScenarioId::BASELINE).then_some(row.traffic.needs_analysis)
    });

    layer.build(
        GeometryType::Lines,
        segment_rows(results),
        SegmentRow::shape,
    )
}

fn add_extent_columns<'a>(layer: &mut LayerBuilder<'a, SegmentRow<'a>>) {
    layer.text("segment", "Segment", |row| {
        row.sub_segment.segment.as_deref()
    });
    layer.text("sub_segment", "Sub-segment", |row| &*row.sub_segment.id);
    layer.text("route", "Route", |row| row.sub_segment.route.as_deref());
    layer.real("begin_mp", "Begin milepost", 4, |row| {
        row.sub_segment.mileposts.map(|[begin, _]| begin)
    });
    layer.real("end_mp", "End milepost", 4, |row| {
        row.sub_segment.mileposts.map(|[_, end]| end)
    });
    layer.real("miles", "Length (miles)", 4, |row| {
        row.source_model.track().miles(row.id)
    });
}

fn add_traffic_columns<'a>(layer: &mut LayerBuilder<'a, SegmentRow<'a>>) {
    layer.real("trains", "Trains a day", 4, |row| row.trains().total());
    layer.real("trains_day", "Trains by day", 4, |row| row.trains().day);
    layer.real("trains_night", "Trains by night", 4, |row| {
        row.trains().night
    });
    layer.real("locomotives", "Locomotives per train", 2, |row| {
        row.mean(|train| train.locomotives)
    });
    layer.real("cars", "Cars per train", 2, |row| {
        row.mean(|train| train.cars)
    });
    layer.real("speed_mph", "Speed (mph)", 2, |row| {
        row.mean(|train| train.speed.0)
    });
    layer.real("throttle", "Throttle notch", 2, |row| {
        row.mean(|train| train.throttle)
    });
    layer.text("track", "Track condition", SegmentRow::track_condition);
}

fn segment_rows(results: Results<'_>) -> Vec<SegmentRow<'_>> {
    let mut rows = Vec::new();
    for scenario in results.scenarios() {
        let source_model = results.source_model(scenario);
        let traffic = &results.scenario_result(scenario).traffic;

        for (id, sub_segment) in source_model.track().sub_segments.iter_enumerated() {
            rows.push(SegmentRow {
                scenario,
                source_model,
                id,
                sub_segment,
                loudest_stretch: source_model.loudest_stretch(id),
                traffic: &traffic[id],
            });
        }
    }
    rows
}
