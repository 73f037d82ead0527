//! The findings of one run, in words.

use super::prose::quoted;
use super::results::Results;
use crate::acoustics::criteria::Thresholds;
use crate::base::format::{count, grouped, short, some_of};
use crate::exposure::ScenarioResult;
use crate::exposure::counts::ContourCount;
use crate::exposure::impact_counts::ImpactCounts;
use crate::study::ids::ScenarioId;

/// The introduction names no more scenarios than this.
const MOST_NAMES: usize = 50;

/// An introduction, and then a paragraph for each scenario.
pub(crate) fn paragraphs(results: Results<'_>) -> Vec<String> {
    let mut paragraphs = vec![introduction(results)];
    for scenario in results.scenarios() {
        paragraphs.push(scenario_paragraph(results, scenario));
    }
    paragraphs
}

fn introduction(results: Results<'_>) -> String {
    let track = results.track(results.last_scenario());
    let miles: f64 = track.sub_segments.keys().map(|id| track.miles(id)).sum();

    let names = results
        .scenarios()
        .map(|scenario| quoted(results.scenario_name(scenario)));
    let names = some_of(names, MOST_NAMES);
    let scope = if results.compares_scenarios() {
        let scenarios = count(results.scenarios().len(), "scenario");
        format!("in {scenarios}: {names}. The first is the baseline")
    } else {
        format!("in the scenario {names}")
    };

    format!(
        "This appendix reports the noise of trains along {} miles of track, {scope}. Levels are \
         day-night average sound levels (Ldn) in A-weighted decibels (dBA): the average over 24 \
         hours, with 10 dB added to what happens between 10 pm and 7 am.",
        grouped(miles, 1)
    )
}

fn scenario_paragraph(results: Results<'_>, scenario: ScenarioId) -> String {
    let result = results.scenario_result(scenario);
    let name = quoted(results.scenario_name(scenario));
    let contours: Vec<String> = results
        .levels()
        .iter()
        .zip(&result.counts)
        .map(|(&level, counts)| describe_contour(level, &counts.total))
        .collect();

    let mut sentences = vec![format!("In {name}, {}.", contours.join("; "))];
    if scenario != ScenarioId::BASELINE {
        sentences.push(describe_traffic_growth(result));
    }
    if results.judges_impact_in(scenario) {
        sentences.push(describe_impact(result.impact.total(), results.thresholds()));
    }
    sentences.join(" ")
}

/// A clause on what lies at or above one level.
fn describe_contour(level: f64, total: &ContourCount) -> String {
    let mut contents = Vec::new();
    if let Some(receptors) = total.receptors() {
        contents.push(count(receptors as usize, "receptor"));
    }
    if let Some(people) = total.population() {
        contents.push(format!("about {} people", grouped(people, 0)));
    }

    let acres = grouped(total.acres, 1);
    let mut clause = format!("{acres} acres are at or above {} dBA", short(level));
    if !contents.is_empty() {
        clause += &format!(", with {}", contents.join(" and "));
    }
    clause
}

fn describe_traffic_growth(result: &ScenarioResult) -> String {
    let changes = &result.traffic;
    let crossed = changes
        .iter()
        .filter(|change| change.needs_analysis)
        .count();
    format!(
        "The thresholds for a noise analysis are crossed on {crossed} of {}.",
        count(changes.len(), "sub-segment")
    )
}

fn describe_impact(counts: ImpactCounts, thresholds: &Thresholds) -> String {
    let number = |receptors: u32| grouped(receptors.into(), 0);
    format!(
        "Receptors that are at {} dBA or more and also up by {} dB or more number {}; candidates \
         for mitigation number {}. By the FTA's criteria, the impact is moderate at {} and severe \
         at {}.",
        short(thresholds.level),
        short(thresholds.increase),
        number(counts.stb_both),
        number(counts.mitigation_candidates),
        number(counts.fta_moderate),
        number(counts.fta_severe)
    )
}
