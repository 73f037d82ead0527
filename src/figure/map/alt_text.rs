//! What the maps show, in sentences with numbers, for readers who cannot see them.

use super::viewport::Viewport;
use super::visible_track;
use crate::base::format::{count, grouped, short, some_of};
use crate::exposure::{Assessment, ReceptorLevels};
use crate::figure::drawing::POINTS_PER_INCH;
use crate::figure::exposure_status::ExposureStatus;
use crate::report::Results;
use crate::study::ids::{LevelId, ReceptorId, ScenarioId};

/// A longer list would be tiresome to listen to.
const MOST_NAMED: usize = 8;

/// What one says of each scenario, such as "12 in existing, 30 in proposed".
pub(crate) fn in_each_scenario(
    assessment: Assessment<'_>,
    value: impl Fn(ScenarioId) -> Option<String>,
) -> String {
    let phrase = |scenario| {
        let name = assessment.scenario_name(scenario);
        Some(format!("{} in {name}", value(scenario)?))
    };
    let phrases: Vec<String> = assessment.scenarios().filter_map(phrase).collect();
    phrases.join(", ")
}

/// `numbered` says which of the sheets it numbers.
pub(crate) fn index_map(results: Results<'_>, sheet_count: usize, numbered: &str) -> String {
    let track = results.track(results.last_scenario());
    let miles: f64 = track.sub_segments.keys().map(|id| track.miles(id)).sum();
    let acres = in_each_scenario(results.assessment(), |scenario| {
        let total = &results.scenario_result(scenario).counts[LevelId::LOWEST].total;
        Some(grouped(total.acres, 1))
    });
    format!(
        "Index map. The study has {} miles of track and {}. {numbered}. Acres at {} dBA Ldn or \
         more in the whole study: {acres}.",
        grouped(miles, 1),
        count(sheet_count, "map sheet"),
        short(results.lowest_level())
    )
}

pub(crate) fn sheet(assessment: Assessment<'_>, viewport: &Viewport) -> String {
    let mut sentences = vec![opening("Ldn contours", assessment, viewport)];
    if let Some(levels) = assessment.receptor_levels() {
        sentences.extend(receptor_counts(assessment, levels, viewport));
    }
    sentences.extend(crossings(assessment, viewport));
    sentences.join(" ")
}

/// What a sheet is of, its scale, and the track on it.
pub(super) fn opening(subject: &str, assessment: Assessment<'_>, viewport: &Viewport) -> String {
    let scale_ft = grouped(viewport.feet_per_point() * POINTS_PER_INCH, 0);
    let track = match visible_track::describe(assessment, viewport) {
        track if track.is_empty() => "away from the track".into(),
        track => format!("along {track}"),
    };
    format!("Map of {subject} at {scale_ft} feet to the inch, {track}.")
}

/// The listed receptors that lie on a map.
pub(super) fn receptors_shown(levels: &ReceptorLevels, viewport: &Viewport) -> Vec<ReceptorId> {
    let receptors = levels.receptors();
    let shows = |id: &ReceptorId| viewport.shows(receptors[*id].at, 0.0);
    receptors.keys().filter(shows).collect()
}

fn receptor_counts(
    assessment: Assessment<'_>,
    levels: &ReceptorLevels,
    viewport: &Viewport,
) -> Vec<String> {
    let shown = receptors_shown(levels, viewport);
    let mut sentences = Vec::new();
    for &ldn in assessment.levels() {
        let counts = in_each_scenario(assessment, |scenario| {
            let reaches = |id: &&ReceptorId| levels.level(scenario, **id).reaches(ldn);
            Some(grouped(shown.iter().filter(reaches).count() as f64, 0))
        });
        let ldn = short(ldn);
        sentences.push(format!(
            "Receptors on this sheet at {ldn} dBA or more: {counts}."
        ));
    }

    let marked_level = assessment.marked_level();
    if assessment.compares_scenarios() {
        let status = |id: &ReceptorId| ExposureStatus::classify(levels, *id, marked_level);
        let is_new = |status: &ExposureStatus| *status == ExposureStatus::NewlyExposed;
        sentences.push(format!(
            "Newly at {} dBA in {}: {}.",
            short(marked_level),
            assessment.scenario_name(assessment.last_scenario()),
            grouped(shown.iter().map(status).filter(is_new).count() as f64, 0)
        ));
    }
    sentences
}

/// `None` if there are none.
fn crossings(assessment: Assessment<'_>, viewport: &Viewport) -> Option<String> {
    let horns = assessment.source_model(assessment.last_scenario()).horns();
    let names: Vec<&str> = horns
        .crossings
        .iter()
        .filter(|placed| viewport.shows(placed.at, 0.0))
        .map(|placed| {
            placed
                .crossing
                .name
                .as_ref()
                .unwrap_or(&placed.crossing.id)
                .as_str()
        })
        .collect();
    let number = count(names.len(), "grade crossing");
    (!names.is_empty()).then(|| format!("{number}: {}.", some_of(names, MOST_NAMED)))
}
