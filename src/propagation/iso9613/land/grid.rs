//! Finds the things that a straight line may cross.
//!
//! An R-tree finds what lies in the rectangle around a line, which for a long diagonal is much of a
//! town. This visits only the cells that the line passes through.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use wide::f32x8;

use crate::geometry::bounds::Bounds;
use crate::geometry::{Edge, Point, point};

/// About eight houses.
const CELL_FT: f64 = 256.0;
const LANES: usize = 8;

/// Positions in the list that a grid was made from, each once.
pub(super) type Found = SmallVec<[u32; 64]>;

/// The rectangles around up to eight things, which are tested at once. Places are from the corner of
/// their cell, so that single precision is enough. A spare lane has a size that nothing can meet.
struct Block {
    centre: [f32x8; 2],
    half_size: [f32x8; 2],
    items: [u32; LANES],
    /// A bit for each lane whose thing lies in other cells too, and so may have been found there.
    shared_lanes: u32,
}

impl Block {
    fn new(cell: [i32; 2], things: &[(u32, Bounds)]) -> Self {
        let lanes = |spare: f32, value: &dyn Fn(&Bounds) -> f64| {
            let lane = |lane: usize| {
                things
                    .get(lane)
                    .map_or(spare, |(_, bounds)| value(bounds) as f32)
            };
            f32x8::from_array(std::array::from_fn(lane))
        };
        let corner = corner_of(cell);
        let is_shared = |(_, bounds): &(u32, Bounds)| u32::from(bounds.cells(CELL_FT).count() > 1);
        Self {
            centre: [
                lanes(0.0, &|bounds| bounds.centre().x - corner.x),
                lanes(0.0, &|bounds| bounds.centre().y - corner.y),
            ],
            half_size: [
                lanes(f32::MIN, &|bounds| bounds.size().x / 2.0),
                lanes(f32::MIN, &|bounds| bounds.size().y / 2.0),
            ],
            items: std::array::from_fn(|lane| things.get(lane).map_or(0, |(item, _)| *item)),
            shared_lanes: things
                .iter()
                .rev()
                .fold(0, |bits, thing| bits << 1 | is_shared(thing)),
        }
    }

    /// From a point, which is measured from the corner of the cell, to the centre of each.
    #[inline]
    fn offsets_from(&self, at: Point) -> [f32x8; 2] {
        [self.centre[0] - at.x as f32, self.centre[1] - at.y as f32]
    }

    /// Adds the things in the lanes that passed a test, unless they are there.
    #[inline]
    fn add_to(&self, found: &mut Found, passed: f32x8) {
        let mut lanes = passed.to_bitmask();
        while lanes != 0 {
            let lane = lanes.trailing_zeros();
            let item = self.items[lane as usize];
            if self.shared_lanes >> lane & 1 == 0 || !found.contains(&item) {
                found.push(item);
            }
            lanes &= lanes - 1;
        }
    }
}

#[derive(Default)]
pub(super) struct Grid {
    cells: FxHashMap<[i32; 2], Box<[Block]>>,
}

impl Grid {
    /// From the rectangle around each thing.
    pub(super) fn new(items: impl Iterator<Item = Bounds>) -> Self {
        /// Makes up for rounding, where a line only touches a rectangle.
        const MARGIN_FT: f64 = 0.05;

        let mut things: FxHashMap<[i32; 2], Vec<(u32, Bounds)>> = FxHashMap::default();
        for (item, bounds) in (0..).zip(items) {
            let bounds = bounds.grown(MARGIN_FT);
            for cell in bounds.cells(CELL_FT) {
                things.entry(cell).or_default().push((item, bounds));
            }
        }
        let in_blocks = |(cell, things): ([i32; 2], Vec<_>)| {
            (
                cell,
                things
                    .chunks(LANES)
                    .map(|some| Block::new(cell, some))
                    .collect(),
            )
        };
        Self {
            cells: things.into_iter().map(in_blocks).collect(),
        }
    }

    /// Adds the things whose rectangles a line passes through.
    pub(super) fn along(&self, line: &Edge, found: &mut Found) {
        if self.cells.is_empty() {
            return;
        }
        let middle = line.at(0.5);
        let half = line.b - middle;
        let [half_x, half_y] = [half.x, half.y].map(|feet| f32x8::splat(feet as f32));
        let [reach_x, reach_y] = [half_x.abs(), half_y.abs()];
        for_each_cell(line, |cell| {
            for block in self.blocks(cell) {
                // No axis parts the two: neither the line's normal, nor those of the rectangle.
                let [x, y] = block.offsets_from(middle - corner_of(cell));
                let [size_x, size_y] = block.half_size;
                let is_crossed = (half_x * y - half_y * x)
                    .abs()
                    .simd_le(reach_x * size_y + reach_y * size_x)
                    & x.abs().simd_le(reach_x + size_x)
                    & y.abs().simd_le(reach_y + size_y);
                block.add_to(found, is_crossed);
            }
        });
    }

    /// The things whose rectangles come within some distance of a point, east to west and north to
    /// south.
    pub(super) fn near(&self, at: Point, distance_ft: f64) -> Found {
        let mut found = Found::new();
        let distance = f32x8::splat(distance_ft as f32);
        for row in index_of(at.y - distance_ft)..index_of(at.y + distance_ft) + 1 {
            for column in index_of(at.x - distance_ft)..index_of(at.x + distance_ft) + 1 {
                for block in self.blocks([column, row]) {
                    let [x, y] = block.offsets_from(at - corner_of([column, row]));
                    let [size_x, size_y] = block.half_size;
                    let is_near =
                        x.abs().simd_le(distance + size_x) & y.abs().simd_le(distance + size_y);
                    block.add_to(&mut found, is_near);
                }
            }
        }
        found
    }

    #[inline]
    fn blocks(&self, cell: [i32; 2]) -> &[Block] {
        self.cells.get(&cell).map_or(&[], |blocks| blocks)
    }
}

#[inline]
fn corner_of([column, row]: [i32; 2]) -> Point {
    point(column.into(), row.into()) * CELL_FT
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
            let mut along = Found::new();
            grid.along(&line, &mut along);
            let near = grid.near(line.a, 300.0);
            for (item, wall) in (0..).zip(&walls) {
                prop_assert!(wall.crossing(&line).is_none() || along.contains(&item));
                let is_near = wall.nearest(line.a).distance_squared <= 300.0 * 300.0;
                prop_assert!(!is_near || near.contains(&item));
            }
        }
    }
}
