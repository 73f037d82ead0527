//! Census polygons, with counts from their own columns and from tables that are joined by GEOID.
//!
//! [`polygons`] and [`tables`] read the two, [`join`] makes census units of them, and [`checks`]
//! says what is wrong with the result. [`geoid`] and [`counts`] know the Census Bureau's columns.

mod checks;
mod counts;
mod geoid;
mod join;
mod polygons;
mod tables;

use counts::count_fields;
use join::{CountSource, Joiner, count_sources};
use polygons::read_polygons;
use tables::read_tables;

use crate::base::format::{count, grouped};
use crate::base::log::Log;
use crate::geometry::mosaic::Mosaic;
use crate::input::reader::{Reader, SpatialFilter};
use crate::study::inputs::{Census, CensusUnit, POPULATION};
use crate::study::settings::CensusSettings;

/// Reads the census units that are near. Only those that may be in a contour need a population.
pub(super) fn read_census(
    reader: Reader<'_>,
    settings: &CensusSettings,
    is_near: SpatialFilter<'_>,
    may_be_in_contour: SpatialFilter<'_>,
    log: &mut Log,
) -> Census {
    let errors_before = log.error_count();
    let fields = count_fields(settings);
    let polygons = read_polygons(reader, settings, &fields, is_near, log);
    let tables = settings
        .table
        .as_ref()
        .map(|input| read_tables(reader, input, &fields, polygons.join_keys(), log));

    let sources = count_sources(&fields, &polygons, tables.as_ref());
    if log.error_count() == errors_before {
        checks::check_columns_found(&fields, &sources, settings, log);
    }
    for (count_log, source) in polygons.count_logs.into_iter().zip(&sources) {
        if *source == CountSource::Polygons {
            log.absorb(count_log);
        }
    }

    let mut joiner = Joiner::new(&settings.input, &sources, tables.as_ref());
    for features in polygons.by_geoid {
        joiner.add(features, log);
    }
    let mut joined = joiner.finish();
    let has_column: Vec<bool> = sources
        .iter()
        .map(|source| *source != CountSource::Missing)
        .collect();
    zero_blanks_where_nobody_lives(&mut joined.units.raw, &has_column, settings, log);

    if log.error_count() == errors_before {
        if let (Some(input), Some(tables)) = (&settings.table, &tables) {
            checks::check_tables_joined(input, tables, &joined.units.raw, log);
        }
        checks::warn_of_unknown_population(&joined, may_be_in_contour, &settings.input, log);
    }
    checks::warn_of_carried_statistics(settings, &joined.units.raw, log);
    note_totals(&joined.units.raw, polygons.summary.far_rows, settings, log);

    Census {
        polygons: Mosaic::new(joined.areas.raw),
        units: joined.units,
        has_column,
    }
}

fn zero_blanks_where_nobody_lives(
    units: &mut [CensusUnit],
    has_column: &[bool],
    settings: &CensusSettings,
    log: &mut Log,
) {
    let mut filled = 0;
    for unit in units {
        if unit.counts[POPULATION] != 0.0 {
            continue;
        }
        for (value, &has_column) in unit.counts.iter_mut().zip(has_column) {
            if has_column && value.is_nan() {
                *value = 0.0;
                filled += 1;
            }
        }
    }

    if filled > 0 {
        let blanks = count(filled, "blank count");
        let note = format!("took {blanks} as 0, where nobody lives");
        log.note(settings.input.files_location(), note);
    }
}

fn note_totals(units: &[CensusUnit], far_rows: usize, settings: &CensusSettings, log: &mut Log) {
    let people: f64 = units
        .iter()
        .map(|unit| unit.counts[POPULATION])
        .filter(|people| !people.is_nan())
        .sum();
    let note = format!(
        "{} near the track with {} people; {} farther off",
        count(units.len(), "polygon"),
        grouped(people, 0),
        grouped(far_rows as f64, 0)
    );
    log.note(settings.input.files_location(), note);
}
