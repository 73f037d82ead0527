//! The `[[scenario]]` sections.

use typed_index_collections::TiVec;

use super::input::{read_inline, read_required};
use super::land::read_barrier_z;
use crate::acoustics::stationary::Idling;
use crate::base::format::quoted;
use crate::base::limits;
use crate::base::words;
use crate::study::ids::ScenarioId;
use crate::study::keys::Keys;
use crate::study::settings::{InputSettings, PropagationKind, ScenarioSettings};

/// The inputs that only summed contours can show.
const SUMMED_ONLY: [&str; 3] = ["sidings", "sources", "barriers"];

/// Every scenario. The first may take its traffic from the attributes of the `track`.
pub(super) fn read_scenarios(
    root: &Keys<'_>,
    track: &InputSettings,
    shape: PropagationKind,
) -> TiVec<ScenarioId, ScenarioSettings> {
    let sections = root.tables("scenario");
    if root.has("scenario") && !(1..=limits::SCENARIOS).contains(&sections.len()) {
        root.error(
            "scenario",
            format!("there are {} scenarios", sections.len()),
            format!("A study holds 1 to {} scenarios.", limits::SCENARIOS),
        );
    }

    let mut scenarios = TiVec::new();
    for keys in &sections {
        let name = read_name(keys, &scenarios.raw);
        if !shape.adds_sources() {
            refuse_summed_only_inputs(keys);
        }

        let id = scenarios.push_and_get_key(read_scenario(keys, name, track));
        if id != ScenarioId::BASELINE {
            keys.require(
                "operations",
                "Name this scenario's table, or the track file with its own `fields`.",
            );
        }
    }
    scenarios
}

fn read_name(keys: &Keys<'_>, earlier: &[ScenarioSettings]) -> String {
    keys.require("name", "Name the scenario, such as `name = \"proposed\"`.");
    let name = keys.text("name").unwrap_or_default();

    let is_taken = earlier
        .iter()
        .any(|other| words::key(&other.name) == words::key(&name));
    if keys.has("name") && (name.trim().is_empty() || is_taken) {
        keys.error(
            "name",
            format!("{} is empty or names an earlier scenario", quoted(&name)),
            "Give each scenario its own name.",
        );
    }
    name
}

fn refuse_summed_only_inputs(keys: &Keys<'_>) {
    for key in SUMMED_ONLY {
        if keys.has(key) {
            keys.error(
                key,
                format!("buffered contours cannot show {key}"),
                "Set `shape = \"summed\"` under [contours].",
            );
        }
    }
}

fn read_scenario(keys: &Keys<'_>, name: String, track: &InputSettings) -> ScenarioSettings {
    let mut scenario = ScenarioSettings {
        name,
        // Without a table of its own, the traffic is in the attributes of the track.
        operations: read_inline(keys, "operations").unwrap_or_else(|| track.clone()),
        crossings: read_inline(keys, "crossings"),
        quiet: keys.texts("quiet"),
        quiet_location: keys.location("quiet"),
        sidings: read_inline(keys, "sidings"),
        idling: read_idling(keys),
        sources: read_inline(keys, "sources"),
        barriers: None,
        barrier_z: None,
    };

    if !keys.holds_tables("barriers") {
        scenario.barriers = read_inline(keys, "barriers");
    } else if let Some(barriers) = keys.table("barriers") {
        scenario.barriers = Some(read_required(&barriers));
        scenario.barrier_z = read_barrier_z(&barriers);
    }
    scenario
}

fn read_idling(keys: &Keys<'_>) -> Idling {
    let default = Idling::default();
    Idling {
        share: keys
            .number("idle_share", 0.0..=1.0)
            .unwrap_or(default.share),
        minutes: keys
            .number("idle_minutes", 0.0..=1_440.0)
            .unwrap_or(default.minutes),
    }
}
