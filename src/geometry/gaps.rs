//! The land for which the terrain had no data.

use std::collections::{BTreeMap, BTreeSet};

use super::bounds::Bounds;
use super::terrain::{PATCH_FT, PatchKey};
use super::{Point, point};

/// Within this distance of a source, ground is made up wherever there is no data.
pub(crate) const FILLED_REACH_FT: f64 = 2_640.0;
/// Along each side of a patch.
const CELLS: usize = 16;
pub(crate) const GAP_CELL_FT: f64 = PATCH_FT / CELLS as f64;

/// Which cells of a patch have no data: a bit for each, in rows from the south.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct GapMask([u16; CELLS]);

impl GapMask {
    /// `is_missing` takes the shares of the way east and north across the patch.
    pub(crate) fn new(is_missing: impl Fn(f64, f64) -> bool) -> Self {
        let middle = |cell: usize| (cell as f64 + 0.5) / CELLS as f64;
        Self(std::array::from_fn(|row| {
            let missing = (0..CELLS).filter(|column| is_missing(middle(*column), middle(row)));
            missing.map(|column| 1 << column).sum()
        }))
    }

    fn has(&self, column: usize, row: usize) -> bool {
        self.0[row] >> column & 1 == 1
    }
}

/// All the gaps in a terrain.
#[derive(Clone, Debug, Default)]
pub(crate) struct Gaps(BTreeMap<PatchKey, GapMask>);

impl Gaps {
    pub(crate) fn new(masks: impl Iterator<Item = (PatchKey, GapMask)>) -> Self {
        Self(masks.filter(|(_, mask)| mask.0 != [0; CELLS]).collect())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The patch of a place, if the place has no data.
    pub(crate) fn at(&self, at: Point) -> Option<PatchKey> {
        let key = Bounds::cell_of(at, PATCH_FT);
        let within = (at - Bounds::cell(key, PATCH_FT).min) / GAP_CELL_FT;
        let [column, row] = [within.x, within.y].map(|cells| (cells as usize).min(CELLS - 1));
        self.0.get(&key)?.has(column, row).then_some(key)
    }

    /// The centre of each cell of a patch that has no data.
    pub(crate) fn cells_in(&self, key: PatchKey) -> impl Iterator<Item = Point> + '_ {
        let mask = self.0.get(&key);
        let corner = Bounds::cell(key, PATCH_FT).min;
        (0..CELLS * CELLS)
            .map(|cell| [cell % CELLS, cell / CELLS])
            .filter(move |[column, row]| mask.is_some_and(|mask| mask.has(*column, *row)))
            .map(move |[column, row]| {
                corner + point(column as f64 + 0.5, row as f64 + 0.5) * GAP_CELL_FT
            })
    }

    /// Those of its patches that pass a test, in groups that touch.
    pub(crate) fn groups(&self, is_wanted: impl Fn(PatchKey) -> bool) -> Vec<Vec<PatchKey>> {
        let keys = self.0.keys().copied();
        let mut left: BTreeSet<PatchKey> = keys.filter(|key| is_wanted(*key)).collect();
        let mut groups = Vec::new();
        while let Some(first) = left.pop_first() {
            let mut group = vec![first];
            let mut next = 0;
            while let Some(&[column, row]) = group.get(next) {
                let neighbours = [[1, 0], [0, 1], [-1, 0], [0, -1]]
                    .map(|[east, north]| [column + east, row + north]);
                group.extend(neighbours.into_iter().filter(|key| left.remove(key)));
                next += 1;
            }
            groups.push(group);
        }
        groups
    }
}
