//! Track lines as a graph, with a node wherever two of them meet, at their ends or not.

use smallvec::SmallVec;

use super::alignment::{Approach, Bearing, Finder};
use crate::geometry::polyline::Polyline;
use crate::geometry::{Point, length, mix};

/// What each foot of a gap costs beside a foot of track, so that a way does not hop between parallel tracks.
const GAP_COST: f64 = 20.0;
/// What it costs to turn where two lines cross, which may be a diamond or a bridge.
const CROSSING_COST_FT: f64 = 500.0;

/// A line, and a distance along it.
pub(crate) type Spot = (usize, f64);

pub(crate) struct Graph {
    pub lines: Vec<Polyline>,
    finder: Finder,
    gap_ft: f64,
    /// In order.
    nodes: Vec<Spot>,
    /// For each node, those on other lines that it leads to, with the cost.
    links: Vec<SmallVec<[(usize, f64); 2]>>,
}

fn order(a: &Spot, b: &Spot) -> std::cmp::Ordering {
    a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))
}

impl Graph {
    /// Without nodes until [`Self::connect`] is called.
    pub(crate) fn new(lines: Vec<Polyline>, gap_ft: f64) -> Self {
        Self {
            finder: Finder::new(lines.iter()),
            lines,
            gap_ft,
            nodes: Vec::new(),
            links: Vec::new(),
        }
    }

    pub(crate) fn near(&self, at: Point, reach: f64) -> SmallVec<[Approach; 4]> {
        self.finder.near(|i| &self.lines[i], at, reach)
    }

    /// Finds the junctions, and makes nodes of them and of `stops`.
    pub(crate) fn connect(&mut self, stops: impl Iterator<Item = Spot>) {
        let mut meetings: Vec<(Spot, Spot, f64)> = Vec::new();
        for (i, line) in self.lines.iter().enumerate() {
            for end in [0.0, line.length()] {
                let near = self.near(line.at(end), self.gap_ft.max(1.0));
                meetings.extend(
                    near.iter()
                        .map(|near| ((i, end), (near.line, near.along), GAP_COST * near.offset)),
                );
            }
            for (edge, [from, to]) in (0..line.points().len() - 1).map(|edge| line.edge(edge)) {
                for (j, other) in self
                    .finder
                    .edges(|i| &self.lines[i], &edge.bounds().grown(1.0))
                    .filter(|(j, _)| *j > i)
                {
                    let (other, [start, stop]) = self.lines[j].edge(other);
                    let (at, squared) = edge.nearest_to_edge(&other);
                    if squared < 0.25 {
                        meetings.push((
                            (i, mix(from, to, edge.nearest(at).0)),
                            (j, mix(start, stop, other.nearest(at).0)),
                            CROSSING_COST_FT,
                        ));
                    }
                }
            }
        }
        self.nodes = meetings
            .iter()
            .flat_map(|(a, b, _)| [*a, *b])
            .chain(stops)
            .collect();
        self.nodes.sort_by(order);
        self.nodes.dedup();
        self.links = vec![SmallVec::new(); self.nodes.len()];
        for (a, b, cost) in meetings {
            let (a, b) = (self.node(a), self.node(b));
            self.links[a].push((b, cost));
            self.links[b].push((a, cost));
        }
    }

    pub(crate) fn node(&self, spot: Spot) -> usize {
        self.nodes
            .partition_point(|node| order(node, &spot).is_lt())
    }

    pub(crate) fn spot(&self, node: usize) -> Spot {
        self.nodes[node]
    }

    pub(crate) fn at(&self, node: usize) -> Point {
        self.lines[self.nodes[node].0].at(self.nodes[node].1)
    }

    pub(crate) fn neighbours(&self, node: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let (line, along) = self.nodes[node];
        let beside = [node.wrapping_sub(1), node + 1]
            .into_iter()
            .filter_map(|other| Some((other, self.nodes.get(other)?)));
        let on_line = beside
            .filter(move |(_, spot)| spot.0 == line)
            .map(move |(other, spot)| (other, (spot.1 - along).abs()));
        on_line.chain(self.links[node].iter().copied())
    }

    /// The points from one place on a line to another, either way.
    pub(crate) fn between(&self, line: usize, from: f64, to: f64) -> Vec<Point> {
        let mut points = self.lines[line].slice(from.min(to), from.max(to));
        if from > to {
            points.reverse();
        }
        points
    }

    /// The straightest way ahead for up to `feet`, and how far it got.
    pub(crate) fn ahead(&self, mut bearing: Bearing, feet: f64) -> (Vec<Point>, f64) {
        let (mut points, mut left) = (Vec::<Point>::new(), feet);
        loop {
            let to =
                (bearing.along + bearing.sign * left).clamp(0.0, self.lines[bearing.line].length());
            points.extend(self.between(bearing.line, bearing.along, to));
            left -= (to - bearing.along).abs();
            match self
                .finder
                .onward(|i| &self.lines[i], bearing, self.gap_ft)
                .filter(|_| left > 1.0)
            {
                Some((next, _)) => bearing = next,
                None => break,
            }
        }
        points.dedup_by(|a, b| length(*a - *b) < 1e-6);
        (points, feet - left)
    }
}
