//! Sizes past which input is refused. Each is well above real use; `docs/inputs.md` lists them.

/// Of a study file.
pub(crate) const STUDY_BYTES: u64 = 1 << 20;
pub(crate) const SCENARIOS: usize = 50;
/// Contour levels.
pub(crate) const LEVELS: usize = 20;
/// Rows of an operation table, and of the other tables that a person writes.
pub(crate) const TABLE_ROWS: usize = 500_000;
/// Features or rows of any other input.
pub(crate) const FEATURES: usize = 50_000_000;
/// Of one feature.
pub(crate) const VERTICES: usize = 1_000_000;
pub(crate) const COLUMNS: usize = 2_000;
pub(crate) const ROW_BYTES: usize = 16 << 20;
/// A workbook is held in memory, so its unpacked size is bounded.
pub(crate) const WORKBOOK_BYTES: u64 = 300 << 20;
/// How far from its source the lowest contour may lie.
pub(crate) const REACH_FT: f64 = 100_000.0;
/// How far track may lie from the middle of the study. The integer grid of `geometry::area` sets
/// it.
pub(crate) const EXTENT_FT: f64 = 5_000.0 * 5_280.0;
/// Map sheets.
pub(crate) const SHEETS: usize = 500;
pub(crate) const RASTER_CELLS: f64 = 2e9;
