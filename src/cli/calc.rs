//! `railnoise calc`.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::shared::{json, tell_warnings, within, word, working};
use crate::acoustics::criteria::{LandUseCategory, fta_impact, fta_onsets};
use crate::acoustics::screening::sheet::{Levels, Row};
use crate::acoustics::units::Decibels;
use crate::base::error::Result;
use crate::base::format::round;
use crate::base::log::{FileLocation, Log};
use crate::report::table::{Table, given, number, text};
use crate::study::settings::{DecimalMark, InputSettings};

/// Add up sources at known distances from one receiver, as the CREATE spreadsheet does
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  railnoise init --example screening templates\n  railnoise calc templates/calc.csv --existing 55"
)]
pub(crate) struct Arguments {
    /// A table with one row for each source
    sheet: PathBuf,
    /// The receiver's land use: 1 quiet is its purpose, 2 people sleep there, 3 used by day
    #[arg(long, default_value = "2", value_parser = word::<LandUseCategory>())]
    category: LandUseCategory,
    /// The existing noise, to judge the impact by the FTA's curves
    #[arg(long, value_name = "DBA", value_parser = within(20.0..=120.0))]
    existing: Option<f64>,
    /// The sheet of a workbook
    #[arg(long)]
    layer: Option<String>,
    /// The table's decimal mark, where it cannot be told
    #[arg(long, value_parser = word::<DecimalMark>())]
    decimal: Option<DecimalMark>,
    /// Show each source term by term
    #[arg(long)]
    explain: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn three(levels: Levels) -> [Option<f64>; 3] {
    [levels.day(), levels.night(), levels.ldn()].map(|level| level.map(|level| round(level.0, 3)))
}

fn described(levels: Levels) -> Value {
    let [day, night, ldn] = three(levels);
    json!({ "leq_day": day, "leq_night": night, "ldn": ldn })
}

impl Arguments {
    pub(crate) fn execute(self) -> Result<String> {
        let (name, mut log) = (self.sheet.to_string_lossy().into_owned(), Log::default());
        let input = InputSettings {
            location: FileLocation::file(&name),
            files: vec![name],
            layer: self.layer,
            decimal: self.decimal,
            ..InputSettings::default()
        };
        let rows = crate::input::calc_sheet(&input, &mut log);
        tell_warnings(&log, &[]);
        log.stop_on_errors()?;
        let total = Levels::of(&rows);
        let (metric, level) = if self.category == LandUseCategory::Sleeping {
            ("Ldn", total.ldn())
        } else {
            ("daytime Leq", total.day())
        };
        let impact = self.existing.map(|existing| {
            fta_impact(
                Decibels(existing),
                level.unwrap_or(Decibels(0.0)),
                self.category,
            )
        });
        if self.json {
            let source = |row: &Row| {
                let mut value = described(row.levels());
                (value["source"], value["distance_ft"]) = (json!(row.source), json!(row.distance));
                (value["terms_day"], value["terms_night"]) = (
                    json!(row.terms(&row.periods[0])),
                    json!(row.terms(&row.periods[1])),
                );
                value
            };
            let mut value = described(total);
            (value["category"], value["level"], value["fta_impact"]) = (
                json!(self.category.number()),
                json!(level.map(|level| round(level.0, 3))),
                json!(impact),
            );
            value["sources"] = rows.iter().map(source).collect();
            return Ok(json(&value));
        }
        let periods = rows.iter().filter(|_| self.explain).flat_map(|row| {
            row.periods
                .iter()
                .zip(["day", "night"])
                .map(move |period| (row, period))
        });
        let workings: String = periods
            .filter_map(|(row, (period, name))| {
                Some(format!(
                    "{}\n",
                    working(
                        &format!("{}, by {name}", row.source),
                        &row.terms(period)?,
                        "Leq"
                    )
                ))
            })
            .collect();
        let line = |name: String, feet: Option<f64>, levels| {
            [text(name), given(feet, 0)]
                .into_iter()
                .chain(three(levels).map(|level| number(level, 1)))
                .collect()
        };
        let lines = rows
            .iter()
            .map(|row| line(row.source.to_string(), Some(row.distance.0), row.levels()));
        let table = Table::default()
            .columns(["Source", "Distance (ft)", "Leq day", "Leq night", "Ldn"])
            .rows(lines)
            .total(line("Total".into(), None, total));
        let verdict = self.existing.zip(impact).map(|(existing, impact)| {
            let [moderate, severe] = fta_onsets(Decibels(existing), self.category).map(|onset| onset.0);
            format!("FTA impact: {impact}. With {existing} dBA existing, moderate begins at {moderate:.1} and severe at {severe:.1}.\n")
        });
        let judged = format!(
            "Category {} is judged by its {metric}: {} dBA.",
            self.category,
            number(level.map(|level| level.0), 1)
        );
        Ok(format!(
            "{workings}{table}\n{judged}\n{}",
            verdict.unwrap_or_default()
        ))
    }
}
