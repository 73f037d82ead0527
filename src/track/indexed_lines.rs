//! Lines with a spatial index: which are near a point, and which leads on from the end of another.

use smallvec::SmallVec;
use typed_index_collections::{TiSlice, TiVec};

use super::direction::{Direction, heading_from};
use crate::geometry::bounds::{Bounds, Index};
use crate::geometry::polyline::Polyline;
use crate::geometry::{Point, dot, ground, length};

/// Edges are indexed in runs of this many, which keeps the index small.
const EDGES_IN_A_RUN: usize = 8;
/// Ends this close together meet, even where no gap is to be bridged.
pub(super) const TOUCHING_FT: f64 = 1.0;
/// The cosine of the sharpest turn that a train is taken to make from one line to another.
const SHARPEST_TURN: f64 = 0.5;
/// The gap that weighs as much as a right angle when lines are joined. Ten feet then weigh as much
/// as a turn of 25 degrees, so that a parallel track is not preferred.
pub(super) const GAP_PER_RIGHT_ANGLE_FT: f64 = 100.0;
/// A line leads on only if more than this is left of it.
const SHORTEST_CONTINUATION_FT: f64 = 1.0;

/// A place on a line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LinePosition<Id> {
    pub line: Id,
    pub along: f64,
}

/// Where a line comes nearest to a point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NearbyLine<Id> {
    pub line: Id,
    pub along: f64,
    /// The distance to the point, in feet on the ground.
    pub offset: f64,
}

impl<Id: Copy> NearbyLine<Id> {
    pub(super) fn position(&self) -> LinePosition<Id> {
        LinePosition {
            line: self.line,
            along: self.along,
        }
    }
}

/// Nearest first.
pub(crate) type NearbyLines<Id> = SmallVec<[NearbyLine<Id>; 4]>;

/// Where a train that runs off the end of one line goes on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Continuation<Id> {
    pub line: Id,
    pub along: f64,
    pub direction: Direction,
    /// From the end of the one line to this place on the next.
    pub gap_ft: f64,
}

/// One edge of one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct LineEdge<Id> {
    pub line: Id,
    /// For [`Polyline::edge`].
    pub index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct EdgeRun<Id> {
    line: Id,
    first_edge: u32,
}

/// Polylines, or things that have one, that can be found by place.
#[derive(Debug)]
pub(super) struct IndexedLines<Id: From<usize>, Line> {
    lines: TiVec<Id, Line>,
    runs: Index<EdgeRun<Id>>,
}

impl<Id: Copy + From<usize>, Line> Default for IndexedLines<Id, Line> {
    fn default() -> Self {
        Self {
            lines: TiVec::new(),
            runs: Index::default(),
        }
    }
}

impl<Id, Line> IndexedLines<Id, Line>
where
    Id: Copy + Ord + From<usize> + Into<usize>,
    Line: AsRef<Polyline>,
{
    pub(super) fn new(lines: TiVec<Id, Line>) -> Self {
        let runs = lines
            .iter_enumerated()
            .flat_map(|(id, line)| edge_runs(id, line.as_ref()));
        let runs = Index::new(runs);
        Self { lines, runs }
    }

    pub(super) fn all(&self) -> &TiSlice<Id, Line> {
        &self.lines
    }

    /// The index is not rebuilt, so their points must stay as they are.
    pub(super) fn all_mut(&mut self) -> &mut TiSlice<Id, Line> {
        &mut self.lines
    }

    pub(super) fn polyline(&self, line: Id) -> &Polyline {
        self.lines.raw[line.into()].as_ref()
    }

    /// The edges that may touch a rectangle, in order.
    pub(super) fn edges_touching(
        &self,
        bounds: &Bounds,
    ) -> impl Iterator<Item = LineEdge<Id>> + use<'_, Id, Line> {
        self.runs.sorted(bounds).into_iter().flat_map(|run| {
            let line = run.line;
            let first = run.first_edge as usize;
            let edge_count = self.polyline(line).points().len() - 1;
            let end = edge_count.min(first + EDGES_IN_A_RUN);
            (first..end).map(move |index| LineEdge { line, index })
        })
    }

    /// Each time that a line comes within `reach_ft` of a point, nearest first. A line that goes
    /// out of reach and comes back is there twice.
    pub(super) fn near(&self, at: Point, reach_ft: f64) -> NearbyLines<Id> {
        let plane_reach = reach_ft * ground::scale(at);
        let mut found = NearbyLines::new();
        // The edge after the last one that was in reach.
        let mut following_edge = None;

        for edge in self.edges_touching(&Bounds::at(at).grown(plane_reach)) {
            let line = self.polyline(edge.line);
            let projection = line.nearest_on(edge.index, at);
            if projection.distance <= reach_ft {
                let nearby = NearbyLine {
                    line: edge.line,
                    along: projection.along,
                    offset: projection.distance,
                };
                let stayed_in_reach = following_edge == Some(edge)
                    && length(line.points()[edge.index] - at) <= plane_reach;
                match found.last_mut() {
                    Some(last) if stayed_in_reach => {
                        if nearby.offset < last.offset {
                            *last = nearby;
                        }
                    }
                    _ => found.push(nearby),
                }
                following_edge = Some(LineEdge {
                    index: edge.index + 1,
                    ..edge
                });
            }
        }

        found.sort_by(|a, b| a.offset.total_cmp(&b.offset));
        found
    }

    /// The straightest way on for a train that runs off a line, over a gap of up to `gap_ft`.
    pub(super) fn continuation(
        &self,
        line: Id,
        direction: Direction,
        gap_ft: f64,
    ) -> Option<Continuation<Id>> {
        let line = self.polyline(line);
        let end = direction.end_of(line);
        let heading = heading_from(line, end, direction.reversed()) * -1.0;

        let nearby_lines = self.near(line.at(end), gap_ft.max(TOUCHING_FT));
        let candidates = nearby_lines.iter().flat_map(|nearby| {
            [Direction::Forward, Direction::Backward].map(|direction| Continuation {
                line: nearby.line,
                along: nearby.along,
                direction,
                gap_ft: nearby.offset,
            })
        });
        let (_, cheapest) = candidates
            .filter_map(|candidate| Some((self.cost_of(&candidate, heading)?, candidate)))
            .min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(cheapest)
    }

    /// How unlikely a way on is for a train with this heading. `None` if it cannot take it.
    fn cost_of(&self, continuation: &Continuation<Id>, heading: Point) -> Option<f64> {
        let Continuation {
            line,
            along,
            direction,
            gap_ft,
        } = *continuation;
        let line = self.polyline(line);
        let turn_cosine = dot(heading, heading_from(line, along, direction));

        let is_possible = direction.feet_left(line, along) > SHORTEST_CONTINUATION_FT
            && turn_cosine > SHARPEST_TURN;
        is_possible.then_some(gap_ft / GAP_PER_RIGHT_ANGLE_FT + (1.0 - turn_cosine))
    }
}

/// The entries of one line in the index.
fn edge_runs<Id: Copy>(id: Id, line: &Polyline) -> impl Iterator<Item = (Bounds, EdgeRun<Id>)> {
    let points = line.points();
    (0..points.len() - 1)
        .step_by(EDGES_IN_A_RUN)
        .map(move |first| {
            let end = points.len().min(first + EDGES_IN_A_RUN + 1);
            let bounds = Bounds::of(points[first..end].iter().copied());
            (
                bounds,
                EdgeRun {
                    line: id,
                    first_edge: first as u32,
                },
            )
        })
}
