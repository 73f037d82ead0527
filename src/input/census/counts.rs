//! The columns of counts, and the marks that the Census Bureau puts in them.

use crate::input::table::cell;
use crate::input::table::columns::{Field, number, text};
use crate::input::table::row::Row;
use crate::study::settings;

pub(super) const GEOID: Field = text(
    "geoid",
    "geoid20, geoid10, geoid00, blockid10, blkidfp00; fips, stfid, gisjoin, geocode; geoidfq, geoidfq20; id",
);

/// People, housing units, then the carried columns. None is required of any one file.
pub(super) fn fields(settings: &settings::CensusSettings) -> Vec<Field> {
    let population = "pop, pop20, pop10, pop00, pop2020, pop2010, pop2000, pop100, total_population, total_pop, totpop, \
                      p1_001n, p001001, p0010001, b01003_001e; b01001_001e";
    let housing = "housing, housing20, housing10, hse_units, hu, hu100, hu20, hu10, h1_001n, h001001, h0010001, b25001_001e";
    let carried = settings.carry.iter().map(|column| Field::named(column));
    let all = [
        number("population", population),
        number("housing_units", housing),
    ]
    .into_iter()
    .chain(carried);
    all.map(Field::counting).collect()
}

/// Whether a cell says that the Bureau has no figure, or has only a bound: "N", "(X)", "**", "250,000+", -666666666.
fn is_withheld(text: &str) -> bool {
    let is_letter = matches!(
        text.trim_matches(['(', ')']),
        "N" | "X" | "D" | "S" | "Z" | "NA" | "." | "None"
    );
    let is_stars = text.chars().all(|c| c == '*');
    let is_bound = text.starts_with(|c: char| c.is_ascii_digit()) && text.ends_with(['+', '-']);
    let is_code = text
        .replace(',', "")
        .parse::<f64>()
        .is_ok_and(|code| code < -1e8);
    is_letter || is_stars || is_bound || is_code
}

/// A count that was revised after the census has the number of its erratum after it: "1000(r12345)".
fn without_revision_mark(text: &str) -> Option<&str> {
    let (figure, mark) = text.strip_suffix(')')?.rsplit_once('(')?;
    mark.trim_start()
        .starts_with(['r', 'R'])
        .then(|| figure.trim_end())
}

/// NaN if it is not known.
pub(super) fn count(row: &mut Row<'_>, field: &str) -> f64 {
    let text = row.text(field).unwrap_or_default();
    let revised = without_revision_mark(&text)
        .and_then(|figure| cell::number(figure, &[], row.origin.mark.mark()).ok());
    if is_withheld(&text) {
        f64::NAN
    } else {
        revised
            .or_else(|| row.number(field, 0.0..=1e9))
            .unwrap_or(f64::NAN)
    }
}

/// A GEOID without the Census Bureau's prefix, and without the zeros that a spreadsheet drops.
pub(super) fn join_key(geoid: &str) -> &str {
    geoid
        .rsplit("US")
        .next()
        .unwrap_or(geoid)
        .trim_start_matches('0')
        .trim_end_matches(".0")
}
