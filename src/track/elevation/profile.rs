//! Elevation by the distance along a line.

use crate::geometry::mix;

/// A place on a line, in feet along it, and an elevation there, in feet.
#[derive(Clone, Copy, Debug)]
pub(super) struct ProfilePoint {
    pub along: f64,
    pub elevation: f64,
}

/// Straight between its points, and level beyond them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Profile {
    /// In order along the line.
    pub(super) points: Vec<ProfilePoint>,
}

impl Profile {
    /// `None` if it has no points.
    pub(crate) fn elevation(&self, along: f64) -> Option<f64> {
        let next = self.points.partition_point(|point| point.along < along);
        match (self.points[..next].last(), self.points.get(next)) {
            (Some(before), Some(after)) => {
                let share = (along - before.along) / (after.along - before.along);
                Some(mix(before.elevation, after.elevation, share))
            }
            (before, after) => before.or(after).map(|end| end.elevation),
        }
    }
}
