//! The stages of a run, in order.

pub(crate) mod prepare;
pub(crate) mod progress;
mod write;

use std::path::{Path, PathBuf};

use prepare::prepare;
use progress::Progress;
use serde_json::json;

use crate::base::error::{Error, Result};
use crate::base::format::count;
use crate::base::log::{Log, Warning};
use crate::exposure::Assessment;
use crate::exposure::receptors::ReceptorLevels;
use crate::figure::Plan;
use crate::input::fingerprint::InputSnapshot;
use crate::output::folder::ResultsFolder;
use crate::output::gpkg::GeoPackage;
use crate::propagation::scenes;
use crate::report::record::Record;
use crate::report::{Results, layers};
use crate::study::settings::StudySettings;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    pub strict: bool,
    pub if_changed: bool,
    pub keep: Option<usize>,
}

pub(crate) struct Finished {
    pub folder: PathBuf,
    pub record: Record,
    /// Whether this is the last run, with which nothing had changed.
    pub was_skipped: bool,
    /// For each old run that `keep` spared, a file that the user has saved in it.
    pub spared: Vec<PathBuf>,
}

pub(crate) fn run(
    settings: &StudySettings,
    out: &Path,
    options: Options,
    progress: &Progress<'_>,
    log: &mut Log,
) -> Result<Finished> {
    let (started, mut folder, snapshot) = (
        jiff::Timestamp::now(),
        ResultsFolder::claim(out)?,
        InputSnapshot::take(settings),
    );
    let last = options
        .if_changed
        .then(|| unchanged_run(settings, &snapshot, &folder.latest(), options))
        .transpose()?
        .flatten();
    let mut finished = match last {
        Some(record) => Finished {
            folder: folder.latest(),
            record,
            was_skipped: true,
            spared: Vec::new(),
        },
        None => {
            let (record, draft) = work(
                settings,
                &snapshot,
                &mut folder,
                started,
                options,
                progress,
                log,
            )?;
            Finished {
                folder: folder.publish(&draft, started)?,
                record,
                was_skipped: false,
                spared: Vec::new(),
            }
        }
    };
    if let Some(keep) = options.keep {
        finished.spared = folder.prune(keep)?;
    }
    Ok(finished)
}

fn work(
    settings: &StudySettings,
    snapshot: &InputSnapshot,
    folder: &mut ResultsFolder,
    started: jiff::Timestamp,
    options: Options,
    progress: &Progress<'_>,
    log: &mut Log,
) -> Result<(Record, PathBuf)> {
    let (prepared, inputs) = rayon::join(
        || prepare(settings, &|stage| progress.stage(stage), log),
        || snapshot.fingerprints(),
    );
    // A file that was being rewritten may well have looked broken.
    snapshot.check_unchanged(settings)?;
    let (mut prepared, inputs) = (prepared?, inputs?);
    verdict(settings, options, log)?;

    progress.stage("receptors");
    let receptors = prepared.surroundings.receptors.take();
    let (fields, census) = (
        std::mem::take(&mut prepared.fields),
        prepared.surroundings.census.as_ref(),
    );
    let audience =
        receptors.map(|receptors| ReceptorLevels::new(receptors, &fields, census, settings));
    let study = Assessment {
        settings,
        source_models: &scenes(&fields),
        census,
        receptors: audience.as_ref(),
    };
    let plan = settings
        .figures
        .as_ref()
        .map(|figures| {
            Plan::new(
                figures,
                study,
                &fields,
                &prepared.surroundings.backdrop,
                log,
            )
        })
        .transpose()?;

    progress.stage("contours");
    let draft = folder.draft()?;
    let mut package = GeoPackage::create(&draft, &prepared.projection)?;
    let rasters = write::rasters(&fields, &prepared, settings.quietest_receptor(), &draft)?;
    let done = |share| progress.advance(share / study.source_models.len() as f64);
    // One scenario at a time, each field dropped when it has served: on a large network they take the most memory.
    let assess = |(scenario, field)| study.of(scenario, &field, &done, log);
    let (written, outcomes) = rayon::join(
        || package.add(&layers::receptors(study), false),
        || {
            fields
                .into_iter()
                .enumerate()
                .map(assess)
                .collect::<Vec<_>>()
        },
    );
    written?;
    let (results, warnings) = (
        Results {
            study,
            outcomes: &outcomes,
        },
        verdict(settings, options, log)?,
    );

    progress.stage("files");
    let sections = write::files(
        results,
        &prepared,
        package,
        &rasters,
        (&warnings, &inputs),
        &draft,
    )?;
    if let Some(plan) = plan {
        progress.stage("figures");
        plan.write(
            results,
            &prepared.frame.plane,
            &sections,
            started,
            &|share| progress.advance(share),
            &draft,
        )?;
        snapshot.check_unchanged(settings)?;
    }
    let begun = Record::begin(
        settings,
        inputs,
        started,
        &prepared.projection.system.crs.name,
        &warnings,
        &log.notes,
    );
    Ok((
        write::record(
            Record {
                seconds: progress.seconds(),
                ..begun
            },
            results,
            &draft,
        )?,
        draft,
    ))
}

/// The warnings so far. Under `--strict`, one that the study has not accepted is an error.
pub(crate) fn verdict(
    settings: &StudySettings,
    options: Options,
    log: &Log,
) -> Result<Vec<Warning>> {
    let warnings = log.warnings(&settings.accept_warnings);
    match warnings.iter().filter(|warning| !warning.accepted).count() {
        open if open > 0 && options.strict => Err(Error::usage(
            format!("--strict stops at {}", count(open, "warning")),
            "Fix them, or list their codes in the study's `accept_warnings`.",
        )),
        _ => Ok(warnings),
    }
}

/// The last run, if it is whole and another would only repeat it.
fn unchanged_run(
    settings: &StudySettings,
    snapshot: &InputSnapshot,
    latest: &Path,
    options: Options,
) -> Result<Option<Record>> {
    let is_same = |last: &Record| {
        let is_whole = last.files.iter().all(|file| latest.join(file).exists());
        last.version == crate::report::record::VERSION
            && last.libraries == crate::report::record::libraries()
            && last.settings == json!(settings)
            && is_whole
            && !(options.strict && last.open_warnings().next().is_some())
    };
    let Some(last) = Record::read(latest).ok().filter(is_same) else {
        return Ok(None);
    };
    Ok((last.inputs == snapshot.fingerprints()?).then_some(last))
}
