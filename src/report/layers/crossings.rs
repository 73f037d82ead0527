//! The `crossings` layer, and the `quiet_crossings` table of what silencing them would gain.

use super::builder::LayerBuilder;
use super::layer::{GeometryType, Layer, Shape};
use crate::base::words::Keyword;
use crate::exposure::quiet_zones::{QuietZoneBenefit, QuietZoneCandidate};
use crate::report::results::Results;
use crate::study::ids::{LevelId, ScenarioId};
use crate::track::horns::PlacedCrossing;

#[derive(Clone, Copy)]
struct CrossingRow<'a> {
    scenario: ScenarioId,
    placed: &'a PlacedCrossing,
    /// `None` if no horn sounds there, or the study has no receptors.
    quiet_zone: Option<&'a QuietZoneCandidate>,
}

impl CrossingRow<'_> {
    /// At the lowest contour level.
    fn benefit(&self) -> Option<QuietZoneBenefit> {
        Some(self.quiet_zone?.benefits[LevelId::LOWEST])
    }
}

pub(super) fn crossings(results: Results<'_>) -> Layer<'_> {
    let mut layer = LayerBuilder::<CrossingRow<'_>>::new("crossings", "Crossings");
    layer.scenario(move |row| results.scenario_name(row.scenario));
    layer.text("crossing_id", "Crossing", |row| &*row.placed.crossing.id);
    layer.text("name", "Street", |row| row.placed.crossing.name.as_deref());
    layer.text("sub_segment", "Sub-segment", move |row| {
        results.sub_segment_name(row.scenario, row.placed.sub_segment)
    });
    layer.real("milepost", "Milepost", 3, |row| row.placed.milepost);
    layer.real("offset_ft", "Distance from the track (ft)", 1, |row| {
        row.placed.offset_ft
    });
    layer.text("horn", "Horn sounds", |row| row.placed.horn.name());
    layer.text("reason", "Reason", |row| row.placed.reason);
    layer.integer("receptors_freed", "Receptors freed if silent", |row| {
        Some(row.benefit()?.receptors_freed)
    });
    layer.integer("rank", "Rank by receptors freed", |row| {
        Some(row.benefit()?.rank)
    });
    layer.integer("horn_group", "Group of overlapping horn zones", |row| {
        row.quiet_zone?.group_number
    });

    layer.build(GeometryType::Points, crossing_rows(results), |row| {
        Shape::Point(row.placed.at)
    })
}

fn crossing_rows(results: Results<'_>) -> Vec<CrossingRow<'_>> {
    let mut rows = Vec::new();
    for scenario in results.scenarios() {
        let result = results.scenario_result(scenario);
        let horns = results.source_model(scenario).horns();

        for (id, placed) in horns.crossings.iter_enumerated() {
            rows.push(CrossingRow {
                scenario,
                placed,
                quiet_zone: result.quiet_zone_at(id),
            });
        }
    }
    rows
}

#[derive(Clone, Copy)]
struct QuietZoneRow<'a> {
    scenario: ScenarioId,
    level: LevelId,
    candidate: &'a QuietZoneCandidate,
}

impl QuietZoneRow<'_> {
    fn benefit(&self) -> QuietZoneBenefit {
        self.candidate.benefits[self.level]
    }
}

pub(super) fn quiet_crossings(results: Results<'_>) -> Layer<'_> {
    let mut layer =
        LayerBuilder::<QuietZoneRow<'_>>::new("quiet_crossings", "Gain from silent crossings");
    layer.scenario(move |row| results.scenario_name(row.scenario));
    layer.real("level", "Ldn (dBA)", 3, move |row| {
        results.levels()[row.level]
    });
    layer.text("crossing_ids", "Crossings", |row| {
        &*row.candidate.inventory_ids
    });
    layer.integer("crossings", "Number of crossings", |row| {
        row.candidate.crossings.len() as u32
    });
    layer.integer("horn_group", "Group of overlapping horn zones", |row| {
        row.candidate.group_number
    });
    layer.integer("receptors_freed", "Receptors freed if silent", |row| {
        row.benefit().receptors_freed
    });
    layer.integer(
        "rank",
        "Rank among single crossings, or among groups",
        |row| row.benefit().rank,
    );

    layer.build_table(quiet_zone_rows(results))
}

/// At each level, the single crossings by rank, and then the groups by rank.
fn quiet_zone_rows(results: Results<'_>) -> Vec<QuietZoneRow<'_>> {
    let mut rows = Vec::new();
    for scenario in results.scenarios() {
        for level in results.levels().keys() {
            let first = rows.len();
            for candidate in &results.scenario_result(scenario).quiet_zones {
                rows.push(QuietZoneRow {
                    scenario,
                    level,
                    candidate,
                });
            }
            rows[first..].sort_by_key(|row| (row.candidate.is_group(), row.benefit().rank));
        }
    }
    rows
}
