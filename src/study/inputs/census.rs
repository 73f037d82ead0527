//! Where people live, by census unit.

use compact_str::CompactString;
use smallvec::SmallVec;
use typed_index_collections::TiVec;

use crate::geometry::mosaic::Mosaic;
use crate::study::ids::CensusUnitId;

/// People, housing units, then any carried columns. NaN is unknown.
pub(crate) type CensusCounts = SmallVec<[f64; 2]>;
/// Where the people are in [`CensusCounts`].
pub(crate) const POPULATION: usize = 0;
/// Where the housing units are in [`CensusCounts`].
pub(crate) const HOUSING: usize = 1;

/// A census block or the like, with those who live in it.
#[derive(Debug)]
pub(crate) struct CensusUnit {
    pub geoid: CompactString,
    pub counts: CensusCounts,
    /// In square feet of the plane.
    pub area: f64,
}

/// The census units near the track, and the polygon of each.
#[derive(Debug, Default)]
pub(crate) struct Census {
    pub polygons: Mosaic<CensusUnitId>,
    pub units: TiVec<CensusUnitId, CensusUnit>,
    /// For each of the [`CensusCounts`], whether any file has a column for it.
    pub has_column: Vec<bool>,
}
