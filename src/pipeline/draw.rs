//! The stage that draws the figures and the appendix.

use std::path::Path;

use typed_index_collections::TiSlice;

use super::context::RunContext;
use crate::base::error::Result;
use crate::base::log::Log;
use crate::exposure::Assessment;
use crate::figure::FigurePlan;
use crate::input::{Backdrop, Plane};
use crate::propagation::SoundField;
use crate::report::Results;
use crate::report::tables::Section;
use crate::study::ids::ScenarioId;
use crate::study::settings::{AppendixSettings, StudySettings};

/// `None` unless the study asks for figures. This comes before the counting, which drops the
/// fields, and before any file is written, since it may refuse a study with too many sheets.
pub(super) fn plan_figures<'a>(
    study: &'a StudySettings,
    assessment: Assessment<'a>,
    fields: &TiSlice<ScenarioId, SoundField>,
    backdrop: &'a Backdrop,
    log: &mut Log,
) -> Result<Option<FigurePlan<'a>>> {
    let Some(settings) = &study.figures else {
        if study
            .appendix
            .as_ref()
            .is_some_and(AppendixSettings::has_text)
        {
            let text = "[appendix] has text, but no appendix is written without a [figures] \
                        section. An empty one will do.";
            log.note(&study.location, text);
        }
        return Ok(None);
    };
    FigurePlan::new(settings, study, assessment, fields, backdrop, log).map(Some)
}

pub(super) fn draw(
    figures: &FigurePlan<'_>,
    results: Results<'_>,
    tables: &[Section],
    plane: &Plane,
    run: RunContext<'_>,
    draft: &Path,
) -> Result<()> {
    let done = |share| run.progress.advance(share);
    figures.write(results, plane, tables, run.started, &done, draft)?;
    // Aerial photos are read only now.
    run.snapshot.check_unchanged(run.input_files)
}
