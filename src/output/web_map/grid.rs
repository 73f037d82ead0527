//! The page's coordinates: whole steps of Web Mercator, east and south from the corner of the world.
//!
//! Tiles from a server are then squares of the same grid.

use std::sync::Arc;

use serde::Serialize;

use crate::base::log::Fault;
use crate::geometry::area::{Ring, unsnap};
use crate::geometry::{Point, length, point, simplified};
use crate::input::{Crs, Plane, Transform};

/// Around the equator, which makes a step 6 inches long there and less elsewhere.
const WORLD_STEPS: f64 = (1 << 28) as f64;
const WORLD_METRES: f64 = std::f64::consts::TAU * 6_378_137.0;
/// How far a line may be moved to save vertices.
const TOLERANCE_FT: f64 = 0.25;

/// Web Mercator, and the way to it from the plane of a study.
pub(super) struct Mercator {
    pub crs: Crs,
    pub from_plane: Arc<Transform>,
}

impl Mercator {
    pub(super) fn new(plane: &Plane) -> Result<Self, Fault> {
        let crs = Crs::parse("EPSG:3857")?;
        let from_plane = plane.transform(&plane.crs, &crs)?;
        Ok(Self { crs, from_plane })
    }
}

/// The steps of a point that is in metres of Web Mercator.
pub(super) fn steps(metres: Point) -> Point {
    point(0.5 + metres.x / WORLD_METRES, 0.5 - metres.y / WORLD_METRES) * WORLD_STEPS
}

/// Takes points from the plane to the grid.
pub(super) struct Projector<'a> {
    to_metres: Box<dyn FnMut(Point) -> Option<Point> + 'a>,
    has_failed: bool,
}

impl<'a> Projector<'a> {
    pub(super) fn new(mercator: &'a Mercator) -> Self {
        Self {
            to_metres: Box::new(mercator.from_plane.interpolator()),
            has_failed: false,
        }
    }

    /// Whether some point was left out, since it has no place on the grid.
    pub(super) fn has_failed(&self) -> bool {
        self.has_failed
    }

    fn place(&mut self, at: Point) -> Option<[i32; 2]> {
        let is_on_grid = |at: &Point| [at.x, at.y].iter().all(|n| (0.0..WORLD_STEPS).contains(n));
        let placed = (self.to_metres)(at).map(steps).filter(is_on_grid);
        self.has_failed |= placed.is_none();
        placed.map(|at| [at.x.round() as i32, at.y.round() as i32])
    }
}

/// Points, lines or areas, as the viewer reads them. A shape is a list of paths, and a path has the
/// x and the y of each vertex, less those of the vertex before it in the whole list.
#[derive(Default, Serialize)]
#[serde(transparent)]
pub(super) struct Shapes {
    shapes: Vec<Vec<Vec<i32>>>,
    #[serde(skip)]
    last: [i32; 2],
}

impl Shapes {
    pub(super) fn vertex_count(&self) -> usize {
        self.shapes.iter().flatten().map(Vec::len).sum::<usize>() / 2
    }

    pub(super) fn add_point(&mut self, at: Point, projector: &mut Projector<'_>) {
        self.add_line(&[at], projector);
    }

    pub(super) fn add_line(&mut self, line: &[Point], projector: &mut Projector<'_>) {
        let path = self.path(line, projector);
        self.shapes.push(vec![path]);
    }

    /// The rings of one shape: its outlines and its holes. Each path ends where it began.
    pub(super) fn add_rings<'r>(
        &mut self,
        rings: impl IntoIterator<Item = &'r Ring>,
        projector: &mut Projector<'_>,
    ) {
        let mut paths = Vec::new();
        for ring in rings {
            let closed = ring.iter().chain(ring.first());
            let points: Vec<Point> = closed.copied().map(unsnap).collect();
            paths.push(self.path(&points, projector));
        }
        self.shapes.push(paths);
    }

    fn path(&mut self, points: &[Point], projector: &mut Projector<'_>) -> Vec<i32> {
        let mut path = Vec::new();
        for at in with_short_edges(points) {
            if let Some([x, y]) = projector.place(at) {
                path.extend([x - self.last[0], y - self.last[1]]);
                self.last = [x, y];
            }
        }
        path
    }
}

/// A line without the vertices that add nothing to it, and with no long edge. What is straight in
/// the plane bows in Web Mercator: by a foot in two and a half miles, in the middle latitudes.
fn with_short_edges(points: &[Point]) -> Vec<Point> {
    const LONGEST_EDGE_FT: f64 = 4_000.0;

    if points.len() < 2 {
        return points.to_vec();
    }
    let mut line = vec![points[0]];
    for pair in simplified(points, TOLERANCE_FT).windows(2) {
        let [from, to] = [points[pair[0]], points[pair[1]]];
        let parts = (length(to - from) / LONGEST_EDGE_FT).ceil() as usize;
        line.extend((1..parts).map(|part| from + (to - from) * (part as f64 / parts as f64)));
        line.push(to);
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Shapes {
        /// One line that stands still.
        pub(in crate::output::web_map) fn with_vertices(count: usize) -> Self {
            Self {
                shapes: vec![vec![vec![0; 2 * count]]],
                last: [0, 0],
            }
        }
    }

    #[test]
    fn the_grid_starts_in_the_north_west_corner_of_the_world() {
        // The bounds of EPSG:3857.
        let corner = steps(point(-20_037_508.342_789_244, 20_037_508.342_789_244));
        assert!(corner.x.abs() < 1e-3 && corner.y.abs() < 1e-3);
        assert_eq!(steps(point(0.0, 0.0)), point(134_217_728.0, 134_217_728.0));
    }

    #[test]
    fn a_straight_line_loses_its_vertices_and_is_cut_into_short_edges() {
        let line: Vec<Point> = (0..=100).map(|i| point(f64::from(i) * 60.0, 0.0)).collect();
        let expected = [0.0, 3_000.0, 6_000.0].map(|x| point(x, 0.0));
        assert_eq!(with_short_edges(&line), expected);
    }
}
