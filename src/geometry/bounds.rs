//! Bounding boxes, and an index that finds things by theirs.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::edge::Edge;
use super::vector::{Point, dot, left, point};

/// A rectangle with its sides along the axes, in feet of the plane. It includes its border.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub min: Point,
    pub max: Point,
}

impl Bounds {
    /// Holds nothing, and adds nothing to a rectangle that it is joined [`with`](Self::with).
    pub(crate) const EMPTY: Self = Self {
        min: point(f64::INFINITY, f64::INFINITY),
        max: point(f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    /// The rectangle of no size at a point.
    pub(crate) fn at(at: Point) -> Self {
        Self { min: at, max: at }
    }

    /// The smallest rectangle around some points.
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

    /// The column and the row of the cell of such a grid that holds a point.
    #[inline]
    pub(crate) fn cell_of(at: Point, size: f64) -> [i32; 2] {
        [(at.x / size).floor() as i32, (at.y / size).floor() as i32]
    }

    /// The cells of such a grid that this rectangle touches.
    pub(crate) fn cells(&self, size: f64) -> impl Iterator<Item = [i32; 2]> + use<> {
        let [first_column, first_row] = Self::cell_of(self.min, size);
        let [last_column, last_row] = Self::cell_of(self.max, size);
        (first_row..=last_row)
            .flat_map(move |row| (first_column..=last_column).map(move |column| [column, row]))
    }

    /// The smallest rectangle around both.
    #[inline]
    pub(crate) fn with(self, other: Self) -> Self {
        Self {
            min: point(self.min.x.min(other.min.x), self.min.y.min(other.min.y)),
            max: point(self.max.x.max(other.max.x), self.max.y.max(other.max.y)),
        }
    }

    /// With each side moved outward by some feet.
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

    /// Its width and its height.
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

    /// Whether the two have a point in common.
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
        // Plain comparisons, because `f64::max` must also handle NaN and is slower.
        let gap = |a: f64, b: f64| {
            let gap = if a > b { a } else { b };
            if gap > 0.0 { gap } else { 0.0 }
        };
        let x = gap(self.min.x - other.max.x, other.min.x - self.max.x);
        let y = gap(self.min.y - other.max.y, other.min.y - self.max.y);
        x * x + y * y
    }

    /// The greatest squared distance from a point of this rectangle to `to`.
    #[inline]
    pub(crate) fn farthest_squared(&self, to: Point) -> f64 {
        let x = (to.x - self.min.x).max(self.max.x - to.x);
        let y = (to.y - self.min.y).max(self.max.y - to.y);
        x * x + y * y
    }

    /// Whether an edge may cross a straight line from some point of this rectangle to some point of
    /// the other: that is, whether no axis separates it from their convex hull.
    pub(crate) fn may_be_parted_by(&self, other: &Self, edge: &Edge) -> bool {
        if !self.with(*other).touches(&edge.bounds()) {
            return false;
        }

        // The other sides of the hull of two such rectangles join like corners.
        let corners = self.corners();
        let other_corners = other.corners();
        let mut axes = (0..4)
            .map(|corner| left(other_corners[corner] - corners[corner]))
            .chain([left(edge.b - edge.a)]);
        axes.all(|axis| {
            let [hull_low, hull_high] =
                extent_along(axis, corners.into_iter().chain(other_corners));
            let [edge_low, edge_high] = extent_along(axis, [edge.a, edge.b].into_iter());
            hull_low <= edge_high && edge_low <= hull_high
        })
    }

    /// As an R-tree takes it.
    fn envelope(&self) -> AABB<[f64; 2]> {
        AABB::from_corners(self.min.into(), self.max.into())
    }

    /// An entry for an R-tree.
    fn tagged<T>(&self, data: T) -> Tagged<T> {
        Tagged::new(Rectangle::from_aabb(self.envelope()), data)
    }
}

/// The least and the greatest projection of some points onto an axis.
fn extent_along(axis: Point, points: impl Iterator<Item = Point>) -> [f64; 2] {
    let projections = points.map(|at| dot(axis, at));
    projections.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], next| {
        [low.min(next), high.max(next)]
    })
}

impl Edge {
    pub(crate) fn bounds(&self) -> Bounds {
        Bounds::of([self.a, self.b])
    }
}

/// A rectangle in an R-tree, and what it stands for.
type Tagged<T> = GeomWithData<Rectangle<[f64; 2]>, T>;

/// A spatial index: it finds things by the rectangles around them.
#[derive(Debug)]
pub(crate) struct Index<T>(RTree<Tagged<T>>);

impl<T: Copy> Index<T> {
    pub(crate) fn new(items: impl IntoIterator<Item = (Bounds, T)>) -> Self {
        let entries = items.into_iter().map(|(bounds, data)| bounds.tagged(data));
        Self(RTree::bulk_load(entries.collect()))
    }

    /// Those whose rectangles touch this one, in no particular order.
    pub(crate) fn touching(&self, bounds: &Bounds) -> impl Iterator<Item = T> + use<'_, T> {
        self.0
            .locate_in_envelope_intersecting(bounds.envelope())
            .map(|entry| entry.data)
    }

    /// The same, in their own order.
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
        Self(RTree::new())
    }
}
