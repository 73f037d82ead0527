//! The `contours` layer: one row for each polygon of each contour.

use super::builder::LayerBuilder;
use super::layer::{GeometryType, Layer, Shape};
use crate::acoustics::units::SQUARE_FEET_PER_ACRE;
use crate::geometry::area::{Ring, ring_edges};
use crate::geometry::ground;
use crate::propagation::ContourPiece;
use crate::report::results::Results;
use crate::study::ids::ScenarioId;

#[derive(Clone, Copy)]
struct PolygonRow<'a> {
    scenario: ScenarioId,
    piece: &'a ContourPiece,
    /// Of one polygon of the piece.
    rings: &'a Vec<Ring>,
}

impl PolygonRow<'_> {
    fn acres(&self) -> f64 {
        let edges = self.rings.iter().flat_map(|ring| ring_edges(ring));
        ground::area(edges) / SQUARE_FEET_PER_ACRE
    }
}

pub(super) fn contours(results: Results<'_>) -> Layer<'_> {
    let mut layer = LayerBuilder::<PolygonRow<'_>>::new("contours", "Contours");
    layer.scenario(move |row| results.scenario_name(row.scenario));
    layer.real("level", "Ldn at least (dBA)", 3, move |row| {
        results.levels()[row.piece.level]
    });
    layer.text("sub_segment", "Loudest sub-segment", move |row| {
        results.sub_segment_name(row.scenario, row.piece.sub_segment)
    });
    layer.real("acres", "Area (acres)", 4, PolygonRow::acres);

    layer.build(GeometryType::Polygons, polygon_rows(results), |row| {
        Shape::Contour(std::slice::from_ref(row.rings))
    })
}

fn polygon_rows(results: Results<'_>) -> Vec<PolygonRow<'_>> {
    let mut rows = Vec::new();
    for scenario in results.scenarios() {
        for piece in &results.scenario_result(scenario).contours {
            for rings in &piece.area.0 {
                rows.push(PolygonRow {
                    scenario,
                    piece,
                    rings,
                });
            }
        }
    }
    rows
}
