//! The stage that draws the figures, the appendix and the web map.

use std::path::Path;

use typed_index_collections::TiSlice;

use super::context::RunContext;
use crate::base::error::Result;
use crate::base::log::Log;
use crate::exposure::{Assessment, CrossingLevels};
use crate::figure::FigurePlan;
use crate::input::{Backdrop, Plane};
use crate::output::web_map::WebMap;
use crate::propagation::SoundField;
use crate::report::Results;
use crate::report::tables::Section;
use crate::study::ids::ScenarioId;
use crate::study::settings::{AppendixSettings, FigureSettings, Format, StudySettings};

/// What is to be drawn, with all that it needs of the sound fields.
pub(super) struct DrawingPlan<'a> {
    settings: &'a FigureSettings,
    backdrop: &'a Backdrop,
    figures: FigurePlan<'a>,
    /// `None` if the study wants no web map.
    crossings: Option<Vec<CrossingLevels>>,
}

/// Says so if the user's own text would be printed nowhere.
pub(super) fn note_unprinted_text(study: &StudySettings, log: &mut Log) {
    let has_text = study
        .appendix
        .as_ref()
        .is_some_and(AppendixSettings::has_text);
    if has_text && study.figures.is_none() {
        let text = "[appendix] has text, but no appendix is written without a [figures] section. \
                    An empty one will do.";
        log.note(&study.location, text);
    }
}

/// `None` unless the study asks for figures. This comes before the counting, which drops the
/// fields, and before any file is written, since it may refuse a study with too many sheets.
pub(super) fn plan_figures<'a>(
    study: &'a StudySettings,
    assessment: Assessment<'a>,
    fields: &TiSlice<ScenarioId, SoundField>,
    backdrop: &'a Backdrop,
    log: &mut Log,
) -> Result<Option<DrawingPlan<'a>>> {
    let Some(settings) = &study.figures else {
        return Ok(None);
    };
    let wants_web_map = settings.writes(Format::Html);
    Ok(Some(DrawingPlan {
        settings,
        backdrop,
        figures: FigurePlan::new(settings, study, assessment, fields, backdrop, log)?,
        crossings: wants_web_map.then(|| CrossingLevels::all(fields)),
    }))
}

pub(super) fn draw(
    plan: &DrawingPlan<'_>,
    results: Results<'_>,
    tables: &[Section],
    plane: &Plane,
    run: RunContext<'_>,
    draft: &Path,
    log: &mut Log,
) -> Result<()> {
    let done = |share| run.progress.advance(share);
    plan.figures
        .write(results, plane, tables, run.started, &done, draft)?;

    if let Some(crossings) = &plan.crossings {
        let web_map = WebMap {
            results,
            crossings,
            backdrop: plan.backdrop,
            plane,
            settings: plan.settings,
            date: &plan.settings.printed_date(run.started),
        };
        web_map.write(draft, log)?;
    }
    // Aerial photos are read only now.
    run.snapshot.check_unchanged(run.input_files)
}
