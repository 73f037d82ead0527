//! The `vibration` layer of zones, the `vibration_distances` table, and what receptors gain.

use super::builder::LayerBuilder;
use super::layer::{GeometryType, Layer, Shape};
use crate::acoustics::units::SQUARE_FEET_PER_ACRE;
use crate::acoustics::vibration::VibrationImpact;
use crate::base::words::Keyword;
use crate::exposure::vibration::{Finding, LimitDistance, VibrationZone};
use crate::geometry::area::{Ring, ring_edges};
use crate::geometry::ground;
use crate::report::results::Results;
use crate::study::ids::ScenarioId;

const CUT_SHORT: &str = "Limit still passed at 300 ft";

#[derive(Clone, Copy)]
struct ZoneRow<'a> {
    scenario: ScenarioId,
    zone: &'a VibrationZone,
    /// Of one polygon of the zone.
    rings: &'a Vec<Ring>,
}

/// `None` without `[vibration]`.
pub(super) fn zones(results: Results<'_>) -> Option<Layer<'_>> {
    let vibration = results.vibration()?;

    let mut layer = LayerBuilder::<ZoneRow<'_>>::new("vibration", "Vibration zones");
    layer.scenario(move |row| results.scenario_name(row.scenario));
    layer.text("category", "Category", |row| row.zone.category.name());
    layer.text("sub_segment", "Sub-segment", move |row| {
        results.sub_segment_name(row.scenario, row.zone.sub_segment)
    });
    layer.real("acres", "Area (acres)", 4, |row| {
        ground::area(row.rings.iter().flat_map(|ring| ring_edges(ring))) / SQUARE_FEET_PER_ACRE
    });
    layer.boolean("beyond_curves", CUT_SHORT, |row| row.zone.is_cut_short);

    let mut rows = Vec::new();
    for scenario in results.scenarios() {
        for zone in vibration.zones(scenario) {
            rows.extend(zone.area.0.iter().map(|rings| ZoneRow {
                scenario,
                zone,
                rings,
            }));
        }
    }
    Some(layer.build(GeometryType::Polygons, rows, |row| {
        Shape::Contour(std::slice::from_ref(row.rings))
    }))
}

#[derive(Clone, Copy)]
struct DistanceRow<'a> {
    scenario: ScenarioId,
    found: &'a LimitDistance,
}

/// `None` without `[vibration]`.
pub(crate) fn vibration_distances(results: Results<'_>) -> Option<Layer<'_>> {
    let vibration = results.vibration()?;

    let mut layer =
        LayerBuilder::<DistanceRow<'_>>::new("vibration_distances", "Vibration distances");
    layer.scenario(move |row| results.scenario_name(row.scenario));
    layer.text("sub_segment", "Sub-segment", move |row| {
        results.sub_segment_name(row.scenario, row.found.sub_segment)
    });
    layer.text("place", "Place", |row| row.found.place.name());
    layer.text("source", "Source", |row| row.found.part.name());
    layer.text("events", "Events", |row| row.found.class.name());
    layer.text("category", "Category", |row| row.found.category.name());
    layer.real("limit_vdb", "Limit (VdB)", 0, |row| {
        row.found.limits.vibration.0
    });
    layer.real("distance_ft", "Distance from the track (ft)", 2, |row| {
        row.found.vibration.distance.0
    });
    layer.real(
        "noise_limit_dba",
        "Limit of ground-borne noise (dBA)",
        0,
        |row| {
            row.found
                .noise
                .and(row.found.limits.noise)
                .map(|limit| limit.0)
        },
    );
    layer.real(
        "noise_distance_ft",
        "Distance to that limit (ft)",
        2,
        |row| Some(row.found.noise?.distance.0),
    );
    layer.boolean("beyond_curves", CUT_SHORT, |row| {
        row.found.farthest().is_cut_short
    });

    let rows = results.scenarios().flat_map(|scenario| {
        let distances = vibration.distances(scenario).iter();
        distances.map(move |found| DistanceRow { scenario, found })
    });
    Some(layer.build_table(rows.collect()))
}

/// `finding` is `None` for a receptor that is out of reach in every scenario.
pub(super) fn add_receptor_columns<'a, Row: 'a>(
    layer: &mut LayerBuilder<'a, Row>,
    finding: impl Fn(&Row) -> Option<&'a Finding> + Copy + Send + Sync + 'a,
) {
    let governing = move |row: &Row| finding(row)?.governing;

    layer.real("vibration_vdb", "Vibration (VdB)", 2, move |row| {
        finding(row)?.vdb()
    });
    layer.text("vibration_impact", "Vibration finding", move |row| {
        finding(row)
            .map_or(VibrationImpact::None, |found| found.impact)
            .name()
    });
    layer.text("vibration_basis", "Basis of that finding", move |row| {
        Some(finding(row)?.basis.name())
    });
    layer.text("vibration_category", "Vibration category", move |row| {
        Some(finding(row)?.category.name())
    });
    layer.text("vibration_source", "Governing source", move |row| {
        Some(governing(row)?.part.name())
    });
    layer.real("vibration_limit_vdb", "Its limit (VdB)", 0, move |row| {
        Some(f64::from(governing(row)?.limit_vdb))
    });
    layer.real("vibration_excess_db", "Over it by (dB)", 2, move |row| {
        governing(row)?.excess_db.map(f64::from)
    });
    layer.real("ground_noise_dba", "Ground noise (dBA)", 2, move |row| {
        finding(row)?.noise_dba()
    });
}
