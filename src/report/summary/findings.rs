//! What each scenario would do, with the receptors that meet both of the STB's tests first.

use crate::base::format::{capital, grouped, short};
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
            let fta = fta_finding(results, scenario);
            paragraphs.push(format!("In all, {exposure} {fta} {traffic}"));
        } else {
            paragraphs.push(format!("Under {name}, {exposure} {traffic}"));
        }
    }
    paragraphs
}

fn receptors(number: u32) -> String {
    counted(number, "receptor", "receptors")
}

/// Such as "12 residences and 1 school".
fn by_kind(number_of: impl Fn(ReceptorKind) -> u32) -> String {
    let describe = |&kind: &ReceptorKind| {
        let (singular, plural) = match kind {
            ReceptorKind::Residence => ("residence", "residences"),
            ReceptorKind::School => ("school", "schools"),
            ReceptorKind::Library => ("library", "libraries"),
            ReceptorKind::Hospital => ("hospital", "hospitals"),
            ReceptorKind::Retirement => ("retirement home", "retirement homes"),
            ReceptorKind::NursingHome => ("nursing home", "nursing homes"),
            ReceptorKind::Worship => ("place of worship", "places of worship"),
            ReceptorKind::Other => ("other receptor", "other receptors"),
        };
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
        sentences.push(capital(&format!(
            "{} would reach {} dBA with a rise of {} dB or more, at which mitigation is weighed.",
            receptors(total.mitigation_candidates),
            short(thresholds.mitigation_level),
            short(thresholds.mitigation_increase)
        )));
    }
    if let Some(increases) = increase_counts(results, scenario) {
        sentences.push(format!(
            "From {} dBA to under {} dBA, {} would have a rise of {} dB or more.",
            short(increases.floor),
            short(thresholds.level),
            receptors(increases.count(None, None)),
            short(thresholds.increase)
        ));
    }
    sentences.join(" ")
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
            "{} would be at or above {level}, against {} under {baseline}. That level would cover \
             {acres} acres, against {acres_before}.",
            receptors(after),
            grouped(before.into(), 0)
        ),
        None => format!(
            "{acres} acres would be at or above {level}, against {acres_before} under {baseline}."
        ),
    };
    if let Some((before, after)) = before.population().zip(after.population()) {
        text += &format!(
            " The population there would be about {}, against {}.",
            grouped(after, 0),
            grouped(before, 0)
        );
    }
    text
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
        0 => return "Nowhere does traffic grow by enough to call for a noise analysis.".into(),
        _ if crossed == all => "along the whole line".to_owned(),
        _ => format!(
            "on {} of the {} sub-segments",
            grouped(crossed as f64, 0),
            grouped(all as f64, 0)
        ),
    };
    format!("Traffic grows by enough to call for a noise analysis {extent}.")
}
