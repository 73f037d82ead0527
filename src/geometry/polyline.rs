//! A line that knows how far along it, on the ground, each of its points is.

use super::{Edge, Point, edges, ground, mix, simplified, unit};

/// Points that stray less than this from a straight line say nothing, and would only cost time.
const STRAIGHT_FT: f64 = 0.03;

#[derive(Clone, Debug)]
pub(crate) struct Polyline {
    /// At least one.
    points: Vec<Point>,
    along: Vec<f64>,
}

/// The ground distance from the first point to each.
pub(crate) fn distances_along(points: &[Point]) -> Vec<f64> {
    let mut sum = 0.0;
    std::iter::once(0.0)
        .chain(edges(points).map(|edge| ground::length(&edge)))
        .map(|step| {
            sum += step;
            sum
        })
        .collect()
}

impl Polyline {
    pub(crate) fn new(points: &[Point]) -> Self {
        let along = distances_along(points);
        let mut kept = simplified(points, STRAIGHT_FT);
        kept.dedup_by(|next, before| along[*next] == along[*before]);
        Self {
            points: kept.iter().map(|i| points[*i]).collect(),
            along: kept.iter().map(|i| along[*i]).collect(),
        }
    }

    pub(crate) fn points(&self) -> &[Point] {
        &self.points
    }

    pub(crate) fn length(&self) -> f64 {
        self.along[self.along.len() - 1]
    }

    /// An edge, and the distances along the line of its ends.
    pub(crate) fn edge(&self, index: usize) -> (Edge, [f64; 2]) {
        let next = (index + 1).min(self.points.len() - 1);
        (
            Edge {
                a: self.points[index],
                b: self.points[next],
            },
            [self.along[index], self.along[next]],
        )
    }

    fn edge_at(&self, along: f64) -> (Edge, [f64; 2]) {
        self.edge(
            self.along
                .partition_point(|at| *at <= along)
                .saturating_sub(1)
                .min(self.points.len().saturating_sub(2)),
        )
    }

    /// The point at a distance along the line, or the end that the distance lies beyond.
    pub(crate) fn at(&self, along: f64) -> Point {
        let (edge, [from, to]) = self.edge_at(along);
        edge.at(if to > from {
            ((along - from) / (to - from)).clamp(0.0, 1.0)
        } else {
            0.0
        })
    }

    /// The direction of the line, taken over `span` feet around a place so that small kinks do not count.
    pub(crate) fn heading(&self, along: f64, span: f64) -> Point {
        unit(self.at(along + span / 2.0) - self.at(along - span / 2.0))
    }

    /// The points from one distance to another, each with its distance.
    pub(crate) fn between(&self, from: f64, to: f64) -> impl Iterator<Item = (Point, f64)> + '_ {
        let first = self.along.partition_point(|at| *at <= from);
        let inner = (first..self.points.len()).take_while(move |i| self.along[*i] < to);
        let inner = inner.map(|i| (self.points[i], self.along[i]));
        std::iter::once((self.at(from), from))
            .chain(inner)
            .chain([(self.at(to), to)])
    }

    pub(crate) fn slice(&self, from: f64, to: f64) -> Vec<Point> {
        self.between(from, to).map(|(at, _)| at).collect()
    }

    /// How far along the line its point nearest to `to` on one edge is, and the ground distance between the two.
    pub(crate) fn nearest_on(&self, edge: usize, to: Point) -> (f64, f64) {
        let (edge, [from, end]) = self.edge(edge);
        let (share, squared) = edge.nearest(to);
        (mix(from, end, share), squared.sqrt() / ground::scale(to))
    }
}

/// Linear interpolation in pairs that rise in their first member. `None` beyond either end.
pub(crate) fn interpolate(pairs: &[(f64, f64)], x: f64) -> Option<f64> {
    let after = pairs.partition_point(|pair| pair.0 < x);
    let (next, before) = (pairs.get(after)?, pairs.get(after.saturating_sub(1))?);
    match after {
        0 => (x == next.0).then_some(next.1),
        _ => Some(mix(before.1, next.1, (x - before.0) / (next.0 - before.0))),
    }
}
