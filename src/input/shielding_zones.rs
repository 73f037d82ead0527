//! Shielding zones.

use crate::base::log::{Log, WarningCode};
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::geometry::mosaic::Mosaic;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::placing::Near;
use crate::input::reader::{Reader, Request};
use crate::input::table::columns::text;
use crate::study::inputs::ShieldingZones;
use crate::study::settings::ShieldingSettings;

/// Zones may overlap by this many square feet through careless drawing.
const SLIVER: f64 = 2_000.0;

/// What is wrong with the zones in one rectangle. It counts only if the railroad is heard there, which is known later.
pub(crate) struct LocalFindings {
    pub bounds: Bounds,
    pub log: Log,
}

pub(crate) fn read(
    reader: Reader<'_>,
    settings: &ShieldingSettings,
    near: Near<'_>,
    findings: &mut Vec<LocalFindings>,
    log: &mut Log,
) -> ShieldingZones {
    let Some(input) = &settings.input else {
        return ShieldingZones::default();
    };
    let fields = [text("condition", "shielding, shielding_condition").required()];
    let fields = if settings.condition.is_some() {
        &[][..]
    } else {
        &fields
    };
    let mut areas = Vec::new();
    let mut conditions = Vec::new();
    let mut places = Vec::new();
    reader.read(
        Request::layer(input, fields, GeometryTypes::POLYGONS).near(near),
        log,
        |row| {
            if let Some(condition) = settings
                .condition
                .or_else(|| row.require("condition").word("condition"))
            {
                areas.push(Area::from_polygons(&row.shape.polygons));
                conditions.push(condition);
                places.push(row.place());
            }
            if !row.log.is_empty() {
                findings.push(LocalFindings {
                    bounds: row.shape.bounds(),
                    log: row.take_log(),
                });
            }
        },
    );
    let polygons = Mosaic::new(areas);
    let overlaps = polygons.overlaps(|a, b| conditions[a] != conditions[b]);
    for (later, earlier, _) in overlaps.into_iter().filter(|(.., area)| *area > SLIVER) {
        let message = format!(
            "the zone overlaps one that is {} ({}), and takes its place there",
            conditions[earlier], places[earlier]
        );
        let mut log = Log::default();
        log.warn(
            WarningCode::ZonesOverlap,
            &places[later],
            message,
            "Cut one out of the other.",
        );
        let common = polygons.areas()[later].intersection(&polygons.areas()[earlier]);
        findings.push(LocalFindings {
            bounds: common.bounds(),
            log,
        });
    }
    ShieldingZones {
        polygons,
        conditions,
    }
}
