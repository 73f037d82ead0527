//! Track whose lines carry their own mileposts, as M values or as `begin` and `end` fields.

use std::collections::BTreeMap;

use super::alignment::{Alignment, Gap, Network, is_duplicate};
use super::{Context, GAP_FIX, MILEPOST_TOLERANCE, chain, check_spacing};
use crate::acoustics::units::FEET_PER_MILE;
use crate::base::format::{grouped, short};
use crate::base::log::{FileLocation, Log, WarningCode};
use crate::geometry::polyline::{Polyline, distances_along};
use crate::geometry::{Point, ground};
use crate::study::inputs::TrackLine;

/// A line that runs towards higher mileposts.
struct Piece<'a> {
    place: &'a FileLocation,
    points: Vec<Point>,
    /// Feet along it, and the milepost there.
    posts: Vec<(f64, f64)>,
    /// Whether only its fields say which end is which.
    may_turn: bool,
    /// Whether some scenario has trains on it. Nothing is reported of the others.
    is_wanted: bool,
}

impl Piece<'_> {
    fn range(&self) -> [f64; 2] {
        [self.posts[0].1, self.posts[self.posts.len() - 1].1]
    }

    /// In runs of about a mile, so that a short run and a long one cannot make up for each other.
    fn check_spacing(&self, log: &mut Log) {
        let mut from = self.posts[0];
        for (i, to) in self.posts.iter().enumerate().skip(1) {
            if i + 1 == self.posts.len()
                || (to.1 - from.1).max((to.0 - from.0) / FEET_PER_MILE) >= 1.0
            {
                check_spacing([from.1, to.1], to.0 - from.0, self.place, log);
                from = *to;
            }
        }
    }

    fn end(&self, far: bool) -> Point {
        self.points[if far { self.points.len() - 1 } else { 0 }]
    }
}

fn from_measures<'a>(
    line: &'a TrackLine,
    part: usize,
    context: &Context<'_>,
    log: &mut Log,
) -> Option<Piece<'a>> {
    let (mut points, mut measures) = (line.parts[part].clone(), line.measures[part].clone());
    if !(measures[0].is_finite() && measures[measures.len() - 1].is_finite()) {
        log.error(
            &line.location,
            "an end of the line has no M value",
            "Calibrate the line to its ends, or give `begin` and `end` fields.",
        );
        return None;
    }
    if measures[0] > measures[measures.len() - 1] {
        points.reverse();
        measures.reverse();
    }
    let posts: Vec<(f64, f64)> = distances_along(&points)
        .into_iter()
        .zip(measures)
        .filter(|(_, m)| m.is_finite())
        .collect();
    if let Some(pair) = posts.windows(2).find(|pair| pair[1].1 < pair[0].1) {
        let at = (context.describe)(Polyline::new(&points).at(pair[1].0));
        log.error(
            &line.location,
            format!(
                "the M values are out of order: {} follows {} at {at}",
                short(pair[1].1),
                short(pair[0].1)
            ),
            "Calibrate the line again.",
        );
        return None;
    }
    Some(Piece {
        place: &line.location,
        points,
        posts,
        may_turn: false,
        is_wanted: true,
    })
}

fn from_fields<'a>(
    line: &'a TrackLine,
    [begin, end]: [f64; 2],
    context: &Context<'_>,
    log: &mut Log,
) -> Option<Piece<'a>> {
    let parts: Vec<&[Point]> = line.parts.iter().map(Vec::as_slice).collect();
    let chains = if parts.len() == 1 {
        vec![vec![(0, false)]]
    } else {
        chain::chains(&parts, context.gap_ft)
    };
    let mut points = chain::points(&chains[0], &parts);
    let others = chains[1..]
        .iter()
        .map(|chain| chain::points(chain, &parts))
        .flat_map(|rest| [rest[0], rest[rest.len() - 1]]);
    if let Some((feet, at)) = chain::narrowest_gap(&points, others) {
        let message = format!(
            "the parts of the line do not make one run: there is a gap of {} ft at {}",
            grouped(feet, 0),
            (context.describe)(at)
        );
        log.error(&line.location, message, GAP_FIX);
        return None;
    }
    if chains[0].contains(&(0, true)) != (begin > end) {
        points.reverse();
    }
    let length = distances_along(&points).pop()?;
    Some(Piece {
        place: &line.location,
        points,
        posts: vec![(0.0, begin.min(end)), (length, begin.max(end))],
        may_turn: true,
        is_wanted: true,
    })
}

/// The lowest and the highest milepost that a line has, by its fields or its M values.
fn line_range(line: &TrackLine) -> Option<[f64; 2]> {
    let measures = line.measures.iter().flatten().filter(|m| m.is_finite());
    let all = line.mileposts.iter().flatten().chain(measures).copied();
    Some([all.clone().reduce(f64::min)?, all.reduce(f64::max)?])
}

fn pieces<'a>(line: &'a TrackLine, context: &Context<'_>, log: &mut Log) -> Vec<Piece<'a>> {
    let known = || {
        line.measures
            .iter()
            .flatten()
            .copied()
            .filter(|m| m.is_finite())
    };
    let range = [
        known().fold(f64::INFINITY, f64::min),
        known().fold(f64::NEG_INFINITY, f64::max),
    ];
    match line.mileposts {
        Some(fields @ [a, b])
            if line.measures.is_empty()
                || (a.min(b) - range[0]).abs().max((a.max(b) - range[1]).abs()) > 0.05 =>
        {
            if !line.measures.is_empty() {
                let message = format!(
                    "the M values ({} to {}) are not the `begin` and `end` fields, which were used",
                    short(range[0]),
                    short(range[1])
                );
                log.warn(
                    WarningCode::MilepostSpacing,
                    &line.location,
                    message,
                    "To use the M values, set `fields = { begin = \"\", end = \"\" }`.",
                );
            }
            from_fields(line, fields, context, log)
                .into_iter()
                .collect()
        }
        _ => (0..line.measures.len())
            .filter_map(|part| from_measures(line, part, context, log))
            .collect(),
    }
}

/// Turns the lines that were drawn against their fields, choosing the ways round that leave the least gaps.
fn orient(pieces: &mut [Piece<'_>], gap_ft: f64, log: &mut Log) {
    let own = |piece: &Piece<'_>, turned: bool| {
        if !turned {
            0.0
        } else if piece.may_turn {
            1.0
        } else {
            f64::INFINITY
        }
    };
    let mut costs = vec![[false, true].map(|turned| (own(&pieces[0], turned), false))];
    for (i, pair) in pieces.windows(2).enumerate() {
        let step = |before: bool, turned: bool| {
            let gap = ground::distance(pair[0].end(!before), pair[1].end(turned));
            // Where the two do not meet either way round, the gap says nothing about their direction.
            let cost = if gap <= gap_ft.max(1.0) { gap } else { 1e4 };
            (
                costs[i][usize::from(before)].0 + cost + own(&pair[1], turned),
                before,
            )
        };
        let best = |turned| {
            Some(step(true, turned))
                .filter(|other| other.0 < step(false, turned).0)
                .unwrap_or(step(false, turned))
        };
        let next = [false, true].map(best);
        costs.push(next);
    }
    let mut turned = costs[costs.len() - 1][1].0 < costs[costs.len() - 1][0].0;
    for (piece, costs) in pieces.iter_mut().zip(costs).rev() {
        if turned {
            piece.points.reverse();
        }
        if turned && piece.is_wanted {
            let message = "the line is drawn from its `end` to its `begin`, going by its neighbours, and was turned round";
            log.warn(
                WarningCode::LineDirection,
                piece.place,
                message,
                "Reverse the line, or swap its two mileposts.",
            );
        }
        turned = costs[usize::from(turned)].1;
    }
}

/// Keeps the pieces that share no mileposts with an earlier one.
fn without_overlaps<'a>(
    sorted: Vec<Piece<'a>>,
    context: &Context<'_>,
    log: &mut Log,
) -> Vec<Piece<'a>> {
    let mut kept: Vec<Piece<'a>> = Vec::new();
    for piece in sorted {
        let [low, high] = piece.range();
        match kept
            .last()
            .filter(|last| low < last.range()[1] - MILEPOST_TOLERANCE)
        {
            None => kept.push(piece),
            Some(_) if !piece.is_wanted => {}
            Some(last) if !last.is_wanted => {
                kept.pop();
                kept.push(piece);
            }
            Some(last) if is_duplicate(&last.points, &piece.points) => {
                super::warn_of_duplicate(piece.place, last.place, log)
            }
            Some(last) => {
                let message = format!(
                    "mileposts {} to {} are also on another line ({})",
                    short(low),
                    short(high.min(last.range()[1])),
                    last.place
                );
                let fix = if context.uses_routes {
                    "Keep one line for each milepost of a route: leave out second tracks and sidings with `where`."
                } else {
                    "If these are two routes, give the track and the operations a `route` column. Else leave one out with `where`."
                };
                log.error(piece.place, message, fix);
            }
        }
    }
    kept
}

pub(crate) fn network(context: &Context<'_>, log: &mut Log) -> Network {
    let mut routes: BTreeMap<String, Vec<Piece<'_>>> = BTreeMap::new();
    for line in context.lines {
        let key = context.route_key(line.route.as_deref());
        if context.wanted.contains_key(&key) {
            let is_wanted = line_range(line).is_none_or(|range| context.wants(&key, range));
            let mut unheard = Log::default();
            let own = pieces(
                line,
                context,
                if is_wanted { &mut *log } else { &mut unheard },
            );
            routes
                .entry(key)
                .or_default()
                .extend(own.into_iter().map(|piece| Piece { is_wanted, ..piece }));
        }
    }
    let (mut paths, mut gaps) = (Vec::new(), Vec::new());
    for (key, mut pieces) in routes.into_iter().filter(|(_, pieces)| !pieces.is_empty()) {
        pieces.sort_by(|a, b| {
            a.range()[0]
                .total_cmp(&b.range()[0])
                .then(a.range()[1].total_cmp(&b.range()[1]))
        });
        let mut pieces = without_overlaps(pieces, context, log);
        pieces
            .iter()
            .filter(|piece| piece.is_wanted)
            .for_each(|piece| piece.check_spacing(log));
        orient(&mut pieces, context.gap_ft, log);
        let mut start = 0;
        for (next, pair) in (1..).zip(pieces.windows(2)) {
            let ([_, high], [milepost, _]) = (pair[0].range(), pair[1].range());
            let feet = ground::distance(pair[0].end(true), pair[1].end(false));
            let (follows, meets) = (
                milepost <= high + MILEPOST_TOLERANCE,
                feet <= context.gap_ft.max(1.0),
            );
            if follows && !meets && pair.iter().all(|piece| piece.is_wanted) {
                gaps.push(Gap {
                    key: key.clone(),
                    milepost,
                    feet,
                    at: pair[0].end(true),
                    location: pair[1].place.clone(),
                });
            }
            if !(follows && meets) {
                paths.push(path(&key, &pieces[start..next]));
                start = next;
            }
        }
        paths.push(path(&key, &pieces[start..]));
    }
    Network::new(paths, gaps, context.gap_ft)
}

fn path(key: &str, run: &[Piece<'_>]) -> Alignment {
    let points: Vec<Point> = run
        .iter()
        .flat_map(|piece| piece.points.iter().copied())
        .collect();
    let (along, mut first, mut posts) = (distances_along(&points), 0, Vec::<(f64, f64)>::new());
    for piece in run {
        for (feet, milepost) in &piece.posts {
            let last = posts.last().copied().unwrap_or((0.0, f64::NEG_INFINITY));
            posts.push(((along[first] + feet).max(last.0), milepost.max(last.1)));
        }
        first += piece.points.len();
    }
    Alignment::new(&points, key, posts, run[0].place)
}
