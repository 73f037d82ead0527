//! Checks that the operations and the track cover each other.

use rustc_hash::FxHashMap;

use super::alignment::MILEPOST_TOLERANCE;
use super::context::LayoutContext;
use super::layout::{Stretch, TrackLayout};
use super::network::{GAP_FIX, Gap, Network};
use crate::acoustics::units::FEET_PER_MILE;
use crate::base::format::{grouped, quoted, short, some_of};
use crate::base::log::{Log, WarningCode, fault};
use crate::base::words::{key, nearest};
use crate::study::inputs::{Operation, TrackLine};

const MOST_NAMES_LISTED: usize = 12;
const MOST_RANGES_LISTED: usize = 6;
/// Less track than this without trains is not worth a warning.
const NEGLIGIBLE_MILES: f64 = 0.02;

/// The mileposts of a row, if there is unbroken track for all of them. If not, logs why.
pub(super) fn check_row(
    row: &Operation,
    route_key: &str,
    network: &Network,
    context: &LayoutContext<'_>,
    log: &mut Log,
) -> Option<[f64; 2]> {
    let Some([begin, end]) = row.mileposts else {
        let message = "the row has no mileposts, though others do";
        log.error(&row.location, message, "Fill in its `begin` and `end`.");
        return None;
    };

    let interior = begin + MILEPOST_TOLERANCE..end - MILEPOST_TOLERANCE;
    let is_within_row = |gap: &&Gap| gap.route_key == route_key && interior.contains(&gap.milepost);
    if let Some(gap) = network.gaps.iter().find(is_within_row) {
        let message = format!(
            "the track has a gap of {} ft at milepost {} ({})",
            grouped(gap.width_ft, 0),
            short(gap.milepost),
            context.describe(gap.at)
        );
        log.error(&gap.location, message, GAP_FIX);
        return None;
    }

    let ranges = network.milepost_ranges(route_key);
    if ranges.is_empty() && context.uses_routes {
        report_unknown_route(row, &context.route_names, log);
        return None;
    }

    let reached = last_milepost_reached(begin, &ranges);
    if reached < end - MILEPOST_TOLERANCE {
        report_missing_track(row, [reached, end], &ranges, log);
        return None;
    }
    Some([begin, end])
}

/// How far rising ranges of mileposts lead on from `begin` without a break.
fn last_milepost_reached(begin: f64, ranges: &[[f64; 2]]) -> f64 {
    let mut reached = begin;
    for &[low, high] in ranges {
        if low <= reached + MILEPOST_TOLERANCE {
            reached = reached.max(high);
        }
    }
    reached
}

fn report_unknown_route(row: &Operation, route_names: &[&str], log: &mut Log) {
    let route = quoted(row.route.as_deref().unwrap_or_default());
    let known = some_of(
        route_names.iter().map(|name| quoted(name)),
        MOST_NAMES_LISTED,
    );
    log.error(
        &row.location,
        format!("there is no track for the route {route}"),
        format!("Routes with mileposts: {known}."),
    );
}

/// Reports that the track, which has `ranges`, stops at `reached` before a row's `end`.
fn report_missing_track(
    row: &Operation,
    [reached, end]: [f64; 2],
    ranges: &[[f64; 2]],
    log: &mut Log,
) {
    let next_range = ranges.iter().find(|[low, _]| *low > reached);
    let resumes = next_range.map_or(end, |[low, _]| low.min(end));
    let message = format!(
        "there is no track from milepost {} to {}",
        short(reached),
        short(resumes)
    );

    let describe = |[low, high]: &[f64; 2]| format!("{} to {}", short(*low), short(*high));
    let known = some_of(ranges.iter().map(describe), MOST_RANGES_LISTED);
    let fix = format!(
        "Shorten the row, or add the track or its mileposts. The known mileposts are: {known}."
    );
    log.error(&row.location, message, fix);
}

/// Reports that no line has the sub-segment ID of a row.
pub(super) fn report_unknown_sub_segment(row: &Operation, lines: &[TrackLine], log: &mut Log) {
    let mut known: Vec<&str> = lines
        .iter()
        .filter_map(|line| line.sub_segment.as_deref())
        .collect();
    known.sort_unstable();
    known.dedup();

    let hint = match nearest(&key(&row.sub_segment), known.iter().copied()) {
        Some(id) => format!("Did you mean {}? ", quoted(id)),
        None => String::new(),
    };
    let listed = some_of(known.iter().map(|id| quoted(id)), MOST_NAMES_LISTED);
    log.error(
        &row.location,
        format!(
            "no track line has the sub-segment {}",
            quoted(&row.sub_segment)
        ),
        format!("{hint}The track has {listed}."),
    );
}

/// The checks that can be made only once every row is on the track.
pub(super) fn check_layout(track: &TrackLayout, context: &LayoutContext<'_>, log: &mut Log) {
    check_sub_segments(track, log);
    for gap in &track.network.gaps {
        warn_of_gap_between_rows(gap, context, log);
    }
    warn_of_unused_track(track, context.track_miles, log);
}

/// Each sub-segment must have some track, and should have the same trains all along it.
fn check_sub_segments(track: &TrackLayout, log: &mut Log) {
    let mut first_rows: FxHashMap<&str, &Operation> = FxHashMap::default();
    for row in &track.operations {
        first_rows.entry(&row.sub_segment).or_insert(row);
    }

    for (id, sub_segment) in track.sub_segments.iter_enumerated() {
        let mut stretches = track.stretches_of(id);
        let Some(first) = stretches.next() else {
            let message = format!("{} finds no track of any length", quoted(&sub_segment.id));
            let row = first_rows[&*sub_segment.id];
            log.error(&row.location, message, "Check its mileposts.");
            continue;
        };

        if stretches.any(|other| other.operations != first.operations) {
            let message = format!(
                "the trains of {} are not the same all along it; its tables show its loudest part",
                quoted(&sub_segment.id)
            );
            log.warn(
                WarningCode::UnevenSubSegment,
                &track.operations[first.operations[0]].location,
                message,
                "Split it where the traffic changes.",
            );
        }
    }
}

fn warn_of_gap_between_rows(gap: &Gap, context: &LayoutContext<'_>, log: &mut Log) {
    let message = format!(
        "the track has a gap of {} ft between two rows, at milepost {} ({})",
        grouped(gap.width_ft, 0),
        short(gap.milepost),
        context.describe(gap.at)
    );
    log.warn_by_size(
        WarningCode::TrackGap,
        gap.width_ft,
        &gap.location,
        fault(message, GAP_FIX),
    );
}

fn warn_of_unused_track(track: &TrackLayout, track_miles: f64, log: &mut Log) {
    let used_ft: f64 = track.stretches.iter().map(Stretch::length_ft).sum();
    let unused_miles = track_miles - used_ft / FEET_PER_MILE;

    if let Some(row) = track.operations.first()
        && unused_miles > NEGLIGIBLE_MILES
    {
        let message = format!(
            "{} of the track's {} miles have no row, and are silent",
            grouped(unused_miles, 2),
            grouped(track_miles, 2)
        );
        let fix = "That is right for sidings, spurs and other lines. To say so, put \
                   \"unused-track\" in `accept_warnings`.";
        log.warn(
            WarningCode::UnusedTrack,
            &row.location.whole_file(),
            message,
            fix,
        );
    }
}
