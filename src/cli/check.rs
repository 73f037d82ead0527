//! `railnoise check`.

use serde_json::json;

use super::shared::{StudyArguments, json, tell_warnings};
use crate::base::error::Result;
use crate::base::format::count;
use crate::base::log::Log;
use crate::exposure::Assessment;
use crate::exposure::receptors::ReceptorLevels;
use crate::figure::Plan;
use crate::pipeline::prepare::prepare;
use crate::pipeline::{Options, verdict};
use crate::propagation::scenes;
use crate::study::settings::{Sheets, StudySettings};

/// Read and check every input, and say what was understood. Writes nothing
#[derive(clap::Args)]
#[command(after_help = "Example:\n  railnoise check example/study.toml")]
pub(crate) struct Arguments {
    #[command(flatten)]
    study: StudyArguments,
    /// Fail on a warning that the study has not accepted
    #[arg(long)]
    strict: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn check(settings: &StudySettings, log: &mut Log) -> Result<()> {
    let mut prepared = prepare(settings, &drop, log)?;
    let Some(figures) = &settings.figures else {
        return Ok(());
    };
    let receptors = prepared
        .surroundings
        .receptors
        .take()
        .filter(|_| figures.sheets == Sheets::Exposed);
    let audience =
        receptors.map(|receptors| ReceptorLevels::new(receptors, &prepared.fields, None, settings));
    let study = Assessment {
        settings,
        source_models: &scenes(&prepared.fields),
        census: None,
        receptors: audience.as_ref(),
    };
    Plan::sheets(figures, study, &prepared.surroundings.backdrop, log).map(drop)
}

impl Arguments {
    pub(crate) fn execute(self) -> Result<String> {
        let (settings, mut log) = (self.study.load()?, Log::default());
        let checked = check(&settings, &mut log);
        tell_warnings(&log, &settings.accept_warnings);
        checked?;
        let warnings = verdict(
            &settings,
            Options {
                strict: self.strict,
                ..Options::default()
            },
            &log,
        )?;
        if self.json {
            return Ok(json(&json!({ "notes": log.notes, "warnings": warnings })));
        }
        let open = warnings.iter().filter(|warning| !warning.accepted).count();
        let (method, shape) = (settings.model.method, settings.contours.shape);
        Ok(format!(
            "{}\n\nReady to run with method {method} and shape {shape}; {}.\n",
            log.notes.join("\n"),
            count(open, "warning")
        ))
    }
}
