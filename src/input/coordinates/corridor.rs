//! The land near the railroad, as a set of squares. What lies outside it is not read.

use rustc_hash::FxHashSet;

use crate::geometry::bounds::Bounds;

/// Some cells of a square grid in the plane, each given by its column and its row.
#[derive(Clone, Debug)]
pub(crate) struct Corridor {
    cell_size_ft: f64,
    cells: FxHashSet<[i32; 2]>,
    /// The rectangle around all the cells.
    pub bounds: Bounds,
}

impl Corridor {
    pub(crate) fn new(cell_size_ft: f64, cells: impl IntoIterator<Item = [i32; 2]>) -> Self {
        let cells: FxHashSet<[i32; 2]> = cells.into_iter().collect();
        let bounds = cells
            .iter()
            .map(|cell| Bounds::cell(*cell, cell_size_ft))
            .fold(Bounds::EMPTY, Bounds::with);
        Self {
            cell_size_ft,
            cells,
            bounds,
        }
    }

    /// All that is within `distance_ft` of some rectangles, and up to twice as far.
    pub(crate) fn around(rectangles: impl IntoIterator<Item = Bounds>, distance_ft: f64) -> Self {
        let occupied: FxHashSet<[i32; 2]> = rectangles
            .into_iter()
            .flat_map(|bounds| bounds.cells(distance_ft))
            .collect();
        Self::new(distance_ft, occupied.into_iter().flat_map(with_neighbours))
    }

    /// The corridor with all that is within some more feet of it.
    pub(crate) fn widened(&self, feet: f64) -> Self {
        self.including(self.cell_bounds().map(|cell| cell.grown(feet)))
    }

    /// The corridor with every cell that some rectangles touch.
    pub(crate) fn including(&self, rectangles: impl Iterator<Item = Bounds>) -> Self {
        let added = rectangles
            .filter(|bounds| !bounds.is_empty())
            .flat_map(|bounds| bounds.cells(self.cell_size_ft));
        Self::new(self.cell_size_ft, added.chain(self.cells.iter().copied()))
    }

    pub(crate) fn touches(&self, bounds: &Bounds) -> bool {
        if !self.bounds.touches(bounds) {
            return false;
        }

        // Go through the corridor's cells or the rectangle's, whichever are fewer.
        let size_in_cells = bounds.size() / self.cell_size_ft;
        let cells_covered = (size_in_cells.x + 1.0) * (size_in_cells.y + 1.0);
        if cells_covered > self.cells.len() as f64 {
            self.cell_bounds().any(|cell| cell.touches(bounds))
        } else {
            bounds
                .cells(self.cell_size_ft)
                .any(|cell| self.cells.contains(&cell))
        }
    }

    fn cell_bounds(&self) -> impl Iterator<Item = Bounds> {
        self.cells
            .iter()
            .map(|cell| Bounds::cell(*cell, self.cell_size_ft))
    }
}

/// A cell and the eight around it.
fn with_neighbours([column, row]: [i32; 2]) -> impl Iterator<Item = [i32; 2]> {
    (-1..=1).flat_map(move |up| (-1..=1).map(move |right| [column + right, row + up]))
}
