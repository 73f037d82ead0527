//! `railnoise calc`: the level at one receiver from sources at known distances.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::console::print_warnings;
use super::json::{merge_objects, pretty_json};
use super::parsers::{keyword, number_in};
use super::terms::terms_table;
use crate::acoustics::criteria::{FtaImpact, LandUseCategory, fta_impact, fta_onsets};
use crate::acoustics::screening::sheet::{Levels, Row};
use crate::acoustics::units::Decibels;
use crate::base::error::Result;
use crate::base::format::round;
use crate::base::log::{FileLocation, Log};
use crate::input::read_calc_sheet;
use crate::report::table::{Cell, Table, given, number, text};
use crate::study::settings::{DecimalMark, InputSettings};

/// Add up sources at known distances from one receiver, as the CREATE spreadsheet does
#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    railnoise init --example screening templates\n  \
    railnoise calc templates/calc.csv --existing 55")]
pub(super) struct Arguments {
    /// A table with one row for each source
    sheet: PathBuf,
    /// The receiver's land use: 1 quiet is its purpose, 2 people sleep there, 3 used by day
    #[arg(long, default_value = "2", value_parser = keyword::<LandUseCategory>())]
    category: LandUseCategory,
    /// The existing noise, to judge the impact by the FTA's curves
    #[arg(long, value_name = "DBA", value_parser = number_in(20.0..=120.0))]
    existing: Option<f64>,
    /// The sheet of a workbook
    #[arg(long)]
    layer: Option<String>,
    /// The table's decimal mark, where it cannot be told
    #[arg(long, value_parser = keyword::<DecimalMark>())]
    decimal: Option<DecimalMark>,
    /// Show each source term by term
    #[arg(long)]
    explain: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// The sum of the sources, as the FTA's criteria judge it at the receiver's land use.
struct JudgedLevel {
    /// The name of the metric that counts there.
    metric: &'static str,
    /// `None` if no source makes a sound that counts.
    level: Option<Decibels>,
    /// `None` without an existing level to compare with.
    impact: Option<FtaImpact>,
}

impl Arguments {
    pub(super) fn execute(self) -> Result<String> {
        let rows = self.read_sheet()?;
        let total = Levels::total(&rows);
        let judged = self.judge(total);

        if self.json {
            let sources: Vec<Value> = rows.iter().map(source_json).collect();
            let details = json!({
                "category": self.category.number(),
                "level": rounded(judged.level),
                "fta_impact": judged.impact,
                "sources": sources,
            });
            return Ok(pretty_json(&merge_objects(levels_json(total), details)));
        }

        let mut output = String::new();
        if self.explain {
            output.extend(rows.iter().map(source_terms));
        }
        output += &format!("{}\n", levels_table(&rows, total));
        output += &self.describe(&judged);
        Ok(output)
    }

    fn read_sheet(&self) -> Result<Vec<Row>> {
        let file = self.sheet.to_string_lossy().into_owned();
        let input = InputSettings {
            location: FileLocation::file(&file),
            files: vec![file],
            layer: self.layer.clone(),
            decimal: self.decimal,
            ..InputSettings::default()
        };

        let mut log = Log::default();
        let rows = read_calc_sheet(&input, &mut log);
        print_warnings(&log, &[]);
        log.stop_on_errors()?;
        Ok(rows)
    }

    fn judge(&self, total: Levels) -> JudgedLevel {
        let (metric, level) = match self.category {
            LandUseCategory::Sleeping => ("Ldn", total.ldn()),
            _ => ("daytime Leq", total.day()),
        };
        let project_level = level.unwrap_or(Decibels(0.0));
        let impact = self
            .existing
            .map(|existing| fta_impact(Decibels(existing), project_level, self.category));
        JudgedLevel {
            metric,
            level,
            impact,
        }
    }

    fn describe(&self, judged: &JudgedLevel) -> String {
        let category = self.category;
        let metric = judged.metric;
        let level = number(judged.level.map(|level| level.0), 1);
        let mut output = format!("Category {category} is judged by its {metric}: {level} dBA.\n");

        if let Some(existing) = self.existing
            && let Some(impact) = judged.impact
        {
            let onsets = fta_onsets(Decibels(existing), category);
            output += &format!(
                "FTA impact: {impact}. With {existing} dBA existing, \
                 moderate begins at {:.1} and severe at {:.1}.\n",
                onsets.moderate.0, onsets.severe.0
            );
        }
        output
    }
}

/// In dBA, to a thousandth.
fn rounded(level: Option<Decibels>) -> Option<f64> {
    level.map(|level| round(level.0, 3))
}

fn levels_json(levels: Levels) -> Value {
    json!({
        "leq_day": rounded(levels.day()),
        "leq_night": rounded(levels.night()),
        "ldn": rounded(levels.ldn()),
    })
}

fn source_json(row: &Row) -> Value {
    let details = json!({
        "source": row.source,
        "distance_ft": row.distance,
        "terms_day": row.terms(&row.day),
        "terms_night": row.terms(&row.night),
    });
    merge_objects(levels_json(row.levels()), details)
}

/// A table of terms for each period in which a source is at work.
fn source_terms(row: &Row) -> String {
    let mut output = String::new();
    for (period, period_name) in [(&row.day, "day"), (&row.night, "night")] {
        if let Some(terms) = row.terms(period) {
            let title = format!("{}, by {period_name}", row.source);
            output += &format!("{}\n", terms_table(&title, &terms, "Leq"));
        }
    }
    output
}

fn levels_table(rows: &[Row], total: Levels) -> Table {
    let source_rows = rows
        .iter()
        .map(|row| levels_row(&row.source.to_string(), Some(row.distance.0), row.levels()));

    Table::default()
        .columns(["Source", "Distance (ft)", "Leq day", "Leq night", "Ldn"])
        .rows(source_rows)
        .total(levels_row("Total", None, total))
}

fn levels_row(name: &str, distance_ft: Option<f64>, levels: Levels) -> Vec<Cell> {
    vec![
        text(name),
        given(distance_ft, 0),
        number(rounded(levels.day()), 1),
        number(rounded(levels.night()), 1),
        number(rounded(levels.ldn()), 1),
    ]
}
