//! Horns on lines that share their trains. A road that crosses one of them crosses them all, and
//! each train sounds for it once, on whichever line it runs.

use rustc_hash::FxHashMap;

use super::approaches::is_known;
use super::rules::QUIET_IN_SCENARIO;
use super::zones::{HornPoint, HornUse, HornZones};
use crate::acoustics::horn::LONGEST_ZONE;
use crate::base::format::quoted;
use crate::base::log::{Log, WarningCode};
use crate::geometry::dot;
use crate::study::ids::{AlignmentId, CrossingId};
use crate::track::direction::{Direction, HEADING_SPAN_FT};
use crate::track::indexed_lines::LinePosition;
use crate::track::network::Network;

/// Points on two lines that are this near along the track are of one road.
const SAME_ROAD_FT: f64 = 50.0;

/// A crossing, at its place on the line that is nearest to it.
#[derive(Clone, Copy)]
pub(super) struct SnappedCrossing {
    pub crossing: CrossingId,
    pub place: LinePosition<AlignmentId>,
}

/// Where a road has a point on each line, gives their horns to the first of them. Otherwise no one
/// of them would gain anything by falling silent. `snapped` are in the order of the crossings.
pub(super) fn join_points_of_one_road(
    snapped: &[SnappedCrossing],
    horns: &mut HornZones,
    network: &Network,
    log: &mut Log,
) {
    let mut by_place = snapped.to_vec();
    by_place.sort_by(|a, b| {
        let by_line = a.place.line.cmp(&b.place.line);
        by_line.then(a.place.along.total_cmp(&b.place.along))
    });
    let sounds = |id: CrossingId| horns.crossings[id].horn != HornUse::Never;

    let mut first_of_road: FxHashMap<CrossingId, CrossingId> = FxHashMap::default();
    for &SnappedCrossing { crossing, place } in snapped {
        if !sounds(crossing) || first_of_road.contains_key(&crossing) {
            continue;
        }
        first_of_road.insert(crossing, crossing);

        let section = network
            .side_by_side()
            .cross_section(place.line, place.along);
        for opposite in &section[1..] {
            let candidates = crossings_near(&by_place, *opposite);
            let is_free = |id: &&CrossingId| sounds(**id) && !first_of_road.contains_key(id);
            if let Some(twin) = candidates.iter().find(is_free) {
                first_of_road.insert(*twin, crossing);
            } else if let Some(nearest) = candidates.first() {
                warn_if_half_quiet(*nearest, crossing, horns, log);
            }
        }
    }

    for point in horns.points.iter_mut().flatten() {
        point.crossing = *first_of_road
            .get(&point.crossing)
            .unwrap_or(&point.crossing);
    }
    for (crossing, first) in first_of_road {
        if crossing != first {
            horns.crossings[crossing].reason = "counted with the next track's";
        }
    }
}

/// The crossings within [`SAME_ROAD_FT`] of a place along its line, nearest first.
fn crossings_near(
    by_place: &[SnappedCrossing],
    LinePosition { line, along }: LinePosition<AlignmentId>,
) -> Vec<CrossingId> {
    let order = |snapped: &SnappedCrossing| (snapped.place.line, snapped.place.along);
    let first = by_place.partition_point(|snapped| order(snapped) < (line, along - SAME_ROAD_FT));
    let end = by_place.partition_point(|snapped| order(snapped) <= (line, along + SAME_ROAD_FT));

    let mut near = by_place[first..end].to_vec();
    let gap_ft = |snapped: &SnappedCrossing| (snapped.place.along - along).abs();
    near.sort_by(|a, b| gap_ft(a).total_cmp(&gap_ft(b)));
    near.iter().map(|snapped| snapped.crossing).collect()
}

fn warn_if_half_quiet(quiet: CrossingId, sounding: CrossingId, horns: &HornZones, log: &mut Log) {
    if horns.crossings[quiet].reason != QUIET_IN_SCENARIO {
        return;
    }
    let [quiet, sounding] = [quiet, sounding].map(|id| &horns.crossings[id].crossing);
    let message = format!(
        "the crossing {} is quiet, but horns still sound there for {} on the next track",
        quoted(&quiet.id),
        quoted(&sounding.id)
    );
    let fix = "List both in `quiet`.";
    log.warn(WarningCode::DuplicateFeature, &quiet.location, message, fix);
}

/// Gives each horn point to the open lines abreast of it that were too far away to snap to.
pub(super) fn add_points_abreast(horns: &mut HornZones, network: &Network) {
    let mut placed: FxHashMap<(AlignmentId, CrossingId), Vec<HornPoint>> = FxHashMap::default();
    for (line, points) in horns.points.iter_enumerated() {
        for point in points {
            placed
                .entry((line, point.crossing))
                .or_default()
                .push(*point);
        }
    }

    for (line, points) in horns.points.clone().into_iter_enumerated() {
        for point in points {
            for place in &network.side_by_side().cross_section(line, point.along)[1..] {
                let opposite = HornPoint {
                    along: place.along,
                    ..point
                };
                let is_open = !network.alignment(place.line).is_in_tunnel(place.along);
                let known = placed.entry((place.line, point.crossing)).or_default();
                if is_open && !is_known(&opposite, known) {
                    known.push(opposite);
                    horns.points[place.line].push(opposite);
                }
            }
        }
    }
}

/// Where a line ends beside others, its trains go on along them, and sound for the crossings ahead.
/// The points of each line are in order, and stay so.
pub(super) fn add_points_past_ends(horns: &mut HornZones, network: &Network) {
    let known = horns.points.clone();
    for (id, alignment) in network.alignments().iter_enumerated() {
        let points = &mut horns.points[id];
        for outward in Direction::BOTH {
            let end = outward.end_of(&alignment.line);
            let heading = alignment.line.heading(end, HEADING_SPAN_FT);

            for place in &network.side_by_side().cross_section_at_end(id, end)[1..] {
                let other_line = &network.alignment(place.line).line;
                let other_heading = other_line.heading(place.along, HEADING_SPAN_FT);
                let sign = dot(heading, other_heading).signum();

                for point in points_in_reach(&known[place.line], place.along) {
                    let along = end + sign * (point.along - place.along);
                    let ahead = HornPoint { along, ..*point };
                    let is_past_end = outward.sign() * (along - end) >= 0.0;
                    if is_past_end && !is_known(&ahead, points) {
                        points.push(ahead);
                    }
                }
            }
        }
        points.sort_by(|a, b| a.along.total_cmp(&b.along));
    }
}

/// Those whose horn zones may reach a place.
fn points_in_reach(points: &[HornPoint], along: f64) -> &[HornPoint] {
    let first = points.partition_point(|point| point.along < along - LONGEST_ZONE.0);
    let end = points.partition_point(|point| point.along <= along + LONGEST_ZONE.0);
    &points[first..end]
}
