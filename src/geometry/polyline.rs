//! A line that knows how far along it, on the ground, each of its points is.

use std::iter::once;

use super::edge::{Edge, edges};
use super::ground;
use super::simplify::simplified;
use super::vector::{Point, mix, unit};

/// Points that stray less than this from a straight line say nothing, and would only cost time.
const STRAIGHT_FT: f64 = 0.03;

/// A line with linear referencing. Every distance along it is in feet on the ground.
#[derive(Clone, Debug)]
pub(crate) struct Polyline {
    /// At least one.
    points: Vec<Point>,
    /// The distance of each point from the first.
    along: Vec<f64>,
}

/// An edge of a polyline, with the distances along the line of its two ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MeasuredEdge {
    pub edge: Edge,
    pub from: f64,
    pub to: f64,
}

/// A point of a polyline, with its distance along the line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MeasuredPoint {
    pub at: Point,
    pub along: f64,
}

/// Where a point lies beside a polyline, in feet on the ground.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Projection {
    /// How far along the line the nearest point is.
    pub along: f64,
    /// How far away that is.
    pub distance: f64,
}

/// The ground distance from the first point to each.
pub(crate) fn distances_along(points: &[Point]) -> Vec<f64> {
    let mut distances = Vec::with_capacity(points.len());
    let mut distance = 0.0;
    distances.push(distance);
    for edge in edges(points) {
        distance += ground::length(&edge);
        distances.push(distance);
    }
    distances
}

impl AsRef<Polyline> for Polyline {
    fn as_ref(&self) -> &Polyline {
        self
    }
}

impl Polyline {
    /// Measures the line, and then drops the points that are repeated or lie on a straight.
    pub(crate) fn new(points: &[Point]) -> Self {
        let along = distances_along(points);
        let mut kept = simplified(points, STRAIGHT_FT);
        kept.dedup_by(|next, previous| along[*next] == along[*previous]);
        Self {
            points: kept.iter().map(|index| points[*index]).collect(),
            along: kept.iter().map(|index| along[*index]).collect(),
        }
    }

    pub(crate) fn points(&self) -> &[Point] {
        &self.points
    }

    pub(crate) fn length(&self) -> f64 {
        self.along[self.along.len() - 1]
    }

    /// The edge that starts at a point. That of the last point has no length.
    pub(crate) fn edge(&self, index: usize) -> MeasuredEdge {
        let next = (index + 1).min(self.points.len() - 1);
        MeasuredEdge {
            edge: Edge {
                a: self.points[index],
                b: self.points[next],
            },
            from: self.along[index],
            to: self.along[next],
        }
    }

    fn edge_at(&self, along: f64) -> MeasuredEdge {
        let points_passed = self.along.partition_point(|at| *at <= along);
        let last_edge = self.points.len().saturating_sub(2);
        self.edge(points_passed.saturating_sub(1).min(last_edge))
    }

    /// The point at a distance along the line, or the end that the distance lies beyond.
    pub(crate) fn at(&self, along: f64) -> Point {
        let MeasuredEdge { edge, from, to } = self.edge_at(along);
        let share = if to > from {
            ((along - from) / (to - from)).clamp(0.0, 1.0)
        } else {
            0.0
        };
        edge.at(share)
    }

    /// The direction of the edge at a distance along the line. Zero for a line of one point.
    pub(crate) fn direction(&self, along: f64) -> Point {
        let edge = self.edge_at(along).edge;
        unit(edge.b - edge.a)
    }

    /// The direction of the line, taken over `span` feet so that small kinks do not count.
    pub(crate) fn heading(&self, along: f64, span: f64) -> Point {
        unit(self.at(along + span / 2.0) - self.at(along - span / 2.0))
    }

    /// The points from one distance to another, with one at each of the two.
    pub(crate) fn between(&self, from: f64, to: f64) -> impl Iterator<Item = MeasuredPoint> + '_ {
        let first = self.along.partition_point(|at| *at <= from);
        let inner = (first..self.points.len())
            .take_while(move |index| self.along[*index] < to)
            .map(|index| MeasuredPoint {
                at: self.points[index],
                along: self.along[index],
            });

        let end = |along: f64| MeasuredPoint {
            at: self.at(along),
            along,
        };
        once(end(from)).chain(inner).chain([end(to)])
    }

    /// The part of the line from one distance to another.
    pub(crate) fn slice(&self, from: f64, to: f64) -> Vec<Point> {
        self.between(from, to).map(|point| point.at).collect()
    }

    /// Projects a point onto one edge.
    pub(crate) fn nearest_on(&self, edge_index: usize, at: Point) -> Projection {
        let MeasuredEdge { edge, from, to } = self.edge(edge_index);
        let nearest = edge.nearest(at);
        Projection {
            along: mix(from, to, nearest.share),
            distance: nearest.distance_squared.sqrt() / ground::scale(at),
        }
    }
}
