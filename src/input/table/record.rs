//! What a format yields for each row or feature.

use super::cell::Cell;
use crate::base::log::Fault;
use crate::input::coordinates::shape::Shape;

/// One row or feature, as its file has it.
pub(crate) struct Record<'a> {
    /// As an editor, a spreadsheet or an attribute table shows it. A filter does not change it.
    pub number: usize,
    /// What messages call it, where its number would mean nothing to a user.
    pub name: Option<&'a str>,
    /// The FID that GDAL and QGIS would give it.
    pub feature_id: i64,
    /// One for each column that was asked for.
    pub cells: &'a [Cell<'a>],
    /// In the file's coordinates. It is made only if it is asked for.
    pub shape: &'a dyn Fn() -> Result<Shape, Fault>,
    pub defect: Option<Defect>,
}

impl<'a> Record<'a> {
    /// A record without a defect, whose feature ID is its number.
    pub(crate) fn new(
        number: usize,
        cells: &'a [Cell<'a>],
        shape: &'a dyn Fn() -> Result<Shape, Fault>,
    ) -> Self {
        Self {
            number,
            name: None,
            feature_id: number as i64,
            cells,
            shape,
            defect: None,
        }
    }
}

/// What a format knows to be wrong with a row. Whether it matters depends on where the row lies.
pub(crate) enum Defect {
    /// A spreadsheet does not show it.
    Hidden,
    /// Its cells cannot be matched to the headings.
    Misaligned(Fault),
    /// It starts with a word such as "Total".
    Total,
    /// The file lacks part of its geometry.
    Incomplete,
}
