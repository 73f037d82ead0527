//! Noise barriers: walls and berms.

use std::ops::RangeInclusive;

use crate::acoustics::iso9613::reflection::DEFAULT_ABSORPTION;
use crate::acoustics::model::AcousticModel;
use crate::acoustics::units::Feet;
use crate::base::format::{grouped, quoted};
use crate::base::log::Log;
use crate::geometry::terrain::Terrain;
use crate::geometry::{edges, mix};
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::reader::{Reader, Request};
use crate::input::table::field::{Field, number, quantity, text};
use crate::input::table::row::Row;
use crate::study::inputs::Barrier;
use crate::study::settings::{InputSettings, LengthUnit};

const HEIGHT: Field = quantity("height_ft", "height", &["ft", "feet"]).required();
const BAND_FIELDS: [&str; 8] = [
    "absorption_63",
    "absorption_125",
    "absorption_250",
    "absorption_500",
    "absorption_1000",
    "absorption_2000",
    "absorption_4000",
    "absorption_8000",
];

const HEIGHT_RANGE_FT: RangeInclusive<f64> = 0.0..=200.0;
/// The ground under a barrier is looked up at steps of at most this.
const GROUND_STEP_FT: f64 = 10.0;

/// With `z_unit`, the tops are the lines' Z values, and [`measure_heights`] is still to be called.
pub(super) fn read_barriers(
    reader: Reader<'_>,
    input: &InputSettings,
    z_unit: Option<LengthUnit>,
    model: &AcousticModel,
    log: &mut Log,
) -> Vec<Barrier> {
    let mut fields = vec![text("name", "; id")];
    if z_unit.is_none() {
        fields.push(HEIGHT);
    }
    fields.push(text("kind", "; type"));
    if model.settings.iso9613.is_some() {
        fields.push(number("absorption", ""));
        fields.extend(BAND_FIELDS.map(|name| number(name, "")));
    }

    let request = Request::layer(input, &fields, GeometryTypes::LINES);
    let mut barriers = Vec::new();
    reader.read(request, log, |row| {
        barriers.extend(read_barrier(row, z_unit))
    });
    barriers
}

/// `None` once an error has been logged.
fn read_barrier(row: &mut Row<'_>, z_unit: Option<LengthUnit>) -> Option<Barrier> {
    let kind = row.keyword("kind").unwrap_or_default();
    let absorption = read_absorption(row);
    let (height, tops) = match z_unit {
        Some(unit) => (0.0, Some(read_tops(row, unit)?)),
        None => (
            row.require("height_ft")
                .number("height_ft", HEIGHT_RANGE_FT)?,
            None,
        ),
    };
    let name = row.string("name");
    Some(Barrier {
        location: row.location(),
        name: name.unwrap_or_else(|| format!("barrier {}", row.number)),
        kind,
        height: Feet(height),
        parts: std::mem::take(&mut row.shape.lines),
        tops,
        absorption,
    })
}

fn read_tops(row: &mut Row<'_>, unit: LengthUnit) -> Option<Vec<Vec<f64>>> {
    let tops = row.shape.take_line_elevations(unit.feet());
    if tops.is_none() {
        let fix = "Give it some, or take out `top` and `unit` and give a `height_ft`.";
        row.error("", "the line has no Z values", fix);
    }
    tops
}

/// A band's own column counts before that of all bands.
fn read_absorption(row: &mut Row<'_>) -> [f64; 8] {
    let in_all_bands = row.number("absorption", 0.0..=1.0);
    let in_bands = BAND_FIELDS.map(|field| row.number(field, 0.0..=1.0));

    let has_some_band = in_bands.iter().any(Option::is_some);
    let blank_band = BAND_FIELDS.into_iter().find(|field| !row.has_value(field));
    if let Some(field) = blank_band.filter(|_| has_some_band && !row.has_value("absorption")) {
        let message = format!("`{field}` has no value, and other bands have");
        let fix = "Give all eight bands, or an `absorption` for the rest. A shapefile cuts these \
                   names short, so use a GeoPackage.";
        row.error(field, message, fix);
    }
    in_bands.map(|own| own.or(in_all_bands).unwrap_or(DEFAULT_ABSORPTION))
}

/// Gives each barrier with `tops` its mean height. Without terrain, the ground is at 0.
pub(super) fn measure_heights(barriers: &mut [Barrier], terrain: Option<&Terrain>, log: &mut Log) {
    for barrier in barriers {
        let Some(height) = mean_height_ft(barrier, terrain) else {
            continue;
        };
        barrier.height = Feet(height);
        if height <= 0.0 || height > *HEIGHT_RANGE_FT.end() {
            let message = format!(
                "the top of {} is {} ft {} the ground, on average",
                quoted(&barrier.name),
                grouped(height.abs(), 0),
                if height > 0.0 { "above" } else { "below" }
            );
            let fix = match terrain {
                Some(_) => "Z is the elevation of the top, and not its height. Check `unit` too.",
                None => "Without [terrain] the ground is at 0. Add it, or give a `height_ft`.",
            };
            log.error(&barrier.location, message, fix);
        }
    }
}

/// `None` without `tops`, or without any length.
fn mean_height_ft(barrier: &Barrier, terrain: Option<&Terrain>) -> Option<f64> {
    let mut face_sq_ft = 0.0;
    let mut length_ft = 0.0;
    for (part, tops) in barrier.parts.iter().zip(barrier.tops.as_ref()?) {
        for (panel, &[from, to]) in edges(part).zip(tops.array_windows()) {
            let steps = (panel.length() / GROUND_STEP_FT).ceil();
            for step in 0..steps as usize {
                let share = (step as f64 + 0.5) / steps;
                let ground = terrain.and_then(|terrain| terrain.elevation(panel.at(share)));
                let height = mix(from, to, share) - ground.unwrap_or(0.0);
                face_sq_ft += height * panel.length() / steps;
            }
            length_ft += panel.length();
        }
    }
    (length_ft > 0.0).then(|| face_sq_ft / length_ft)
}
