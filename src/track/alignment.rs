//! Unbroken runs of track, and how their ends lead on to one another.

use smallvec::{SmallVec, smallvec};

use crate::base::log::FileLocation;
use crate::geometry::bounds::{Bounds, Index};
use crate::geometry::polyline::{Polyline, interpolate};
use crate::geometry::{Point, dot, edges, ground, length, mix, unit};

/// The length over which the direction of a line's end is taken.
const HEADING_FT: f64 = 60.0;
/// The cosine of the sharpest turn that a train is taken to make from one line to another.
const SHARPEST_TURN: f64 = 0.5;

#[derive(Debug)]
pub(crate) struct Alignment {
    pub line: Polyline,
    /// The key of its route, or of its sub-segment where rows join by ID.
    pub key: String,
    /// Feet along the line and the milepost there, both rising. Empty where rows join by ID.
    pub posts: Vec<(f64, f64)>,
    /// A line that it was made from, for messages.
    pub location: FileLocation,
    /// Feet along the line at the portals of each tunnel, in order.
    pub tunnels: Vec<[f64; 2]>,
}

impl Alignment {
    pub(crate) fn new(
        points: &[Point],
        key: &str,
        posts: Vec<(f64, f64)>,
        place: &FileLocation,
    ) -> Self {
        Self {
            line: Polyline::new(points),
            key: key.to_owned(),
            posts,
            location: place.clone(),
            tunnels: Vec::new(),
        }
    }

    pub(crate) fn is_in_tunnel(&self, along: f64) -> bool {
        self.tunnels
            .iter()
            .any(|[from, to]| (*from..=*to).contains(&along))
    }

    /// The parts of a range of feet along it that are not in a tunnel, in order.
    pub(crate) fn in_the_open(&self, [mut from, to]: [f64; 2]) -> SmallVec<[[f64; 2]; 1]> {
        // Less than this at a portal is rounding.
        const STUB_FT: f64 = 0.5;
        let first = self.tunnels.partition_point(|[_, exit]| *exit <= from);
        let mut tunnels = self.tunnels[first..]
            .iter()
            .take_while(|[entry, _]| *entry < to)
            .peekable();
        if tunnels.peek().is_none() {
            return smallvec![[from, to]];
        }
        let mut open = SmallVec::<[[f64; 2]; 1]>::new();
        for [entry, exit] in tunnels {
            open.push([from, *entry]);
            from = *exit;
        }
        open.push([from, to]);
        open.retain(|[from, to]| *to - *from > STUB_FT);
        open
    }

    pub(crate) fn milepost(&self, along: f64) -> Option<f64> {
        interpolate(
            &self.posts,
            along.clamp(self.posts.first()?.0, self.posts.last()?.0),
        )
    }

    pub(crate) fn milepost_range(&self) -> Option<[f64; 2]> {
        Some([self.posts.first()?.1, self.posts.last()?.1])
    }

    /// The place of a milepost, or of the nearest one that the path has.
    pub(crate) fn along(&self, milepost: f64) -> f64 {
        let after = self.posts.partition_point(|post| post.1 < milepost);
        match (
            after.checked_sub(1).map(|i| self.posts[i]),
            self.posts.get(after),
        ) {
            (Some(a), Some(b)) => mix(a.0, b.0, (milepost - a.1) / (b.1 - a.1)),
            (a, b) => a.or(b.copied()).map_or(0.0, |post| post.0),
        }
    }
}

/// A place on a line, and a way to go from there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bearing {
    pub line: usize,
    pub along: f64,
    /// 1 towards the line's end, −1 towards its start.
    pub sign: f64,
}

/// Where a line comes nearest to a point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Approach {
    pub line: usize,
    pub along: f64,
    pub offset: f64,
}

/// Finds the lines near a point.
#[derive(Debug, Default)]
pub(crate) struct Finder(Index<(u32, u32)>);

/// Edges are indexed in runs, which keeps the index small.
const RUN: usize = 8;

impl Finder {
    pub(crate) fn new<'a>(lines: impl Iterator<Item = &'a Polyline>) -> Self {
        let runs = (0..).zip(lines).flat_map(|(i, line)| {
            let points = line.points();
            let run = move |first: usize| {
                Bounds::of(
                    points[first..points.len().min(first + RUN + 1)]
                        .iter()
                        .copied(),
                )
            };
            (0..points.len() - 1)
                .step_by(RUN)
                .map(move |first| (run(first), (i, first as u32)))
        });
        Self(Index::new(runs))
    }

    /// Each line and edge that may touch a rectangle, in order.
    pub(crate) fn edges<'a, L: Fn(usize) -> &'a Polyline>(
        &self,
        line: L,
        bounds: &Bounds,
    ) -> impl Iterator<Item = (usize, usize)> + use<'a, L> {
        self.0
            .sorted(bounds)
            .into_iter()
            .flat_map(move |(i, first)| {
                let count = line(i as usize).points().len() - 1;
                (first as usize..count.min(first as usize + RUN))
                    .map(move |edge| (i as usize, edge))
            })
    }

    /// Each time that a line comes within `reach` of a point, nearest first.
    pub(crate) fn near<'a>(
        &self,
        line: impl Fn(usize) -> &'a Polyline + Copy,
        at: Point,
        reach: f64,
    ) -> SmallVec<[Approach; 4]> {
        let (mut found, mut before) = (SmallVec::<[Approach; 4]>::new(), None);
        for (i, edge) in self.edges(line, &Bounds::at(at).grown(reach * ground::scale(at))) {
            let (along, offset) = line(i).nearest_on(edge, at);
            if offset <= reach {
                let approach = Approach {
                    line: i,
                    along,
                    offset,
                };
                let goes_on = before == Some((i, edge.wrapping_sub(1)))
                    && length(line(i).points()[edge] - at) <= reach * ground::scale(at);
                match found.last_mut().filter(|_| goes_on) {
                    Some(last) if offset < last.offset => *last = approach,
                    Some(_) => {}
                    None => found.push(approach),
                }
                before = Some((i, edge));
            }
        }
        found.sort_by(|a, b| a.offset.total_cmp(&b.offset));
        found
    }

    /// The straightest way on from the end of a line that `from` heads for, and the gap to it.
    pub(crate) fn onward<'a>(
        &self,
        line: impl Fn(usize) -> &'a Polyline + Copy,
        from: Bearing,
        gap_ft: f64,
    ) -> Option<(Bearing, f64)> {
        let own = line(from.line);
        let end = if from.sign > 0.0 { own.length() } else { 0.0 };
        let (tip, heading) = (own.at(end), leaving(own, end, -from.sign) * -1.0);
        let ways = self
            .near(line, tip, gap_ft.max(1.0))
            .into_iter()
            .flat_map(|near| [1.0, -1.0].map(|sign| (near, sign)));
        let scored = ways.filter_map(|(near, sign)| {
            let other = line(near.line);
            let (room, turn) = (
                if sign > 0.0 {
                    other.length() - near.along
                } else {
                    near.along
                },
                dot(heading, leaving(other, near.along, sign)),
            );
            // Ten feet of gap weigh as much as a turn of 25 degrees, so that a parallel track is not preferred.
            let cost = near.offset / 100.0 + (1.0 - turn);
            (room > 1.0 && turn > SHARPEST_TURN).then_some((
                cost,
                Bearing {
                    line: near.line,
                    along: near.along,
                    sign,
                },
                near.offset,
            ))
        });
        scored
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, bearing, gap)| (bearing, gap))
    }
}

/// The direction in which a line leaves a place on it.
pub(crate) fn leaving(line: &Polyline, along: f64, sign: f64) -> Point {
    unit(line.at(along + sign * HEADING_FT) - line.at(along))
}

/// Whether two lines lie on each other from end to end, either way round.
pub(crate) fn is_duplicate(a: &[Point], b: &[Point]) -> bool {
    let meets = |p: Point, q: Point| length(p - q) < 1.0;
    let (ends, theirs) = ([a[0], a[a.len() - 1]], [b[0], b[b.len() - 1]]);
    let lies_on = |a: &[Point], b: &[Point]| {
        a.iter()
            .step_by(1 + a.len() / 20)
            .chain([&a[a.len() / 2]])
            .all(|at| edges(b).any(|edge| edge.nearest(*at).1 < 1.0))
    };
    [0, 1]
        .into_iter()
        .any(|i| meets(ends[0], theirs[i]) && meets(ends[1], theirs[1 - i]))
        && lies_on(a, b)
        && lies_on(b, a)
}

/// A break in a route that is too wide to bridge.
#[derive(Debug)]
pub(crate) struct Gap {
    pub key: String,
    pub milepost: f64,
    pub feet: f64,
    pub at: Point,
    pub location: FileLocation,
}

/// The track as paths.
#[derive(Debug, Default)]
pub(crate) struct Network {
    pub alignments: Vec<Alignment>,
    pub gaps: Vec<Gap>,
    /// For each path, the way on from its start and from its end, and the gap to it.
    pub onward: Vec<[Option<(Bearing, f64)>; 2]>,
    finder: Finder,
    by_key: rustc_hash::FxHashMap<String, Vec<usize>>,
}

impl Network {
    pub(crate) fn new(paths: Vec<Alignment>, gaps: Vec<Gap>, gap_ft: f64) -> Self {
        let finder = Finder::new(paths.iter().map(|path| &path.line));
        let ways = |line| {
            [-1.0, 1.0].map(|sign| {
                finder.onward(
                    |i| &paths[i].line,
                    Bearing {
                        line,
                        along: 0.0,
                        sign,
                    },
                    gap_ft,
                )
            })
        };
        let (onward, mut by_key) = (
            (0..paths.len()).map(ways).collect(),
            rustc_hash::FxHashMap::<_, Vec<_>>::default(),
        );
        paths
            .iter()
            .enumerate()
            .for_each(|(i, path)| by_key.entry(path.key.clone()).or_default().push(i));
        Self {
            alignments: paths,
            gaps,
            onward,
            finder,
            by_key,
        }
    }

    pub(crate) fn near(&self, at: Point, reach: f64) -> SmallVec<[Approach; 4]> {
        self.finder.near(|i| &self.alignments[i].line, at, reach)
    }

    pub(crate) fn edges(&self, bounds: &Bounds) -> impl Iterator<Item = (usize, usize)> + use<'_> {
        self.finder.edges(|i| &self.alignments[i].line, bounds)
    }

    /// The paths of one route or sub-segment.
    pub(crate) fn keyed(&self, key: &str) -> &[usize] {
        self.by_key.get(key).map_or(&[], Vec::as_slice)
    }

    /// The path that has a milepost of a route, and the place on it.
    pub(crate) fn locate(&self, key: &str, milepost: f64) -> Option<(usize, f64)> {
        let holds = |i: &&usize| {
            self.alignments[**i]
                .milepost_range()
                .is_some_and(|[low, high]| (low..=high).contains(&milepost))
        };
        self.keyed(key)
            .iter()
            .find(holds)
            .map(|i| (*i, self.alignments[*i].along(milepost)))
    }
}
