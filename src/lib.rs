//! Railroad noise contours, receptor counts and appendix figures for Environmental Assessments.
//!
//! Most users want the `railnoise` command. The library loads a study, runs it, and reads the
//! totals:
//!
//! ```
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let scratch = tempfile::tempdir()?;
//! # let path = scratch.path().join("study.toml");
//! # let out = scratch.path().join("results");
//! # let data = concat!(env!("CARGO_MANIFEST_DIR"), "/data/yard");
//! # std::fs::write(&path, format!("track.file = '{data}/track.shp'\n[[scenario]]\nname = 'a'\noperations = '{data}/existing.csv'"))?;
//! let run = railnoise::Study::load(path)?.run(out)?;
//! for total in run.totals() {
//!     println!("{}: {:.0} acres at {} dBA or more", total.scenario, total.acres, total.level);
//! }
//! # assert_eq!(railnoise::Run::open(run.folder())?.totals().len(), 1);
//! # Ok(())
//! # }
//! ```
//!
//! `docs/code.md` is a map of the modules.

mod acoustics;
mod api;
mod base;
mod cli;
mod exposure;
mod figure;
mod geometry;
mod input;
mod output;
mod pipeline;
mod propagation;
mod report;
mod study;
mod track;

pub use api::{Run, Study, Total};
pub use base::error::Error;

/// The `railnoise` command, with the arguments of this process.
#[doc(hidden)]
pub fn command_line() -> std::process::ExitCode {
    cli::main()
}
