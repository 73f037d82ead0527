//! The cells of a raster: how they are grouped, and where they lie.

use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, point};

/// The side of a block, the square of cells that is stored as one.
pub(super) const BLOCK_CELLS: usize = 256;
/// The side of a patch, the square of cells that one bound can show to be too quiet to compute.
const PATCH_CELLS: usize = 16;

/// A cell or a block, counted from the top left. They sort row by row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct GridIndex {
    pub row: usize,
    pub column: usize,
}

/// A rectangle of cells.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub left: usize,
    pub top: usize,
    pub width: usize,
    pub height: usize,
}

impl Window {
    /// Row by row.
    pub(super) fn cells(self) -> impl Iterator<Item = GridIndex> {
        let rows = self.top..self.top + self.height;
        rows.flat_map(move |row| {
            let columns = self.left..self.left + self.width;
            columns.map(move |column| GridIndex { row, column })
        })
    }

    /// The window in patches, row by row. Those at the right and at the bottom may be smaller.
    pub(super) fn patches(self) -> impl Iterator<Item = Self> {
        (0..self.height).step_by(PATCH_CELLS).flat_map(move |y| {
            (0..self.width).step_by(PATCH_CELLS).map(move |x| Self {
                left: self.left + x,
                top: self.top + y,
                width: PATCH_CELLS.min(self.width - x),
                height: PATCH_CELLS.min(self.height - y),
            })
        })
    }

    /// Where a cell comes in [`cells`](Self::cells).
    pub(super) fn offset_of(self, cell: GridIndex) -> usize {
        (cell.row - self.top) * self.width + (cell.column - self.left)
    }
}

/// Where the cells lie, in the coordinates and the units of the outputs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Georeference {
    pub top_left: Point,
    pub cell_size: f64,
}

impl Georeference {
    pub(super) fn cell_at(self, at: Point) -> GridIndex {
        GridIndex {
            row: ((self.top_left.y - at.y) / self.cell_size) as usize,
            column: ((at.x - self.top_left.x) / self.cell_size) as usize,
        }
    }

    pub(super) fn centre_of(self, cell: GridIndex) -> Point {
        let in_cells = point(cell.column as f64 + 0.5, -(cell.row as f64 + 0.5));
        self.top_left + in_cells * self.cell_size
    }

    /// The blocks that a box touches.
    pub(super) fn blocks_under(self, bounds: Bounds) -> impl Iterator<Item = GridIndex> {
        let bottom_left = self.cell_at(bounds.min);
        let top_right = self.cell_at(bounds.max);

        let rows = top_right.row / BLOCK_CELLS..=bottom_left.row / BLOCK_CELLS;
        rows.flat_map(move |row| {
            let columns = bottom_left.column / BLOCK_CELLS..=top_right.column / BLOCK_CELLS;
            columns.map(move |column| GridIndex { row, column })
        })
    }

    /// In GDAL's order.
    pub(super) fn geo_transform(self) -> [f64; 6] {
        let Self {
            top_left,
            cell_size,
        } = self;
        [top_left.x, cell_size, 0.0, top_left.y, 0.0, -cell_size]
    }
}
