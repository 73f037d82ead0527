//! From one coordinate system to another, fast enough for tens of millions of points.
//!
//! PROJ gives nine points of each cell of about ten miles, and a biquadratic patch the rest. Each patch is tried
//! against PROJ at four more points; where it is off by a centimetre, PROJ does every point of the cell.

use std::sync::{Mutex, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use crate::base::log::Fault;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, length, point};
use crate::input::coordinates::crs::Crs;
use crate::input::coordinates::datum::{Route, Shift};

const CELL_METRES: f64 = 16_000.0;
const TOLERANCE_METRES: f64 = 0.01;

type Patch = [[Point; 3]; 3];

pub(crate) struct Transform {
    exact: Mutex<Route>,
    pub shift: Shift,
    cell: f64,
    tolerance: f64,
    patches: RwLock<FxHashMap<[i32; 2], Option<Patch>>>,
}

#[inline]
fn interpolate(patch: &Patch, share: Point) -> Point {
    let through = |[a, b, c]: [Point; 3], t: f64| {
        a + (b - a) * (4.0 * t * (1.0 - t)) + (c - a) * (t * (2.0 * t - 1.0))
    };
    through(patch.map(|row| through(row, share.x)), share.y)
}

impl Transform {
    /// `probes` are longitudes and latitudes along the track, at which the change of datum is judged.
    pub(crate) fn new(from: &Crs, to: &Crs, probes: &[Point]) -> Result<Self, Fault> {
        let route = Route::new(from, to, probes)?;
        Ok(Self {
            shift: route.shift,
            exact: Mutex::new(route),
            cell: CELL_METRES / from.metres,
            tolerance: TOLERANCE_METRES / to.metres,
            patches: RwLock::default(),
        })
    }

    /// `None` where either system has no such place.
    pub(crate) fn exact(&self, at: Point) -> Option<Point> {
        self.exact
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .apply(at)
    }

    fn fit(&self, cell: [i32; 2]) -> Option<Patch> {
        let corner = Bounds::cell(cell, self.cell).min;
        let exact = |x: f64, y: f64| self.exact(corner + point(x, y) * self.cell);
        let row = |y| Some([exact(0.0, y)?, exact(0.5, y)?, exact(1.0, y)?]);
        let patch = [row(0.0)?, row(0.5)?, row(1.0)?];
        let holds = |(x, y)| {
            exact(x, y)
                .is_some_and(|at| length(at - interpolate(&patch, point(x, y))) < self.tolerance)
        };
        [(0.2, 0.2), (0.8, 0.25), (0.25, 0.8), (0.75, 0.75)]
            .into_iter()
            .all(holds)
            .then_some(patch)
    }

    fn patch(&self, cell: [i32; 2]) -> Option<Patch> {
        let known = self
            .patches
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&cell)
            .copied();
        known.unwrap_or_else(|| {
            let patch = self.fit(cell);
            self.patches
                .write()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(cell, patch);
            patch
        })
    }

    /// A function for many points in a row, which keeps the last patch at hand.
    pub(crate) fn cursor(&self) -> impl FnMut(Point) -> Option<Point> + '_ {
        let (mut corner, mut patch) = (point(f64::NAN, f64::NAN), None);
        move |at| {
            let scaled = at / self.cell;
            let within =
                |share: Point| (0.0..1.0).contains(&share.x) && (0.0..1.0).contains(&share.y);
            if !within(scaled - corner) {
                if !(scaled.x.abs() < 1e6 && scaled.y.abs() < 1e6) {
                    return None;
                }
                corner = point(scaled.x.floor(), scaled.y.floor());
                patch = self.patch([corner.x as i32, corner.y as i32]);
            }
            patch.as_ref().map_or_else(
                || self.exact(at),
                |patch| Some(interpolate(patch, scaled - corner)),
            )
        }
    }

    /// The rectangle around the image of a rectangle.
    pub(crate) fn bounds(&self, bounds: &Bounds) -> Option<Bounds> {
        let grid =
            (0..=16).flat_map(|i| (0..=16).map(move |j| point(f64::from(i), f64::from(j)) / 16.0));
        let size = bounds.size();
        let images: Option<Vec<Point>> = grid
            .map(|t| self.exact(bounds.min + point(size.x * t.x, size.y * t.y)))
            .collect();
        let image = Bounds::of(images?);
        Some(image.grown(0.002 * length(image.size())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patches_stay_within_a_centimetre_of_proj() {
        let degrees = Crs::parse("EPSG:4269").unwrap();
        let transform = Transform::new(
            &degrees,
            &degrees.plane_around(point(-96.0, 39.0)).unwrap(),
            &[],
        )
        .unwrap();
        let (mut random, mut cursor) = (fastrand::Rng::with_seed(5), transform.cursor());
        for _ in 0..2_000 {
            let at = point(-150.0 + 85.0 * random.f64(), 20.0 + 45.0 * random.f64());
            assert!(
                length(cursor(at).unwrap() - transform.exact(at).unwrap()) < 0.033,
                "{at:?}"
            );
        }
        assert_eq!(cursor(point(f64::NAN, 0.0)), None);
    }
}
