//! The table that follows the findings: one row for each count, and one column for each scenario.

use super::turnover::Turnover;
use crate::base::format::{capital, short};
use crate::exposure::counts::ContourCount;
use crate::exposure::impact_counts::ImpactCounts;
use crate::report::results::Results;
use crate::report::table::{Cell, Table, number, text};
use crate::report::thresholds::{increase_counts, increase_floor};
use crate::study::ids::ScenarioId;

/// No more than this fit beside the baseline on an upright page.
const SCENARIOS_PER_TABLE: usize = 3;

/// One, unless there are many scenarios. Each has the baseline.
pub(in crate::report) fn tables(results: Results<'_>) -> Vec<Table> {
    let others: Vec<ScenarioId> = results.scenarios().skip(1).collect();
    if others.is_empty() {
        return vec![table(results, &[ScenarioId::BASELINE])];
    }
    let with_baseline = |some: &[ScenarioId]| [&[ScenarioId::BASELINE], some].concat();
    let parts = others.chunks(SCENARIOS_PER_TABLE);
    parts
        .map(|some| table(results, &with_baseline(some)))
        .collect()
}

fn table(results: Results<'_>, scenarios: &[ScenarioId]) -> Table {
    let names = scenarios
        .iter()
        .map(|&scenario| capital(results.scenario_name(scenario)));
    let mut table = Table::new("Summary", "Summary of results")
        .columns(["Measure"])
        .columns(names);

    if results.judges_impact() {
        table = table
            .rows(impact_rows(results, scenarios))
            .note("Rises and impacts are from the baseline, which therefore has none of its own.");
    }
    table
        .rows(exposure_rows(results, scenarios))
        .rows(vibration_row(results, scenarios))
}

fn vibration_row(results: Results<'_>, scenarios: &[ScenarioId]) -> Option<Vec<Cell>> {
    let vibration = results.receptor_levels().and(results.vibration())?;
    row(
        "Receptors with a vibration impact".into(),
        scenarios,
        0,
        |scenario| {
            let counts = vibration.counts(scenario).total;
            counts.is_judged.then_some(counts.impact.into())
        },
    )
}

/// `None` if no scenario has a value.
fn row(
    label: String,
    scenarios: &[ScenarioId],
    decimals: usize,
    value: impl Fn(ScenarioId) -> Option<f64>,
) -> Option<Vec<Cell>> {
    let values: Vec<Option<f64>> = scenarios.iter().map(|&scenario| value(scenario)).collect();
    let mut cells = vec![text(label)];
    cells.extend(values.iter().map(|&value| number(value, decimals)));
    values.iter().any(Option::is_some).then_some(cells)
}

fn impact_rows(results: Results<'_>, scenarios: &[ScenarioId]) -> Vec<Vec<Cell>> {
    let impact_row = |label: String, count: fn(ImpactCounts) -> u32| {
        row(label, scenarios, 0, |scenario| {
            let total = results.scenario_result(scenario).impact.total();
            results
                .judges_impact_in(scenario)
                .then(|| count(total).into())
        })
    };
    let at_and_up = |level, rise| {
        let [level, rise] = [level, rise].map(short);
        format!("Receptors at {level} dBA or more, and up {rise} dB or more")
    };

    let thresholds = results.thresholds();
    let mitigation = at_and_up(thresholds.mitigation_level, thresholds.mitigation_increase);
    let marked = short(results.assessment().marked_level());
    let newly = format!("Receptors newly at {marked} dBA or more");
    let rows = [
        impact_row(at_and_up(thresholds.level, thresholds.increase), |counts| {
            counts.stb_both
        }),
        impact_row(mitigation, |counts| counts.mitigation_candidates),
        row(newly, scenarios, 0, |scenario| {
            Some(Turnover::new(results, scenario)?.gained.into())
        }),
        increase_row(results, scenarios),
        impact_row("Receptors with a severe FTA impact".into(), |counts| {
            counts.fta_severe
        }),
        impact_row("Receptors with a moderate FTA impact".into(), |counts| {
            counts.fta_moderate
        }),
    ];
    rows.into_iter().flatten().collect()
}

fn increase_row(results: Results<'_>, scenarios: &[ScenarioId]) -> Option<Vec<Cell>> {
    let thresholds = results.thresholds();
    let label = format!(
        "Receptors from {} to under {} dBA, and up {} dB or more",
        short(increase_floor(results)?),
        short(thresholds.level),
        short(thresholds.increase)
    );
    row(label, scenarios, 0, |scenario| {
        let increases = increase_counts(results, scenario)?;
        let is_judged = results.judges_impact_in(scenario);
        is_judged.then(|| increases.count(None, None).into())
    })
}

fn exposure_rows(results: Results<'_>, scenarios: &[ScenarioId]) -> Vec<Vec<Cell>> {
    let mut rows = Vec::new();
    let mut add = |quantity: &str, decimals, value: fn(&ContourCount) -> Option<f64>| {
        for (level, &ldn) in results.levels().iter_enumerated() {
            let label = format!("{quantity} at or above {} dBA Ldn", short(ldn));
            rows.extend(row(label, scenarios, decimals, |scenario| {
                value(&results.scenario_result(scenario).counts[level].total)
            }));
        }
    };
    add("Receptors", 0, |count| count.receptors().map(f64::from));
    add("People", 0, ContourCount::population);
    add("Acres", 1, |count| Some(count.acres));
    rows
}
