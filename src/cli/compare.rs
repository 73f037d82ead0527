//! `railnoise compare`: how far the results move with the method and the assumptions.

use std::path::PathBuf;

use super::console::print_warnings;
use super::json::pretty_json;
use super::study::StudyArguments;
use crate::base::error::Result;
use crate::base::log::Log;
use crate::figure::{check_picture_name, save_sensitivity_chart};
use crate::pipeline::{self, Progress};

/// Run a study under every method and over the range of each assumption, and say what matters
#[derive(clap::Args)]
#[command(after_help = "Example:\n  railnoise compare example/study.toml --plot cases.png")]
pub(super) struct Arguments {
    #[command(flatten)]
    study: StudyArguments,
    /// Draw a chart of the cases, as PNG or SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub(super) fn execute(self) -> Result<String> {
        let settings = self.study.load()?;
        if let Some(path) = &self.plot {
            check_picture_name(path)?;
        }

        // The warnings are printed even if the study has errors.
        let mut log = Log::default();
        let sensitivity = pipeline::compare(&settings, &Progress::silent(), &mut log);
        print_warnings(&log, &settings.accept_warnings);
        let sensitivity = sensitivity?;

        if let Some(path) = &self.plot {
            save_sensitivity_chart(&sensitivity, path)?;
        }
        if self.json {
            return Ok(pretty_json(&sensitivity.to_json()));
        }
        let mut parts: Vec<String> = sensitivity
            .tables()
            .iter()
            .map(ToString::to_string)
            .collect();
        parts.push(sensitivity.findings().join("\n") + "\n");
        Ok(parts.join("\n"))
    }
}
