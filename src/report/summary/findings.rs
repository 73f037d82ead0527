//! What each scenario would do, with the receptors that meet both of the STB's tests first.

use super::turnover::Turnover;
use crate::base::format::{grouped, short};
use crate::base::words::Keyword;
use crate::exposure::counts::ContourCount;
use crate::report::prose::{counted, listed, quoted};
use crate::report::results::Results;
use crate::report::thresholds::{both_tests, increase_counts};
use crate::study::ids::{LevelId, ScenarioId};
use crate::study::inputs::ReceptorKind;

/// The paragraphs that open the appendix.
pub(super) fn findings(results: Results<'_>) -> Vec<String> {
    if !results.compares_scenarios() {
        return vec![exposure_of_baseline(results)];
    }

    let mut paragraphs = Vec::new();
    for scenario in results.scenarios().skip(1) {
        let name = quoted(results.scenario_name(scenario));
        let exposure = change_in_exposure(results, scenario);
        let traffic = traffic_growth(results, scenario);
        if results.judges_impact() {
            paragraphs.push(format!("Under {name}, {}", stb_finding(results, scenario)));
            paragraphs.push(format!("In all, {exposure}"));
            let mut others = Vec::from_iter(rise_alone(results, scenario));
            others.extend([fta_finding(results, scenario), traffic]);
            paragraphs.push(others.join(" "));
        } else {
            paragraphs.push(format!("Under {name}, {exposure} {traffic}"));
        }
    }
    paragraphs
}

fn receptors(number: u32) -> String {
    counted(number, "receptor", "receptors")
}

fn number_or_none(number: u32) -> String {
    match number {
        0 => "none".to_owned(),
        _ => grouped(number.into(), 0),
    }
}

/// Such as "12 residences and 1 school".
fn by_kind(number_of: impl Fn(ReceptorKind) -> u32) -> String {
    let describe = |&kind: &ReceptorKind| {
        let [singular, plural] = kind.nouns();
        let number = number_of(kind);
        (number > 0).then(|| counted(number, singular, plural))
    };
    listed(&Vec::from_iter(
        ReceptorKind::ALL.iter().filter_map(describe),
    ))
}

/// The level by which the maps mark receptors, and what lies at or above it.
fn marked_contour(results: Results<'_>, scenario: ScenarioId) -> (String, &ContourCount) {
    let level = results.assessment().marked_level();
    let position = results.levels().position(|drawn| *drawn == level);
    let counts = &results.scenario_result(scenario).counts[position.unwrap_or(LevelId::LOWEST)];
    (format!("{} dBA Ldn", short(level)), &counts.total)
}

/// For a study that has no other scenario.
fn exposure_of_baseline(results: Results<'_>) -> String {
    let name = quoted(results.scenario_name(ScenarioId::BASELINE));
    let (level, count) = marked_contour(results, ScenarioId::BASELINE);
    let acres = grouped(count.acres, 1);

    let mut text = match count.receptors() {
        None => format!("In {name}, {acres} acres are at or above {level}."),
        Some(0) => {
            format!("In {name}, no receptor is among the {acres} acres at or above {level}.")
        }
        Some(number) => format!(
            "In {name}, railroad noise is at or above {level} at {}: {}. That level covers {acres} \
             acres.",
            receptors(number),
            by_kind(|kind| count.receptors_of_kind(kind).unwrap_or(0))
        ),
    };
    if let Some(people) = count.population() {
        text += &format!(" The population there is about {}.", grouped(people, 0));
    }
    text
}

/// It starts in the middle of a sentence.
fn stb_finding(results: Results<'_>, scenario: ScenarioId) -> String {
    let thresholds = results.thresholds();
    let impact = &results.scenario_result(scenario).impact;
    let total = impact.total();

    let mut sentences = vec![format!(
        "{} would meet {}: a level of {} dBA Ldn or more, and a rise of {} dB or more over {}.",
        receptors(total.stb_both),
        both_tests(thresholds),
        short(thresholds.level),
        short(thresholds.increase),
        quoted(results.scenario_name(ScenarioId::BASELINE))
    )];
    if total.stb_both > 0 {
        let kinds = by_kind(|kind| impact.counts(None, Some(kind)).stb_both);
        let subject = if total.stb_both == 1 {
            "That is"
        } else {
            "They are"
        };
        sentences.push(format!("{subject} {kinds}."));
        sentences.extend(worst_sub_segment(results, scenario));
    }
    if total.stb_both > 0 || total.mitigation_candidates > 0 {
        sentences.push(format!(
            "Mitigation is weighed from {} dBA with a rise of {} dB, which {} would reach.",
            short(thresholds.mitigation_level),
            short(thresholds.mitigation_increase),
            receptors(total.mitigation_candidates)
        ));
    }
    // The rule asks about either test, so a finding of none must not stand alone.
    let gained = Turnover::new(results, scenario).map_or(0, |turnover| turnover.gained);
    if total.stb_both == 0 && gained > 0 {
        sentences.push(format!(
            "But {} would newly reach {} dBA.",
            receptors(gained),
            short(results.assessment().marked_level())
        ));
    }
    sentences.join(" ")
}

/// `None` if the study has set its floor so high that there is nothing to report.
fn rise_alone(results: Results<'_>, scenario: ScenarioId) -> Option<String> {
    let thresholds = results.thresholds();
    let increases = increase_counts(results, scenario)?;
    Some(format!(
        "From {} dBA to under {} dBA, {} would have a rise of {} dB or more. A rise at a lower \
         level is not counted.",
        short(increases.floor),
        short(thresholds.level),
        receptors(increases.count(None, None)),
        short(thresholds.increase)
    ))
}

/// Where the most receptors meet both tests. `None` on a line of one sub-segment, or for a tie.
fn worst_sub_segment(results: Results<'_>, scenario: ScenarioId) -> Option<String> {
    let impact = &results.scenario_result(scenario).impact;
    let sub_segments = results.track(scenario).sub_segments.iter_enumerated();
    let mut ranked: Vec<(u32, &str)> = sub_segments
        .map(|(id, sub_segment)| (impact.counts(Some(id), None).stb_both, &*sub_segment.id))
        .collect();
    ranked.sort();

    let [.., (next_most, _), (most, name)] = ranked[..] else {
        return None;
    };
    let name = quoted(name);
    match next_most {
        0 => Some(format!("Only sub-segment {name} has any.")),
        _ if next_most == most => None,
        _ => Some(format!(
            "Sub-segment {name} has the most, with {}.",
            grouped(most.into(), 0)
        )),
    }
}

/// It starts in the middle of a sentence.
fn change_in_exposure(results: Results<'_>, scenario: ScenarioId) -> String {
    let baseline = quoted(results.scenario_name(ScenarioId::BASELINE));
    let (level, before) = marked_contour(results, ScenarioId::BASELINE);
    let (_, after) = marked_contour(results, scenario);
    let [acres_before, acres] = [before, after].map(|count| grouped(count.acres, 1));

    let mut text = match before.receptors().zip(after.receptors()) {
        Some((before, after)) => format!(
            "{} would be at or above {level}, against {} under {baseline}{}. That level would \
             cover {acres} acres, against {acres_before}.",
            receptors(after),
            number_or_none(before),
            Turnover::new(results, scenario).map_or(String::new(), gains_and_losses)
        ),
        None => format!(
            "{acres} acres would be at or above {level}, against {acres_before} under {baseline}."
        ),
    };
    if let Some((before, after)) = before.population().zip(after.population())
        && before.max(after) >= 0.5
    {
        text += &format!(
            " The population there would be about {}, against {}.",
            grouped(after, 0),
            grouped(before, 0)
        );
    }
    text
}

/// The end of a sentence. It is empty if the same receptors are inside before and after.
fn gains_and_losses(turnover: Turnover) -> String {
    match (turnover.gained, turnover.lost) {
        (0, 0) => String::new(),
        (gained, lost) => format!(
            ": {} would newly reach it, and {} would fall below it",
            number_or_none(gained),
            number_or_none(lost)
        ),
    }
}

fn fta_finding(results: Results<'_>, scenario: ScenarioId) -> String {
    let total = results.scenario_result(scenario).impact.total();
    let mut text = match (total.fta_severe, total.fta_moderate) {
        (0, 0) => "The FTA's criteria find no moderate or severe impact.".to_owned(),
        (severe, moderate) => format!(
            "By the FTA's criteria, the impact would be severe at {} and moderate at {}.",
            receptors(severe),
            receptors(moderate)
        ),
    };
    if total.fta_unknown > 0 {
        let unknown = receptors(total.fta_unknown);
        text += &format!(" Too little is known of the existing noise to judge {unknown}.");
    }
    text
}

fn traffic_growth(results: Results<'_>, scenario: ScenarioId) -> String {
    let changes = &results.scenario_result(scenario).traffic;
    let crossed = changes.iter().filter(|change| change.needs_analysis);
    let [crossed, all] = [crossed.count(), changes.len()];

    let extent = match crossed {
        0 => {
            return "Nowhere on the line does traffic grow by enough to call for a noise analysis."
                .into();
        }
        _ if crossed == all => "along the whole line".to_owned(),
        _ => format!(
            "on {} of the {} sub-segments",
            grouped(crossed as f64, 0),
            grouped(all as f64, 0)
        ),
    };
    format!("Traffic grows by enough to call for a noise analysis {extent}.")
}
