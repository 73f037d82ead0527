//! Tells what became of the crossings that have no coordinates.

use rustc_hash::FxHashSet;

use super::{names_one_line, states};
use crate::base::format::{count, quoted, short, some_of};
use crate::base::log::{Fault, Log, WarningCode, fault};
use crate::base::us_state::UsState;
use crate::study::inputs::{Crossing, Crossings, LineName};
use crate::track::horns::zones::HornZones;

const MOST_IDS_LISTED: usize = 12;

const COORDINATES_FIX: &str =
    "Give coordinates to those that are on this line, or keep only this line's with `where`.";
const LINE_FIX: &str = "Keep only this line's crossings with `where`, and give the operations a \
                        `route` with its name; or give those crossings coordinates.";
const STATE_FIX: &str = "Keep only the track's state with `where`. If it runs through several, \
                         say `fields = { state = \"\" }`.";

/// `unplaced` are those that may be on the track, and whose horns would sound.
pub(in crate::track::horns) fn report_unlocated(
    horns: &HornZones,
    unplaced: &[&Crossing],
    crossings: &Crossings,
    scenario_name: &str,
    log: &mut Log,
) {
    let is_unlocated = |crossing: &&Crossing| crossing.points.is_empty();
    if !crossings.near.iter().any(|near| is_unlocated(&near)) {
        return;
    }
    let placed = || horns.crossings.iter().map(|placed| &placed.crossing);
    let evidence = Evidence {
        placed_lines: placed().map(|crossing| crossing.line.bare()).collect(),
        placed_states: states(placed()),
        has_one_line: names_one_line(crossings),
        has_several_states: states(crossings.near.iter()).len() > 1,
    };

    for crossing in unplaced {
        let Fault { message, fix } = evidence.why_unplaced(crossing);
        let id = quoted(&crossing.id);
        let message =
            format!("the crossing {id} has no usable coordinates, and will not sound: {message}");
        let location = &crossing.location;
        log.warn(WarningCode::CrossingUnplaced, location, message, fix);
    }

    let by_milepost = placed().filter(is_unlocated);
    note_crossings(by_milepost, "placed by milepost", scenario_name, log);

    if !evidence.placed_states.is_empty() {
        let unlocated = crossings.near.iter().filter(is_unlocated);
        let abroad = unlocated.filter(|crossing| evidence.other_state(crossing).is_some());
        note_crossings(abroad, "left out, in other states", scenario_name, log);
    }
}

fn note_crossings<'a>(
    crossings: impl Iterator<Item = &'a Crossing>,
    outcome: &str,
    scenario_name: &str,
    log: &mut Log,
) {
    let ids: Vec<String> = crossings.map(|crossing| quoted(&crossing.id)).collect();
    if !ids.is_empty() {
        let crossings = count(ids.len(), "crossing");
        let ids = some_of(&ids, MOST_IDS_LISTED);
        let note = format!("{crossings} with no usable coordinates {outcome}: {ids}");
        log.note(scenario_name, note);
    }
}

/// What the other crossings show about one that could not be placed.
struct Evidence {
    /// In their bare form.
    placed_lines: FxHashSet<LineName>,
    placed_states: FxHashSet<UsState>,
    has_one_line: bool,
    has_several_states: bool,
}

impl Evidence {
    /// Its state, unless a crossing by the track is in that one too.
    fn other_state(&self, crossing: &Crossing) -> Option<UsState> {
        let is_other = |state: &UsState| !self.placed_states.contains(state);
        crossing.state.filter(is_other)
    }

    fn why_unplaced(&self, crossing: &Crossing) -> Fault {
        let Some(milepost) = crossing.milepost else {
            return fault("it has no milepost that can be read", COORDINATES_FIX);
        };
        let line = &crossing.line;
        let is_line_known =
            self.has_one_line || (!line.is_blank() && self.placed_lines.contains(&line.bare()));

        if self.has_several_states
            && let Some(state) = self.other_state(crossing)
        {
            let why = format!(
                "the file has several states, and nothing shows that the track is in {state}"
            );
            if is_line_known {
                fault(why, STATE_FIX)
            } else {
                fault(why, format!("{STATE_FIX} {LINE_FIX}"))
            }
        } else if is_line_known {
            let why = format!(
                "its milepost, {}, was not found on the track",
                short(milepost)
            );
            fault(why, COORDINATES_FIX)
        } else if line.is_blank() {
            let why = "it names no railroad or subdivision, so its milepost may be another line's";
            fault(why, COORDINATES_FIX)
        } else {
            let name = format!("{} {}", line.railroad, line.route).to_uppercase();
            let why = format!(
                "the file has several lines, and nothing shows that this milepost of {} is on the \
                 studied one",
                quoted(name.trim())
            );
            fault(why, LINE_FIX)
        }
    }
}
