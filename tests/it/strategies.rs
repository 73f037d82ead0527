//! Random track and places for the property tests, in feet.
//!
//! rustfmt does not look inside `proptest!`, so a long test keeps its body in a plain function.

use proptest::prelude::*;
use proptest::sample::Index;

use crate::case::Point;

/// The turn at each vertex of a line, in radians. Shrinks towards a straight line.
pub(crate) fn bends(steps: usize) -> impl Strategy<Value = Vec<f64>> {
    prop::collection::vec(-0.2..0.2, steps + 1)
}

/// A line that takes a step of 300 ft after each bend.
pub(crate) fn winding(mut at: Point, mut heading: f64, bends: &[f64]) -> Vec<Point> {
    let step = |bend: &f64| {
        heading += bend;
        at = (at.0 + 300.0 * heading.cos(), at.1 + 300.0 * heading.sin());
        at
    };
    bends.iter().map(step).collect()
}

/// A place relative to some vertex of a line, so that the two can shrink separately.
#[derive(Clone, Debug)]
pub(crate) struct Offset {
    vertex: Index,
    east: f64,
    north: f64,
}

/// Offsets of up to `reach` along each axis.
pub(crate) fn offsets(reach: f64, count: usize) -> impl Strategy<Value = Vec<Offset>> {
    let offset =
        (any::<Index>(), -reach..reach, -reach..reach).prop_map(|(vertex, east, north)| Offset {
            vertex,
            east,
            north,
        });
    prop::collection::vec(offset, count)
}

/// The places at these offsets from the vertices of a line.
pub(crate) fn scattered(along: &[Point], offsets: &[Offset]) -> Vec<Point> {
    let place = |offset: &Offset| {
        let (x, y) = offset.vertex.get(along);
        (x + offset.east, y + offset.north)
    };
    offsets.iter().map(place).collect()
}
