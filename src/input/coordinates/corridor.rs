//! The land near the railroad, as a set of squares. What lies outside it is not read.

use rustc_hash::FxHashSet;

use crate::geometry::bounds::Bounds;

#[derive(Clone, Debug)]
pub(crate) struct Corridor {
    size: f64,
    cells: FxHashSet<[i32; 2]>,
    pub bounds: Bounds,
}

impl Corridor {
    pub(crate) fn new(size: f64, cells: impl IntoIterator<Item = [i32; 2]>) -> Self {
        let cells: FxHashSet<[i32; 2]> = cells.into_iter().collect();
        let bounds = cells
            .iter()
            .map(|cell| Bounds::cell(*cell, size))
            .fold(Bounds::EMPTY, Bounds::with);
        Self {
            size,
            cells,
            bounds,
        }
    }

    /// All that is within `reach` of some rectangles, and up to twice as far.
    pub(crate) fn around(things: impl IntoIterator<Item = Bounds>, reach: f64) -> Self {
        let own: FxHashSet<[i32; 2]> = things
            .into_iter()
            .flat_map(|bounds| bounds.cells(reach))
            .collect();
        let neighbours = |[x, y]: [i32; 2]| (0..9).map(move |i| [x + i % 3 - 1, y + i / 3 - 1]);
        Self::new(reach, own.into_iter().flat_map(neighbours))
    }

    /// With all that is within some more feet of it.
    pub(crate) fn widened(&self, feet: f64) -> Self {
        self.with(
            self.cells
                .iter()
                .map(|cell| Bounds::cell(*cell, self.size).grown(feet)),
        )
    }

    pub(crate) fn with(&self, more: impl Iterator<Item = Bounds>) -> Self {
        Self::new(
            self.size,
            more.filter(|bounds| !bounds.is_empty())
                .flat_map(|bounds| bounds.cells(self.size))
                .chain(self.cells.iter().copied()),
        )
    }

    pub(crate) fn touches(&self, bounds: &Bounds) -> bool {
        let size = bounds.size() / self.size;
        self.bounds.touches(bounds)
            && if (size.x + 1.0) * (size.y + 1.0) > self.cells.len() as f64 {
                self.cells
                    .iter()
                    .any(|cell| Bounds::cell(*cell, self.size).touches(bounds))
            } else {
                bounds
                    .cells(self.size)
                    .any(|cell| self.cells.contains(&cell))
            }
    }
}
