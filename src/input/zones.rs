//! Shielding zones.

use super::columns::text;
use super::reader::{Reader, Request};
use super::shape::Takes;
use super::vicinity::Vicinity;
use crate::base::log::{Code, Log};
use crate::geometry::area::Area;
use crate::geometry::mosaic::Mosaic;
use crate::study::inputs::Zones;
use crate::study::settings::Shielding;

/// Zones may overlap by this many square feet through careless drawing.
const SLIVER: f64 = 2_000.0;

pub(crate) fn read(reader: Reader<'_>, settings: &Shielding, near: Option<&Vicinity>, log: &mut Log) -> Zones {
    let Some(input) = &settings.input else { return Zones::default() };
    let fields = [text("condition", "shielding, shielding_condition").required()];
    let fields = if settings.condition.is_some() { &[][..] } else { &fields };
    let (mut areas, mut conditions, mut places) = (Vec::new(), Vec::new(), Vec::new());
    reader.read(Request::layer(input, fields, Takes::POLYGONS).near(near), log, |row| {
        if let Some(condition) = settings.condition.or_else(|| row.require("condition").word("condition")) {
            areas.push(Area::from_polygons(&row.shape.polygons));
            conditions.push(condition);
            places.push(row.place());
        }
    });
    let polygons = Mosaic::new(areas);
    for (later, earlier, _) in
        polygons.overlaps(|a, b| conditions[a] != conditions[b]).into_iter().filter(|(.., area)| *area > SLIVER)
    {
        let message = format!(
            "the zone overlaps one that is {} ({}), and takes its place there",
            conditions[earlier], places[earlier]
        );
        log.warn(Code::ZonesOverlap, &places[later], message, "Cut one out of the other.");
    }
    Zones { polygons, conditions }
}
