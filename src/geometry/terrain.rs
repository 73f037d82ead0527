//! The elevation of the ground, in square patches of the plane.
//!
//! Only the patches near the railroad are kept, and each has cells only as fine as its ground needs.

use rustc_hash::FxHashMap;

use super::{Point, mix};

/// The side of a patch.
pub(crate) const PATCH_FT: f64 = 256.0;

/// The column and row of a patch. That of `[0, 0]` has its south-west corner at the origin.
pub(crate) type PatchKey = [i32; 2];

/// Elevations at the corners of a grid of square cells, with bilinear ground between them.
#[derive(Clone, Debug)]
pub(crate) struct Patch {
    /// Along each side.
    cells: usize,
    /// In feet, row by row from the south-west corner. Each row has one more than `cells`.
    elevations: Box<[f32]>,
}

impl Patch {
    pub(crate) fn new(cells: usize, elevations: Box<[f32]>) -> Self {
        debug_assert_eq!(elevations.len(), (cells + 1) * (cells + 1));
        Self { cells, elevations }
    }

    /// At some shares of the way east and north across the patch.
    #[inline]
    pub(crate) fn elevation(&self, east: f64, north: f64) -> f64 {
        let x = east * self.cells as f64;
        let y = north * self.cells as f64;
        let column = (x as usize).min(self.cells - 1);
        let row = (y as usize).min(self.cells - 1);

        let along_row = |row: usize| {
            let west = row * (self.cells + 1) + column;
            let pair = &self.elevations[west..west + 2];
            mix(pair[0].into(), pair[1].into(), x - column as f64)
        };
        mix(along_row(row), along_row(row + 1), y - row as f64)
    }
}

/// The ground around a railroad.
#[derive(Debug)]
pub(crate) struct Terrain {
    patches: FxHashMap<PatchKey, Patch>,
    /// The cell size of the data that it was made from, in feet. Narrower banks and cuts are
    /// blurred or missing.
    pub resolution_ft: f64,
}

impl Terrain {
    pub(crate) fn new(patches: FxHashMap<PatchKey, Patch>, resolution_ft: f64) -> Self {
        Self {
            patches,
            resolution_ft,
        }
    }

    /// In feet. `None` outside the corridor that was read.
    pub(crate) fn elevation(&self, at: Point) -> Option<f64> {
        let [x, y] = [at.x / PATCH_FT, at.y / PATCH_FT];
        let patch = self.patches.get(&[x.floor() as i32, y.floor() as i32])?;
        Some(patch.elevation(x - x.floor(), y - y.floor()))
    }
}
