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
                      p1_001n, p001001, p0010001, b01003_001e; b01001_001e";
    let housing =
        "housing, housing20, housing10, hse_units, hu, hu100, hu20, hu10, h1_001n, h001001, h0010001, b25001_001e";
    let carried = settings.carry.iter().map(|column| Field::named(column).required());
    [number("population", population).required(), number("housing_units", housing)].into_iter().chain(carried).collect()
}

fn tallies(row: &mut Row<'_>, fields: &[Field]) -> Tallies {
    // The Census Bureau writes -666666666 and the like for a figure that it does not have.
    let is_withheld = |text: &str| text.parse::<f64>().is_ok_and(|code| code < -1e8);
    let mut tally = |name: &str| {
        if row.text(name).is_some_and(|text| is_withheld(&text)) { None } else { row.number(name, 0.0..=1e9) }
    };
    fields.iter().map(|field| tally(&field.name).unwrap_or(f64::NAN)).collect()
}

/// A GEOID without the Census Bureau's prefix, and without the zeros that a spreadsheet drops.
fn join_key(geoid: &str) -> CompactString {
    geoid.rsplit("US").next().unwrap_or(geoid).trim_start_matches('0').trim_end_matches(".0").into()
}

pub(crate) fn read(reader: Reader<'_>, settings: &settings::Census, near: Option<&Vicinity>, log: &mut Log) -> Census {
    let counts = count_fields(settings);
    let fields = if settings.table.is_some() { vec![GEOID.required()] } else { [&[GEOID], &counts[..]].concat() };
    let (mut areas, mut units, mut named) = (Vec::new(), Vec::new(), true);
    // One census unit may be drawn as several rows, some of them out of earshot.
    let (request, mut far) = (Request::layer(&settings.input, &fields, Takes::POLYGONS).near(near), Vec::new());
    let tally = reader.read(Request { takes_far: true, ..request }, log, |row| {
        let area = Area::from_polygons(&row.shape.polygons);
        named &= row.origin.has("geoid");
        let geoid = row.text("geoid").map_or_else(|| row.number.to_string().into(), |id| id.as_ref().into());
        if row.is_far {
            let people = row.text("population").and_then(|people| people.parse().ok()).unwrap_or(f64::NAN);
            return far.push(CensusUnit { geoid, tallies: smallvec::smallvec![people], area: area.plane_area() });
        }
        units.push(CensusUnit { geoid, tallies: tallies(row, &counts), area: area.plane_area() });
        areas.push(area);
    });
    let place = settings.input.named();
    if let Some(table) = &settings.table {
        join(reader, table, &counts, &mut units, &far, log);
    } else if named {
        let mut seen: FxHashSet<_> = far.iter().map(|unit| (&unit.geoid, unit.tallies[POPULATION].to_bits())).collect();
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
    warn_of_what_is_no_count(settings, &units, log);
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

/// A median or a percentage cannot be shared out and added up.
fn warn_of_what_is_no_count(settings: &settings::Census, units: &[CensusUnit], log: &mut Log) {
    for (i, name) in settings.carry.iter().enumerate() {
        let is_named_so = name
            .to_lowercase()
            .split(|c: char| !c.is_alphabetic())
            .any(|word| ["med", "median", "pct", "percent", "avg", "mean", "rate"].contains(&word));
        let is_too_large = |unit: &&CensusUnit| {
            unit.tallies[unit.tallies.len() - settings.carry.len() + i] > 10.0 * unit.tallies[POPULATION] + 100.0
        };
        if is_named_so || 2 * units.iter().filter(is_too_large).count() > units.len() {
            let message = format!("{} does not look like a count, yet it is added up like one", quoted(name));
            log.warn(Code::Implausible, &settings.input.named(), message, "Carry only counts of people or homes.");
        }
    }
}

/// Polygons that share a GEOID share its counts, by area.
fn join(
    reader: Reader<'_>,
    table: &Input,
    counts: &[Field],
    units: &mut [CensusUnit],
    far: &[CensusUnit],
    log: &mut Log,
) {
    let mut wanted: FxHashMap<CompactString, (f64, Option<(usize, Tallies)>)> = FxHashMap::default();
    units.iter().for_each(|unit| wanted.entry(join_key(&unit.geoid)).or_default().0 += unit.area);
    for unit in far {
        wanted.entry(join_key(&unit.geoid)).and_modify(|(area, _)| *area += unit.area);
    }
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
