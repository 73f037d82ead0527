//! The area that two sets of polygons have in common, without building their intersection.
//!
//! A polygon is a signed sum of the trapezoids under its edges, so the common area is a signed sum
//! over pairs of edges. There are no special cases, and for the small polygons of a census it is
//! many times faster than overlay.

use super::area::Area;
use super::bounds::Bounds;
use super::edge::Edge;
use super::vector::Point;

/// The region between an edge and the x axis.
#[derive(Clone, Copy)]
struct Trapezoid {
    left: f64,
    right: f64,
    left_height: f64,
    slope: f64,
    /// 1 if the polygon lies below the edge, and −1 if above.
    sign: f64,
}

impl Trapezoid {
    /// In coordinates from `origin`. The edge must not be vertical.
    #[inline]
    fn under(Edge { a, b }: Edge, origin: Point) -> Self {
        let runs_right = a.x < b.x;
        let [left, right] = if runs_right { [a, b] } else { [b, a] }.map(|end| end - origin);
        Self {
            left: left.x,
            right: right.x,
            left_height: left.y,
            slope: (right.y - left.y) / (right.x - left.x),
            sign: if runs_right { -1.0 } else { 1.0 },
        }
    }

    #[inline]
    fn height_at(&self, x: f64) -> f64 {
        self.left_height + self.slope * (x - self.left)
    }

    /// The area that lies in both, times both signs.
    #[inline]
    fn signed_overlap(&self, other: &Self) -> f64 {
        if self.right <= other.left || other.right <= self.left {
            return 0.0;
        }
        let left = self.left.max(other.left);
        let right = self.right.min(other.right);
        let [a0, a1] = [left, right].map(|x| self.height_at(x));
        let [b0, b1] = [left, right].map(|x| other.height_at(x));

        // Integrates min(a, b) = (a + b − |a − b|) / 2, where d = a − b may change sign.
        let d0 = a0 - b0;
        let d1 = a1 - b1;
        let twice_mean_distance = if d0 * d1 >= 0.0 {
            (d0 + d1).abs()
        } else {
            (d0 * d0 + d1 * d1) / (d0 - d1).abs()
        };
        self.sign * other.sign * (right - left) * (a0 + a1 + b0 + b1 - twice_mean_distance) / 4.0
    }
}

fn trapezoids(area: &Area, origin: Point) -> impl Iterator<Item = Trapezoid> + '_ {
    area.edges()
        .filter(|edge| edge.a.x != edge.b.x)
        .map(move |edge| Trapezoid::under(edge, origin))
}

/// An area prepared for many overlaps.
pub(crate) struct Outline {
    pub bounds: Bounds,
    /// In coordinates from the lower left corner of `bounds`, which keeps the terms small.
    trapezoids: Vec<Trapezoid>,
}

impl Outline {
    pub(crate) fn new(area: &Area) -> Self {
        let bounds = area.bounds();
        Self {
            bounds,
            trapezoids: trapezoids(area, bounds.min).collect(),
        }
    }

    /// What it has in common with another area, in square feet of the plane.
    pub(crate) fn overlap(&self, other: &Area, other_bounds: &Bounds) -> f64 {
        if !self.bounds.touches(other_bounds) {
            return 0.0;
        }
        let origin = self.bounds.min;
        let other_min = other_bounds.min - origin;
        let other_max = other_bounds.max - origin;

        // An edge that lies wholly below the other area adds the same under its top and its bottom,
        // which cancel.
        let matters = |own: &&Trapezoid| {
            own.right > other_min.x
                && own.left < other_max.x
                && own.left_height.max(own.height_at(own.right)) > other_min.y
        };
        let relevant: Vec<Trapezoid> = self.trapezoids.iter().filter(matters).copied().collect();
        if relevant.is_empty() {
            return 0.0;
        }

        let overlap_with = |other: Trapezoid| -> f64 {
            relevant.iter().map(|own| own.signed_overlap(&other)).sum()
        };
        trapezoids(other, origin).map(overlap_with).sum()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::area::snap;
    use crate::geometry::point;

    fn point_in_square(side_ft: f64) -> impl Strategy<Value = Point> {
        (0.0..side_ft, 0.0..side_ft).prop_map(|(x, y)| point(x, y))
    }

    /// What a ring that crosses itself winds around, somewhere in a square of 4,000 ft.
    fn tangle(size_ft: f64) -> impl Strategy<Value = Area> {
        let corner = point_in_square(4_000.0 - size_ft);
        let offsets = prop::collection::vec(point_in_square(size_ft), 3..=12);
        (corner, offsets).prop_map(|(corner, offsets)| {
            let ring = offsets
                .iter()
                .map(|offset| snap(corner + *offset))
                .collect();
            Area::fill([&ring], None)
        })
    }

    proptest! {
        #![proptest_config(crate::base::testing::seeded(200))]

        #[test]
        fn it_agrees_with_overlay_on_random_tangles(
            a in tangle(3_000.0),
            b in prop_oneof![tangle(500.0), tangle(3_000.0)],
        ) {
            let found = Outline::new(&a).overlap(&b, &b.bounds());
            let built = a.intersection(&b).plane_area();
            prop_assert!((found - built).abs() < 300.0, "{found} and {built}");
        }
    }
}
