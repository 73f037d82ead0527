//! The names that the operations, the milepost layer and the track layer give to the studied track.

use std::collections::BTreeSet;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use crate::geometry::{Edge, Point, edges};
use crate::study::ids::AlignmentId;
use crate::study::inputs::{LineName, Milepost, TrackLine};
use crate::track::context::LayoutContext;
use crate::track::indexed_lines::LineEdge;
use crate::track::network::Network;

/// A post farther than this from the track is not taken for one of its own.
const FARTHEST_POST_FT: f64 = 1_000.0;
/// Nor is one whose number differs by more than this from the track's milepost beside it.
const POST_TOLERANCE_MILES: f64 = 0.05;
/// The posts just beyond the ends of the studied track name it too.
const POST_SPACING_MILES: f64 = 1.0;
/// A point this near to a line is on it.
const ON_LINE_FT: f64 = 0.1;

/// By each bare name, the keys of the studied routes that have it.
#[derive(Default)]
pub(super) struct RouteNames(FxHashMap<CompactString, BTreeSet<String>>);

impl RouteNames {
    pub(super) fn new(network: &Network, context: &LayoutContext<'_>) -> Self {
        let mut names = Self::default();
        for name in &context.operated_routes {
            names.add(name, &context.route_key(Some(name)));
        }
        for post in context.mileposts.unwrap_or_default() {
            if let Some(name) = &post.route
                && let Some(route_key) = route_at_post(post, network, context)
            {
                names.add(name, route_key);
            }
        }
        for line in context.lines {
            if let Some(name) = &line.route
                && let Some(route_key) = route_along_line(line, network, context)
            {
                names.add(name, route_key);
            }
        }
        names
    }

    fn add(&mut self, name: &str, route_key: &str) {
        let bare_name = LineName::bare_route(name);
        if !bare_name.is_empty() {
            let route_keys = self.0.entry(bare_name).or_default();
            route_keys.insert(route_key.to_owned());
        }
    }

    pub(super) fn contains(&self, bare_name: &str) -> bool {
        self.0.contains_key(bare_name)
    }

    /// `None` unless just one route has this name, in any spelling.
    pub(super) fn route_key(&self, name: &str) -> Option<&String> {
        let route_keys = self.0.get(&LineName::bare_route(name))?;
        route_keys.first().filter(|_| route_keys.len() == 1)
    }
}

/// The key of the studied route that has this milepost at this place.
fn route_at_post<'a>(
    post: &Milepost,
    network: &'a Network,
    context: &LayoutContext<'_>,
) -> Option<&'a str> {
    let around = [
        post.milepost - POST_SPACING_MILES,
        post.milepost + POST_SPACING_MILES,
    ];
    let nearby = network.near(post.at, FARTHEST_POST_FT);
    nearby.iter().find_map(|near| {
        let alignment = network.alignment(near.line);
        let agrees = (alignment.milepost(near.along)? - post.milepost).abs() < POST_TOLERANCE_MILES;
        (agrees && context.is_studied(&alignment.key, around)).then_some(alignment.key.as_str())
    })
}

/// The key of a route whose trains run along some of a line.
fn route_along_line<'a>(
    line: &TrackLine,
    network: &'a Network,
    context: &LayoutContext<'_>,
) -> Option<&'a str> {
    let route_on = |drawn: &Edge, candidate: LineEdge<AlignmentId>| {
        let alignment = network.alignment(candidate.line);
        let laid = alignment.line.edge(candidate.index);
        let is_on_line = |at: Point| drawn.nearest(at).distance_squared < ON_LINE_FT * ON_LINE_FT;
        let is_shared = laid.to - laid.from > 2.0 * ON_LINE_FT
            && is_on_line(laid.edge.a)
            && is_on_line(laid.edge.b);
        if !is_shared {
            return None;
        }

        let from = alignment.milepost(laid.from + ON_LINE_FT)?;
        let to = alignment.milepost(laid.to - ON_LINE_FT)?;
        let is_studied = context.is_studied(&alignment.key, [from.min(to), from.max(to)]);
        is_studied.then_some(alignment.key.as_str())
    };

    let mut drawn_edges = line.parts.iter().flat_map(|part| edges(part));
    drawn_edges.find_map(|drawn| {
        let bounds = drawn.bounds().grown(ON_LINE_FT);
        let mut candidates = network.edges_touching(&bounds);
        candidates.find_map(|candidate| route_on(&drawn, candidate))
    })
}
