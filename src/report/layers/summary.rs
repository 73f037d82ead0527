//! The `summary` table: what lies inside each contour, by sub-segment and in total.

use super::builder::{ALL, LayerBuilder};
use super::layer::Layer;
use crate::base::words::Keyword;
use crate::exposure::counts::ContourCount;
use crate::report::results::Results;
use crate::study::ids::{LevelId, ScenarioId, SubSegmentId};
use crate::study::inputs::ReceptorKind;

#[derive(Clone, Copy)]
struct SummaryRow<'a> {
    scenario: ScenarioId,
    level: LevelId,
    /// `None` for the total.
    sub_segment: Option<SubSegmentId>,
    count: &'a ContourCount,
}

pub(crate) fn summary(results: Results<'_>) -> Layer<'_> {
    let mut layer = LayerBuilder::<SummaryRow<'_>>::new("summary", "Summary");
    layer.scenario(move |row| results.scenario_name(row.scenario));
    layer.real("level", "Ldn at least (dBA)", 3, move |row| {
        results.levels()[row.level]
    });
    layer.text("sub_segment", "Sub-segment", move |row| {
        match row.sub_segment {
            Some(sub_segment) => results.sub_segment_name(row.scenario, sub_segment),
            None => ALL,
        }
    });
    layer.real("acres", "Area (acres)", 4, |row| row.count.acres);

    layer.integer("receptors", "Receptors", |row| row.count.receptors());
    for &kind in ReceptorKind::ALL {
        layer.integer(kind.name(), kind.heading(), move |row| {
            row.count.receptors_of_kind(kind)
        });
    }
    layer.real("units", "Dwelling units of the receptors", 2, |row| {
        row.count.dwelling_units()
    });

    for column in results.census_columns() {
        layer.real(column.field, column.heading, 4, move |row| {
            row.count.census_count(column.index)
        });
    }
    layer.real("census_cover", "Share that the census covers", 3, |row| {
        row.count.census_cover()
    });

    layer.build_table(summary_rows(results))
}

fn summary_rows(results: Results<'_>) -> Vec<SummaryRow<'_>> {
    let mut rows = Vec::new();
    for scenario in results.scenarios() {
        for (level, counts) in results.scenario_result(scenario).counts.iter_enumerated() {
            let row = |sub_segment, count| SummaryRow {
                scenario,
                level,
                sub_segment,
                count,
            };

            for (sub_segment, count) in counts.by_sub_segment.iter_enumerated() {
                rows.push(row(Some(sub_segment), count));
            }
            rows.push(row(None, &counts.total));
        }
    }
    rows
}
