//! Census polygons, with their counts in the same file or in a table that is joined by GEOID.

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

use super::columns::{Field, number, text};
use super::reader::{Reader, Request};
use super::row::Row;
use super::shape::Takes;
use super::vicinity::Vicinity;
use crate::base::format::{count, grouped, quoted, some_of};
use crate::base::limits;
use crate::base::log::{Code, Log};
use crate::geometry::area::Area;
use crate::geometry::mosaic::Mosaic;
use crate::study::inputs::{Census, CensusUnit, POPULATION, Tallies};
use crate::study::settings::{self, Input};

const GEOID: Field = text(
    "geoid",
    "geoid20, geoid10, geoid00, blockid10, blkidfp00; fips, stfid, gisjoin, geocode; geoidfq, geoidfq20; id",
);

fn count_fields(settings: &settings::Census) -> Vec<Field> {
    let population = "pop, pop20, pop10, pop00, pop2020, pop2010, pop2000, pop100, total_population, total_pop, totpop, \
                      p1_001n, p001001, p0010001, b01003_001e";
    let housing =
        "housing, housing20, housing10, hse_units, hu, hu100, hu20, hu10, h1_001n, h001001, h0010001, b25001_001e";
    let carried = settings.carry.iter().map(|column| Field::named(column).required());
    [number("population", population).required(), number("housing_units", housing)].into_iter().chain(carried).collect()
}

fn tallies(row: &mut Row<'_>, fields: &[Field]) -> Tallies {
    fields.iter().map(|field| row.number(&field.name, 0.0..=1e9).unwrap_or(f64::NAN)).collect()
}

/// A GEOID without the Census Bureau's prefix, and without the zeros that a spreadsheet drops.
fn join_key(geoid: &str) -> CompactString {
    geoid.rsplit("US").next().unwrap_or(geoid).trim_start_matches('0').into()
}

pub(crate) fn read(reader: Reader<'_>, settings: &settings::Census, near: Option<&Vicinity>, log: &mut Log) -> Census {
    let counts = count_fields(settings);
    let fields = if settings.table.is_some() { vec![GEOID.required()] } else { [&[GEOID], &counts[..]].concat() };
    let (mut areas, mut units, mut named) = (Vec::new(), Vec::new(), true);
    let tally = reader.read(Request::layer(&settings.input, &fields, Takes::POLYGONS).near(near), log, |row| {
        let area = Area::from_polygons(&row.shape.polygons);
        named &= row.origin.has("geoid");
        let geoid = row.text("geoid").map_or_else(|| row.number.to_string().into(), |id| id.as_ref().into());
        units.push(CensusUnit { geoid, tallies: tallies(row, &counts), area: area.plane_area() });
        areas.push(area);
    });
    let place = settings.input.named();
    if let Some(table) = &settings.table {
        join(reader, table, &counts, &mut units, log);
    } else if named {
        // Only the copies that are near can be seen, which are those that would be counted twice.
        let mut seen = FxHashSet::default();
        let peopled = units.iter().filter(|unit| unit.tallies[POPULATION] > 0.0);
        for unit in peopled.filter(|unit| !seen.insert((&unit.geoid, unit.tallies[POPULATION].to_bits()))) {
            let message = format!(
                "{} repeats with its full population of {}",
                quoted(&unit.geoid),
                grouped(unit.tallies[POPULATION], 0)
            );
            log.warn(
                Code::CensusRepeated,
                &place,
                message,
                "Its people are counted once for each polygon. Dissolve the layer by GEOID.",
            );
        }
    }
    let unknown: Vec<_> =
        units.iter().filter(|unit| unit.tallies[POPULATION].is_nan()).map(|unit| quoted(&unit.geoid)).collect();
    if !unknown.is_empty() && log.error_count() == 0 {
        let message = format!(
            "no population is known for {} near the track: {}",
            count(unknown.len(), "polygon"),
            some_of(&unknown, 3)
        );
        let fix = "Check that polygons and counts are of the same census and the same level, such as blocks.";
        if unknown.len() == units.len() {
            log.error(&place, message, fix)
        } else {
            log.warn(Code::CensusJoin, &place, message, fix)
        }
    }
    let people: f64 = units.iter().map(|unit| unit.tallies[POPULATION]).filter(|people| !people.is_nan()).sum();
    log.note(
        &place,
        format!(
            "{} near the track with {} people; {} farther off",
            count(units.len(), "polygon"),
            grouped(people, 0),
            grouped(tally.far as f64, 0)
        ),
    );
    Census { polygons: Mosaic::new(areas), units }
}

/// Polygons that share a GEOID share its counts, by area.
fn join(reader: Reader<'_>, table: &Input, counts: &[Field], units: &mut [CensusUnit], log: &mut Log) {
    let mut wanted: FxHashMap<CompactString, (f64, Option<(usize, Tallies)>)> = FxHashMap::default();
    units.iter().for_each(|unit| wanted.entry(join_key(&unit.geoid)).or_default().0 += unit.area);
    let fields = [&[GEOID.required()], counts].concat();
    reader.read(Request { most_rows: limits::FEATURES, ..Request::table(table, &fields) }, log, |row| {
        let Some(geoid) = row.require("geoid").text("geoid") else { return };
        if geoid.to_uppercase().contains("E+") {
            return row.error(
                "geoid",
                format!("{} has been rounded by a spreadsheet", quoted(&geoid)),
                "Use the file as it was downloaded.",
            );
        }
        match wanted.get_mut(&join_key(&geoid)) {
            Some((_, Some((first, _)))) => {
                row.error("geoid", format!("{} is also in row {first}", quoted(&geoid)), "Keep one row for each GEOID.")
            }
            Some((_, slot)) => *slot = Some((row.number, tallies(row, counts))),
            None => {}
        }
    });
    for unit in units {
        if let Some((area, Some((_, tallies)))) = wanted.get(&join_key(&unit.geoid)) {
            unit.tallies = tallies.iter().map(|tally| tally * (unit.area / area)).collect();
        }
    }
}
