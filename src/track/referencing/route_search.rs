//! Finds the shortest way through the track that passes the mileposts of a route in order.
//!
//! A post may stand beside several lines. The Viterbi algorithm chooses among them, and Dijkstra's
//! finds the ways from each post to the next.

use pathfinding::prelude::{build_path, dijkstra_all};

use super::graph::{LineId, NodeId, TrackGraph};
use crate::acoustics::units::FEET_PER_MILE;
use crate::base::format::{grouped, short};
use crate::base::log::Log;
use crate::geometry::length;
use crate::study::inputs::Milepost;
use crate::track::context::LayoutContext;
use crate::track::direction::Direction;
use crate::track::indexed_lines::NearbyLine;
use crate::track::network::GAP_FIX;

/// What each foot between a post and the route costs, in feet of track.
const OFFSET_COST: f64 = 0.3;
/// What it costs to end a route on a line that stops just past the post.
const DEAD_END_COST_FT: f64 = 1_000.0;
/// Track that goes on this far past the post is no dead end.
const DEAD_END_FT: f64 = FEET_PER_MILE;
/// The node from which each search starts. It is not in the graph, and leads to every arrival at
/// the last post.
const SOURCE: NodeId = NodeId::new(u32::MAX as usize);

/// In hundredths of a foot of track, because the search needs a cost that has a total order.
type Cost = u64;

/// The nodes from one post to the next.
pub(super) type Leg = Vec<NodeId>;

/// A milepost that a route must pass, and the places on the track at which it may do so.
pub(super) struct Stop<'a> {
    pub post: &'a Milepost,
    pub candidates: Vec<NearbyLine<LineId>>,
}

/// The cheapest way from the first post of a route to one candidate of a later one.
struct Arrival {
    node: NodeId,
    cost: Cost,
    /// Its last leg.
    leg: Leg,
}

/// The legs of the cheapest way past all the stops. `None`, with an error, if there is no way.
pub(super) fn find_legs(
    graph: &TrackGraph,
    stops: &[Stop<'_>],
    context: &LayoutContext<'_>,
    log: &mut Log,
) -> Option<Vec<Leg>> {
    let departures = stops[0].candidates.iter().map(|candidate| Arrival {
        node: graph.node_at(candidate.position()),
        cost: candidate_cost(graph, candidate, true),
        leg: Leg::new(),
    });
    let mut arrivals_by_stop: Vec<Vec<Arrival>> = vec![departures.collect()];

    for (index, [from, to]) in stops.array_windows().enumerate() {
        let is_last = index + 2 == stops.len();
        match search_leg(graph, &arrivals_by_stop[index], from.post, to, is_last) {
            Ok(arrivals) => arrivals_by_stop.push(arrivals),
            Err(reached) => {
                report_gap(graph, &reached, from.post, to.post, context, log);
                return None;
            }
        }
    }
    trace_back(&arrivals_by_stop)
}

/// The arrivals at a stop, from those at the post before it. If there are none, the error holds the
/// nodes that could be reached.
fn search_leg(
    graph: &TrackGraph,
    departures: &[Arrival],
    from: &Milepost,
    to: &Stop<'_>,
    is_last: bool,
) -> Result<Vec<Arrival>, Vec<NodeId>> {
    // Generous for any real curve, yet it keeps the search from covering the whole network.
    let radius = 2.0 * length(to.post.at - from.at)
        + (1.0 + to.post.milepost - from.milepost) * FEET_PER_MILE;
    let successors = |&node: &NodeId| -> Vec<(NodeId, Cost)> {
        if node == SOURCE {
            departures
                .iter()
                .map(|arrival| (arrival.node, arrival.cost))
                .collect()
        } else if length(graph.point(node) - from.at) > radius {
            Vec::new()
        } else {
            graph
                .links(node)
                .map(|link| (link.to, to_cost(link.cost)))
                .collect()
        }
    };
    let reached = dijkstra_all(&SOURCE, successors);

    let mut arrivals = Vec::new();
    for candidate in &to.candidates {
        let node = graph.node_at(candidate.position());
        if let Some((_, cost)) = reached.get(&node) {
            let from_source = build_path(&node, &reached);
            arrivals.push(Arrival {
                node,
                cost: cost + candidate_cost(graph, candidate, is_last),
                leg: from_source[1..].to_vec(),
            });
        }
    }

    if arrivals.is_empty() {
        Err(reached.into_keys().collect())
    } else {
        Ok(arrivals)
    }
}

/// What it costs to pass a post at this place. A route's first or last post avoids a spur.
fn candidate_cost(
    graph: &TrackGraph,
    candidate: &NearbyLine<LineId>,
    is_end_of_route: bool,
) -> Cost {
    let open_share = |direction| {
        let ahead = graph.track_ahead(candidate.position(), direction, DEAD_END_FT);
        ahead.length_ft / DEAD_END_FT
    };
    let dead_end_share = if is_end_of_route {
        1.0 - open_share(Direction::Forward).min(open_share(Direction::Backward))
    } else {
        0.0
    };
    to_cost(OFFSET_COST * candidate.offset + DEAD_END_COST_FT * dead_end_share)
}

fn to_cost(feet: f64) -> Cost {
    (feet * 100.0) as Cost
}

/// Follows the cheapest arrival at the last stop back to the first.
fn trace_back(arrivals_by_stop: &[Vec<Arrival>]) -> Option<Vec<Leg>> {
    let at_last_stop = arrivals_by_stop.last()?;
    let mut node = at_last_stop.iter().min_by_key(|arrival| arrival.cost)?.node;

    let mut legs = Vec::new();
    for arrivals in arrivals_by_stop[1..].iter().rev() {
        let arrival = arrivals.iter().find(|arrival| arrival.node == node)?;
        node = arrival.leg[0];
        legs.push(arrival.leg.clone());
    }
    legs.reverse();
    Some(legs)
}

/// Reports where the track that was `reached` from one post comes nearest to the next.
fn report_gap(
    graph: &TrackGraph,
    reached: &[NodeId],
    from: &Milepost,
    to: &Milepost,
    context: &LayoutContext<'_>,
    log: &mut Log,
) {
    let points = reached.iter().map(|node| graph.point(*node));
    let Some(dead_end) = points.min_by(|a, b| length(*a - to.at).total_cmp(&length(*b - to.at)))
    else {
        return;
    };

    let is_reached = |line: LineId| {
        reached
            .iter()
            .any(|node| graph.position(*node).line == line)
    };
    let nearby = graph.lines().near(dead_end, FEET_PER_MILE);
    let width = match nearby.iter().find(|near| !is_reached(near.line)) {
        Some(next_line) => format!(
            ", {} ft short of the next line",
            grouped(next_line.offset, 0)
        ),
        None => String::new(),
    };

    let message = format!(
        "no track leads from milepost {} to {}: there is a gap at {}{width}",
        short(from.milepost),
        short(to.milepost),
        context.describe(dead_end)
    );
    log.error(&to.location, message, GAP_FIX);
}
