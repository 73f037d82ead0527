//! What can be wrong with a census once its polygons and its tables are taken together.

use super::join::{CountSource, JoinedUnits};
use super::tables::Tables;
use crate::base::format::{quoted, some_of};
use crate::base::log::{Log, WarningCode};
use crate::input::reader::SpatialFilter;
use crate::input::table::field::Field;
use crate::study::inputs::{CensusUnit, HOUSING, POPULATION};
use crate::study::settings::{CensusSettings, InputSettings};

const JOIN_FIX: &str =
    "Check that polygons and counts are of the same census and the same level, such as blocks.";

/// A column with one of these words in its name holds no count.
const STATISTIC_WORDS: [&str; 7] = ["med", "median", "pct", "percent", "avg", "mean", "rate"];
/// No count is greater than this many for each resident, and [`MAX_COUNT_WITHOUT_PEOPLE`] more.
const MAX_COUNT_PER_PERSON: f64 = 10.0;
const MAX_COUNT_WITHOUT_PEOPLE: f64 = 100.0;

/// Every count but housing must be in a table or in the polygons. Without a table, reading the
/// polygons has seen to that.
pub(super) fn check_columns_found(
    count_fields: &[Field],
    sources: &[CountSource],
    settings: &CensusSettings,
    log: &mut Log,
) {
    let Some(table) = &settings.table else { return };
    for (column, field) in count_fields.iter().enumerate() {
        if column == HOUSING || sources[column] != CountSource::Missing {
            continue;
        }

        let polygons = settings.input.files_location();
        let message = format!("no column gives `{}`, here or in {polygons}", field.name);
        let fix = if column == POPULATION {
            "Add a table of the total population to `table`, or name its column with \
             `fields = { population = \"...\" }`."
        } else {
            "Check its spelling in `carry`, or add its table to `table`."
        };
        log.error(&table.files_location(), message, fix);
    }
}

/// Refuses tables that join to no polygon at all.
pub(super) fn check_tables_joined(
    input: &InputSettings,
    tables: &Tables,
    units: &[CensusUnit],
    log: &mut Log,
) {
    if !units.is_empty() && !tables.has_joined_row() {
        let geoids = some_of(units.iter().map(|unit| quoted(&unit.geoid)), 3);
        let message = format!("no row has the GEOID of a polygon near the track: {geoids}");
        log.error(&input.files_location(), message, JOIN_FIX);
    }
}

pub(super) fn warn_of_unknown_population(
    joined: &JoinedUnits,
    may_be_in_contour: SpatialFilter<'_>,
    input: &InputSettings,
    log: &mut Log,
) {
    for (unit, area) in joined.units.iter().zip(&joined.areas) {
        if unit.counts[POPULATION].is_nan() && may_be_in_contour(&area.bounds()) {
            let message = format!(
                "no population is known for {}, so nobody is counted there",
                quoted(&unit.geoid)
            );
            log.warn(
                WarningCode::CensusJoin,
                &input.files_location(),
                message,
                JOIN_FIX,
            );
        }
    }
}

/// A median or a percentage cannot be shared out and added up.
pub(super) fn warn_of_carried_statistics(
    settings: &CensusSettings,
    units: &[CensusUnit],
    log: &mut Log,
) {
    for (column, name) in (HOUSING + 1..).zip(&settings.carry) {
        if is_name_of_statistic(name) || is_mostly_too_large(column, units) {
            let message = format!(
                "{} does not look like a count, yet it is added up like one",
                quoted(name)
            );
            let fix = "Carry only counts of people or homes.";
            let location = settings.input.files_location();
            log.warn(WarningCode::Implausible, &location, message, fix);
        }
    }
}

fn is_name_of_statistic(name: &str) -> bool {
    name.to_lowercase()
        .split(|c: char| !c.is_alphabetic())
        .any(|word| STATISTIC_WORDS.contains(&word))
}

/// Whether a column is too large to be a count in over half of the units.
fn is_mostly_too_large(column: usize, units: &[CensusUnit]) -> bool {
    let is_too_large = |unit: &&CensusUnit| {
        let limit = MAX_COUNT_PER_PERSON * unit.counts[POPULATION] + MAX_COUNT_WITHOUT_PEOPLE;
        unit.counts[column] > limit
    };
    2 * units.iter().filter(is_too_large).count() > units.len()
}
