//! The columns of counts, and the annotations that the Census Bureau puts in them.

use crate::input::table::field::{Field, number};
use crate::input::table::number::parse_number;
use crate::input::table::row::Row;
use crate::study::settings::CensusSettings;

const POPULATION_FIELD: Field = number(
    "population",
    "pop, pop20, pop10, pop00, pop2020, pop2010, pop2000, pop100, total_population, total_pop, \
     totpop, p1_001n, p001001, p0010001, b01003_001e; b01001_001e",
);
const HOUSING_FIELD: Field = number(
    "housing_units",
    "housing, housing20, housing10, hse_units, hu, hu100, hu20, hu10, h1_001n, h001001, \
     h0010001, b25001_001e",
);

/// A number below this, such as -666666666, is a code for why there is no figure.
const ANNOTATION_CODES_BELOW: f64 = -1e8;

/// People, housing units, then the carried columns. None is required of any one file.
pub(super) fn count_fields(settings: &CensusSettings) -> Vec<Field> {
    let carried = settings.carry.iter().map(|column| Field::named(column));
    [POPULATION_FIELD, HOUSING_FIELD]
        .into_iter()
        .chain(carried)
        .map(Field::counting)
        .collect()
}

/// NaN if it is not known.
pub(super) fn read_count(row: &mut Row<'_>, field: &str) -> f64 {
    let text = row.text(field).unwrap_or_default();
    if is_withheld(&text) {
        return f64::NAN;
    }
    if let Some(figure) = without_revision_mark(&text)
        && let Ok(revised) = parse_number(figure, &[], row.file.decimal_mark())
    {
        return revised;
    }
    row.number(field, 0.0..=1e9).unwrap_or(f64::NAN)
}

/// Whether a cell says that the Bureau has no figure, or has only a bound: "N", "(X)", "**",
/// "250,000+", -666666666.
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
        .is_ok_and(|code| code < ANNOTATION_CODES_BELOW);
    is_letter || is_stars || is_bound || is_code
}

/// A count that was revised after the census has the number of its erratum after it:
/// "1000(r12345)". `None` for any other.
fn without_revision_mark(text: &str) -> Option<&str> {
    let (figure, mark) = text.strip_suffix(')')?.rsplit_once('(')?;
    let is_revision = mark.trim_start().starts_with(['r', 'R']);
    is_revision.then(|| figure.trim_end())
}
