//! A window on the plane, shown in a rectangle of a page.

use crate::geometry::area::{Area, unsnap};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, dot, ground, left, point, simplified};

/// Detail that no printer would show, in points.
const FINEST: f64 = 0.04;

#[derive(Clone, Copy, Debug)]
pub(crate) struct View {
    pub centre: Point,
    /// The unit vector of the plane that runs to the right on the page.
    pub right: Point,
    /// Units of the plane in a point.
    step: f64,
    pub place: Bounds,
}

impl View {
    pub(crate) fn new(centre: Point, right: Point, feet_per_point: f64, place: Bounds) -> Self {
        Self {
            centre,
            right,
            step: feet_per_point * ground::scale(centre),
            place,
        }
    }

    /// The view that holds some points, with `north` up.
    pub(crate) fn around(points: &[Point], north: Point, place: Bounds) -> Self {
        let right = -left(north);
        let extent = Bounds::of(
            points
                .iter()
                .map(|at| point(dot(*at, right), dot(*at, north))),
        );
        let step = 1.12
            * (extent.size().x / place.size().x)
                .max(extent.size().y / place.size().y)
                .max(1.0);
        Self {
            centre: right * extent.centre().x + north * extent.centre().y,
            right,
            step,
            place,
        }
    }

    /// On the ground, at the centre.
    pub(crate) fn feet_per_point(&self) -> f64 {
        self.step / ground::scale(self.centre)
    }

    pub(crate) fn direction(&self, vector: Point) -> Point {
        point(dot(vector, self.right), -dot(vector, left(self.right)))
    }

    pub(crate) fn page(&self, at: Point) -> Point {
        self.place.centre() + self.direction(at - self.centre) / self.step
    }

    pub(crate) fn plane(&self, at: Point) -> Point {
        let offset = (at - self.place.centre()) * self.step;
        self.centre + self.right * offset.x - left(self.right) * offset.y
    }

    /// Whether a point of the plane shows, at least `margin` points from the edge.
    pub(crate) fn shows(&self, at: Point, margin: f64) -> bool {
        self.place.grown(-margin).holds(self.page(at))
    }

    pub(crate) fn corners(&self) -> [Point; 4] {
        self.place.corners().map(|corner| self.plane(corner))
    }

    /// A little more than what shows, in the plane.
    pub(crate) fn bounds(&self) -> Bounds {
        Bounds::of(self.corners()).grown(6.0 * self.step)
    }

    fn simple(&self, points: Vec<Point>) -> Vec<Point> {
        simplified(&points, FINEST)
            .into_iter()
            .map(|i| points[i])
            .collect()
    }

    /// The runs of a line that may show, on the page.
    pub(crate) fn line(&self, points: &[Point]) -> Vec<Vec<Point>> {
        let on_page: Vec<Point> = points.iter().map(|at| self.page(*at)).collect();
        let (mut runs, mut goes_on) = (Vec::<Vec<Point>>::new(), false);
        for pair in on_page.windows(2) {
            let shows = Bounds::of([pair[0], pair[1]]).touches(&self.place);
            match runs.last_mut() {
                Some(run) if shows && goes_on => run.push(pair[1]),
                _ if shows => runs.push(pair.to_vec()),
                _ => {}
            }
            goes_on = shows;
        }
        runs.into_iter().map(|run| self.simple(run)).collect()
    }

    pub(crate) fn rings(&self, area: &Area) -> Vec<Vec<Point>> {
        area.rings()
            .map(|ring| {
                self.simple(
                    ring.iter()
                        .map(|vertex| self.page(unsnap(*vertex)))
                        .collect(),
                )
            })
            .collect()
    }
}
