//! The elevation of the ground, in square patches of the plane.
//!
//! Only the patches near the railroad are kept, and each has cells only as fine as its ground needs.

use rustc_hash::FxHashMap;

use super::Point;

/// The side of a patch.
pub(crate) const PATCH_FT: f64 = 256.0;

/// The column and row of a patch. That of `[0, 0]` has its south-west corner at the origin.
pub(crate) type PatchKey = [i32; 2];

/// Lookups are the inner loop of every sound path, and are quicker in whole numbers. So the side of a
/// patch is divided into ticks, as many as this many bits can count.
const TICK_BITS: u32 = 22;
const TICKS: i64 = 1 << TICK_BITS;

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
    pub(crate) fn elevation(&self, east: f64, north: f64) -> f64 {
        let ticks = |share: f64| ((share * TICKS as f64) as i64).clamp(0, TICKS - 1);
        self.elevation_at_ticks(ticks(east), ticks(north))
    }

    #[inline]
    fn elevation_at_ticks(&self, east: i64, north: i64) -> f64 {
        let cells = i64::from(self.cells);
        let (column, across) = wholes_and_rest(east * cells);
        let (row, up) = wholes_and_rest(north * cells);

        let mix = |from: i64, to: i64, ticks: i64| from * TICKS + (to - from) * ticks;
        let along_row = |row: i64| {
            let west = (row * (cells + 1) + column) as usize;
            let pair = &self.steps[west..west + 2];
            mix(pair[0].into(), pair[1].into(), across)
        };
        let steps = mix(along_row(row), along_row(row + 1), up) as f64;
        let step_ft = f64::from(self.step_ft) / (TICKS * TICKS) as f64;
        f64::from(self.lowest_ft) + steps * step_ft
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
        let ticks = |feet: f64| (feet * (TICKS as f64 / PATCH_FT)) as i64;
        let (column, east) = wholes_and_rest(ticks(at.x));
        let (row, north) = wholes_and_rest(ticks(at.y));
        let patch = self.patches.get(&[column as i32, row as i32])?;
        Some(patch.elevation_at_ticks(east, north))
    }
}

/// Divides by [`TICKS`], rounding down.
#[inline]
fn wholes_and_rest(ticks: i64) -> (i64, i64) {
    (ticks >> TICK_BITS, ticks & (TICKS - 1))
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
        for x in [0.5, -256.5, 1e9] {
            assert_eq!(terrain.elevation(point(x, -384.0)), None);
        }
    }
}
