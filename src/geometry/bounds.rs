//! Upright rectangles.

use rstar::AABB;

use super::{Edge, Point, dot, left, point};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub min: Point,
    pub max: Point,
}

impl Bounds {
    pub(crate) const EMPTY: Self = Self {
        min: point(f64::INFINITY, f64::INFINITY),
        max: point(f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    pub(crate) fn at(at: Point) -> Self {
        Self { min: at, max: at }
    }

    pub(crate) fn of(points: impl IntoIterator<Item = Point>) -> Self {
        points
            .into_iter()
            .map(Self::at)
            .fold(Self::EMPTY, Self::with)
    }

    /// One cell of a grid of squares that has a corner at the origin.
    pub(crate) fn cell([column, row]: [i32; 2], size: f64) -> Self {
        let min = point(f64::from(column) * size, f64::from(row) * size);
        Self {
            min,
            max: min + point(size, size),
        }
    }

    #[inline]
    pub(crate) fn cell_of(at: Point, size: f64) -> [i32; 2] {
        [(at.x / size).floor() as i32, (at.y / size).floor() as i32]
    }

    /// The cells of such a grid that this rectangle touches.
    pub(crate) fn cells(&self, size: f64) -> impl Iterator<Item = [i32; 2]> + use<> {
        let (first, last) = (Self::cell_of(self.min, size), Self::cell_of(self.max, size));
        (first[1]..=last[1])
            .flat_map(move |row| (first[0]..=last[0]).map(move |column| [column, row]))
    }

    #[inline]
    pub(crate) fn with(self, other: Self) -> Self {
        Self {
            min: point(self.min.x.min(other.min.x), self.min.y.min(other.min.y)),
            max: point(self.max.x.max(other.max.x), self.max.y.max(other.max.y)),
        }
    }

    pub(crate) fn grown(self, by: f64) -> Self {
        Self {
            min: self.min - point(by, by),
            max: self.max + point(by, by),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.min.x > self.max.x
    }

    pub(crate) fn centre(&self) -> Point {
        (self.min + self.max) / 2.0
    }

    pub(crate) fn size(&self) -> Point {
        self.max - self.min
    }

    /// Anticlockwise, from `min`.
    pub(crate) fn corners(&self) -> [Point; 4] {
        [
            self.min,
            point(self.max.x, self.min.y),
            self.max,
            point(self.min.x, self.max.y),
        ]
    }

    #[inline]
    pub(crate) fn touches(&self, other: &Self) -> bool {
        self.min.x <= other.max.x
            && other.min.x <= self.max.x
            && self.min.y <= other.max.y
            && other.min.y <= self.max.y
    }

    pub(crate) fn holds(&self, at: Point) -> bool {
        self.touches(&Self::at(at))
    }

    pub(crate) fn encloses(&self, other: &Self) -> bool {
        self.holds(other.min) && self.holds(other.max)
    }

    /// The least squared distance from a point of this rectangle to one of the other.
    #[inline]
    pub(crate) fn gap_squared(&self, other: &Self) -> f64 {
        let gap = |a: f64, b: f64| {
            let gap = if a > b { a } else { b };
            if gap > 0.0 { gap } else { 0.0 }
        };
        let (x, y) = (
            gap(self.min.x - other.max.x, other.min.x - self.max.x),
            gap(self.min.y - other.max.y, other.min.y - self.max.y),
        );
        x * x + y * y
    }

    /// The greatest squared distance from a point of this rectangle to `to`.
    #[inline]
    pub(crate) fn farthest_squared(&self, to: Point) -> f64 {
        let (x, y) = (
            (to.x - self.min.x).max(self.max.x - to.x),
            (to.y - self.min.y).max(self.max.y - to.y),
        );
        x * x + y * y
    }

    /// Whether an edge may cross a straight line from some point of this rectangle to some point of the other.
    pub(crate) fn may_be_parted_by(&self, other: &Self, edge: &Edge) -> bool {
        let (ours, theirs) = (self.corners(), other.corners());
        let range = |axis: Point, points: &mut dyn Iterator<Item = Point>| {
            points
                .map(|p| dot(axis, p))
                .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), v| {
                    (low.min(v), high.max(v))
                })
        };
        // The sides of the hull of two upright rectangles are upright, or join like corners.
        let mut axes = (0..4)
            .map(|i| left(theirs[i] - ours[i]))
            .chain([left(edge.b - edge.a)]);
        self.with(*other).touches(&edge.bounds())
            && axes.all(|axis| {
                let hull = range(axis, &mut ours.into_iter().chain(theirs));
                let line = range(axis, &mut [edge.a, edge.b].into_iter());
                hull.0 <= line.1 && line.0 <= hull.1
            })
    }

    pub(crate) fn envelope(&self) -> AABB<[f64; 2]> {
        AABB::from_corners(self.min.into(), self.max.into())
    }

    /// An entry for an R-tree.
    pub(crate) fn tagged<T>(&self, data: T) -> Tagged<T> {
        Tagged::new(
            rstar::primitives::Rectangle::from_aabb(self.envelope()),
            data,
        )
    }
}

pub(crate) type Tagged<T> =
    rstar::primitives::GeomWithData<rstar::primitives::Rectangle<[f64; 2]>, T>;

/// Finds things by the rectangles around them.
#[derive(Debug)]
pub(crate) struct Index<T>(rstar::RTree<Tagged<T>>);

impl<T: Copy> Index<T> {
    pub(crate) fn new(items: impl IntoIterator<Item = (Bounds, T)>) -> Self {
        Self(rstar::RTree::bulk_load(
            items
                .into_iter()
                .map(|(bounds, data)| bounds.tagged(data))
                .collect(),
        ))
    }

    /// In no particular order.
    pub(crate) fn touching(&self, bounds: &Bounds) -> impl Iterator<Item = T> + use<'_, T> {
        self.0
            .locate_in_envelope_intersecting(bounds.envelope())
            .map(|entry| entry.data)
    }

    pub(crate) fn sorted(&self, bounds: &Bounds) -> Vec<T>
    where
        T: Ord,
    {
        let mut found: Vec<T> = self.touching(bounds).collect();
        found.sort_unstable();
        found
    }
}

impl<T: Copy> Default for Index<T> {
    fn default() -> Self {
        Self(rstar::RTree::new())
    }
}
