//! From lengths in the plane to lengths on the ground.
//!
//! The plane is an oblique stereographic projection with its origin at the middle of the study. It keeps angles,
//! so at any one place a single scale serves every direction, and that scale has a closed form. It is within
//! 0.03% of the true one anywhere in North America.

use super::{Edge, Point, cross, dot};

const EARTH_RADIUS_FT: f64 = 20_914_000.0;

/// Feet in the plane for each foot on the ground.
#[inline]
pub(crate) fn scale(at: Point) -> f64 {
    1.0 + dot(at, at) * (0.25 / (EARTH_RADIUS_FT * EARTH_RADIUS_FT))
}

/// The greatest scale in a rectangle.
pub(crate) fn scale_at_most(bounds: &super::bounds::Bounds) -> f64 {
    bounds.corners().into_iter().map(scale).fold(1.0, f64::max)
}

/// The ground length of an edge.
pub(crate) fn length(edge: &Edge) -> f64 {
    edge.length() / scale(edge.at(0.5))
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    length(&Edge { a, b })
}

/// The ground area within a closed ring of edges, in square feet: ∮ (x dy − y dx) / 2k, by Simpson's rule.
/// Negative for a clockwise ring.
pub(crate) fn area(ring: impl Iterator<Item = Edge>) -> f64 {
    ring.map(|edge| {
        let mean = (1.0 / scale(edge.a) + 4.0 / scale(edge.at(0.5)) + 1.0 / scale(edge.b)) / 6.0;
        cross(edge.a, edge.b - edge.a) * mean / 2.0
    })
    .sum()
}
