//! `railnoise run`.

use std::path::PathBuf;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;

use super::shared::{StudyArguments, json, tell_warnings};
use crate::base::error::{Error, Result};
use crate::base::format::{count, round, short};
use crate::base::log::Log;
use crate::exposure::impact::ImpactCounts;
use crate::pipeline::progress::{Event, Progress};
use crate::pipeline::{self, Finished, Options};
use crate::report::record::{Record, Total};
use crate::report::table::{Table, change, number, text};

/// Run a study: contours, counts, the GeoPackage and the appendix
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  railnoise run example/study.toml --out results\n  railnoise run study.toml --out results --if-changed --keep 30 --strict --quiet"
)]
pub(crate) struct Arguments {
    #[command(flatten)]
    study: StudyArguments,
    /// The folder of results. Each run gets its own folder in it, and DIR/latest leads to the newest
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Fail on a warning that the study has not accepted
    #[arg(long)]
    strict: bool,
    /// Do nothing if the inputs, the settings and the versions of railnoise, GDAL and PROJ are those of the latest run
    #[arg(long)]
    if_changed: bool,
    /// Keep this many complete runs, and delete older ones unless you have saved something in them
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    keep: Option<u32>,
    /// Use this many threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print nothing but warnings and errors
    #[arg(long)]
    quiet: bool,
    /// Print run.json, with the run's folder
    #[arg(long, conflicts_with = "quiet")]
    json: bool,
}

const STEPS: f64 = 1e9;

/// Scenarios side by side.
fn totals(record: &Record) -> Table {
    let scenarios: Vec<&[Total]> = record
        .totals
        .chunk_by(|a, b| a.scenario == b.scenario)
        .collect();
    let mut table = Table::new("", record.settings["title"].as_str().unwrap_or_default())
        .columns([""])
        .columns(scenarios.iter().map(|totals| &totals[0].scenario));
    let shows_change = scenarios.len() == 2;
    for (level, total) in scenarios[0].iter().enumerate() {
        for (field, name) in [
            ("acres", "acres"),
            ("receptors", "receptors"),
            ("population", "people"),
            ("housing_units", "housing units"),
        ] {
            let values: Vec<Option<f64>> = scenarios
                .iter()
                .map(|totals| totals[level].get(field).map(|value| round(value, 0)))
                .collect();
            let moved =
                shows_change.then(|| change(values[0].zip(values[1]).map(|(a, b)| b - a), 0));
            let row = std::iter::once(text(format!("{} dBA: {name}", short(total.level))))
                .chain(values.iter().map(|value| number(*value, 0)))
                .chain(moved);
            table
                .rows
                .extend(values.iter().any(Option::is_some).then(|| row.collect()));
        }
    }
    for (field, name) in ImpactCounts::NAMES[2..6]
        .iter()
        .filter(|(field, _)| record.impact.iter().any(|row| row.contains_key(*field)))
    {
        let value = |totals: &&[Total]| {
            number(
                record
                    .impact
                    .iter()
                    .find(|row| row["scenario"] == totals[0].scenario)
                    .and_then(|row| row.get(*field)?.as_f64()),
                0,
            )
        };
        table.rows.push(
            std::iter::once(text(*name))
                .chain(scenarios.iter().map(value))
                .chain(shows_change.then(|| number(None, 0)))
                .collect(),
        );
    }
    table.columns(shows_change.then_some("change"))
}

impl Arguments {
    pub(crate) fn execute(self) -> Result<String> {
        let (settings, mut log) = (self.study.load()?, Log::default());
        let options = Options {
            strict: self.strict,
            if_changed: self.if_changed,
            keep: self.keep.map(|keep| keep as usize),
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.map_or(0, usize::from))
            .stack_size(16 << 20)
            .build();
        let pool = pool
            .map_err(|cause| Error::Unfinished(format!("could not start the threads: {cause}")))?;
        // The bar draws nothing unless standard error is a terminal.
        let bar = if self.quiet {
            ProgressBar::hidden()
        } else {
            ProgressBar::new(STEPS as u64)
        };
        bar.set_style(
            ProgressStyle::with_template("{spinner} {msg:13} {bar:30} {elapsed}")
                .unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(120));
        }
        let watcher = |event: Event| match event {
            Event::Stage(name) => bar.clone().with_position(0).set_message(name),
            Event::Advance(share) => bar.inc((share * STEPS) as u64),
        };
        let finished = pool.install(|| {
            pipeline::run(
                &settings,
                &self.out,
                options,
                &Progress::new(&watcher),
                &mut log,
            )
        });
        bar.finish_and_clear();
        tell_warnings(&log, &settings.accept_warnings);
        let Finished {
            folder,
            record,
            was_skipped,
            spared,
        } = finished?;
        if self.json {
            let mut value = json!(record);
            (value["folder"], value["skipped"]) =
                (folder.to_string_lossy().into(), was_skipped.into());
            return Ok(json(&value));
        }
        let figures = record
            .files
            .iter()
            .filter(|file| file.starts_with("figures/"))
            .count();
        let files = record
            .files
            .iter()
            .filter(|file| !file.contains('/'))
            .cloned()
            .chain((figures > 0).then(|| format!("figures/ ({})", count(figures, "file"))));
        let told = |file: &PathBuf| {
            format!(
                "Kept an old run, since you have saved {} in it.\n",
                file.display()
            )
        };
        let spared: String = spared.iter().filter(|_| !self.quiet).map(told).collect();
        Ok(spared
            + &match (self.quiet, was_skipped) {
                (true, _) => String::new(),
                (_, true) => {
                    format!(
                        "Nothing has changed since the run of {}, which is in {}\n",
                        record.started,
                        folder.display()
                    )
                }
                _ => format!(
                    "{}\nWrote {}, and {} leads there:\n  {}\n",
                    totals(&record),
                    folder.display(),
                    self.out.join("latest").display(),
                    files.collect::<Vec<_>>().join("  ")
                ),
            })
    }
}
