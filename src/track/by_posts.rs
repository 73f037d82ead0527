//! Track with milepost points: a route is the shortest way through the network that passes them in order.

use std::collections::BTreeMap;

use pathfinding::prelude::{build_path, dijkstra_all};

use super::alignment::{Alignment, Approach, Bearing, Network, leaving};
use super::graph::Graph;
use super::{Context, GAP_FIX, check_spacing};
use crate::acoustics::horn::LONGEST_ZONE;
use crate::acoustics::units::FEET_PER_MILE;
use crate::base::format::{grouped, short};
use crate::base::log::Log;
use crate::geometry::polyline::{Polyline, distances_along};
use crate::geometry::{Point, dot, ground, length, unit};
use crate::study::inputs::Milepost;

const FARTHEST_POST_FT: f64 = 1_000.0;
/// Any line this much farther from a post than the nearest one may still be the route.
const RIVALS_FT: f64 = 300.0;
/// What each foot between a post and the route costs beside a foot of track.
const OFFSET_COST: f64 = 0.3;
/// What it costs to end a route on a line that stops just past the post.
const DEAD_END_COST_FT: f64 = 1_000.0;

struct Stop<'a> {
    post: &'a Milepost,
    candidates: Vec<Approach>,
}

/// The posts of each route that the rows need, in order.
fn needed<'a>(
    posts: &'a [Milepost],
    context: &Context<'_>,
    log: &mut Log,
) -> BTreeMap<String, Vec<&'a Milepost>> {
    let mut routes: BTreeMap<String, Vec<&Milepost>> = BTreeMap::new();
    posts.iter().for_each(|post| {
        routes
            .entry(context.route_key(post.route.as_deref()))
            .or_default()
            .push(post)
    });
    routes.retain(|key, posts| {
        let Some([low, high]) = context.wanted.get(key) else { return false };
        posts.sort_by(|a, b| a.milepost.total_cmp(&b.milepost));
        let first = posts.iter().rfind(|post| post.milepost <= *low).map_or(*low, |post| post.milepost);
        let last = posts.iter().find(|post| post.milepost >= *high).map_or(*high, |post| post.milepost);
        posts.retain(|post| (first..=last).contains(&post.milepost));
        let count = log.error_count();
        posts.dedup_by(|again, first| {
            if again.milepost == first.milepost && ground::distance(again.at, first.at) > RIVALS_FT {
                let fix =
                    "Keep one. If they are of two routes, give the mileposts and the operations a `route` column.";
                log.error(
                    &again.location,
                    format!("milepost {} also stands elsewhere ({})", short(again.milepost), first.location),
                    fix,
                );
            }
            again.milepost == first.milepost
        });
        posts.len() > 1 && log.error_count() == count
    });
    routes
}

pub(crate) fn network(posts: &[Milepost], context: &Context<'_>, log: &mut Log) -> Network {
    let parts = context
        .lines
        .iter()
        .flat_map(|line| line.parts.iter().map(move |part| (line, part)));
    let route_of: Vec<String> = parts
        .clone()
        .map(|(line, _)| context.route_key(line.route.as_deref()))
        .collect();
    let mut graph = Graph::new(
        parts.map(|(_, part)| Polyline::new(part)).collect(),
        context.gap_ft,
    );
    let mut routes = Vec::new();
    for (key, posts) in needed(posts, context, log) {
        let stop = |post: &'_ Milepost| {
            let mut candidates = graph.near(post.at, FARTHEST_POST_FT).to_vec();
            if candidates.iter().any(|near| route_of[near.line] == key) {
                candidates.retain(|near| route_of[near.line] == key);
            }
            let nearest = candidates.first().map_or(0.0, |near| near.offset);
            candidates.retain(|near| near.offset <= nearest + RIVALS_FT);
            candidates
        };
        let stops: Vec<Stop<'_>> = posts
            .into_iter()
            .map(|post| Stop {
                post,
                candidates: stop(post),
            })
            .collect();
        for stop in stops.iter().filter(|stop| stop.candidates.is_empty()) {
            let message = format!(
                "milepost {} is over 1,000 ft from any track, at {}",
                short(stop.post.milepost),
                (context.describe)(stop.post.at)
            );
            log.error(
                &stop.post.location,
                message,
                "Move it, or leave it out with `where`.",
            );
        }
        routes.extend(
            stops
                .iter()
                .all(|stop| !stop.candidates.is_empty())
                .then_some((key, stops)),
        );
    }
    let all = routes
        .iter()
        .flat_map(|(_, stops)| stops)
        .flat_map(|stop| &stop.candidates);
    graph.connect(all.map(|near| (near.line, near.along)));
    let paths = routes.iter().filter_map(|(key, stops)| {
        path(&graph, key, stops, &legs(&graph, stops, context, log)?, log)
    });
    Network::new(paths.collect(), Vec::new(), context.gap_ft)
}

/// The nodes from each post to the next, by the Viterbi algorithm over the lines that each post may belong to.
fn legs(
    graph: &Graph,
    stops: &[Stop<'_>],
    context: &Context<'_>,
    log: &mut Log,
) -> Option<Vec<Vec<usize>>> {
    const START: usize = usize::MAX;
    let whole = |feet: f64| (feet * 100.0) as u64;
    let own_cost = |i: usize, near: &Approach| {
        let run = |sign| {
            graph
                .ahead(
                    Bearing {
                        line: near.line,
                        along: near.along,
                        sign,
                    },
                    FEET_PER_MILE,
                )
                .1
                / FEET_PER_MILE
        };
        let dead_end = if i == 0 || i + 1 == stops.len() {
            1.0 - run(1.0).min(run(-1.0))
        } else {
            0.0
        };
        whole(OFFSET_COST * near.offset + DEAD_END_COST_FT * dead_end)
    };
    let node = |near: &Approach| graph.node((near.line, near.along));
    // For each post: each node that the route may pass it at, the cost so far, and the leg that leads there.
    let mut layers: Vec<Vec<(usize, u64, Vec<usize>)>> = vec![
        stops[0]
            .candidates
            .iter()
            .map(|near| (node(near), own_cost(0, near), Vec::new()))
            .collect(),
    ];
    for (i, pair) in stops.windows(2).enumerate() {
        let (from, to) = (pair[0].post, pair[1].post);
        let radius =
            2.0 * length(to.at - from.at) + (1.0 + to.milepost - from.milepost) * FEET_PER_MILE;
        let successors = |at: &usize| -> Vec<(usize, u64)> {
            match *at {
                START => layers[i]
                    .iter()
                    .map(|(node, cost, _)| (*node, *cost))
                    .collect(),
                at if length(graph.at(at) - from.at) > radius => Vec::new(),
                at => graph
                    .neighbours(at)
                    .map(|(next, feet)| (next, whole(feet)))
                    .collect(),
            }
        };
        let reached = dijkstra_all(&START, successors);
        let arrival = |near: &Approach| {
            Some((
                node(near),
                reached.get(&node(near))?.1 + own_cost(i + 1, near),
                build_path(&node(near), &reached)[1..].to_vec(),
            ))
        };
        let layer: Vec<_> = pair[1].candidates.iter().filter_map(arrival).collect();
        if layer.is_empty() {
            let last = reached
                .keys()
                .map(|node| graph.at(*node))
                .min_by(|a, b| length(*a - to.at).total_cmp(&length(*b - to.at)))?;
            let across = graph
                .near(last, FEET_PER_MILE)
                .into_iter()
                .find(|near| !reached.keys().any(|node| graph.spot(*node).0 == near.line));
            let width = across
                .map(|near| format!(", {} ft short of the next line", grouped(near.offset, 0)))
                .unwrap_or_default();
            let (a, b) = (short(from.milepost), short(to.milepost));
            log.error(
                &to.location,
                format!(
                    "no track leads from milepost {a} to {b}: there is a gap at {}{width}",
                    (context.describe)(last)
                ),
                GAP_FIX,
            );
            return None;
        }
        layers.push(layer);
    }
    let mut at = layers.last()?.iter().min_by_key(|(_, cost, _)| *cost)?.0;
    let mut legs = Vec::new();
    for layer in layers[1..].iter().rev() {
        let (_, _, leg) = layer.iter().find(|(node, ..)| *node == at)?;
        at = leg[0];
        legs.push(leg.clone());
    }
    legs.reverse();
    Some(legs)
}

fn path(
    graph: &Graph,
    key: &str,
    stops: &[Stop<'_>],
    legs: &[Vec<usize>],
    log: &mut Log,
) -> Option<Alignment> {
    let drawn = |leg: &Vec<usize>| {
        let mut points = vec![graph.at(leg[0])];
        for ((line, from), (next_line, to)) in leg
            .windows(2)
            .map(|pair| (graph.spot(pair[0]), graph.spot(pair[1])))
        {
            points.extend(graph.between(next_line, if line == next_line { from } else { to }, to));
        }
        Polyline::new(&points)
    };
    let drawn: Vec<Polyline> = legs.iter().map(drawn).collect();
    let errors = log.error_count();
    for (pair, stop) in drawn.windows(2).zip(&stops[1..]) {
        if dot(
            leaving(&pair[0], pair[0].length(), -1.0),
            leaving(&pair[1], 0.0, 1.0),
        ) > 0.5
        {
            let message = format!(
                "the mileposts are out of order: the route turns back at milepost {}",
                short(stop.post.milepost)
            );
            log.error(
                &stop.post.location,
                message,
                "Check the numbers and the places of this post and its neighbours.",
            );
        }
    }
    if log.error_count() > errors {
        return None;
    }
    // A horn may sound for a crossing that lies past the last post.
    let beyond = |node: usize, outward: Point| {
        let (line, along) = graph.spot(node);
        let sign = dot(graph.lines[line].heading(along, 100.0), unit(outward)).signum();
        graph
            .ahead(Bearing { line, along, sign }, LONGEST_ZONE.0 + 100.0)
            .0
    };
    let (first, last) = (drawn.first()?, drawn.last()?);
    let mut points = beyond(legs[0][0], leaving(first, 0.0, 1.0) * -1.0);
    points.reverse();
    let mut marks = vec![points.len()];
    for leg in &drawn {
        points.extend(leg.points());
        marks.push(points.len() - 1);
    }
    points.extend(beyond(
        *legs.last()?.last()?,
        leaving(last, last.length(), -1.0) * -1.0,
    ));
    let along = distances_along(&points);
    let posts: Vec<(f64, f64)> = marks
        .iter()
        .zip(stops)
        .map(|(mark, stop)| (along[*mark], stop.post.milepost))
        .collect();
    for (pair, stop) in posts.windows(2).zip(&stops[1..]) {
        check_spacing(
            [pair[0].1, pair[1].1],
            pair[1].0 - pair[0].0,
            &stop.post.location,
            log,
        );
    }
    Some(Alignment::new(&points, key, posts, &stops[0].post.location))
}
