//! Joins lines end to end, whatever their order and direction.

use typed_index_collections::{TiSlice, TiVec};

use crate::base::id::id_types;
use crate::geometry::bounds::{Bounds, Index};
use crate::geometry::polyline::Polyline;
use crate::geometry::{Point, dot, ground};
use crate::track::direction::{Direction, heading_from};
use crate::track::indexed_lines::{GAP_PER_RIGHT_ANGLE_FT, TOUCHING_FT};

/// The cosine of the sharpest turn between ends that touch. Across a gap it is a right angle, so
/// that two parallel tracks that end side by side make no U-turn.
const SHARPEST_TURN_WHEN_TOUCHING: f64 = -0.7;
/// A foot on the ground is never more than this in the plane.
const GREATEST_SCALE: f64 = 1.1;

id_types! {
    /// The start of the first line, then its far end, then the start of the second, and so on.
    EndId,
}

impl EndId {
    /// The position of its line in the list.
    fn line(self) -> usize {
        self.index() / 2
    }

    /// The direction of travel from this end into its line.
    fn inward(self) -> Direction {
        if self.index().is_multiple_of(2) {
            Direction::Forward
        } else {
            Direction::Backward
        }
    }

    /// The other end of its line.
    fn opposite(self) -> Self {
        Self::new(self.index() ^ 1)
    }
}

struct LineEnd {
    at: Point,
    /// A unit vector that points into the line.
    heading: Point,
}

/// Two ends that could be joined.
struct Joint {
    cost: f64,
    ends: [EndId; 2],
}

/// One line of a chain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct ChainLink {
    /// Its position in the list of lines.
    pub line: usize,
    /// The way in which the chain runs along it.
    pub direction: Direction,
}

/// Lines that make one continuous run.
pub(super) struct Chain {
    /// At least one, in order.
    pub links: Vec<ChainLink>,
}

impl Chain {
    /// Its points, given the lines that it was made of.
    pub(super) fn points(&self, lines: &[&[Point]]) -> Vec<Point> {
        let mut points = Vec::new();
        for link in &self.links {
            let line = lines[link.line];
            match link.direction {
                Direction::Forward => points.extend(line),
                Direction::Backward => points.extend(line.iter().rev()),
            }
        }
        points
    }
}

/// Makes chains by pairing the ends within `gap_ft`, the nearest and straightest first.
pub(super) fn join_lines(lines: &[&[Point]], gap_ft: f64) -> Vec<Chain> {
    let ends: TiVec<EndId, LineEnd> = lines.iter().flat_map(|line| line_ends(line)).collect();
    let partners = pair_ends(&ends, gap_ft);

    // Loose ends first. What is left then are rings, which are opened anywhere.
    let loose_ends = ends.keys().filter(|end| partners[*end].is_none());
    let mut is_used = vec![false; lines.len()];
    let mut chains = Vec::new();
    for first in loose_ends.chain(ends.keys()) {
        let mut links = Vec::new();
        let mut next = Some(first);
        while let Some(entry) = next
            && !is_used[entry.line()]
        {
            is_used[entry.line()] = true;
            links.push(ChainLink {
                line: entry.line(),
                direction: entry.inward(),
            });
            next = partners[entry.opposite()];
        }
        if !links.is_empty() {
            chains.push(Chain { links });
        }
    }
    chains
}

fn line_ends(points: &[Point]) -> [LineEnd; 2] {
    let line = Polyline::new(points);
    Direction::BOTH.map(|outward| {
        let along = outward.end_of(&line);
        LineEnd {
            at: line.at(along),
            heading: heading_from(&line, along, outward.reversed()),
        }
    })
}

/// For each end, the end to which it is joined.
fn pair_ends(ends: &TiSlice<EndId, LineEnd>, gap_ft: f64) -> TiVec<EndId, Option<EndId>> {
    let index = Index::new(
        ends.iter_enumerated()
            .map(|(id, end)| (Bounds::at(end.at), id)),
    );
    let mut joints = Vec::new();
    for (id, end) in ends.iter_enumerated() {
        let search_box = Bounds::at(end.at).grown(TOUCHING_FT + GREATEST_SCALE * gap_ft);
        for other in index.touching(&search_box) {
            if other.line() > id.line()
                && let Some(cost) = cost_of_joining(end, &ends[other], gap_ft)
            {
                joints.push(Joint {
                    cost,
                    ends: [id, other],
                });
            }
        }
    }
    joints.sort_by(|a, b| a.cost.total_cmp(&b.cost).then(a.ends.cmp(&b.ends)));

    let mut partners: TiVec<EndId, Option<EndId>> = vec![None; ends.len()].into();
    for Joint { ends: [a, b], .. } in joints {
        if partners[a].is_none() && partners[b].is_none() {
            partners[a] = Some(b);
            partners[b] = Some(a);
        }
    }
    partners
}

/// `None` if the gap is too wide or the turn too sharp.
fn cost_of_joining(a: &LineEnd, b: &LineEnd, widest_gap_ft: f64) -> Option<f64> {
    let gap_ft = ground::distance(a.at, b.at);
    let turn_cosine = -dot(a.heading, b.heading);
    let sharpest_turn = if gap_ft < TOUCHING_FT {
        SHARPEST_TURN_WHEN_TOUCHING
    } else {
        0.0
    };

    let may_join = gap_ft <= widest_gap_ft.max(TOUCHING_FT) && turn_cosine > sharpest_turn;
    may_join.then_some(gap_ft / GAP_PER_RIGHT_ANGLE_FT + 1.0 - turn_cosine)
}

/// The first point of a line and its last.
pub(super) fn end_points(line: &[Point]) -> [Point; 2] {
    [line[0], line[line.len() - 1]]
}

/// A gap at one end of a line.
pub(super) struct EndGap {
    pub at: Point,
    pub width_ft: f64,
}

/// The narrowest gap from an end of a line to any of `other_ends`.
pub(super) fn narrowest_gap(
    line: &[Point],
    other_ends: impl Iterator<Item = Point>,
) -> Option<EndGap> {
    let gaps_to = |other: Point| {
        end_points(line).map(|at| EndGap {
            at,
            width_ft: ground::distance(at, other),
        })
    };
    other_ends
        .flat_map(gaps_to)
        .min_by(|a, b| a.width_ft.total_cmp(&b.width_ft))
}
