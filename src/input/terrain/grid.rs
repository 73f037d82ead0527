//! The samples of one patch, and the coarsest patch that follows them.

use super::corridor::WantedPatch;
use crate::geometry::bounds::Bounds;
use crate::geometry::gaps::GapMask;
use crate::geometry::terrain::{PATCH_FT, Patch};
use crate::geometry::{Point, point};

/// Elevations at the corners of a patch's cells.
pub(super) struct Grid {
    pub patch: WantedPatch,
    /// Along each side. A power of two.
    cells: usize,
    /// In feet, row by row from the south-west corner. NaN where there is no data.
    nodes: Vec<f32>,
}

impl Grid {
    pub(super) fn sample(
        patch: WantedPatch,
        cells: usize,
        mut elevation: impl FnMut(Point) -> Option<f64>,
    ) -> Self {
        let mut grid = Self {
            patch,
            cells,
            nodes: Vec::with_capacity((cells + 1) * (cells + 1)),
        };
        for node in every_node(cells) {
            let feet = elevation(grid.place(node)).unwrap_or(f64::NAN);
            grid.nodes.push(feet as f32);
        }
        grid
    }

    pub(super) fn without_data(patch: WantedPatch) -> Self {
        Self::sample(patch, 1, |_| None)
    }

    fn place(&self, [column, row]: [usize; 2]) -> Point {
        let corner = Bounds::cell(self.patch.key, PATCH_FT).min;
        corner + point(column as f64, row as f64) * (PATCH_FT / self.cells as f64)
    }

    fn node(&self, [column, row]: [usize; 2]) -> f32 {
        self.nodes[row * (self.cells + 1) + column]
    }

    pub(super) fn is_whole(&self) -> bool {
        !self.nodes.iter().any(|feet| feet.is_nan())
    }

    pub(super) fn has_data(&self) -> bool {
        self.nodes.iter().any(|feet| !feet.is_nan())
    }

    pub(super) fn gap_mask(&self) -> GapMask {
        let nearest = |share: f64| (share * self.cells as f64).round() as usize;
        GapMask::new(|east, north| self.node([nearest(east), nearest(north)]).is_nan())
    }

    /// The place and the elevation of each node that lies beside one without data.
    pub(super) fn rim(&self) -> impl Iterator<Item = (Point, f64)> + '_ {
        let is_on_rim = |&[column, row]: &[usize; 2]| {
            let neighbours = [
                [column.saturating_sub(1), row],
                [(column + 1).min(self.cells), row],
                [column, row.saturating_sub(1)],
                [column, (row + 1).min(self.cells)],
            ];
            !self.node([column, row]).is_nan()
                && neighbours.iter().any(|node| self.node(*node).is_nan())
        };
        every_node(self.cells)
            .filter(is_on_rim)
            .map(|node| (self.place(node), self.node(node).into()))
    }

    /// Gives an elevation to each node that has none.
    pub(super) fn fill(&mut self, elevation: impl Fn(Point) -> Option<f64>) {
        for (index, node) in every_node(self.cells).enumerate() {
            if self.nodes[index].is_nan()
                && let Some(feet) = elevation(self.place(node))
            {
                self.nodes[index] = feet as f32;
            }
        }
    }

    /// The patch with the fewest cells that is within the tolerance of every node.
    pub(super) fn thinned(&self) -> Patch {
        (0..self.cells.ilog2())
            .map(|power| self.with_cells(1 << power))
            .find(|patch| self.is_followed_by(patch))
            .unwrap_or_else(|| self.with_cells(self.cells))
    }

    fn with_cells(&self, cells: usize) -> Patch {
        let step = self.cells / cells;
        let kept = every_node(cells).map(|[column, row]| self.node([column * step, row * step]));
        Patch::new(cells, kept.collect())
    }

    fn is_followed_by(&self, patch: &Patch) -> bool {
        let tolerance_ft = self.patch.tolerance_ft();
        let cell = 1.0 / self.cells as f64;
        every_node(self.cells).all(|[column, row]| {
            let thinned = patch.elevation(column as f64 * cell, row as f64 * cell);
            (thinned - f64::from(self.node([column, row]))).abs() <= tolerance_ft
        })
    }
}

/// The column and the row of each corner of some cells, row by row.
fn every_node(cells: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..cells + 1).flat_map(move |row| (0..cells + 1).map(move |column| [column, row]))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn patch(distance_ft: f64) -> WantedPatch {
        WantedPatch {
            key: [0, 0],
            distance_ft,
            thinning: 1.0,
        }
    }

    #[test]
    fn a_slope_takes_one_cell() {
        let slope = Grid::sample(patch(0.0), 64, |at| Some(100.0 + at.x / 8.0 - at.y / 16.0));
        let corners = Patch::new(1, [100.0, 132.0, 84.0, 116.0].into());
        assert_eq!(format!("{:?}", slope.thinned()), format!("{corners:?}"));
    }

    proptest! {
        #![proptest_config(crate::base::testing::seeded(40))]

        #[test]
        fn a_thinned_patch_stays_within_its_tolerance_of_the_plain_one(
            height in 0.0..20.0f64,
            wavelength in 5.0..400.0,
            distance_ft in 0.0..5_000.0,
            places in prop::collection::vec((0.0..1.0, 0.0..1.0), 50),
        ) {
            let hills = |at: Point| Some(height * f64::sin((at.x + 0.6 * at.y) / wavelength));
            let grid = Grid::sample(patch(distance_ft), 32, hills);
            let thinned = grid.thinned();
            let plain = Patch::new(32, grid.nodes.into());
            for (east, north) in places {
                let error = thinned.elevation(east, north) - plain.elevation(east, north);
                prop_assert!(error.abs() <= 0.252 + distance_ft / 2_000.0);
            }
        }
    }
}
