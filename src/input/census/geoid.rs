//! The GEOID, by which the Census Bureau names a block, a tract or any other unit.

use crate::input::table::field::{Field, text};

pub(super) const GEOID: Field = text(
    "geoid",
    "geoid20, geoid10, geoid00, blockid10, blkidfp00; fips, stfid, gisjoin, geocode; \
     geoidfq, geoidfq20; id",
);

/// A GEOID without the Census Bureau's prefix, and without the zeros that a spreadsheet drops.
pub(super) fn join_key(geoid: &str) -> &str {
    let without_prefix = geoid.rsplit("US").next().unwrap_or(geoid);
    without_prefix
        .trim_start_matches('0')
        .trim_end_matches(".0")
}
