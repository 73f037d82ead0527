//! The stages in order: read, lay out, propagate, count, write, draw.
//!
//! Each stage takes the part of the study's settings that it uses.

use typed_index_collections::TiVec;

use super::checks::{check_epa_measures, check_model};
use super::compare::cases_for_appendix;
use super::context::RunContext;
use super::count::{count_scenarios, receptor_levels, source_models};
use super::draw::{draw, note_unprinted_text, plan_figures};
use super::lay_out::{lay_out, layout_settings};
use super::progress::Progress;
use super::propagate::{PropagationSettings, propagate};
use super::site::{SiteSettings, read_site};
use super::terrain_cover::warn_of_receptors_without_ground;
use super::validate::validate;
use super::vibration::{assess_vibration, vibrating_tracks};
use super::warnings::review_warnings;
use super::write::{Draft, RunWriter};
use crate::acoustics::model::AcousticModel;
use crate::acoustics::units::Decibels;
use crate::base::error::Result;
use crate::base::log::Log;
use crate::exposure::validation::Validation;
use crate::exposure::vibration::Vibration;
use crate::exposure::{Assessment, ExposureSettings};
use crate::figure::check_sheets;
use crate::input::{Frame, Projection, RailroadSettings, Surroundings, read_railroad};
use crate::output::folder::ResultsFolder;
use crate::output::raster::RasterGrid;
use crate::propagation::SoundField;
use crate::report::Results;
use crate::report::record::Record;
use crate::study::ids::ScenarioId;
use crate::study::settings::{Sheets, StudySettings};

/// A study whose inputs have been read and found sound.
pub(crate) struct PreparedStudy {
    pub frame: Frame,
    /// The coordinate system of the results.
    pub projection: Projection,
    pub fields: TiVec<ScenarioId, SoundField>,
    pub surroundings: Surroundings,
    /// `None` if the study names no monitors.
    pub validation: Option<Validation>,
    /// `None` without `[vibration]`.
    pub vibration: Option<Vibration>,
    /// `None` unless the study asks for rasters.
    pub grid: Option<RasterGrid>,
}

/// Read, lay out and propagate. A stage goes on after an error for as long as it can find more, so
/// that the user hears of every problem at once.
pub(crate) fn prepare(
    study: &StudySettings,
    progress: &Progress<'_>,
    log: &mut Log,
) -> Result<PreparedStudy> {
    progress.stage("railroad");
    let model = AcousticModel::new(&study.model);
    let inputs = read_railroad(RailroadSettings::new(study), &model, log);
    check_model(&model, &inputs.railroad, &study.location, log);
    check_epa_measures(&study.impact, study.census.as_ref(), &study.location, log);
    note_unprinted_text(study, log);
    let frame = inputs.frame;
    let survey = inputs.railroad.terrain_survey.clone();
    let laid_out = lay_out(
        inputs.railroad,
        frame.as_ref(),
        layout_settings(study),
        &model,
        log,
    );
    let fields = propagate(laid_out, model, PropagationSettings::new(study), log);
    let vibrating = vibrating_tracks(study.vibration.as_ref(), &fields, log);

    // Only now is it known how far the sound carries, and so which land is worth reading.
    progress.stage("surroundings");
    let mut site = read_site(
        &fields,
        &vibrating.raw,
        frame.as_ref(),
        inputs.zone_messages,
        SiteSettings::new(study),
        log,
    )?;
    let frame = frame.ok_or_else(|| log.failure())?;
    if let Some((survey, receptors)) = survey.zip(site.surroundings.receptors.as_ref()) {
        let lowest = Decibels(ExposureSettings::new(study).lowest_drawn_level());
        warn_of_receptors_without_ground(&receptors.near, &survey, &fields, lowest, &frame, log);
    }
    let validation = validate(&site.surroundings, &fields, log);
    let vibration = assess_vibration(vibrating, &mut site.surroundings, &study.location, log);
    Ok(PreparedStudy {
        frame,
        fields,
        projection: site.projection,
        surroundings: site.surroundings,
        validation,
        vibration,
        grid: site.grid,
    })
}

/// Every stage. Returns the run, whole, in a folder that is yet to be published.
pub(super) fn run(
    study: &StudySettings,
    run: RunContext<'_>,
    folder: &mut ResultsFolder,
    log: &mut Log,
) -> Result<Draft> {
    let read = run.while_fingerprinting(|| prepare(study, run.progress, log))?;
    let prepared = read.value;
    let fields = prepared.fields;
    let around = prepared.surroundings;
    let mut vibration = prepared.vibration;
    review_warnings(log, &study.accept_warnings, run.strict)?;
    let sensitivity = cases_for_appendix(study, run.progress)?;

    // Count.
    run.progress.stage("receptors");
    let exposure = ExposureSettings::new(study);
    let models = source_models(&fields);
    let census = around.census.as_ref();
    let levels = receptor_levels(
        around.receptors,
        &fields,
        census,
        vibration.as_mut(),
        &exposure,
        run.progress,
    );
    let assessment = Assessment::new(&exposure, &models, census, levels.as_ref())
        .with_vibration(vibration.as_ref());
    let figures = plan_figures(study, assessment, &fields, &around.backdrop, log)?;

    run.progress.stage("contours");
    let draft = folder.create_draft()?;
    let mut writer = RunWriter::new(&draft, &prepared.projection)?;
    if let Some(grid) = &prepared.grid {
        writer.write_rasters(grid, &fields, study.quietest_receptor())?;
    }
    let count = || count_scenarios(assessment, fields, run.progress, log);
    let counts = writer.write_receptors_during(assessment, count)?;
    let results = Results::new(study, assessment, &counts, prepared.validation.as_ref())
        .with_sensitivity(sensitivity.as_ref());
    let warnings = review_warnings(log, &study.accept_warnings, run.strict)?;

    // Write.
    run.progress.stage("files");
    let tables = writer.finish(results, &warnings, &read.fingerprints)?;

    // Draw.
    if let Some(figures) = figures {
        run.progress.stage("figures");
        draw(
            &figures,
            results,
            &tables,
            &prepared.frame.plane,
            run,
            &draft,
            log,
        )?;
    }

    let crs = &prepared.projection.crs().name;
    let inputs = read.fingerprints;
    let given = Record::begin(study, inputs, run.started, crs, &warnings, &log.notes);
    Draft::complete(draft, given, results, run.progress)
}

/// All of a run that can find fault with the inputs, without the counting or any file.
pub(crate) fn check(study: &StudySettings, log: &mut Log) -> Result<()> {
    let PreparedStudy {
        fields,
        surroundings,
        mut vibration,
        ..
    } = prepare(study, &Progress::silent(), log)?;
    let Some(figures) = &study.figures else {
        return Ok(());
    };
    let exposure = ExposureSettings::new(study);
    let models = source_models(&fields);
    // Levels are needed only if they decide which sheets are drawn.
    let receptors = surroundings
        .receptors
        .filter(|_| figures.sheets == Sheets::Exposed);
    let levels = receptor_levels(
        receptors,
        &fields,
        None,
        vibration.as_mut(),
        &exposure,
        &Progress::silent(),
    );
    let assessment = Assessment::new(&exposure, &models, None, levels.as_ref())
        .with_vibration(vibration.as_ref());
    check_sheets(figures, study, assessment, &surroundings.backdrop, log)
}
