//! The part of the study's plane that a map shows, and where it lies on the page.

use crate::geometry::area::{Area, Ring, unsnap};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, dot, ground, left, point, simplified};

/// Detail that no printer would show, in points.
const SIMPLIFY_TOLERANCE: f64 = 0.04;
/// Features are fetched from this many points beyond the frame, so that no cut edge shows.
const BLEED: f64 = 6.0;
/// A map that is fitted around some features is this many times their extent.
const FIT_PADDING: f64 = 1.12;

/// A rectangle of the plane, at any rotation, shown in a rectangle of a page.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Viewport {
    /// In the plane.
    pub centre: Point,
    /// The unit vector of the plane that runs to the right on the page.
    pub right: Point,
    /// Units of the plane in a point.
    units_per_point: f64,
    /// The map frame, on the page.
    pub frame: Bounds,
}

impl Viewport {
    pub(crate) fn new(centre: Point, right: Point, feet_per_point: f64, frame: Bounds) -> Self {
        Self {
            centre,
            right,
            units_per_point: feet_per_point * ground::scale(centre),
            frame,
        }
    }

    /// The viewport that holds some points of the plane, with the unit vector `up` upward.
    pub(crate) fn fitted_to(points: &[Point], up: Point, frame: Bounds) -> Self {
        let right = -left(up);
        let rotated = points.iter().map(|at| point(dot(*at, right), dot(*at, up)));
        let extent = Bounds::of(rotated);

        let to_fit_width = extent.size().x / frame.size().x;
        let to_fit_height = extent.size().y / frame.size().y;
        Self {
            centre: right * extent.centre().x + up * extent.centre().y,
            right,
            units_per_point: FIT_PADDING * to_fit_width.max(to_fit_height).max(1.0),
            frame,
        }
    }

    /// The land around a point of the page, some times as large and in another frame.
    pub(crate) fn enlarged(self, around: Point, times: f64, frame: Bounds) -> Self {
        Self {
            centre: self.to_plane(around),
            right: self.right,
            units_per_point: self.units_per_point / times,
            frame,
        }
    }

    /// The scale on the ground, at the centre.
    pub(crate) fn feet_per_point(&self) -> f64 {
        self.units_per_point / ground::scale(self.centre)
    }

    /// A vector of the plane, rotated onto the page but not scaled.
    pub(crate) fn direction_on_page(&self, vector: Point) -> Point {
        point(dot(vector, self.right), -dot(vector, left(self.right)))
    }

    pub(crate) fn to_page(self, at: Point) -> Point {
        self.frame.centre() + self.direction_on_page(at - self.centre) / self.units_per_point
    }

    pub(crate) fn to_plane(self, on_page: Point) -> Point {
        let offset = (on_page - self.frame.centre()) * self.units_per_point;
        self.centre + self.right * offset.x - left(self.right) * offset.y
    }

    /// Whether a point of the plane shows, at least `margin` points from the edge.
    pub(crate) fn shows(&self, at: Point, margin: f64) -> bool {
        self.frame.grown(-margin).holds(self.to_page(at))
    }

    /// The corners of the frame, in the plane.
    pub(crate) fn footprint(&self) -> [Point; 4] {
        self.frame.corners().map(|corner| self.to_plane(corner))
    }

    /// A little more than what shows, in the plane.
    pub(crate) fn extent(&self) -> Bounds {
        Bounds::of(self.footprint()).grown(BLEED * self.units_per_point)
    }

    /// False only if nothing in a rectangle of the plane shows.
    pub(crate) fn may_show(&self, bounds: &Bounds) -> bool {
        let on_page = Bounds::of(bounds.corners().map(|corner| self.to_page(corner)));
        on_page.touches(&self.frame)
    }

    /// The parts of an area's boundary that may show, as lines on the page.
    pub(crate) fn project_outline(&self, area: &Area) -> Vec<Vec<Point>> {
        let project_ring = |ring: &Ring| {
            let closed = ring.iter().chain(ring.first());
            self.project_line(&Vec::from_iter(closed.copied().map(unsnap)))
        };
        area.rings().flat_map(project_ring).collect()
    }

    /// The parts of a line that may show, on the page.
    pub(crate) fn project_line(&self, line: &[Point]) -> Vec<Vec<Point>> {
        let on_page: Vec<Point> = line.iter().map(|at| self.to_page(*at)).collect();

        let mut parts: Vec<Vec<Point>> = Vec::new();
        let mut previous_shows = false;
        for edge in on_page.windows(2) {
            let shows = Bounds::of([edge[0], edge[1]]).touches(&self.frame);
            if shows {
                match parts.last_mut() {
                    Some(part) if previous_shows => part.push(edge[1]),
                    _ => parts.push(edge.to_vec()),
                }
            }
            previous_shows = shows;
        }

        parts.iter().map(|part| generalised(part)).collect()
    }

    /// The rings of an area, on the page.
    pub(crate) fn project_area(&self, area: &Area) -> Vec<Vec<Point>> {
        let mut rings = Vec::new();
        for ring in area.rings() {
            let on_page: Vec<Point> = ring
                .iter()
                .map(|vertex| self.to_page(unsnap(*vertex)))
                .collect();
            rings.push(generalised(&on_page));
        }
        rings
    }
}

/// A line of the page, without the vertices that make no visible difference.
fn generalised(line: &[Point]) -> Vec<Point> {
    let kept = simplified(line, SIMPLIFY_TOLERANCE);
    kept.into_iter().map(|vertex| line[vertex]).collect()
}
