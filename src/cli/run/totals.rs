//! The table that ends a run: the main totals of the scenarios side by side.

use crate::base::format::{round, short};
use crate::report::columns::HEADLINE_IMPACT_COLUMNS;
use crate::report::record::{Record, Total};
use crate::report::table::{Cell, Table, change, number, text};
use crate::report::vibration::COUNT_COLUMNS;

/// The totals that are shown for each contour: the field of the record, and what it is called.
const CONTOUR_FIELDS: [(&str, &str); 4] = [
    ("acres", "acres"),
    ("receptors", "receptors"),
    ("population", "people"),
    ("housing_units", "housing units"),
];

/// A column for each scenario, and one for the change where there are just two.
pub(super) fn totals_table(record: &Record) -> Table {
    // Each scenario has a total for each contour level.
    let scenarios: Vec<&[Total]> = record
        .totals
        .chunk_by(|a, b| a.scenario == b.scenario)
        .collect();
    let names: Vec<&str> = scenarios
        .iter()
        .map(|totals| &*totals[0].scenario)
        .collect();

    let title = record.settings["title"].as_str().unwrap_or_default();
    let mut table = Table::new("", title).columns([""]).columns(&names);
    if names.len() == 2 {
        table = table.columns(["change"]);
    }
    table
        .rows(contour_rows(&scenarios))
        .rows(impact_rows(record, &names))
        .rows(vibration_rows(record))
}

/// A row for each level and each field that any scenario has.
fn contour_rows(scenarios: &[&[Total]]) -> Vec<Vec<Cell>> {
    let mut rows = Vec::new();
    for (level_index, baseline) in scenarios[0].iter().enumerate() {
        for (field, name) in CONTOUR_FIELDS {
            let values: Vec<Option<f64>> = scenarios
                .iter()
                .map(|totals| totals[level_index].get(field).map(|value| round(value, 0)))
                .collect();
            if values.iter().all(Option::is_none) {
                continue;
            }

            let mut row = vec![text(format!("{} dBA: {name}", short(baseline.level)))];
            row.extend(values.iter().map(|value| number(*value, 0)));
            if let [before, after] = values[..] {
                let increase = before.zip(after).map(|(before, after)| after - before);
                row.push(change(increase, 0));
            }
            rows.push(row);
        }
    }
    rows
}

/// A row for each main count of impact that any scenario has.
fn impact_rows(record: &Record, scenarios: &[&str]) -> Vec<Vec<Cell>> {
    let mut rows = Vec::new();
    for column in HEADLINE_IMPACT_COLUMNS {
        if !record
            .impact
            .iter()
            .any(|counts| counts.contains_key(column.field))
        {
            continue;
        }

        let mut row = vec![text(column.heading)];
        for scenario in scenarios {
            row.push(number(impact_count(record, scenario, column.field), 0));
        }
        // An impact is itself a change from the baseline.
        if scenarios.len() == 2 {
            row.push(Cell::Blank);
        }
        rows.push(row);
    }
    rows
}

fn impact_count(record: &Record, scenario: &str, field: &str) -> Option<f64> {
    let counts = record
        .impact
        .iter()
        .find(|counts| counts["scenario"] == scenario)?;
    counts.get(field)?.as_f64()
}

/// A row for the impacts of vibration, and for each other count that is not always zero.
fn vibration_rows(record: &Record) -> Vec<Vec<Cell>> {
    let mut rows = Vec::new();
    for column in COUNT_COLUMNS {
        let scenarios = record.vibration.iter();
        let counts: Vec<Option<f64>> = scenarios
            .filter_map(|counts| Some(counts.get(column.field)?.as_f64()))
            .collect();
        let is_shown = |count: &f64| column.is_headline || *count > 0.0;
        if counts.iter().flatten().any(is_shown) {
            let heading = column.heading.to_lowercase();
            let mut row = vec![text(format!("Vibration: {heading}"))];
            row.extend(counts.iter().map(|count| number(*count, 0)));
            if counts.len() == 2 {
                row.push(Cell::Blank);
            }
            rows.push(row);
        }
    }
    rows
}
