//! The `distances` table: how far each contour lies from long straight track.

use super::builder::LayerBuilder;
use super::layer::Layer;
use crate::acoustics::shielding::ShieldingCondition;
use crate::acoustics::units::Decibels;
use crate::base::words::Keyword;
use crate::propagation::Beside;
use crate::report::results::Results;
use crate::study::ids::{ScenarioId, SubSegmentId};

#[derive(Clone, Copy)]
struct DistanceRow {
    scenario: ScenarioId,
    sub_segment: SubSegmentId,
    beside: Beside,
    shielding: ShieldingCondition,
    level: Decibels,
}

impl DistanceRow {
    fn distance_ft(&self, results: Results<'_>) -> f64 {
        let source_model = results.source_model(self.scenario);
        let stretch = source_model.loudest_stretch(self.sub_segment);
        let distance = source_model.reach_beside(stretch, self.beside, self.shielding, self.level);
        distance.0
    }
}

pub(crate) fn distances(results: Results<'_>) -> Layer<'_> {
    let mut layer = LayerBuilder::<DistanceRow>::new("distances", "Contour distances");
    layer.scenario(move |row| results.scenario_name(row.scenario));
    layer.text("sub_segment", "Sub-segment", move |row| {
        results.sub_segment_name(row.scenario, row.sub_segment)
    });
    layer.text("source", "Source", |row| row.beside.name());
    layer.text("shielding", "Shielding", |row| row.shielding.name());
    layer.real("level", "Ldn (dBA)", 3, |row| row.level.0);
    layer.real(
        "distance_ft",
        "Distance from the track (ft)",
        2,
        move |row| row.distance_ft(results),
    );

    let mut rows = Vec::new();
    for scenario in results.scenarios() {
        for sub_segment in results.track(scenario).sub_segments.keys() {
            add_rows(&mut rows, results, scenario, sub_segment);
        }
    }
    layer.build_table(rows)
}

/// Adds a row for every source, shielding condition and level of one sub-segment.
fn add_rows(
    rows: &mut Vec<DistanceRow>,
    results: Results<'_>,
    scenario: ScenarioId,
    sub_segment: SubSegmentId,
) {
    for &beside in Beside::ALL {
        for &shielding in ShieldingCondition::ALL {
            for &level in results.levels() {
                rows.push(DistanceRow {
                    scenario,
                    sub_segment,
                    beside,
                    shielding,
                    level: Decibels(level),
                });
            }
        }
    }
}
