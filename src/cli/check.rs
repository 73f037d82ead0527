//! `railnoise check`: reads a study as a run would, and writes nothing.

use serde_json::json;

use super::console::print_warnings;
use super::json::pretty_json;
use super::study::StudyArguments;
use crate::base::error::Result;
use crate::base::format::count;
use crate::base::log::Log;
use crate::pipeline;

/// Read and check every input, and say what was understood. Writes nothing
#[derive(clap::Args)]
#[command(after_help = "Example:\n  railnoise check example/study.toml")]
pub(super) struct Arguments {
    #[command(flatten)]
    study: StudyArguments,
    /// Fail on a warning that the study has not accepted
    #[arg(long)]
    strict: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub(super) fn execute(self) -> Result<String> {
        let settings = self.study.load()?;

        // The warnings are printed even if the check fails.
        let mut log = Log::default();
        let checked = pipeline::check(&settings, &mut log);
        print_warnings(&log, &settings.accept_warnings);
        checked?;

        let warnings = pipeline::review_warnings(&log, &settings.accept_warnings, self.strict)?;
        if self.json {
            let report = json!({ "notes": log.notes, "warnings": warnings });
            return Ok(pretty_json(&report));
        }

        let unaccepted = warnings.iter().filter(|warning| !warning.accepted).count();
        Ok(format!(
            "{}\n\nReady to run with method {} and shape {}; {}.\n",
            log.notes.join("\n"),
            settings.model.method,
            settings.contours.shape,
            count(unaccepted, "warning")
        ))
    }
}
