//! Noise barriers: walls and berms.

use std::ops::RangeInclusive;

use crate::acoustics::units::Feet;
use crate::base::log::Log;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::reader::{Reader, Request};
use crate::input::table::field::{Field, quantity, text};
use crate::study::inputs::Barrier;
use crate::study::settings::InputSettings;

static FIELDS: [Field; 3] = [
    text("name", "; id"),
    quantity("height_ft", "height", &["ft", "feet"]).required(),
    text("kind", "; type"),
];

const HEIGHT_RANGE_FT: RangeInclusive<f64> = 0.0..=200.0;

pub(super) fn read_barriers(
    reader: Reader<'_>,
    input: &InputSettings,
    log: &mut Log,
) -> Vec<Barrier> {
    let request = Request::layer(input, &FIELDS, GeometryTypes::LINES);
    let mut barriers = Vec::new();
    reader.read(request, log, |row| {
        let kind = row.keyword("kind").unwrap_or_default();
        let Some(height) = row
            .require("height_ft")
            .number("height_ft", HEIGHT_RANGE_FT)
        else {
            return;
        };
        let name = row.string("name");
        barriers.push(Barrier {
            location: row.location(),
            name: name.unwrap_or_else(|| format!("barrier {}", row.number)),
            kind,
            height: Feet(height),
            parts: std::mem::take(&mut row.shape.lines),
        });
    });
    barriers
}
