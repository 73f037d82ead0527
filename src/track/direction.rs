//! The two ways to travel along a line.

use crate::geometry::polyline::Polyline;
use crate::geometry::{Point, unit};

/// The length over which the heading of a line's end is taken.
const END_HEADING_SPAN_FT: f64 = 60.0;
/// The length over which the heading of track is taken elsewhere, so that small kinks do not count.
pub(super) const HEADING_SPAN_FT: f64 = 100.0;

/// A way to travel along a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    /// Towards its first point.
    Backward,
    /// Towards its last point.
    Forward,
}

impl Direction {
    pub(super) const BOTH: [Self; 2] = [Self::Backward, Self::Forward];

    /// What each foot travelled adds to the distance along the line.
    pub(super) fn sign(self) -> f64 {
        match self {
            Self::Backward => -1.0,
            Self::Forward => 1.0,
        }
    }

    pub(super) fn reversed(self) -> Self {
        match self {
            Self::Backward => Self::Forward,
            Self::Forward => Self::Backward,
        }
    }

    /// The distance along a line of the end that this direction leads to.
    pub(super) fn end_of(self, line: &Polyline) -> f64 {
        match self {
            Self::Backward => 0.0,
            Self::Forward => line.length(),
        }
    }

    /// How far it is to that end.
    pub(super) fn feet_left(self, line: &Polyline, along: f64) -> f64 {
        match self {
            Self::Backward => along,
            Self::Forward => line.length() - along,
        }
    }
}

/// The unit vector in which a line leaves a place on it.
pub(super) fn heading_from(line: &Polyline, along: f64, direction: Direction) -> Point {
    unit(line.at(along + direction.sign() * END_HEADING_SPAN_FT) - line.at(along))
}
