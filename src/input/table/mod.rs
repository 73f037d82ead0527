//! Cells, the columns that they stand in, and the filter on rows: what every format has in common.

pub(crate) mod cell;
pub(crate) mod columns;
pub(crate) mod filter;
pub(crate) mod row;
