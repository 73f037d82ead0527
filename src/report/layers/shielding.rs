//! The `barriers` and `shielding` layers: what attenuates sound on its path.

use super::builder::LayerBuilder;
use super::layer::{GeometryType, Layer, Shape};
use crate::acoustics::shielding::ShieldingCondition;
use crate::base::words::Keyword;
use crate::geometry::area::Area;
use crate::report::results::Results;
use crate::study::ids::ScenarioId;
use crate::study::inputs::Barrier;

#[derive(Clone, Copy)]
struct BarrierRow<'a> {
    scenario: &'a str,
    barrier: &'a Barrier,
}

pub(super) fn barriers(results: Results<'_>) -> Layer<'_> {
    let mut layer = LayerBuilder::<BarrierRow<'_>>::new("barriers", "Barriers");
    layer.scenario(|row| row.scenario);
    layer.text("name", "Name", |row| &*row.barrier.name);
    layer.text("kind", "Kind", |row| row.barrier.kind.name());
    layer.real("height_ft", "Height (ft)", 2, |row| row.barrier.height.0);
    layer.real("length_ft", "Length (ft)", 1, |row| row.barrier.length_ft());

    let mut rows = Vec::new();
    for source_model in results.assessment().source_models() {
        for barrier in source_model.barriers() {
            rows.push(BarrierRow {
                scenario: source_model.name(),
                barrier,
            });
        }
    }
    layer.build(GeometryType::Lines, rows, |row| {
        Shape::Lines(row.barrier.parts.clone())
    })
}

#[derive(Clone, Copy)]
struct ZoneRow<'a> {
    condition: ShieldingCondition,
    outline: &'a Area,
}

/// The zones are the same in every scenario, so they are given once.
pub(super) fn shielding_zones(results: Results<'_>) -> Layer<'_> {
    let mut layer = LayerBuilder::<ZoneRow<'_>>::new("shielding", "Shielding zones");
    layer.text("condition", "Shielding condition", |row| {
        row.condition.name()
    });

    let zones = results.source_model(ScenarioId::BASELINE).shielding_zones();
    let rows = zones
        .conditions
        .iter()
        .zip(zones.polygons.areas())
        .map(|(&condition, outline)| ZoneRow { condition, outline })
        .collect();
    layer.build(GeometryType::Polygons, rows, |row| {
        Shape::Polygons(&row.outline.0)
    })
}
