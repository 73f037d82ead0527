//! What looks wrong once a scenario has been laid out.

use rustc_hash::{FxHashMap, FxHashSet};

use super::horns::{HornUse, HornZones, PlacedCrossing};
use super::layout::TrackLayout;
use crate::acoustics::stationary::SourceKind;
use crate::base::format::{count, grouped, quoted, short, some_of};
use crate::base::log::{Log, WarningCode};
use crate::base::words::{Keyword, key};
use crate::geometry::{dot, ground, mix};
use crate::study::inputs::{Crossing, CrossingPosition, Crossings, FixedSource};
use crate::study::settings::ScenarioSettings;

/// Two routes this near each other are one track.
const SAME_TRACK_FT: f64 = 3.0;
/// A wayside horn this near to a crossing is that crossing's.
const WAYSIDE_HORN_FT: f64 = 500.0;
/// A crossing's own milepost is seldom off by more than this.
const MILEPOST_SLIP: f64 = 0.5;

pub(super) fn report(
    horns: &HornZones,
    unplaced: &[&Crossing],
    crossings: &Crossings,
    scenario: &ScenarioSettings,
    log: &mut Log,
) {
    for crossing in unplaced {
        let message = format!(
            "the crossing {} has no usable coordinates and could not be placed by its milepost, so it will not sound",
            quoted(&crossing.id)
        );
        let fix = "Give coordinates to those that are on this line, or keep only this line's with `where`.";
        log.warn(
            WarningCode::CrossingUnplaced,
            &crossing.location,
            message,
            fix,
        );
    }
    let by_milepost = horns
        .crossings
        .iter()
        .filter(|placed| placed.crossing.points.is_empty())
        .count();
    if by_milepost > 0 {
        log.note(
            &scenario.name,
            format!(
                "{} with no usable coordinates placed by milepost",
                count(by_milepost, "crossing")
            ),
        );
    }
    if let Some(first) = crossings
        .near
        .first()
        .filter(|_| horns.crossings.is_empty())
    {
        log.warn(
            WarningCode::CrossingMissed,
            &first.location.whole_file(),
            "no crossing lies on track that has trains",
            "Check the file and its `crs`.",
        );
    }
    let known: FxHashSet<String> = horns
        .crossings
        .iter()
        .filter(|_| !scenario.quiet.is_empty())
        .map(|placed| key(&placed.crossing.id))
        .collect();
    for id in scenario
        .quiet
        .iter()
        .filter(|id| !crossings.has_errors && key(id) != "all" && !known.contains(&key(id)))
    {
        let fix = format!(
            "Those on the line are {}.",
            some_of(
                horns
                    .crossings
                    .iter()
                    .map(|placed| quoted(&placed.crossing.id)),
                12
            )
        );
        log.error(
            &scenario.quiet_location,
            format!("no crossing on the line has the ID {}", quoted(id)),
            fix,
        );
    }
    let tally = |horn: &HornUse| {
        format!(
            "{horn} at {}",
            grouped(
                horns
                    .crossings
                    .iter()
                    .filter(|placed| placed.horn == *horn)
                    .count() as f64,
                0
            )
        )
    };
    if !horns.crossings.is_empty() {
        log.note(
            &scenario.name,
            format!(
                "{} by the line; horns {}",
                count(horns.crossings.len(), "crossing"),
                some_of(HornUse::ALL.iter().map(tally), 3)
            ),
        );
    }
}

/// Crossings that disagree with the track, or with one another.
pub(super) fn about_crossings(horns: &HornZones, log: &mut Log) {
    fn both(placed: &PlacedCrossing) -> Option<(&PlacedCrossing, f64, f64)> {
        Some((placed, placed.crossing.milepost?, placed.milepost?))
    }
    let posted: Vec<_> = horns
        .crossings
        .iter()
        .filter(|placed| placed.horn != HornUse::Never)
        .filter_map(both)
        .collect();
    let astray: Vec<_> = posted
        .iter()
        .filter(|(_, own, ours)| (own - ours).abs() > MILEPOST_SLIP)
        .collect();
    if let Some((placed, own, ours)) = astray.first().filter(|_| 2 * astray.len() > posted.len()) {
        let message = format!(
            "most crossings disagree with the track's mileposts: {} has {}, where the track has {}",
            quoted(&placed.crossing.id),
            short(*own),
            grouped(*ours, 2)
        );
        log.warn(
            WarningCode::MilepostSpacing,
            &placed.crossing.location,
            message,
            "Check that the track is drawn from its `begin` to its `end`.",
        );
    }
    let mut seen = FxHashMap::default();
    for placed in &horns.crossings {
        let first: &PlacedCrossing = seen.entry(&placed.crossing.id).or_insert(placed);
        if first.horn != placed.horn && crate::geometry::length(first.at - placed.at) < 100.0 {
            let message = format!(
                "the crossing {} is also in {}, with another status; a horn sounds if either has one",
                quoted(&placed.crossing.id),
                first.crossing.location
            );
            log.warn(
                WarningCode::DuplicateFeature,
                &placed.crossing.location,
                message,
                "Keep only its current row.",
            );
        }
    }
}

/// A wayside horn takes the place of the locomotive's, and is heard only if the scenario has it among its sources.
pub(super) fn about_wayside_horns(
    horns: &HornZones,
    sources: &[FixedSource],
    snap_ft: f64,
    log: &mut Log,
) {
    let poles: Vec<_> = sources
        .iter()
        .filter(|source| source.kind == SourceKind::WaysideHorn)
        .collect();
    for PlacedCrossing {
        crossing,
        at,
        offset_ft,
        ..
    } in &horns.crossings
    {
        let is_in_use = crossing.has_wayside_horn
            && !crossing.closed
            && crossing.position == CrossingPosition::AtGrade;
        let is_modelled = || {
            poles
                .iter()
                .any(|pole| ground::distance(pole.points[0], *at) < WAYSIDE_HORN_FT)
        };
        if is_in_use && *offset_ft <= snap_ft && !is_modelled() {
            let message = format!(
                "the crossing {} has a wayside horn, so it is quiet for locomotives, and the wayside horn is not counted",
                quoted(&crossing.id)
            );
            let fix = "Add a point of the kind \"wayside horn\" there to the scenario's `sources`, with its `minutes_day` and \
                       `minutes_night`, and set `shape = \"summed\"`. It need not be listed in `quiet`.";
            log.warn(WarningCode::WaysideHorn, &crossing.location, message, fix);
        }
    }
}

/// Buffers do not add up routes that run over one track.
pub(super) fn about_shared_track(layout: &TrackLayout, log: &mut Log) {
    let (network, mut told) = (&layout.network, FxHashSet::default());
    for stretch in &layout.stretches {
        let (line, steps) = (
            &network.alignments[stretch.alignment].line,
            ((stretch.to - stretch.from) / 2_640.0).ceil(),
        );
        for along in
            (0..steps as u32).map(|i| mix(stretch.from, stretch.to, (f64::from(i) + 0.5) / steps))
        {
            let near = network.near(line.at(along), SAME_TRACK_FT);
            let alongside = near.iter().filter(|near| {
                near.line != stretch.alignment
                    && dot(
                        line.heading(along, 200.0),
                        network.alignments[near.line]
                            .line
                            .heading(near.along, 200.0),
                    )
                    .abs()
                        > 0.9999
            });
            for other in
                alongside.filter_map(|near| layout.stretch_near(near.line, near.along, 0.0))
            {
                let pair = [
                    stretch.sub_segment.min(other.sub_segment),
                    stretch.sub_segment.max(other.sub_segment),
                ];
                if pair[0] != pair[1] && told.insert(pair) {
                    let [first, second] = pair.map(|i| quoted(&layout.sub_segments[i].id));
                    let fix = "Give that track one sub-segment, with a `train` label on each row; or set `shape = \"summed\"`.";
                    log.warn(
                        WarningCode::CloseLines,
                        &layout.operations[stretch.operations[0]].location,
                        format!(
                            "{first} and {second} share track, where buffers count only the louder"
                        ),
                        fix,
                    );
                }
            }
        }
    }
}
