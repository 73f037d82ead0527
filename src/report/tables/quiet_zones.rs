//! The tables that rank crossings by what a quiet zone would gain at the lowest contour level.

use crate::base::format::short;
use crate::exposure::quiet_zones::QuietZoneCandidate;
use crate::report::results::Results;
use crate::report::table::{Cell, Table, number, text};
use crate::study::ids::{LevelId, ScenarioId};
use crate::track::horns::HornZones;

/// How many rows the appendix shows. The workbook has them all.
const PRINTED_ROWS: usize = 15;

/// One of the two rankings, and its words.
struct Ranking {
    is_of_groups: bool,
    tab: &'static str,
    /// What would be silent.
    subject: &'static str,
    id_heading: &'static str,
}

const SINGLE_CROSSINGS: Ranking = Ranking {
    is_of_groups: false,
    tab: "Quiet crossings",
    subject: "one crossing",
    id_heading: "Crossing",
};

const GROUPS: Ranking = Ranking {
    is_of_groups: true,
    tab: "Quiet groups",
    subject: "a group of crossings",
    id_heading: "Crossings",
};

pub(super) fn quiet_zones(results: Results<'_>, scenario: ScenarioId) -> Vec<Table> {
    vec![
        ranking_table(results, scenario, &SINGLE_CROSSINGS),
        ranking_table(results, scenario, &GROUPS),
    ]
}

fn ranking_table(results: Results<'_>, scenario: ScenarioId, ranking: &Ranking) -> Table {
    let mut ranked: Vec<&QuietZoneCandidate> = results
        .scenario_result(scenario)
        .quiet_zones
        .iter()
        .filter(|candidate| candidate.is_group() == ranking.is_of_groups)
        .filter(|candidate| candidate.benefits[LevelId::LOWEST].receptors_freed > 0)
        .collect();
    ranked.sort_by_key(|candidate| candidate.benefits[LevelId::LOWEST].rank);

    let horns = results.source_model(scenario).horns();
    let rows = ranked
        .into_iter()
        .map(|candidate| candidate_row(candidate, horns));

    let name = results.scenario_name(scenario);
    let title = format!(
        "Receptors that would leave the {} dBA contour if {} were silent: {name}",
        short(results.lowest_level()),
        ranking.subject
    );
    let mut table = Table::new(format!("{} {name}", ranking.tab), title)
        .columns(["Rank", ranking.id_heading])
        .columns(["Street", "Milepost", "Group", "Receptors"])
        .rows(rows)
        .note(
            "A group is all the crossings whose horn zones overlap. Those that would free no \
             receptor are not listed.",
        )
        .without_empty_columns();

    // The appendix leaves the baseline's ranking to the workbook.
    let is_printed = scenario != ScenarioId::BASELINE || !results.compares_scenarios();
    table.printed_rows = Some(if is_printed { PRINTED_ROWS } else { 0 });
    table
}

fn candidate_row(candidate: &QuietZoneCandidate, horns: &HornZones) -> Vec<Cell> {
    let benefit = candidate.benefits[LevelId::LOWEST];
    let first = &horns.crossings[candidate.crossings[0]];
    let street = match first.crossing.name.as_deref() {
        Some(street) if !candidate.is_group() => text(street),
        _ => Cell::Blank,
    };

    vec![
        number(f64::from(benefit.rank), 0),
        text(&candidate.inventory_ids),
        street,
        number(first.milepost, 2),
        number(candidate.group_number.map(f64::from), 0),
        number(f64::from(benefit.receptors_freed), 0),
    ]
}
