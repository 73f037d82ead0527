//! The findings of one run, in plain sentences and in a table.

mod findings;
mod receptor;
mod table;
mod turnover;

pub(crate) use receptor::receptor_findings;
pub(super) use table::tables;

use super::prose::{listed, quoted};
use super::results::Results;
use crate::base::format::grouped;
use crate::study::ids::ScenarioId;

/// The findings first.
pub(crate) fn paragraphs(results: Results<'_>) -> Vec<String> {
    let mut paragraphs = findings::findings(results);
    paragraphs.push(scope(results));
    paragraphs.extend(super::vibration::summary(results));
    paragraphs
}

/// What was studied, and what the levels are.
fn scope(results: Results<'_>) -> String {
    let track = results.track(results.last_scenario());
    let miles: f64 = track.sub_segments.keys().map(|id| track.miles(id)).sum();

    let name = |scenario| quoted(results.scenario_name(scenario));
    let baseline = name(ScenarioId::BASELINE);
    let others: Vec<String> = results.scenarios().skip(1).map(name).collect();
    let scenarios = if others.is_empty() {
        format!(" in one scenario, {baseline}")
    } else {
        format!(
            ", and compares {} with the baseline, {baseline}",
            listed(&others)
        )
    };

    format!(
        "The study covers {} miles of track{scenarios}. Its levels are calculated, and are those \
         of the railroad alone, outdoors. They are day-night average sound levels (Ldn) in \
         A-weighted decibels (dBA): the average over 24 hours, with 10 dB added to the sound \
         between 10 pm and 7 am.",
        grouped(miles, 1)
    )
}
