//! Track lines as a graph, with a node wherever two of them meet, at their ends or not.

use std::cmp::Ordering;

use smallvec::SmallVec;
use typed_index_collections::TiVec;

use crate::base::id::id_types;
use crate::geometry::polyline::{MeasuredEdge, Polyline};
use crate::geometry::{Point, length, mix};
use crate::track::direction::Direction;
use crate::track::indexed_lines::{IndexedLines, LinePosition, TOUCHING_FT};

/// What a foot of gap costs in feet of track, so that a route does not hop between parallel tracks.
const GAP_COST: f64 = 20.0;
/// What it costs to turn where two lines cross, which may be a diamond or a bridge.
const CROSSING_COST_FT: f64 = 500.0;
/// Edges that come closer than this cross.
const CROSSING_FT: f64 = 0.5;
/// Track is not followed onto another line for less than this.
const NEGLIGIBLE_FT: f64 = 1.0;
/// Points this close together are one.
const SAME_POINT_FT: f64 = 1e-6;

id_types! {
    /// A part of a line of the track layer.
    LineId,
    /// A junction or a stop. Those of one line are numbered in order along it.
    NodeId,
}

/// The parts of the lines of the track layer.
pub(super) type TrackLines = IndexedLines<LineId, Polyline>;

/// A way from a node to another.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub to: NodeId,
    /// In feet of track.
    pub cost: f64,
}

/// A place where a train can pass from one line to another.
struct Junction {
    positions: [LinePosition<LineId>; 2],
    cost: f64,
}

/// The track that lies ahead of a place.
pub(super) struct TrackAhead {
    pub points: Vec<Point>,
    pub length_ft: f64,
}

/// What routes are sought on.
pub(super) struct TrackGraph {
    lines: TrackLines,
    /// Ends this close to another line lead on to it.
    gap_ft: f64,
    /// By line, then along it.
    nodes: TiVec<NodeId, LinePosition<LineId>>,
    /// For each node, the ways through its junctions.
    junction_links: TiVec<NodeId, SmallVec<[Link; 2]>>,
}

impl TrackGraph {
    /// Finds the junctions, and makes nodes of them and of `stops`.
    pub(super) fn new(
        lines: TrackLines,
        gap_ft: f64,
        stops: impl Iterator<Item = LinePosition<LineId>>,
    ) -> Self {
        let mut junctions = Vec::new();
        for line in lines.all().keys() {
            add_junctions_at_ends(line, &lines, gap_ft, &mut junctions);
            add_crossings_of_later_lines(line, &lines, &mut junctions);
        }

        let junction_positions = junctions.iter().flat_map(|junction| junction.positions);
        let mut nodes: Vec<_> = junction_positions.chain(stops).collect();
        nodes.sort_by(compare_positions);
        nodes.dedup();

        let mut graph = Self {
            lines,
            gap_ft,
            junction_links: vec![SmallVec::new(); nodes.len()].into(),
            nodes: nodes.into(),
        };
        for Junction { positions, cost } in junctions {
            let [a, b] = positions.map(|position| graph.node_at(position));
            graph.junction_links[a].push(Link { to: b, cost });
            graph.junction_links[b].push(Link { to: a, cost });
        }
        graph
    }

    pub(super) fn lines(&self) -> &TrackLines {
        &self.lines
    }

    /// The node of a junction or a stop.
    pub(super) fn node_at(&self, position: LinePosition<LineId>) -> NodeId {
        self.nodes
            .partition_point(|node| compare_positions(node, &position).is_lt())
    }

    pub(super) fn position(&self, node: NodeId) -> LinePosition<LineId> {
        self.nodes[node]
    }

    pub(super) fn point(&self, node: NodeId) -> Point {
        let LinePosition { line, along } = self.nodes[node];
        self.lines.polyline(line).at(along)
    }

    /// The ways from a node: along its line in both directions, then through its junctions.
    pub(super) fn links(&self, node: NodeId) -> impl Iterator<Item = Link> + '_ {
        let here = self.nodes[node];
        let adjacent = [node.index().checked_sub(1), Some(node.index() + 1)];
        let along_line = adjacent.into_iter().filter_map(move |index| {
            let to = NodeId::new(index?);
            let there = self.nodes.get(to)?;
            let cost = (there.along - here.along).abs();
            (there.line == here.line).then_some(Link { to, cost })
        });
        along_line.chain(self.junction_links[node].iter().copied())
    }

    /// The track through some nodes, each of which has a link to the next.
    pub(super) fn line_through(&self, nodes: &[NodeId]) -> Polyline {
        let mut points = vec![self.point(nodes[0])];
        for pair in nodes.array_windows() {
            let [from, to] = pair.map(|node| self.position(node));
            let start = if from.line == to.line {
                from.along
            } else {
                to.along
            };
            points.extend(self.points_between(to.line, start, to.along));
        }
        Polyline::new(&points)
    }

    /// The straightest way ahead, for up to `feet`.
    pub(super) fn track_ahead(
        &self,
        start: LinePosition<LineId>,
        mut direction: Direction,
        feet: f64,
    ) -> TrackAhead {
        let LinePosition {
            mut line,
            mut along,
        } = start;
        let mut points: Vec<Point> = Vec::new();
        let mut feet_left = feet;
        loop {
            let line_length = self.lines.polyline(line).length();
            let stop = (along + direction.sign() * feet_left).clamp(0.0, line_length);
            points.extend(self.points_between(line, along, stop));
            feet_left -= (stop - along).abs();

            if feet_left > NEGLIGIBLE_FT
                && let Some(next) = self.lines.continuation(line, direction, self.gap_ft)
            {
                line = next.line;
                along = next.along;
                direction = next.direction;
            } else {
                break;
            }
        }

        points.dedup_by(|a, b| length(*a - *b) < SAME_POINT_FT);
        TrackAhead {
            points,
            length_ft: feet - feet_left,
        }
    }

    /// The points from one place on a line to another, either way.
    fn points_between(&self, line: LineId, from: f64, to: f64) -> Vec<Point> {
        let mut points = self.lines.polyline(line).slice(from.min(to), from.max(to));
        if from > to {
            points.reverse();
        }
        points
    }
}

fn compare_positions(a: &LinePosition<LineId>, b: &LinePosition<LineId>) -> Ordering {
    a.line.cmp(&b.line).then(a.along.total_cmp(&b.along))
}

fn add_junctions_at_ends(
    line: LineId,
    lines: &TrackLines,
    gap_ft: f64,
    junctions: &mut Vec<Junction>,
) {
    let polyline = lines.polyline(line);
    for along in [0.0, polyline.length()] {
        for near in lines.near(polyline.at(along), gap_ft.max(TOUCHING_FT)) {
            junctions.push(Junction {
                positions: [LinePosition { line, along }, near.position()],
                cost: GAP_COST * near.offset,
            });
        }
    }
}

fn add_crossings_of_later_lines(line: LineId, lines: &TrackLines, junctions: &mut Vec<Junction>) {
    let polyline = lines.polyline(line);
    for index in 0..polyline.points().len() - 1 {
        let own = polyline.edge(index);
        let nearby_edges = lines.edges_touching(&own.edge.bounds().grown(TOUCHING_FT));

        for nearby in nearby_edges.filter(|nearby| nearby.line > line) {
            let other = lines.polyline(nearby.line).edge(nearby.index);
            let closest = own.edge.nearest_to_edge(&other.edge);
            if closest.distance_squared < CROSSING_FT * CROSSING_FT {
                junctions.push(Junction {
                    positions: [
                        position_nearest(closest.at, line, own),
                        position_nearest(closest.at, nearby.line, other),
                    ],
                    cost: CROSSING_COST_FT,
                });
            }
        }
    }
}

/// The place on one edge of a line that is nearest to a point.
fn position_nearest(at: Point, line: LineId, measured: MeasuredEdge) -> LinePosition<LineId> {
    let share = measured.edge.nearest(at).share;
    LinePosition {
        line,
        along: mix(measured.from, measured.to, share),
    }
}
