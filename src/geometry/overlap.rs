//! The area that two sets of polygons have in common, without building their intersection.
//!
//! A polygon is a signed sum of the trapezoids under its edges, so the common area is a signed sum over pairs of
//! edges. There are no special cases, and for the small polygons of a census it is many times faster than overlay.

use super::area::Area;
use super::bounds::Bounds;
use super::{Edge, Point};

/// An edge from left to right, as a height over x.
#[derive(Clone, Copy)]
struct Top {
    from: f64,
    to: f64,
    height: f64,
    slope: f64,
    sign: f64,
}

/// An area prepared for many overlaps.
pub(crate) struct Outline {
    origin: Point,
    pub bounds: Bounds,
    tops: Vec<Top>,
}

fn tops(area: &Area, origin: Point) -> impl Iterator<Item = Top> + '_ {
    area.edges()
        .filter(|edge| edge.a.x != edge.b.x)
        .map(move |Edge { a, b }| {
            let (left, right, sign) = if a.x < b.x {
                (a - origin, b - origin, -1.0)
            } else {
                (b - origin, a - origin, 1.0)
            };
            Top {
                from: left.x,
                to: right.x,
                height: left.y,
                slope: (right.y - left.y) / (right.x - left.x),
                sign,
            }
        })
}

impl Outline {
    pub(crate) fn new(area: &Area) -> Self {
        let bounds = area.bounds();
        Self {
            origin: bounds.min,
            bounds,
            tops: tops(area, bounds.min).collect(),
        }
    }

    /// In square feet of the plane. `bounds` are those of `other`.
    pub(crate) fn overlap(&self, other: &Area, bounds: &Bounds) -> f64 {
        if !self.bounds.touches(bounds) {
            return 0.0;
        }
        let (low, high) = (bounds.min - self.origin, bounds.max - self.origin);
        // An edge that lies wholly below the other area adds the same under its top and its bottom, which cancel.
        let matters = |top: &&Top| {
            top.to > low.x
                && top.from < high.x
                && top.height.max(top.height + top.slope * (top.to - top.from)) > low.y
        };
        let ours: Vec<Top> = self.tops.iter().filter(matters).copied().collect();
        if ours.is_empty() {
            return 0.0;
        }
        tops(other, self.origin)
            .map(|theirs| ours.iter().map(|our| under_both(our, &theirs)).sum::<f64>())
            .sum()
    }
}

#[inline]
fn under_both(a: &Top, b: &Top) -> f64 {
    if a.to <= b.from || b.to <= a.from {
        return 0.0;
    }
    let (from, to) = (a.from.max(b.from), a.to.min(b.to));
    let heights = |top: &Top| [from, to].map(|x| top.height + top.slope * (x - top.from));
    let ([a0, a1], [b0, b1]) = (heights(a), heights(b));
    // min(a, b) = (a + b − |a − b|) / 2.
    let (d0, d1) = (a0 - b0, a1 - b1);
    let apart = if d0 * d1 >= 0.0 {
        (d0 + d1).abs()
    } else {
        (d0 * d0 + d1 * d1) / (d0 - d1).abs()
    };
    a.sign * b.sign * (to - from) * (a0 + a1 + b0 + b1 - apart) / 4.0
}

#[cfg(test)]
mod tests {
    use super::super::area::snap;
    use super::super::point;
    use super::*;

    #[test]
    fn it_agrees_with_overlay_on_random_tangles() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut tangle = |size: f64| {
            let corner = point(random.f64(), random.f64()) * (4_000.0 - size);
            let ring = (0..12)
                .map(|_| snap(corner + point(random.f64(), random.f64()) * size))
                .collect();
            Area::fill([&ring], None)
        };
        for i in 0..200 {
            let (a, b) = (
                tangle(3_000.0),
                tangle(if i % 2 == 0 { 500.0 } else { 3_000.0 }),
            );
            let (found, built) = (
                Outline::new(&a).overlap(&b, &b.bounds()),
                a.intersection(&b).plane_area(),
            );
            assert!((found - built).abs() < 300.0, "{found} and {built}");
        }
    }
}
