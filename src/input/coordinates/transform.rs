//! From one coordinate system to another, fast enough for tens of millions of points.
//!
//! PROJ gives nine points of each cell of about ten miles, and a biquadratic patch the rest. Each
//! patch is tried against PROJ at four more points; where it is off by a centimetre, PROJ does
//! every point of the cell.

use std::sync::{Mutex, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use crate::base::log::Fault;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, length, point};
use crate::input::coordinates::crs::Crs;
use crate::input::coordinates::datum::{DatumShift, OperationChain};

const CELL_SIZE_M: f64 = 16_000.0;
const TOLERANCE_M: f64 = 0.01;
/// Where a patch is tried against PROJ, in fractions of its cell.
const CHECK_POINTS: [[f64; 2]; 4] = [[0.2, 0.2], [0.8, 0.25], [0.25, 0.8], [0.75, 0.75]];
/// A point this many cells from the origin is nowhere on the earth.
const MAX_CELL_NUMBER: f64 = 1e6;

/// A rectangle is transformed at the nodes of a grid with this many steps each way.
const BOUNDS_GRID_STEPS: i32 = 16;
/// Room for a rectangle's sides to bow between those nodes, as a fraction of its diagonal.
const BOUNDS_MARGIN: f64 = 0.002;

/// A cell's corners, the middles of its sides and its centre, row by row, in the target system.
type Patch = [[Point; 3]; 3];

/// A coordinate transformation from a source system to a target system.
pub(crate) struct Transform {
    operations: Mutex<OperationChain>,
    pub datum_shift: DatumShift,
    /// In the units of the source.
    cell_size: f64,
    /// In the units of the target.
    tolerance: f64,
    /// For each cell that has been met. `None` where no patch is good enough.
    patches: RwLock<FxHashMap<[i32; 2], Option<Patch>>>,
}

impl Transform {
    /// `datum_samples` are longitudes and latitudes along the track, at which the datum shift is
    /// judged.
    pub(crate) fn new(from: &Crs, to: &Crs, datum_samples: &[Point]) -> Result<Self, Fault> {
        let operations = OperationChain::new(from, to, datum_samples)?;
        Ok(Self {
            datum_shift: operations.datum_shift,
            operations: Mutex::new(operations),
            cell_size: CELL_SIZE_M / from.metres_per_unit,
            tolerance: TOLERANCE_M / to.metres_per_unit,
            patches: RwLock::default(),
        })
    }

    /// Transforms one point with PROJ. `None` where either system has no such place.
    pub(crate) fn exact(&self, at: Point) -> Option<Point> {
        self.operations
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .apply(at)
    }

    /// A function that transforms many points in a row by their patches, and keeps the last patch
    /// at hand. It gives `None` where either system has no such place.
    pub(crate) fn interpolator(&self) -> impl FnMut(Point) -> Option<Point> + '_ {
        // The corner of the last cell, in cells. No point lies in this first one.
        let mut corner = point(f64::NAN, f64::NAN);
        let mut patch = None;

        move |at| {
            let in_cells = at / self.cell_size;
            if !is_in_unit_square(in_cells - corner) {
                let is_on_earth =
                    in_cells.x.abs() < MAX_CELL_NUMBER && in_cells.y.abs() < MAX_CELL_NUMBER;
                if !is_on_earth {
                    return None;
                }
                corner = point(in_cells.x.floor(), in_cells.y.floor());
                patch = self.patch([corner.x as i32, corner.y as i32]);
            }

            match &patch {
                Some(patch) => Some(interpolate(patch, in_cells - corner)),
                None => self.exact(at),
            }
        }
    }

    /// The rectangle in the target system that holds a rectangle of the source system.
    pub(crate) fn bounds(&self, bounds: &Bounds) -> Option<Bounds> {
        let size = bounds.size();
        let mut nodes = Vec::new();
        for column in 0..=BOUNDS_GRID_STEPS {
            for row in 0..=BOUNDS_GRID_STEPS {
                let fraction =
                    point(f64::from(column), f64::from(row)) / f64::from(BOUNDS_GRID_STEPS);
                let offset = point(size.x * fraction.x, size.y * fraction.y);
                nodes.push(self.exact(bounds.min + offset)?);
            }
        }

        let around_nodes = Bounds::of(nodes);
        Some(around_nodes.grown(BOUNDS_MARGIN * length(around_nodes.size())))
    }

    /// The patch of a cell, which is fitted when it is first needed.
    fn patch(&self, cell: [i32; 2]) -> Option<Patch> {
        let patches = self.patches.read().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = patches.get(&cell) {
            return *known;
        }
        drop(patches);

        let patch = self.fit_patch(cell);
        self.patches
            .write()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(cell, patch);
        patch
    }

    /// `None` if part of the cell is outside either system, or the patch misses the tolerance.
    fn fit_patch(&self, cell: [i32; 2]) -> Option<Patch> {
        let corner = Bounds::cell(cell, self.cell_size).min;
        let exact = |x: f64, y: f64| self.exact(corner + point(x, y) * self.cell_size);
        let row = |y| Some([exact(0.0, y)?, exact(0.5, y)?, exact(1.0, y)?]);
        let patch = [row(0.0)?, row(0.5)?, row(1.0)?];

        let is_within_tolerance = |[x, y]: [f64; 2]| {
            let interpolated = interpolate(&patch, point(x, y));
            exact(x, y).is_some_and(|exact| length(exact - interpolated) < self.tolerance)
        };
        CHECK_POINTS
            .into_iter()
            .all(is_within_tolerance)
            .then_some(patch)
    }
}

#[inline]
fn is_in_unit_square(at: Point) -> bool {
    (0.0..1.0).contains(&at.x) && (0.0..1.0).contains(&at.y)
}

/// The point of a patch at some fractions of its cell's width and height.
#[inline]
fn interpolate(patch: &Patch, fraction: Point) -> Point {
    // The parabola that passes a, b and c where t is 0, 1/2 and 1.
    let parabola = |[a, b, c]: [Point; 3], t: f64| {
        a + (b - a) * (4.0 * t * (1.0 - t)) + (c - a) * (t * (2.0 * t - 1.0))
    };
    parabola(patch.map(|row| parabola(row, fraction.x)), fraction.y)
}

#[cfg(test)]
mod tests {
    use std::sync::LazyLock;

    use proptest::prelude::*;

    use super::*;

    const CENTIMETRE_FT: f64 = 0.033;

    /// From NAD83 to a plane in Kansas.
    static TO_PLANE: LazyLock<Transform> = LazyLock::new(|| {
        let nad83 = Crs::parse("EPSG:4269").unwrap();
        let plane = nad83.plane_around(point(-96.0, 39.0)).unwrap();
        Transform::new(&nad83, &plane, &[]).unwrap()
    });

    proptest! {
        #![proptest_config(crate::base::testing::seeded(100))]

        #[test]
        fn patches_stay_within_a_centimetre_of_proj(
            places in prop::collection::vec((-150.0..-65.0, 20.0..65.0), 1..40),
        ) {
            let mut interpolated = TO_PLANE.interpolator();
            for (lon, lat) in places {
                let at = point(lon, lat);
                let error_ft = length(interpolated(at).unwrap() - TO_PLANE.exact(at).unwrap());
                prop_assert!(error_ft < CENTIMETRE_FT, "{at:?}");
            }
            prop_assert_eq!(interpolated(point(f64::NAN, 0.0)), None);
        }
    }
}
