//! Track whose lines carry their own mileposts, as M values or as `begin` and `end` fields.

use std::collections::BTreeMap;

use typed_index_collections::TiVec;

use super::duplicates::{is_duplicate, warn_of_duplicate};
use super::measured_line::{MeasuredLine, measure_line};
use super::orientation::orient;
use super::second_tracks::{check_overlaps_are_shared, gaps_between_runs, runs_of_each_track};
use crate::base::format::short;
use crate::base::log::Log;
use crate::geometry::polyline::distances_along;
use crate::geometry::{Point, ground};
use crate::study::ids::AlignmentId;
use crate::track::alignment::{Alignment, CalibrationPoint, MILEPOST_TOLERANCE};
use crate::track::context::LayoutContext;
use crate::track::direction::Direction;
use crate::track::indexed_lines::TOUCHING_FT;
use crate::track::network::{Gap, Network};

/// Joins the lines of each studied route in the order of their mileposts.
pub(super) fn build_network(context: &LayoutContext<'_>, log: &mut Log) -> Network {
    let mut alignments = TiVec::new();
    let mut gaps = Vec::new();

    for (route_key, mut lines) in lines_by_route(context, log) {
        if lines.is_empty() {
            continue;
        }
        lines.sort_by(|a, b| {
            let by_first = a.first_milepost().total_cmp(&b.first_milepost());
            by_first.then(a.last_milepost().total_cmp(&b.last_milepost()))
        });

        let mut tracks = if context.shares_trains {
            runs_of_each_track(lines, context.gap_ft, log)
        } else {
            vec![without_overlaps(lines, context.uses_routes, log)]
        };
        for lines in &mut tracks {
            for line in lines.iter().filter(|line| line.is_studied) {
                line.check_spacing(log);
            }
            orient(lines, context.gap_ft, log);
            add_route(
                &route_key,
                lines,
                context.gap_ft,
                &mut alignments,
                &mut gaps,
            );
        }
        gaps.extend(gaps_between_runs(&route_key, &tracks));
    }

    let mut network = Network::new(alignments, gaps, context.gap_ft);
    if context.shares_trains {
        network.find_side_by_side(|_| true);
        check_overlaps_are_shared(&network, context, log);
    }
    network
}

fn lines_by_route<'a>(
    context: &LayoutContext<'a>,
    log: &mut Log,
) -> BTreeMap<String, Vec<MeasuredLine<'a>>> {
    let mut routes: BTreeMap<String, Vec<MeasuredLine<'a>>> = BTreeMap::new();
    for line in context.lines {
        let route_key = context.route_key(line.route.as_deref());
        if context.studied_mileposts.contains_key(&route_key) {
            let measured = measure_line(line, &route_key, context, log);
            routes.entry(route_key).or_default().extend(measured);
        }
    }
    routes
}

/// Keeps one line for each milepost: the earlier of two, unless only the later has trains.
fn without_overlaps<'a>(
    sorted: Vec<MeasuredLine<'a>>,
    uses_routes: bool,
    log: &mut Log,
) -> Vec<MeasuredLine<'a>> {
    let mut kept: Vec<MeasuredLine<'a>> = Vec::new();
    for line in sorted {
        match kept.last_mut() {
            Some(last) if line.first_milepost() < last.last_milepost() - MILEPOST_TOLERANCE => {
                if line.is_studied && last.is_studied {
                    report_overlap(&line, last, uses_routes, log);
                } else if line.is_studied {
                    *last = line;
                }
            }
            _ => kept.push(line),
        }
    }
    kept
}

fn report_overlap(
    line: &MeasuredLine<'_>,
    earlier: &MeasuredLine<'_>,
    uses_routes: bool,
    log: &mut Log,
) {
    if is_duplicate(&earlier.points, &line.points) {
        warn_of_duplicate(line.location, earlier.location, log);
        return;
    }

    let message = format!(
        "mileposts {} to {} are also on another line ({})",
        short(line.first_milepost()),
        short(line.last_milepost().min(earlier.last_milepost())),
        earlier.location
    );
    let fix = if uses_routes {
        "Keep one line for each milepost of a route: leave out second tracks and sidings with \
         `where`, or set `parallel = \"share\"` under [track]."
    } else {
        "If these are two routes, give the track and the operations a `route` column. Else leave \
         one out with `where`, or for double track set `parallel = \"share\"` under [track]."
    };
    log.error(line.location, message, fix);
}

/// Makes an alignment of each run of lines that meet both in their mileposts and on the ground.
/// Where only the mileposts meet, there is a gap.
fn add_route(
    route_key: &str,
    lines: &[MeasuredLine<'_>],
    gap_ft: f64,
    alignments: &mut TiVec<AlignmentId, Alignment>,
    gaps: &mut Vec<Gap>,
) {
    let mut run_start = 0;
    for (index, [previous, line]) in (1..).zip(lines.array_windows()) {
        let previous_end = previous.end(Direction::Forward);
        let width_ft = ground::distance(previous_end, line.end(Direction::Backward));
        let mileposts_meet = line.first_milepost() <= previous.last_milepost() + MILEPOST_TOLERANCE;
        let ends_meet = width_ft <= gap_ft.max(TOUCHING_FT);
        if mileposts_meet && ends_meet {
            continue;
        }

        if mileposts_meet && previous.is_studied && line.is_studied {
            gaps.push(Gap {
                route_key: route_key.to_owned(),
                milepost: line.first_milepost(),
                width_ft,
                at: previous_end,
                location: line.location.clone(),
            });
        }
        alignments.push(join_run(route_key, &lines[run_start..index]));
        run_start = index;
    }
    alignments.push(join_run(route_key, &lines[run_start..]));
}

fn join_run(route_key: &str, run: &[MeasuredLine<'_>]) -> Alignment {
    let points: Vec<Point> = run.iter().flat_map(|line| &line.points).copied().collect();
    let distances = distances_along(&points);

    let mut calibration = Vec::new();
    let mut last = CalibrationPoint {
        along: 0.0,
        milepost: f64::NEG_INFINITY,
    };
    let mut first_point = 0;
    for line in run {
        for point in &line.calibration {
            // Neither may fall where two lines overlap within the tolerance.
            last = CalibrationPoint {
                along: (distances[first_point] + point.along).max(last.along),
                milepost: point.milepost.max(last.milepost),
            };
            calibration.push(last);
        }
        first_point += line.points.len();
    }
    Alignment::new(&points, route_key, calibration, run[0].location)
}
