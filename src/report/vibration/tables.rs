//! The tables of vibration: distances, counts, and the receptors that have an impact.

use super::COUNT_COLUMNS;
use crate::acoustics::vibration::{Reach, VibrationCategory, VibrationImpact};
use crate::base::format::{count, grouped};
use crate::base::words::Keyword;
use crate::exposure::ReceptorLevels;
use crate::exposure::vibration::{
    Finding, GoverningEvent, LimitDistance, Vibration, VibrationCounts,
};
use crate::report::results::Results;
use crate::report::table::{Cell, Table, change, number, text};
use crate::study::ids::ScenarioId;
use crate::study::inputs::Receptor;

/// The appendix lists this many receptors, and the workbook the second number.
const PRINTED_RECEPTORS: usize = 60;
const LISTED_RECEPTORS: usize = 10_000;

pub(crate) fn tables(results: Results<'_>) -> Vec<Table> {
    let Some(vibration) = results.vibration() else {
        return Vec::new();
    };
    let mut tables = Vec::new();
    for scenario in results.scenarios() {
        tables.push(distances(results, vibration, scenario));
    }
    if let Some(levels) = results.receptor_levels() {
        tables.push(counts_by_category(results, vibration));
        for scenario in results.scenarios() {
            tables.push(counts_by_sub_segment(results, vibration, scenario));
            tables.push(inventory(results, levels, scenario));
        }
    }
    tables
}

fn distances(results: Results<'_>, vibration: &Vibration, scenario: ScenarioId) -> Table {
    // Each run of the distances has the numbered categories in turn.
    let all = vibration.distances(scenario);
    let row = |by_category: &[LimitDistance]| {
        let first = &by_category[0];
        let mut cells = vec![
            text(results.sub_segment_name(scenario, first.sub_segment)),
            text(first.place.name()),
            text(first.part.name()),
            text(first.class.name()),
        ];
        for found in by_category {
            cells.push(number(found.limits.vibration.0, 0));
            cells.push(distance_cell(Some(found.vibration)));
        }
        cells.extend(by_category.iter().map(|found| distance_cell(found.noise)));
        cells
    };

    let name = results.scenario_name(scenario);
    let title = format!("Distances to the limits of vibration: {name}");
    let mut table = Table::new(format!("Vibration distances {name}"), title).columns([
        "Sub-segment",
        "Place",
        "Source",
        "Events",
    ]);
    let headings = VibrationCategory::NUMBERED.map(|category| format!("Category {category}"));
    for heading in &headings {
        table = table.group(heading, ["Limit (VdB)", "Feet"]);
    }
    table = table
        .group("Feet to the limit of ground-borne noise", &headings)
        .rows(all.chunks(headings.len()).map(row))
        .note(
            "From the centre of the track, for the default soil and building and the strongest \
             train. 0 means that the limit is reached nowhere.",
        );
    if all.iter().any(|found| found.farthest().is_cut_short) {
        table = table.note("“>”: the limit is still passed at 300 ft, where the curves end.");
    }
    table.without_empty_columns()
}

fn distance_cell(reach: Option<Reach>) -> Cell {
    match reach {
        Some(reach) if reach.is_cut_short => text(format!("> {}", grouped(reach.distance.0, 0))),
        reach => number(reach.map(|reach| reach.distance.0), 0),
    }
}

fn with_count_columns(table: Table) -> Table {
    table
        .group("Receptors", COUNT_COLUMNS.map(|column| column.heading))
        .columns(["Dwelling units with an impact", "Highest level (VdB)"])
}

fn count_row(labels: &[&str], counts: &VibrationCounts) -> Vec<Cell> {
    let mut row: Vec<Cell> = labels.iter().map(|label| text(*label)).collect();
    row.extend(COUNT_COLUMNS.map(|column| number((column.count)(counts).map(f64::from), 0)));
    row.extend([
        number(counts.is_judged.then_some(counts.impact_units), 0),
        number(counts.highest_vdb, 1),
    ]);
    row
}

fn counts_by_category(results: Results<'_>, vibration: &Vibration) -> Table {
    let rows = results.scenarios().flat_map(|scenario| {
        let name = results.scenario_name(scenario);
        let categories = vibration.counts(scenario).by_category.iter();
        categories.map(move |(category, counts)| count_row(&[name, category.heading()], counts))
    });
    let table = Table::new(
        "Vibration by category",
        "Findings of vibration, by land use",
    );
    with_count_columns(table.columns(["Scenario", "Land use"]))
        .rows(rows)
        .note(
            "“Not new”: the baseline reaches a limit there, and section 8.1.2 of the FTA's manual \
             finds no further impact. “Not judged”: over 300 ft from the track, where a limit is \
             still passed at 300 ft.",
        )
}

fn counts_by_sub_segment(
    results: Results<'_>,
    vibration: &Vibration,
    scenario: ScenarioId,
) -> Table {
    let counts = vibration.counts(scenario);
    let rows = counts.by_sub_segment.iter_enumerated();
    let rows =
        rows.map(|(id, counts)| count_row(&[results.sub_segment_name(scenario, id)], counts));

    let name = results.scenario_name(scenario);
    let title = format!("Findings of vibration, by sub-segment: {name}");
    let table = Table::new(format!("Vibration {name}"), title);
    with_count_columns(table.columns(["Sub-segment"]))
        .rows(rows)
        .total(count_row(&["All"], &counts.total))
        .note("Each receptor is under the sub-segment whose trains decide its finding.")
}

/// The inventory of FTA 2006, section 10.3.
fn inventory(results: Results<'_>, levels: &ReceptorLevels, scenario: ScenarioId) -> Table {
    let receptors = levels.receptors().iter_enumerated();
    let mut affected: Vec<(&Receptor, &Finding, GoverningEvent)> = receptors
        .filter_map(|(id, receptor)| {
            let finding = levels.vibration(scenario, id)?;
            let has_impact = finding.impact == VibrationImpact::Impact;
            Some((receptor, finding, finding.governing.filter(|_| has_impact)?))
        })
        .collect();
    let excess = |event: &GoverningEvent| event.excess_db.unwrap_or_default();
    affected.sort_by(|(.., a), (.., b)| excess(b).total_cmp(&excess(a)));

    let row = |(receptor, finding, event): &(&Receptor, &Finding, GoverningEvent)| {
        vec![
            text(receptor.id.as_str()),
            text(receptor.kind.name()),
            text(finding.category.name()),
            text(results.sub_segment_name(scenario, event.sub_segment)),
            number(f64::from(event.distance_ft), 0),
            number(finding.vdb(), 1),
            number(finding.noise_dba(), 1),
            text(event.part.name()),
            number(f64::from(event.limit_vdb), 0),
            change(f64::from(excess(event)), 1),
            text(finding.basis.name()),
        ]
    };

    let name = results.scenario_name(scenario);
    let title = format!("Receptors with a vibration impact: {name}");
    let mut table = Table::new(format!("Vibration impacts {name}"), title)
        .columns([
            "Receptor",
            "Kind",
            "Category",
            "Sub-segment",
            "Distance (ft)",
        ])
        .columns(["Vibration (VdB)", "Ground-borne noise (dBA)"])
        .group("Governing", ["Source", "Limit (VdB)", "Over by (dB)"])
        .columns(["Basis"])
        .rows(affected.iter().take(LISTED_RECEPTORS).map(row))
        .note(
            "The farthest over a limit, of vibration or of ground-borne noise, come first. The \
             FTA takes an impact to be probable from 5 dB over; under that, a detailed analysis \
             may well find none.",
        );
    if affected.len() > LISTED_RECEPTORS {
        let all = count(affected.len(), "receptor");
        table = table.note(format!("The `receptors` layer has all {all}."));
    }
    table.printed_rows = Some(PRINTED_RECEPTORS);
    table.without_empty_columns()
}
