//! `railnoise run`: runs a study, with a progress bar, and says what it found and wrote.

mod monitors;
mod totals;

use std::path::PathBuf;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use monitors::monitors_section;
use rayon::{ThreadPool, ThreadPoolBuilder};
use serde_json::json;
use totals::totals_table;

use super::console::print_warnings;
use super::json::{merge_objects, pretty_json};
use super::study::StudyArguments;
use crate::base::error::{Error, Result};
use crate::base::format::count;
use crate::base::log::Log;
use crate::output::folder::LATEST;
use crate::output::web_map;
use crate::pipeline::{self, FinishedRun, Progress, ProgressEvent, RunOptions};
use crate::study::settings::StudySettings;

const THREAD_STACK_BYTES: usize = 16 << 20;
/// The bar counts in whole steps, and a stage in shares of 1, which may be tiny.
const PROGRESS_STEPS: f64 = 1e9;
const SPINNER_INTERVAL: Duration = Duration::from_millis(120);

/// Run a study: contours, counts, the GeoPackage and the appendix
#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    railnoise run example/study.toml --out results\n  \
    railnoise run study.toml --out results --if-changed --keep 30 --strict --quiet")]
pub(super) struct Arguments {
    #[command(flatten)]
    study: StudyArguments,
    /// The folder of results. Each run gets its own folder in it, and DIR/latest leads to the
    /// newest
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Fail on a warning that the study has not accepted
    #[arg(long)]
    strict: bool,
    /// Do nothing if the inputs, the settings and the versions of railnoise, GDAL and PROJ are
    /// those of the latest run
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

impl Arguments {
    pub(super) fn execute(self) -> Result<String> {
        let settings = self.study.load()?;

        // The warnings are printed even if the run fails.
        let mut log = Log::default();
        let finished = self.run_with_progress(&settings, &mut log);
        print_warnings(&log, &settings.accept_warnings);
        let run = finished?;

        if self.json {
            let outcome = json!({
                "folder": run.folder.to_string_lossy(),
                "skipped": run.was_skipped,
            });
            Ok(pretty_json(&merge_objects(json!(run.record), outcome)))
        } else if self.quiet {
            Ok(String::new())
        } else {
            Ok(self.describe(&run))
        }
    }

    fn run_with_progress(&self, settings: &StudySettings, log: &mut Log) -> Result<FinishedRun> {
        let options = RunOptions {
            strict: self.strict,
            if_changed: self.if_changed,
            keep: self.keep.map(|keep| keep as usize),
        };
        let pool = self.thread_pool()?;

        let bar = self.progress_bar();
        let update_bar = |event: ProgressEvent| match event {
            ProgressEvent::Stage(name) => bar.clone().with_position(0).set_message(name),
            ProgressEvent::Advance(share) => bar.inc((share * PROGRESS_STEPS) as u64),
        };
        let progress = Progress::new(&update_bar);

        let finished = pool.install(|| pipeline::run(settings, &self.out, options, &progress, log));
        bar.finish_and_clear();
        finished
    }

    fn thread_pool(&self) -> Result<ThreadPool> {
        // To rayon, zero means one for each core.
        let thread_count = self.threads.map_or(0, usize::from);
        ThreadPoolBuilder::new()
            .num_threads(thread_count)
            .stack_size(THREAD_STACK_BYTES)
            .build()
            .map_err(|cause| Error::Unfinished(format!("could not start the threads: {cause}")))
    }

    /// The bar draws nothing unless standard error is a terminal.
    fn progress_bar(&self) -> ProgressBar {
        let bar = if self.quiet {
            ProgressBar::hidden()
        } else {
            ProgressBar::new(PROGRESS_STEPS as u64)
        };

        let style = ProgressStyle::with_template("{spinner} {msg:13} {bar:30} {elapsed}");
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        if !bar.is_hidden() {
            bar.enable_steady_tick(SPINNER_INTERVAL);
        }
        bar
    }

    fn describe(&self, run: &FinishedRun) -> String {
        let mut output = String::new();
        for file in &run.spared {
            let file = file.display();
            output += &format!("Kept an old run, since you have saved {file} in it.\n");
        }

        let folder = run.folder.display();
        if run.was_skipped {
            output += &format!(
                "Nothing has changed since the run of {}, which is in {folder}\n",
                run.record.started
            );
        } else {
            output += &format!(
                "{}{}\nWrote {folder}, and {} leads there:\n  {}\n",
                totals_table(&run.record),
                monitors_section(&run.record),
                self.out.join(LATEST).display(),
                summarise_files(&run.record.files)
            );
            let notes = run.record.notes.iter();
            for note in notes.filter(|note| note.starts_with(web_map::FILE)) {
                output += &format!("\n{note}\n");
            }
        }
        output
    }
}

/// The files at the top of a run's folder by name, and its figures by their number.
fn summarise_files(files: &[String]) -> String {
    let top_level = files.iter().filter(|file| !file.contains('/'));
    let mut names: Vec<String> = top_level.cloned().collect();

    let figures = files.iter().filter(|file| file.starts_with("figures/"));
    let figure_count = figures.count();
    if figure_count > 0 {
        names.push(format!("figures/ ({})", count(figure_count, "file")));
    }
    names.join("  ")
}
