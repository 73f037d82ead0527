//! Census polygons, with counts from their own columns and from tables that are joined by GEOID.

mod counts;
mod polygons;
mod tables;

use polygons::{Part, Polygons};
use tables::Tables;

use crate::base::format::{count, grouped, quoted, some_of};
use crate::base::log::{Log, WarningCode};
use crate::geometry::area::Area;
use crate::geometry::mosaic::Mosaic;
use crate::input::placing::Near;
use crate::input::reader::Reader;
use crate::input::table::columns::Field;
use crate::study::inputs::{Census, CensusCounts, CensusUnit, HOUSING, POPULATION};
use crate::study::settings;

/// Where a count is read from. A table goes before the polygons.
#[derive(Clone, Copy, PartialEq)]
enum Provider {
    Table,
    Polygons,
    Nothing,
}

fn providers(fields: &[Field], polygons: &Polygons, tables: Option<&Tables>) -> Vec<Provider> {
    let provider = |field: &Field| match tables {
        Some(tables) if tables.have(field) => Provider::Table,
        _ if polygons
            .tally
            .files
            .iter()
            .any(|file| file.has(&field.name)) =>
        {
            Provider::Polygons
        }
        _ => Provider::Nothing,
    };
    fields.iter().map(provider).collect()
}

fn refuse_missing_columns(
    fields: &[Field],
    providers: &[Provider],
    settings: &settings::CensusSettings,
    log: &mut Log,
) {
    let Some(table) = &settings.table else { return };
    for (i, field) in fields
        .iter()
        .enumerate()
        .filter(|(i, _)| *i != HOUSING && providers[*i] == Provider::Nothing)
    {
        let message = format!(
            "no column gives `{}`, here or in {}",
            field.name,
            settings.input.named()
        );
        let fix = if i == POPULATION {
            "Add a table of the total population to `table`, or name its column with `fields = { population = \"...\" }`."
        } else {
            "Check its spelling in `carry`, or add its table to `table`."
        };
        log.error(&table.named(), message, fix);
    }
}

/// Makes units of the rows of one GEOID.
struct Joiner<'a> {
    settings: &'a settings::CensusSettings,
    providers: &'a [Provider],
    tables: Option<&'a Tables>,
    areas: Vec<Area>,
    units: Vec<CensusUnit>,
}

impl Joiner<'_> {
    /// The counts that come from the polygons, in a form that can be compared.
    fn own_counts<'p>(&'p self, part: &'p Part) -> impl Iterator<Item = u64> + 'p {
        let own = part
            .tallies
            .iter()
            .zip(self.providers)
            .filter(|(_, provider)| **provider == Provider::Polygons);
        own.map(|(count, _)| count.to_bits())
    }

    /// Rows that all have the same counts are one unit, drawn in parts. Otherwise each has counts of its own, and
    /// they share those of a table by area.
    fn add(&mut self, mut parts: Vec<Part>, log: &mut Log) {
        let is_one_unit = parts
            .iter()
            .all(|part| self.own_counts(part).eq(self.own_counts(&parts[0])));
        self.warn_of_repeats(&parts, is_one_unit, log);
        if is_one_unit && parts.len() > 1 {
            let whole = Area::fill(parts.iter().flat_map(|part| part.area.rings()), None);
            parts.truncate(1);
            parts[0].area = whole;
            parts[0].is_near = true;
        }
        let whole_area: f64 = parts.iter().map(|part| part.area.plane_area()).sum();
        let joined = self
            .tables
            .and_then(|tables| tables.entries.get(counts::join_key(&parts[0].geoid)));
        for Part {
            geoid,
            area,
            tallies,
            ..
        } in parts.into_iter().filter(|part| part.is_near)
        {
            let share = if is_one_unit {
                1.0
            } else {
                area.plane_area() / whole_area
            };
            let count = |(i, own): (usize, f64)| match (self.providers[i], joined) {
                (Provider::Table, Some(entry)) => entry.tallies[i] * share,
                _ => own,
            };
            let tallies: CensusCounts = tallies.into_iter().enumerate().map(count).collect();
            self.units.push(CensusUnit {
                geoid,
                counts: tallies,
                area: area.plane_area(),
            });
            self.areas.push(area);
        }
    }

    fn warn_of_repeats(&self, parts: &[Part], is_one_unit: bool, log: &mut Log) {
        if parts.len() == 1 || self.providers[POPULATION] != Provider::Polygons {
            return;
        }
        let mut people: Vec<f64> = parts
            .iter()
            .map(|part| part.tallies[POPULATION])
            .filter(|n| *n > 0.0)
            .collect();
        people.sort_by(f64::total_cmp);
        let Some(repeated) = people.windows(2).find(|pair| pair[0] == pair[1]) else {
            return;
        };
        let outcome = if is_one_unit {
            "which was shared among its rows by area"
        } else {
            "and each row is counted"
        };
        let message = format!(
            "{} repeats with its full population of {}, {outcome}",
            quoted(&parts[0].geoid),
            grouped(repeated[0], 0)
        );
        let fix = "Dissolve the layer by GEOID. If each row has people of its own, set `fields = { geoid = \"\" }`.";
        log.warn(
            WarningCode::CensusRepeated,
            &self.settings.input.named(),
            message,
            fix,
        );
    }
}

/// `near` is where the railroad is heard, and `in_contour` where a contour may reach.
pub(crate) fn read(
    reader: Reader<'_>,
    settings: &settings::CensusSettings,
    near: Near<'_>,
    in_contour: Near<'_>,
    log: &mut Log,
) -> Census {
    let fields = counts::fields(settings);
    let errors = log.error_count();
    let polygons = polygons::read(reader, settings, &fields, near, log);
    let keys = polygons
        .groups
        .iter()
        .map(|parts| counts::join_key(&parts[0].geoid));
    let tables = settings
        .table
        .as_ref()
        .map(|table| tables::read(reader, table, &fields, keys, log));
    let providers = providers(&fields, &polygons, tables.as_ref());
    if log.error_count() == errors {
        refuse_missing_columns(&fields, &providers, settings, log);
    }
    let Polygons {
        groups,
        tally,
        findings,
    } = polygons;
    for (findings, _) in findings
        .into_iter()
        .zip(&providers)
        .filter(|(_, provider)| **provider == Provider::Polygons)
    {
        log.absorb(findings);
    }
    let mut joiner = Joiner {
        settings,
        providers: &providers,
        tables: tables.as_ref(),
        areas: Vec::new(),
        units: Vec::new(),
    };
    groups.into_iter().for_each(|parts| joiner.add(parts, log));
    let Joiner {
        areas, mut units, ..
    } = joiner;
    let has_column: Vec<bool> = providers
        .iter()
        .map(|provider| *provider != Provider::Nothing)
        .collect();
    fill_in_empty_units(&mut units, &has_column, settings, log);

    if log.error_count() == errors {
        if let Some((table, tables)) = settings.table.as_ref().zip(tables.as_ref()) {
            refuse_tables_that_join_nothing(table, tables, &units, log);
        }
        warn_of_unknown_population(&units, &areas, in_contour, settings, log);
    }
    warn_of_what_is_no_count(settings, &units, log);
    let people: f64 = units
        .iter()
        .map(|unit| unit.counts[POPULATION])
        .filter(|people| !people.is_nan())
        .sum();
    let found = format!(
        "{} near the track with {} people",
        count(units.len(), "polygon"),
        grouped(people, 0)
    );
    log.note(
        settings.input.named(),
        format!("{found}; {} farther off", grouped(tally.far as f64, 0)),
    );
    Census {
        polygons: Mosaic::new(areas),
        units,
        has_column,
    }
}

/// Where nobody lives, a blank count is a zero.
fn fill_in_empty_units(
    units: &mut [CensusUnit],
    has_column: &[bool],
    settings: &settings::CensusSettings,
    log: &mut Log,
) {
    let mut filled = 0;
    for unit in units
        .iter_mut()
        .filter(|unit| unit.counts[POPULATION] == 0.0)
    {
        for (blank, _) in unit
            .counts
            .iter_mut()
            .zip(has_column)
            .filter(|(count, is_given)| count.is_nan() && **is_given)
        {
            *blank = 0.0;
            filled += 1;
        }
    }
    if filled > 0 {
        log.note(
            settings.input.named(),
            format!(
                "took {} as 0, where nobody lives",
                count(filled, "blank count")
            ),
        );
    }
}

const JOIN_FIX: &str =
    "Check that polygons and counts are of the same census and the same level, such as blocks.";

fn refuse_tables_that_join_nothing(
    table: &settings::InputSettings,
    tables: &Tables,
    units: &[CensusUnit],
    log: &mut Log,
) {
    if !units.is_empty() && tables.entries.values().all(|entry| entry.rows.is_empty()) {
        let ids = some_of(units.iter().map(|unit| quoted(&unit.geoid)), 3);
        log.error(
            &table.named(),
            format!("no row has the GEOID of a polygon near the track: {ids}"),
            JOIN_FIX,
        );
    }
}

fn warn_of_unknown_population(
    units: &[CensusUnit],
    areas: &[Area],
    in_contour: Near<'_>,
    settings: &settings::CensusSettings,
    log: &mut Log,
) {
    let unknown = units
        .iter()
        .zip(areas)
        .filter(|(unit, _)| unit.counts[POPULATION].is_nan());
    for (unit, _) in unknown.filter(|(_, area)| in_contour(&area.bounds())) {
        let message = format!(
            "no population is known for {}, so nobody is counted there",
            quoted(&unit.geoid)
        );
        log.warn(
            WarningCode::CensusJoin,
            &settings.input.named(),
            message,
            JOIN_FIX,
        );
    }
}

/// A median or a percentage cannot be shared out and added up.
fn warn_of_what_is_no_count(
    settings: &settings::CensusSettings,
    units: &[CensusUnit],
    log: &mut Log,
) {
    const STATISTICS: [&str; 7] = ["med", "median", "pct", "percent", "avg", "mean", "rate"];
    for (column, name) in (HOUSING + 1..).zip(&settings.carry) {
        let is_named_so = name
            .to_lowercase()
            .split(|c: char| !c.is_alphabetic())
            .any(|word| STATISTICS.contains(&word));
        let is_too_large =
            |unit: &&CensusUnit| unit.counts[column] > 10.0 * unit.counts[POPULATION] + 100.0;
        if is_named_so || 2 * units.iter().filter(is_too_large).count() > units.len() {
            let message = format!(
                "{} does not look like a count, yet it is added up like one",
                quoted(name)
            );
            log.warn(
                WarningCode::Implausible,
                &settings.input.named(),
                message,
                "Carry only counts of people or homes.",
            );
        }
    }
}
