//! Finds the things that a straight line may cross.
//!
//! An R-tree finds what lies in the rectangle around a line, which for a long diagonal is much of a
//! town. This visits only the cells that the line passes through.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::geometry::bounds::Bounds;
use crate::geometry::{Edge, Point, cross};

/// About four houses.
const CELL_FT: f64 = 128.0;

/// Positions in the list that a grid was made from, each once.
pub(super) type Found = SmallVec<[u32; 32]>;

/// The rectangle around one thing.
#[derive(Clone, Copy)]
struct Entry {
    centre: Point,
    half_size: Point,
    item: u32,
}

#[derive(Default)]
pub(super) struct Grid {
    cells: FxHashMap<[i32; 2], Vec<Entry>>,
}

impl Grid {
    /// From the rectangle around each thing.
    pub(super) fn new(items: impl Iterator<Item = Bounds>) -> Self {
        /// Makes up for rounding, where a line only touches a rectangle.
        const MARGIN_FT: f64 = 0.01;

        let mut cells: FxHashMap<_, Vec<Entry>> = FxHashMap::default();
        for (item, bounds) in (0..).zip(items) {
            let bounds = bounds.grown(MARGIN_FT);
            let entry = Entry {
                centre: bounds.centre(),
                half_size: bounds.size() / 2.0,
                item,
            };
            for cell in bounds.cells(CELL_FT) {
                cells.entry(cell).or_default().push(entry);
            }
        }
        Self { cells }
    }

    /// The things whose rectangles a line passes through.
    pub(super) fn along(&self, line: &Edge) -> Found {
        let mut found = Found::new();
        if self.cells.is_empty() {
            return found;
        }

        let middle = line.at(0.5);
        let half = line.b - middle;
        let is_crossed = |entry: &Entry| {
            let offset = entry.centre - middle;
            let size = entry.half_size;
            cross(half, offset).abs() <= half.x.abs() * size.y + half.y.abs() * size.x
                && offset.x.abs() <= half.x.abs() + size.x
                && offset.y.abs() <= half.y.abs() + size.y
        };
        for_each_cell(line, |cell| {
            for entry in self.entries(cell) {
                if is_crossed(entry) && !found.contains(&entry.item) {
                    found.push(entry.item);
                }
            }
        });
        found
    }

    /// The things whose rectangles come within some distance of a point, in order.
    pub(super) fn near(&self, at: Point, distance_ft: f64) -> Found {
        let mut found = Found::new();
        if self.cells.is_empty() {
            return found;
        }

        let is_near = |entry: &&Entry| {
            let x = ((entry.centre.x - at.x).abs() - entry.half_size.x).max(0.0);
            let y = ((entry.centre.y - at.y).abs() - entry.half_size.y).max(0.0);
            x * x + y * y <= distance_ft * distance_ft
        };
        for cell in Bounds::at(at).grown(distance_ft).cells(CELL_FT) {
            let entries = self.entries(cell).iter();
            found.extend(entries.filter(is_near).map(|entry| entry.item));
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    #[inline]
    fn entries(&self, cell: [i32; 2]) -> &[Entry] {
        self.cells.get(&cell).map_or(&[], Vec::as_slice)
    }
}

/// Visits the cells that a line passes through, column by column.
#[inline]
fn for_each_cell(line: &Edge, mut visit: impl FnMut([i32; 2])) {
    let (west, east) = if line.a.x <= line.b.x {
        (line.a, line.b)
    } else {
        (line.b, line.a)
    };
    let slope = (east.y - west.y) / (east.x - west.x);
    let last_column = index_of(east.x);

    let mut entry_row = index_of(west.y);
    for column in index_of(west.x)..=last_column {
        let exit_y = if column == last_column {
            east.y
        } else {
            west.y + slope * (f64::from(column + 1) * CELL_FT - west.x)
        };
        let exit_row = index_of(exit_y);
        for row in entry_row.min(exit_row)..entry_row.max(exit_row) + 1 {
            visit([column, row]);
        }
        entry_row = exit_row;
    }
}

/// The column or the row of a coordinate. A cast rounds down only what is positive, but is quicker
/// than `floor`.
#[inline]
fn index_of(feet: f64) -> i32 {
    const SHIFT: i32 = 1 << 20;
    (feet / CELL_FT + f64::from(SHIFT)) as i32 - SHIFT
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::testing::seeded;
    use crate::geometry::point;

    fn edge(within: f64) -> impl Strategy<Value = Edge> {
        let place = (-1_000.0..1_000.0, -1_000.0..1_000.0);
        (place, -within..within, -within..within).prop_map(|((x, y), east, north)| Edge {
            a: point(x, y),
            b: point(x + east, y + north),
        })
    }

    proptest! {
        #![proptest_config(seeded(50))]

        #[test]
        fn it_finds_all_that_a_search_of_every_wall_finds(
            walls in prop::collection::vec(edge(200.0), 200),
            line in edge(2_000.0),
        ) {
            let grid = Grid::new(walls.iter().map(Edge::bounds));
            let along = grid.along(&line);
            let near = grid.near(line.a, 300.0);
            for (item, wall) in (0..).zip(&walls) {
                prop_assert!(wall.crossing(&line).is_none() || along.contains(&item));
                let is_near = wall.nearest(line.a).distance_squared <= 300.0 * 300.0;
                prop_assert!(!is_near || near.contains(&item));
            }
        }
    }
}
