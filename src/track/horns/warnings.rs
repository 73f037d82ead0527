//! What the user is told about the crossings of a scenario.

use rustc_hash::{FxHashMap, FxHashSet};

use super::by_milepost::report_unlocated;
use super::rules::HornRule;
use super::zones::{HornUse, HornZones, PlacedCrossing};
use crate::acoustics::stationary::SourceKind;
use crate::base::format::{count, grouped, quoted, short, some_of};
use crate::base::log::{Log, WarningCode};
use crate::base::words::{Keyword, key};
use crate::geometry::{ground, length};
use crate::study::inputs::{Crossing, CrossingPosition, Crossings, FixedSource};
use crate::study::settings::ScenarioSettings;

/// A wayside horn this near to a crossing is that crossing's.
const WAYSIDE_HORN_FT: f64 = 500.0;
/// A crossing's own milepost is seldom off by more than this.
const USUAL_MILEPOST_ERROR_MILES: f64 = 0.5;
/// Two rows with one ID that are this near each other are the same crossing.
const SAME_CROSSING_FT: f64 = 100.0;
const MOST_IDS_LISTED: usize = 12;

/// Reports what is wrong in a crossing's own row, which matters only once it is on the track.
pub(super) fn report_row(crossing: &Crossing, rule: HornRule, log: &mut Log) {
    if let Some(row_log) = crossing.row_log.as_deref()
        && !crossing.closed
    {
        log.absorb(row_log.clone());
    }

    if !crossing.blank_columns.is_empty() && rule.sounds() {
        let message = format!(
            "the crossing {} has no `{}`, and was taken as public and at grade",
            quoted(&crossing.id),
            crossing.blank_columns.join("` or `")
        );
        log.warn(
            WarningCode::AssumedValue,
            &crossing.location,
            message,
            "Fill it in.",
        );
    }
}

/// Says which crossings found their place on the track, and which did not.
pub(super) fn report_placement(
    horns: &HornZones,
    unplaced: &[&Crossing],
    crossings: &Crossings,
    scenario: &ScenarioSettings,
    log: &mut Log,
) {
    report_unlocated(horns, unplaced, crossings, &scenario.name, log);

    if let Some(first) = crossings.near.first()
        && horns.crossings.is_empty()
        && unplaced.is_empty()
    {
        let fix = if crossings.near.iter().all(|near| near.points.is_empty()) {
            "Those without coordinates are placed only by a milepost of the studied line. Give \
             the operations a `route` with its name, and check the file and its `where`."
        } else {
            "Check the file and its `crs`."
        };
        log.warn(
            WarningCode::CrossingMissed,
            &first.location.whole_file(),
            "no crossing lies on track that has trains",
            fix,
        );
    }
    if !crossings.has_errors {
        check_quiet_ids(horns, scenario, log);
    }
    if !horns.crossings.is_empty() {
        note_horn_use(horns, &scenario.name, log);
    }
}

/// Each ID in a scenario's `quiet` must be that of a crossing on its track.
fn check_quiet_ids(horns: &HornZones, scenario: &ScenarioSettings, log: &mut Log) {
    if scenario.quiet.is_empty() {
        return;
    }
    let placed_ids = || horns.crossings.iter().map(|placed| &placed.crossing.id);
    let known: FxHashSet<String> = placed_ids().map(|id| key(id)).collect();

    for id in &scenario.quiet {
        let id_key = key(id);
        if id_key != "all" && !known.contains(&id_key) {
            let listed = some_of(placed_ids().map(|id| quoted(id)), MOST_IDS_LISTED);
            log.error(
                &scenario.quiet_location,
                format!("no crossing on the line has the ID {}", quoted(id)),
                format!("Those on the line are {listed}."),
            );
        }
    }
}

fn note_horn_use(horns: &HornZones, scenario_name: &str, log: &mut Log) {
    let describe = |horn: &HornUse| {
        let with_use = horns.crossings.iter().filter(|placed| placed.horn == *horn);
        format!("{horn} at {}", grouped(with_use.count() as f64, 0))
    };
    let note = format!(
        "{} by the line; horns {}",
        count(horns.crossings.len(), "crossing"),
        some_of(HornUse::ALL.iter().map(describe), HornUse::ALL.len())
    );
    log.note(scenario_name, note);
}

/// Where most crossings disagree with the track's mileposts, the track is probably drawn backwards.
pub(super) fn warn_of_wrong_mileposts(horns: &HornZones, log: &mut Log) {
    let mut compared = 0;
    let mut disagreeing = 0;
    let mut first_disagreement = None;

    for placed in &horns.crossings {
        if placed.horn != HornUse::Never
            && let Some(own_milepost) = placed.crossing.milepost
            && let Some(track_milepost) = placed.milepost
        {
            compared += 1;
            if (own_milepost - track_milepost).abs() > USUAL_MILEPOST_ERROR_MILES {
                disagreeing += 1;
                first_disagreement.get_or_insert((&placed.crossing, own_milepost, track_milepost));
            }
        }
    }

    if let Some((crossing, own_milepost, track_milepost)) = first_disagreement
        && 2 * disagreeing > compared
    {
        let message = format!(
            "most crossings disagree with the track's mileposts: {} has {}, where the track has {}",
            quoted(&crossing.id),
            short(own_milepost),
            grouped(track_milepost, 2)
        );
        let fix = "Check that the track is drawn from its `begin` to its `end`.";
        log.warn(
            WarningCode::MilepostSpacing,
            &crossing.location,
            message,
            fix,
        );
    }
}

/// Warns of a crossing that has two rows, which disagree on its horns.
pub(super) fn warn_of_conflicting_duplicates(horns: &HornZones, log: &mut Log) {
    let mut first_with_id = FxHashMap::default();
    for placed in &horns.crossings {
        let first: &PlacedCrossing = first_with_id.entry(&placed.crossing.id).or_insert(placed);
        if first.horn != placed.horn && length(first.at - placed.at) < SAME_CROSSING_FT {
            let message = format!(
                "the crossing {} is also in {}, with another status; a horn sounds if either has \
                 one",
                quoted(&placed.crossing.id),
                first.crossing.location
            );
            let fix = "Keep only its current row.";
            log.warn(
                WarningCode::DuplicateFeature,
                &placed.crossing.location,
                message,
                fix,
            );
        }
    }
}

/// A wayside horn takes the place of the locomotive's, but counts only if the scenario has it among
/// its sources.
pub(in crate::track) fn warn_of_missing_wayside_horns(
    horns: &HornZones,
    sources: &[FixedSource],
    snap_ft: f64,
    log: &mut Log,
) {
    let wayside_horns: Vec<&FixedSource> = sources
        .iter()
        .filter(|source| source.kind == SourceKind::WaysideHorn)
        .collect();
    let has_source = |placed: &PlacedCrossing| {
        let mut places = wayside_horns.iter().map(|horn| horn.points[0]);
        places.any(|at| ground::distance(at, placed.at) < WAYSIDE_HORN_FT)
    };

    for placed in &horns.crossings {
        let crossing = &placed.crossing;
        let is_in_use = crossing.has_wayside_horn
            && !crossing.closed
            && crossing.position == CrossingPosition::AtGrade;
        if is_in_use && placed.offset_ft <= snap_ft && !has_source(placed) {
            let message = format!(
                "the crossing {} has a wayside horn, so it is quiet for locomotives, and the \
                 wayside horn is not counted",
                quoted(&crossing.id)
            );
            let fix = "Add a point of the kind \"wayside horn\" there to the scenario's `sources`, \
                       with its `minutes_day` and `minutes_night`, and set `shape = \"summed\"`. \
                       It need not be listed in `quiet`.";
            log.warn(WarningCode::WaysideHorn, &crossing.location, message, fix);
        }
    }
}
