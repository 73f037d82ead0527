//! The `census` layer: each census unit that a contour touches, and how much of it is inside.

use super::builder::LayerBuilder;
use super::layer::{GeometryType, Layer, Shape};
use crate::geometry::area::Area;
use crate::report::results::Results;
use crate::study::ids::{LevelId, ScenarioId};
use crate::study::inputs::{CensusUnit, POPULATION};

#[derive(Clone, Copy)]
struct CensusRow<'a> {
    scenario: ScenarioId,
    level: LevelId,
    unit: &'a CensusUnit,
    outline: &'a Area,
    /// Of the unit's people, under all sub-segments together.
    share: f64,
}

pub(super) fn census(results: Results<'_>) -> Layer<'_> {
    let mut layer = LayerBuilder::<CensusRow<'_>>::new("census", "Census polygons");
    layer.scenario(move |row| results.scenario_name(row.scenario));
    layer.real("level", "Ldn at least (dBA)", 3, move |row| {
        results.levels()[row.level]
    });
    layer.text("geoid", "GEOID", |row| &*row.unit.geoid);
    layer.real("share", "Share inside", 6, |row| row.share);
    for column in results.census_columns() {
        let alias = format!("{} inside", column.heading);
        layer.real(column.field, alias, 4, move |row| {
            row.unit.counts[column.index] * row.share
        });
    }
    layer.real(
        "total_population",
        "People in the whole polygon",
        2,
        |row| row.unit.counts[POPULATION],
    );

    layer.build(GeometryType::Polygons, census_rows(results), |row| {
        Shape::Polygons(&row.outline.0)
    })
}

fn census_rows(results: Results<'_>) -> Vec<CensusRow<'_>> {
    let Some(census) = results.census() else {
        return Vec::new();
    };

    let mut rows = Vec::new();
    for scenario in results.scenarios() {
        let shares = &results.scenario_result(scenario).census_shares;
        for parts in shares.chunk_by(|a, b| a.level == b.level && a.unit == b.unit) {
            let first = &parts[0];
            let share: f64 = parts.iter().map(|part| part.share).sum();
            rows.push(CensusRow {
                scenario,
                level: first.level,
                unit: &census.units[first.unit],
                outline: &census.polygons.areas()[first.unit],
                share: share.min(1.0),
            });
        }
    }
    rows
}
