//! Track with a layer of milepost points: a route is the shortest way through the lines that passes
//! its posts in order.

use std::collections::BTreeMap;

use typed_index_collections::{TiSlice, TiVec};

use super::graph::{LineId, NodeId, TrackGraph, TrackLines};
use super::route_search::{Leg, Stop, find_legs};
use super::spacing::check_spacing;
use crate::acoustics::horn::LONGEST_ZONE;
use crate::base::format::short;
use crate::base::log::Log;
use crate::geometry::polyline::{Polyline, distances_along};
use crate::geometry::{Point, dot, ground, unit};
use crate::study::inputs::Milepost;
use crate::track::alignment::{Alignment, CalibrationPoint};
use crate::track::context::LayoutContext;
use crate::track::direction::{Direction, HEADING_SPAN_FT, heading_from};
use crate::track::indexed_lines::NearbyLine;
use crate::track::network::Network;

/// A post must stand this near to the track.
const FARTHEST_POST_FT: f64 = 1_000.0;
/// A post may be this far from its place. So any line this much farther from it than the nearest
/// one may still be the route, and two posts this close together may be the same.
const POST_UNCERTAINTY_FT: f64 = 300.0;
/// A route turns back at a post if the cosine of the angle between its two legs is greater.
const TURNING_BACK_COSINE: f64 = 0.5;
/// How far a route is drawn past its first and last posts, since a horn may sound for a crossing
/// that lies there.
const EXTENSION_FT: f64 = LONGEST_ZONE.0 + 100.0;

/// A route whose posts all stand near the track.
struct Route<'a> {
    key: String,
    stops: Vec<Stop<'a>>,
}

/// Makes one alignment of each studied route.
pub(super) fn build_network(context: &LayoutContext<'_>, log: &mut Log) -> Network {
    let mut polylines: TiVec<LineId, Polyline> = TiVec::new();
    let mut route_of_line: TiVec<LineId, String> = TiVec::new();
    for line in context.lines {
        for part in &line.parts {
            polylines.push(Polyline::new(part));
            route_of_line.push(context.route_key(line.route.as_deref()));
        }
    }
    let lines = TrackLines::new(polylines);

    let mut routes = Vec::new();
    for (key, posts) in studied_posts(context, log) {
        let stop = |post| Stop {
            post,
            candidates: candidates(post, &key, &lines, &route_of_line),
        };
        let stops: Vec<Stop<'_>> = posts.into_iter().map(stop).collect();
        if check_near_track(&stops, context, log) {
            routes.push(Route { key, stops });
        }
    }

    let stop_positions = routes
        .iter()
        .flat_map(|route| &route.stops)
        .flat_map(|stop| &stop.candidates)
        .map(NearbyLine::position);
    let graph = TrackGraph::new(lines, context.gap_ft, stop_positions);

    let mut alignments = TiVec::new();
    for route in &routes {
        if let Some(legs) = find_legs(&graph, &route.stops, context, log)
            && let Some(alignment) = draw_route(&graph, route, &legs, log)
        {
            alignments.push(alignment);
        }
    }
    Network::new(alignments, Vec::new(), context.gap_ft)
}

/// By the key of each route, the posts that its rows need: at least two, in order.
fn studied_posts<'a>(
    context: &LayoutContext<'a>,
    log: &mut Log,
) -> BTreeMap<String, Vec<&'a Milepost>> {
    let mut all: BTreeMap<String, Vec<&Milepost>> = BTreeMap::new();
    for post in context.mileposts.unwrap_or_default() {
        let key = context.route_key(post.route.as_deref());
        all.entry(key).or_default().push(post);
    }

    let mut studied = BTreeMap::new();
    for (key, posts) in all {
        let Some(range) = context.studied_mileposts.get(&key) else {
            continue;
        };
        let errors_before = log.error_count();
        let posts = without_repeats(posts_spanning(posts, *range), log);
        if posts.len() > 1 && log.error_count() == errors_before {
            studied.insert(key, posts);
        }
    }
    studied
}

/// In order, from the last post at or before `low` to the first at or after `high`.
fn posts_spanning(mut posts: Vec<&Milepost>, [low, high]: [f64; 2]) -> Vec<&Milepost> {
    posts.sort_by(|a, b| a.milepost.total_cmp(&b.milepost));

    let mileposts = || posts.iter().map(|post| post.milepost);
    let first = mileposts()
        .rfind(|milepost| *milepost <= low)
        .unwrap_or(low);
    let last = mileposts()
        .find(|milepost| *milepost >= high)
        .unwrap_or(high);
    posts.retain(|post| (first..=last).contains(&post.milepost));
    posts
}

/// Keeps the first post of each number. Another that stands far from it is an error.
fn without_repeats<'a>(sorted: Vec<&'a Milepost>, log: &mut Log) -> Vec<&'a Milepost> {
    let mut kept = Vec::new();
    for same_number in sorted.chunk_by(|a, b| a.milepost == b.milepost) {
        let first = same_number[0];
        kept.push(first);

        for repeat in &same_number[1..] {
            if ground::distance(repeat.at, first.at) > POST_UNCERTAINTY_FT {
                let message = format!(
                    "milepost {} also stands elsewhere ({})",
                    short(repeat.milepost),
                    first.location
                );
                let fix = "Keep one. If they are of two routes, give the mileposts and the \
                           operations a `route` column.";
                log.error(&repeat.location, message, fix);
            }
        }
    }
    kept
}

/// The places at which a route may pass a post: on its own lines, if any of them is near.
fn candidates(
    post: &Milepost,
    route_key: &str,
    lines: &TrackLines,
    route_of_line: &TiSlice<LineId, String>,
) -> Vec<NearbyLine<LineId>> {
    let mut candidates = lines.near(post.at, FARTHEST_POST_FT).to_vec();
    let is_on_route = |near: &NearbyLine<LineId>| route_of_line[near.line] == route_key;
    if candidates.iter().any(is_on_route) {
        candidates.retain(is_on_route);
    }

    let least_offset = candidates.first().map_or(0.0, |near| near.offset);
    candidates.retain(|near| near.offset <= least_offset + POST_UNCERTAINTY_FT);
    candidates
}

/// Whether every post is near some track. Those that are not are reported.
fn check_near_track(stops: &[Stop<'_>], context: &LayoutContext<'_>, log: &mut Log) -> bool {
    let mut all_are_near = true;
    for Stop { post, .. } in stops.iter().filter(|stop| stop.candidates.is_empty()) {
        let message = format!(
            "milepost {} is over 1,000 ft from any track, at {}",
            short(post.milepost),
            context.describe(post.at)
        );
        log.error(
            &post.location,
            message,
            "Move it, or leave it out with `where`.",
        );
        all_are_near = false;
    }
    all_are_near
}

/// Joins the legs of a route into an alignment. `None`, with an error, if it turns back on itself.
fn draw_route(
    graph: &TrackGraph,
    route: &Route<'_>,
    legs: &[Leg],
    log: &mut Log,
) -> Option<Alignment> {
    let stops = &route.stops;
    let leg_lines: Vec<Polyline> = legs.iter().map(|leg| graph.line_through(leg)).collect();
    if !check_posts_in_order(&leg_lines, stops, log) {
        return None;
    }

    let first_node = *legs.first()?.first()?;
    let last_node = *legs.last()?.last()?;
    let mut points = extension(graph, first_node, inward_from_start(leg_lines.first()?));
    points.reverse();
    let mut point_of_stop = vec![points.len()];
    for line in &leg_lines {
        points.extend(line.points());
        point_of_stop.push(points.len() - 1);
    }
    points.extend(extension(
        graph,
        last_node,
        inward_from_end(leg_lines.last()?),
    ));

    let distances = distances_along(&points);
    let calibration: Vec<CalibrationPoint> = point_of_stop
        .iter()
        .zip(stops)
        .map(|(index, stop)| CalibrationPoint {
            along: distances[*index],
            milepost: stop.post.milepost,
        })
        .collect();
    for (&[from, to], stop) in calibration.array_windows().zip(&stops[1..]) {
        check_spacing(from, to, &stop.post.location, log);
    }

    Some(Alignment::new(
        &points,
        &route.key,
        calibration,
        &stops[0].post.location,
    ))
}

/// The heading from the start of a line into it.
fn inward_from_start(line: &Polyline) -> Point {
    heading_from(line, 0.0, Direction::Forward)
}

/// The heading from the end of a line back into it.
fn inward_from_end(line: &Polyline) -> Point {
    heading_from(line, line.length(), Direction::Backward)
}

/// Whether each leg goes on from the one before. Each post at which one turns back is reported.
fn check_posts_in_order(leg_lines: &[Polyline], stops: &[Stop<'_>], log: &mut Log) -> bool {
    let mut are_in_order = true;
    for ([arriving, leaving], stop) in leg_lines.array_windows().zip(&stops[1..]) {
        if dot(inward_from_end(arriving), inward_from_start(leaving)) > TURNING_BACK_COSINE {
            let message = format!(
                "the mileposts are out of order: the route turns back at milepost {}",
                short(stop.post.milepost)
            );
            let fix = "Check the numbers and the places of this post and its neighbours.";
            log.error(&stop.post.location, message, fix);
            are_in_order = false;
        }
    }
    are_in_order
}

/// The track past the node at one end of a route, where `inward` points back into the route.
fn extension(graph: &TrackGraph, end: NodeId, inward: Point) -> Vec<Point> {
    let position = graph.position(end);
    let line = graph.lines().polyline(position.line);
    let line_heading = line.heading(position.along, HEADING_SPAN_FT);

    let outward = if dot(line_heading, unit(inward * -1.0)).is_sign_positive() {
        Direction::Forward
    } else {
        Direction::Backward
    };
    graph.track_ahead(position, outward, EXTENSION_FT).points
}
