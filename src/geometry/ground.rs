//! From lengths in the plane to lengths on the ground.
//!
//! The plane is an oblique stereographic projection with its origin at the middle of the study. It
//! keeps angles, so at any one place a single scale serves every direction, and that scale has a
//! closed form. It is within 0.03% of the true one anywhere in North America.

use super::bounds::Bounds;
use super::edge::Edge;
use super::vector::{Point, cross, dot};

const EARTH_RADIUS_FT: f64 = 20_914_000.0;

/// Feet in the plane for each foot on the ground: k = 1 + r² / 4R².
#[inline]
pub(crate) fn scale(at: Point) -> f64 {
    1.0 + dot(at, at) * (0.25 / (EARTH_RADIUS_FT * EARTH_RADIUS_FT))
}

/// The greatest scale in a rectangle.
pub(crate) fn scale_at_most(bounds: &Bounds) -> f64 {
    bounds.corners().into_iter().map(scale).fold(1.0, f64::max)
}

/// The ground length of an edge, in feet.
pub(crate) fn length(edge: &Edge) -> f64 {
    edge.length() / scale(edge.at(0.5))
}

/// The ground distance between two points, in feet.
pub(crate) fn distance(a: Point, b: Point) -> f64 {
    length(&Edge { a, b })
}

/// The ground area within a closed ring of edges, in square feet: ∮ (x dy − y dx) / 2k, by
/// Simpson's rule. Negative for a clockwise ring.
pub(crate) fn area(ring: impl Iterator<Item = Edge>) -> f64 {
    let integral_along = |edge: Edge| {
        let mean_inverse_scale =
            (1.0 / scale(edge.a) + 4.0 / scale(edge.at(0.5)) + 1.0 / scale(edge.b)) / 6.0;
        cross(edge.a, edge.b - edge.a) * mean_inverse_scale / 2.0
    };
    ring.map(integral_along).sum()
}
