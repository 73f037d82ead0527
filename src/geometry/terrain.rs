//! The elevation of the ground, in square patches of the plane.
//!
//! Only the patches near the railroad are kept, and each has cells only as fine as its ground needs.

use rustc_hash::FxHashMap;

use super::{Point, mix};

/// The side of a patch.
pub(crate) const PATCH_FT: f64 = 256.0;

/// The column and row of a patch. That of `[0, 0]` has its south-west corner at the origin.
pub(crate) type PatchKey = [i32; 2];

/// More patches than lie between the origin and any place of a study.
const FAR_PATCHES: i32 = 1 << 20;

/// Elevations at the corners of a grid of square cells, with bilinear ground between them.
#[derive(Clone, Debug)]
pub(crate) struct Patch {
    /// Along each side.
    cells: u16,
    lowest_ft: f32,
    /// The range of its elevations is divided into as many steps as two bytes can count.
    step_ft: f32,
    /// Above the lowest, row by row from the south-west corner. Each row has one more than `cells`.
    steps: Box<[u16]>,
}

impl Patch {
    /// `elevations` are in feet, row by row from the south-west corner.
    pub(crate) fn new(cells: usize, elevations: Box<[f32]>) -> Self {
        debug_assert_eq!(elevations.len(), (cells + 1) * (cells + 1));
        let lowest_ft = elevations.iter().copied().fold(f32::INFINITY, f32::min);
        let highest_ft = elevations.iter().copied().fold(lowest_ft, f32::max);
        let step_ft = (highest_ft - lowest_ft).max(1.0) / f32::from(u16::MAX);
        let steps = elevations
            .into_iter()
            .map(|feet| ((feet - lowest_ft) / step_ft + 0.5) as u16);
        Self {
            cells: cells as u16,
            lowest_ft,
            step_ft,
            steps: steps.collect(),
        }
    }

    /// At some shares of the way east and north across the patch.
    #[inline]
    pub(crate) fn elevation(&self, east: f64, north: f64) -> f64 {
        let cells = i32::from(self.cells);
        let x = east * f64::from(cells);
        let y = north * f64::from(cells);
        let column = (x as i32).min(cells - 1);
        let row = (y as i32).min(cells - 1);

        let along_row = |row: i32| {
            let west = (row * (cells + 1) + column) as usize;
            let pair = &self.steps[west..west + 2];
            mix(pair[0].into(), pair[1].into(), x - f64::from(column))
        };
        let steps = mix(along_row(row), along_row(row + 1), y - f64::from(row));
        f64::from(self.lowest_ft) + steps * f64::from(self.step_ft)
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
    #[inline]
    pub(crate) fn elevation(&self, at: Point) -> Option<f64> {
        let (column, east) = patch_and_share(at.x);
        let (row, north) = patch_and_share(at.y);
        Some(self.patches.get(&[column, row])?.elevation(east, north))
    }
}

/// The patch that a coordinate falls in, and how far across it. This avoids `floor`, which is a
/// library call on plain x86-64.
#[inline]
fn patch_and_share(feet: f64) -> (i32, f64) {
    let from_afar = feet / PATCH_FT + f64::from(FAR_PATCHES);
    let whole = from_afar as i32;
    (
        whole.wrapping_sub(FAR_PATCHES),
        from_afar - f64::from(whole),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::point;

    #[test]
    fn the_ground_is_bilinear_on_both_sides_of_the_origin_and_ends_with_its_patches() {
        let corners = || Patch::new(1, [5_000.0, 5_040.0, 5_020.0, 5_100.0].into());
        let patches = [([-1, -2], corners()), ([3, 0], corners())];
        let terrain = Terrain::new(patches.into_iter().collect(), 10.0);

        // A quarter of the way east is 5,010 on the south side, and 5,040 on the north.
        for at in [point(-192.0, -384.0), point(832.0, 128.0)] {
            assert!((terrain.elevation(at).unwrap() - 5_025.0).abs() < 0.001);
        }
        for x in [0.5, -256.5, f64::NAN, -1e30] {
            assert_eq!(terrain.elevation(point(x, -384.0)), None);
        }
    }
}
