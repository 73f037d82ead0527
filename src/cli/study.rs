//! What the commands that read a study have in common.

use std::path::PathBuf;

use super::console::print_warnings;
use super::parsers::keyword;
use crate::acoustics::methods::MethodName;
use crate::base::error::Result;
use crate::base::log::Log;
use crate::pipeline::{self, PreparedStudy, Progress};
use crate::study::inputs::Receptor;
use crate::study::settings::{PropagationKind, StudySettings};
use crate::study::{self, Overrides};

// The study file, and the flags that override it. A doc comment here would become help text.
#[derive(clap::Args)]
pub(super) struct StudyArguments {
    /// The study file
    study: PathBuf,
    /// Use this method in place of the study's
    #[arg(long, ignore_case = true, value_parser = keyword::<MethodName>())]
    method: Option<MethodName>,
    /// Use this shape of contour in place of the study's
    #[arg(long, ignore_case = true, value_parser = keyword::<PropagationKind>())]
    shape: Option<PropagationKind>,
}

impl StudyArguments {
    pub(super) fn load(&self) -> Result<StudySettings> {
        let overrides = Overrides {
            method: self.method,
            shape: self.shape,
        };
        study::load(&self.study, overrides)
    }
}

/// Reads a study's inputs for a command that draws nothing, and prints its warnings. The figures
/// and the raster are taken out of the settings.
pub(super) fn prepare_without_figures(settings: &mut StudySettings) -> Result<PreparedStudy> {
    settings.figures = None;
    settings.contours.raster_cell_ft = None;

    let mut log = Log::default();
    let prepared = pipeline::prepare(settings, &Progress::silent(), &mut log);
    print_warnings(&log, &settings.accept_warnings);
    prepared
}

/// Empty for a study that reads no receptors.
pub(super) fn receptors_near_track(study: &PreparedStudy) -> &[Receptor] {
    match &study.surroundings.receptors {
        Some(receptors) => &receptors.near,
        None => &[],
    }
}
