//! `railnoise diff`.

use std::path::PathBuf;

use serde_json::json;

use super::shared::json;
use crate::base::error::Result;
use crate::base::format::{count, grouped, short};
use crate::output::difference::{Difference, Move};
use crate::report::table::{Table, change, number, text};

/// Receptors beyond these are counted, and left to `--json`.
const LISTED: usize = 20;

/// Say what changed between two runs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  railnoise diff results/runs/2026-12-20T020000Z results/latest")]
pub(crate) struct Arguments {
    /// The folder of the earlier run
    before: PathBuf,
    /// The folder of the later run
    after: PathBuf,
    /// Print JSON, with every receptor
    #[arg(long)]
    json: bool,
}

fn moves(moves: &[Move]) -> String {
    let first = &moves[0];
    let what = first.level.map_or("got another finding".into(), |level| {
        format!("{} the {} dBA contour", first.change, short(level))
    });
    let row = |m: &Move| {
        let findings = m.findings.iter().flatten().map(text);
        [
            text(&m.receptor_id),
            text(&m.kind),
            number(m.ldn_before, 1),
            number(m.ldn_after, 1),
        ]
        .into_iter()
        .chain(findings)
        .collect()
    };
    let table = Table::new(
        "",
        format!(
            "{}: {} {what}",
            first.scenario,
            count(moves.len(), "receptor")
        ),
    )
    .columns(["Receptor", "Kind", "Ldn before", "Ldn after"])
    .columns(
        first
            .findings
            .iter()
            .flat_map(|_| ["Finding before", "Finding after"]),
    )
    .rows(moves.iter().take(LISTED).map(row));
    let more = (moves.len() > LISTED).then(|| {
        format!(
            "and {} more; --json lists them all",
            grouped((moves.len() - LISTED) as f64, 0)
        )
    });
    more.into_iter().fold(table, Table::note).to_string()
}

impl Arguments {
    pub(crate) fn execute(self) -> Result<String> {
        let difference = Difference::between(&self.before, &self.after)?;
        if self.json {
            return Ok(json(&json!(difference)));
        }
        let shown = |value: &serde_json::Value| {
            text(if value.is_null() {
                "(not set)".into()
            } else {
                value.to_string()
            })
        };
        let total = |t: &crate::output::difference::Figure| {
            let decimals = usize::from(
                [t.before, t.after]
                    .into_iter()
                    .flatten()
                    .any(|value| value.fract() != 0.0),
            );
            let level = t
                .level
                .map(|level| format!("{} dBA: ", short(level)))
                .unwrap_or_default();
            vec![
                text(&t.scenario),
                text(format!("{level}{}", t.field)),
                number(t.before, decimals),
                number(t.after, decimals),
                change(t.before.zip(t.after).map(|(a, b)| b - a), decimals),
            ]
        };
        let tables = [
            Table::new("", "Inputs").columns(["File", "Change"]).rows(
                difference
                    .inputs
                    .iter()
                    .map(|input| vec![text(&input.file), text(input.change)]),
            ),
            Table::new("", "Settings")
                .columns(["Key", "Before", "After"])
                .rows(
                    difference
                        .settings
                        .iter()
                        .map(|s| vec![text(&s.key), shown(&s.before), shown(&s.after)]),
                ),
            Table::new("", "Totals and findings")
                .columns(["Scenario", "", "Before", "After", "Change"])
                .rows(difference.totals.iter().map(total)),
        ];
        let receptors = difference
            .receptors
            .chunk_by(|a, b| (&a.scenario, a.level, a.change) == (&b.scenario, b.level, b.change))
            .map(moves);
        let parts: Vec<String> = tables
            .iter()
            .filter(|table| !table.rows.is_empty())
            .map(Table::to_string)
            .chain(receptors)
            .collect();
        Ok(if parts.is_empty() {
            "No differences in the inputs, the settings or the results.\n".into()
        } else {
            parts.join("\n")
        })
    }
}
