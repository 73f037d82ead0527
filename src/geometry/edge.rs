//! Straight pieces of line: their nearest points and their intersections.

use super::vector::{Point, cross, dot, length};

/// A straight piece of line from `a` to `b`, which may have no length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Edge {
    pub a: Point,
    pub b: Point,
}

/// The point of an edge that is nearest to some other point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NearestPoint {
    /// Its position along the edge, from 0 to 1.
    pub share: f64,
    /// In square feet of the plane.
    pub distance_squared: f64,
}

/// The point of an edge that is nearest to another edge.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ClosestApproach {
    pub at: Point,
    /// In square feet of the plane.
    pub distance_squared: f64,
}

/// Where the lines through two edges meet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Intersection {
    /// The position along the edge that was asked: 0 at its `a`, 1 at its `b`.
    pub share: f64,
    /// The same along the other edge.
    pub other_share: f64,
}

impl Edge {
    /// The point at a share of the way from `a` to `b`.
    #[inline]
    pub(crate) fn at(&self, share: f64) -> Point {
        self.a + (self.b - self.a) * share
    }

    /// In feet of the plane.
    pub(crate) fn length(&self) -> f64 {
        length(self.b - self.a)
    }

    /// The fewest equal parts of it that are no longer than some feet. None if it has no length.
    pub(crate) fn cut_evenly(self, longest_ft: f64) -> impl Iterator<Item = Self> {
        let count = (self.length() / longest_ft).ceil();
        (0..count as u32).map(f64::from).map(move |part| Self {
            a: self.at(part / count),
            b: self.at((part + 1.0) / count),
        })
    }

    /// Where the perpendicular from a point meets the endless line: 0 at `a`, 1 at `b`.
    #[inline]
    pub(crate) fn foot(&self, from: Point) -> f64 {
        let direction = self.b - self.a;
        let length_squared = dot(direction, direction);
        if length_squared > 0.0 {
            dot(from - self.a, direction) / length_squared
        } else {
            0.0
        }
    }

    /// The point of the edge that is nearest to `from`.
    #[inline]
    pub(crate) fn nearest(&self, from: Point) -> NearestPoint {
        let share = self.foot(from).clamp(0.0, 1.0);
        let offset = from - self.at(share);
        NearestPoint {
            share,
            distance_squared: dot(offset, offset),
        }
    }

    /// Where the endless lines through the two edges meet. `None` if they are parallel.
    #[inline]
    pub(crate) fn meeting(&self, other: &Edge) -> Option<Intersection> {
        let direction = self.b - self.a;
        let other_direction = other.b - other.a;
        let offset = other.a - self.a;

        let determinant = cross(direction, other_direction);
        (determinant != 0.0).then(|| Intersection {
            share: cross(offset, other_direction) / determinant,
            other_share: cross(offset, direction) / determinant,
        })
    }

    /// Where the edges themselves cross or touch.
    #[inline]
    pub(crate) fn crossing(&self, other: &Edge) -> Option<Intersection> {
        let is_on_edge = |share: f64| (0.0..=1.0).contains(&share);
        self.meeting(other)
            .filter(|meeting| is_on_edge(meeting.share) && is_on_edge(meeting.other_share))
    }

    /// The point of this edge that is nearest to the other.
    pub(crate) fn nearest_to_edge(&self, other: &Edge) -> ClosestApproach {
        if let Some(crossing) = self.crossing(other) {
            return ClosestApproach {
                at: self.at(crossing.share),
                distance_squared: 0.0,
            };
        }

        // Edges that do not cross are closest at an end of one of them.
        let from_own_ends = [self.a, self.b].map(|end| ClosestApproach {
            at: end,
            distance_squared: other.nearest(end).distance_squared,
        });
        let from_other_ends = [other.a, other.b].map(|end| {
            let nearest = self.nearest(end);
            ClosestApproach {
                at: self.at(nearest.share),
                distance_squared: nearest.distance_squared,
            }
        });

        let mut closest = ClosestApproach {
            at: self.a,
            distance_squared: f64::INFINITY,
        };
        for candidate in from_own_ends.into_iter().chain(from_other_ends) {
            if candidate.distance_squared < closest.distance_squared {
                closest = candidate;
            }
        }
        closest
    }
}

/// The edges from each point of a line to the next.
pub(crate) fn edges(points: &[Point]) -> impl Iterator<Item = Edge> + Clone + '_ {
    points.windows(2).map(|pair| Edge {
        a: pair[0],
        b: pair[1],
    })
}

/// The edges of a line, or for a lone point one that is too short to see.
pub(crate) fn edges_or_dot(points: &[Point]) -> Vec<Edge> {
    match *points {
        [only] => vec![Edge {
            a: only,
            b: only + Point { x: 0.01, y: 0.0 },
        }],
        _ => edges(points).collect(),
    }
}
