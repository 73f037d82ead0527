//! `railnoise diff`: what changed between two runs.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::json::pretty_json;
use crate::base::error::Result;
use crate::base::format::{count, grouped, short};
use crate::output::difference::{
    Difference, InputChange, ReceptorChange, ReceptorChangeKind, SettingChange, TotalChange,
};
use crate::report::table::{Cell, Table, change, number, text};

/// Receptors beyond these are counted, and left to `--json`.
const MAX_LISTED_RECEPTORS: usize = 20;

/// Say what changed between two runs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  railnoise diff results/runs/2026-12-20T020000Z results/latest")]
pub(super) struct Arguments {
    /// The folder of the earlier run
    before: PathBuf,
    /// The folder of the later run
    after: PathBuf,
    /// Print JSON, with every receptor
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub(super) fn execute(self) -> Result<String> {
        let difference = Difference::between(&self.before, &self.after)?;
        if self.json {
            return Ok(pretty_json(&json!(difference)));
        }

        let mut tables = vec![
            inputs_table(&difference.inputs),
            settings_table(&difference.settings),
            totals_table(&difference.totals),
        ];
        let receptor_groups = difference.receptors.chunk_by(is_same_change);
        tables.extend(receptor_groups.map(receptors_table));
        tables.retain(|table| !table.rows.is_empty());

        if tables.is_empty() {
            return Ok("No differences in the inputs, the settings or the results.\n".into());
        }
        let texts: Vec<String> = tables.iter().map(Table::to_string).collect();
        Ok(texts.join("\n"))
    }
}

fn inputs_table(inputs: &[InputChange]) -> Table {
    let rows = inputs
        .iter()
        .map(|input| vec![text(&input.file), text(input.change)]);
    Table::new("", "Inputs")
        .columns(["File", "Change"])
        .rows(rows)
}

fn settings_table(settings: &[SettingChange]) -> Table {
    let rows = settings.iter().map(|setting| {
        vec![
            text(&setting.key),
            setting_cell(&setting.before),
            setting_cell(&setting.after),
        ]
    });
    Table::new("", "Settings")
        .columns(["Key", "Before", "After"])
        .rows(rows)
}

fn setting_cell(value: &Value) -> Cell {
    match value {
        Value::Null => text("(not set)"),
        _ => text(value.to_string()),
    }
}

fn totals_table(totals: &[TotalChange]) -> Table {
    Table::new("", "Totals and findings")
        .columns(["Scenario", "", "Before", "After", "Change"])
        .rows(totals.iter().map(total_row))
}

fn total_row(total: &TotalChange) -> Vec<Cell> {
    let label = match total.level {
        Some(level) => format!("{} dBA: {}", short(level), total.field),
        None => total.field.clone(),
    };

    let has_fraction = |value: Option<f64>| value.is_some_and(|value| value.fract() != 0.0);
    let decimals = usize::from(has_fraction(total.before) || has_fraction(total.after));
    let increase = total
        .before
        .zip(total.after)
        .map(|(before, after)| after - before);

    vec![
        text(&total.scenario),
        text(label),
        number(total.before, decimals),
        number(total.after, decimals),
        change(increase, decimals),
    ]
}

/// Whether two receptors belong in one table.
fn is_same_change(one: &ReceptorChange, other: &ReceptorChange) -> bool {
    one.scenario == other.scenario && one.level == other.level && one.change == other.change
}

/// A table of one or more receptors to which the same thing happened.
fn receptors_table(receptors: &[ReceptorChange]) -> Table {
    let first = &receptors[0];
    let title = format!(
        "{}: {} {}",
        first.scenario,
        count(receptors.len(), "receptor"),
        describe_change(first)
    );

    let listed = receptors.iter().take(MAX_LISTED_RECEPTORS);
    let mut table = Table::new("", title)
        .columns(["Receptor", "Kind", "Ldn before", "Ldn after"])
        .rows(listed.map(receptor_row));
    if first.findings.is_some() {
        table = table.columns(["Finding before", "Finding after"]);
    }
    if receptors.len() > MAX_LISTED_RECEPTORS {
        let unlisted = grouped((receptors.len() - MAX_LISTED_RECEPTORS) as f64, 0);
        table = table.note(format!("and {unlisted} more; --json lists them all"));
    }
    table
}

fn describe_change(receptor: &ReceptorChange) -> String {
    let level = receptor.level.map(short).unwrap_or_default();
    match receptor.change {
        ReceptorChangeKind::Entered => format!("entered the {level} dBA contour"),
        ReceptorChangeKind::Left => format!("left the {level} dBA contour"),
        ReceptorChangeKind::Finding => "got another finding".into(),
    }
}

fn receptor_row(receptor: &ReceptorChange) -> Vec<Cell> {
    let mut row = vec![
        text(&receptor.receptor_id),
        text(&receptor.kind),
        number(receptor.ldn_before, 1),
        number(receptor.ldn_after, 1),
    ];
    if let Some([before, after]) = &receptor.findings {
        row.extend([text(before), text(after)]);
    }
    row
}
