//! The findings, the method and the assumptions of one run, in words.

use super::Results;
use crate::acoustics::barrier::BarrierModel;
use crate::acoustics::shielding::ShieldingCondition;
use crate::base::format::{count, grouped, short, some_of};
use crate::exposure::counts::ContourCount;
use crate::exposure::impact::ImpactCounts;
use crate::study::inputs::POPULATION;
use crate::study::inputs::Receptor;
use crate::study::settings::{ContourShape, ReceiverPosition};
use crate::track::horns::HornUse;

/// A heading and its paragraphs.
pub(crate) type Passage = (&'static str, Vec<String>);

/// In full, unlike a name in a message.
fn quoted(name: &str) -> String {
    format!("“{name}”")
}

pub(crate) fn summary(results: Results<'_>) -> Vec<String> {
    let settings = results.study.settings;
    let layout = &results
        .source_model(results.scenarios().end - 1)
        .layout
        .track;
    let miles: f64 = (0..layout.sub_segments.len())
        .map(|i| layout.miles(i))
        .sum();
    let names = some_of(
        settings
            .scenarios
            .iter()
            .map(|scenario| quoted(&scenario.name)),
        50,
    );
    let scope = if settings.compares_scenarios() {
        format!(
            "in {}: {names}. The first is the baseline",
            count(settings.scenarios.len(), "scenario")
        )
    } else {
        format!("in the scenario {names}")
    };
    let mut paragraphs = vec![format!(
        "This appendix reports the noise of trains along {} miles of track, {scope}. Levels are day-night average sound levels (Ldn) in A-weighted \
         decibels (dBA): the average over 24 hours, with 10 dB added to what happens between 10 pm and 7 am.",
        grouped(miles, 1)
    )];
    for (scenario, outcome) in results.outcomes.iter().enumerate() {
        let at_level = |(level, total): (&f64, &ContourCount)| {
            let held = [
                total
                    .receptors()
                    .map(|number| count(number as usize, "receptor")),
                total
                    .tally(POPULATION)
                    .map(|people| format!("about {} people", grouped(people, 0))),
            ];
            let held = Some(held.into_iter().flatten().collect::<Vec<_>>().join(" and "))
                .filter(|held| !held.is_empty())
                .map(|held| format!(", with {held}"));
            format!(
                "{} acres are at or above {} dBA{}",
                grouped(total.acres, 1),
                short(*level),
                held.unwrap_or_default()
            )
        };
        let levels: Vec<String> = results
            .levels()
            .iter()
            .zip(&outcome.totals)
            .map(at_level)
            .collect();
        let mut words = format!(
            "In {}, {}.",
            quoted(&results.source_model(scenario).name),
            levels.join("; ")
        );
        if scenario > 0 {
            let required = outcome
                .emissions
                .iter()
                .filter(|emission| emission.needs_analysis)
                .count();
            words += &format!(
                " The thresholds for a noise analysis are crossed on {required} of {}.",
                count(outcome.emissions.len(), "sub-segment")
            );
        }
        if scenario > 0 && results.has_findings() {
            let (t, [_, _, both, mitigation, moderate, severe, ..]) = (
                &settings.impact.thresholds,
                outcome.findings(None, None).0.map(|n| grouped(n.into(), 0)),
            );
            words += &format!(
                " Receptors that are at {} dBA or more and also up by {} dB or more number {both}; candidates for mitigation number {mitigation}. \
                 By the FTA's criteria, the impact is moderate at {moderate} and severe at {severe}.",
                short(t.level),
                short(t.increase)
            );
        }
        paragraphs.push(words);
    }
    paragraphs
}

fn trains(results: Results<'_>) -> Vec<String> {
    let model = &results.source_model(0).environment.model;
    let lead = format!(
        "Levels follow {}. The sound exposure level (SEL) of one train becomes Ldn = SEL + 10 log(D + 10 N) − 49.4, for D trains by day and N by \
         night. Where only a daily total was given, 9/24 of the trains run at night. No distance is taken as less than 10 ft.",
        model.method.document()
    );
    let measured = model.options.measured.iter().map(|measured| {
        let trains = measured.train.as_ref().map(|label| format!(" of {} trains", quoted(label))).unwrap_or_default();
        let note = measured.note.as_ref().map(|note| format!(" ({note})")).unwrap_or_default();
        format!(
            "For the {}{trains}, a measured level of {} dBA was used in place of the method's reference level{note}.",
            measured.source,
            short(measured.level)
        )
    });
    let mut paths = results.scenarios().flat_map(|scenario| {
        &results
            .source_model(scenario)
            .layout
            .track
            .network
            .alignments
    });
    let has_tunnels = paths.any(|path| !path.tunnels.is_empty());
    let tunnels = has_tunnels
        .then(|| "Trains in a tunnel are not heard, and nothing is added at its portals.".into());
    std::iter::once(lead)
        .chain(model.method.describe())
        .chain(measured)
        .chain(tunnels)
        .collect()
}

fn horns(results: Results<'_>) -> Vec<String> {
    let (settings, model) = (results.study.settings, &results.study.settings.model);
    if results.scenarios().all(|scenario| {
        results
            .source_model(scenario)
            .layout
            .horns
            .crossings
            .is_empty()
    }) {
        return vec![
            "The study has no crossings on this track, so no train horns were counted.".into(),
        ];
    }
    let zone = model
        .horn_seconds
        .map_or("the last 1,320 ft".into(), |seconds| {
            format!("the last {} seconds, and at most 1,320 ft,", short(seconds))
        });
    let sides = model.horn_share_up.map_or(
        "Every train is counted on both sides of a crossing.".into(),
        |share| {
            format!(
                "Each train sounds on its own approach only, and {}% run towards higher mileposts.",
                short(100.0 * share)
            )
        },
    );
    let rules = format!(
        "Horns sound over {zone} before each open {} crossing at grade within {} ft of the track. {sides} Where zones overlap, the nearer crossing \
         governs. A partial quiet zone is silent at night, and any other at all times. No train horn sounds {}where a wayside horn \
         takes its place.",
        if settings.crossings.private {
            "public or private"
        } else {
            "public"
        },
        short(settings.crossings.snap_ft),
        if settings.crossings.pathway {
            ""
        } else {
            "at a pathway or station crossing, or "
        }
    );
    let tally = |scenario: usize| {
        let number = |horn| {
            grouped(
                results
                    .source_model(scenario)
                    .layout
                    .horns
                    .crossings
                    .iter()
                    .filter(|placed| placed.horn == horn)
                    .count() as f64,
                0,
            )
        };
        let [always, day, never] = [HornUse::Always, HornUse::Day, HornUse::Never].map(number);
        format!(
            "In {}, horns sound at {always} of the crossings, by day only at {day}, and never at {never}.",
            quoted(&results.source_model(scenario).name)
        )
    };
    vec![
        rules,
        results.scenarios().map(tally).collect::<Vec<_>>().join(" "),
    ]
}

fn fixtures(results: Results<'_>) -> Vec<String> {
    let (scenarios, mut paragraphs) = (&results.study.settings.scenarios, Vec::new());
    for scenario in scenarios
        .iter()
        .filter(|scenario| scenario.sidings.is_some())
    {
        paragraphs.push(format!(
            "In {}, {}% of trains wait {} minutes on a siding. They are shared evenly among the sidings and their two ends, where two locomotives idle.",
            quoted(&scenario.name),
            short(100.0 * scenario.idling.share),
            short(scenario.idling.minutes)
        ));
    }
    if scenarios.iter().any(|scenario| scenario.sources.is_some()) {
        paragraphs.push("Each stationary or yard source has the level and the law of distance of the document that its table names. It is counted under the nearest sub-segment.".into());
    }
    if scenarios.iter().any(|scenario| scenario.barriers.is_some()) {
        let model = results.source_model(0).environment.model.method.barriers();
        let ground = if matches!(model, BarrierModel::Fta(_)) {
            ", less the effect of soft ground that the raised path loses"
        } else {
            ""
        };
        paragraphs.push(format!(
            "A barrier cuts only the paths that cross it, by their extra length over its top ({}){ground}. Where buildings shield the same path, the larger loss counts.",
            model.source()
        ));
    }
    paragraphs
}

fn contours(results: Results<'_>) -> Vec<String> {
    let settings = results.study.settings;
    let shape = match settings.contours.shape {
        ContourShape::Buffer => {
            "Each point of track is treated as a long straight line, and the loudest point governs. A contour is therefore the track \
            widened by the distances in the tables, and more in each horn zone. Two lines close together are not added up."
        }
        ContourShape::Summed => {
            "The energy of every piece of track and of every other source is added up at each place. Beside long straight track this \
            gives the distances in the tables. Near curves, junctions, horn zones and other sources, the contours differ from them."
        }
    };
    let default = match settings.shielding.default {
        ShieldingCondition::None => "no shielding is taken".to_owned(),
        condition => format!("the condition is {condition}"),
    };
    let zones = if settings.shielding.input.is_some() {
        "The condition is that of the zone in which the listener stands. Elsewhere, unless"
    } else {
        "Unless"
    };
    let shielding = format!(
        "Rows of buildings lower the level in steps with distance, as the shielding table shows. {zones} the operations give a condition, {default}. The land is taken as flat."
    );
    vec![shape.into(), shielding]
}

fn counting(results: Results<'_>) -> Vec<String> {
    let settings = results.study.settings;
    let receptors = results.study.receptors.map(|_| {
        let uses = |at| settings.receptors.iter().any(|input| input.at == at);
        let outline = match (uses(ReceiverPosition::Nearest), uses(ReceiverPosition::Centroid)) {
            (true, false) => "its point nearest the track",
            (false, true) => "its centroid",
            _ => "its centroid or its point nearest the track, as the study file says",
        };
        format!("A receptor is inside a contour when its own level reaches the contour's. One that is drawn as an outline is heard at {outline}.")
    });
    let people = results.study.census.map(|_| match settings.places_people_on_homes() {
        true => "The people of each census polygon are shared among its homes by dwelling units, or spread over its area if it has none.".into(),
        false => "People and housing units are taken as spread evenly over each census polygon, and counted by the share of its area inside a contour.".into(),
    });
    let findings = results.has_findings().then(|| {
        let left_out = results.outcomes.iter().map(|outcome| outcome.findings(None, None).0[ImpactCounts::NO_BACKGROUND]).max().unwrap_or(0);
        let gap = (left_out > 0).then(|| format!(" At {} neither was known, so background noise was left out.", count(left_out as usize, "receptor")));
        format!(
            "The STB's thresholds (49 CFR 1105.7(e)(6)) are applied to train noise alone. The FTA's criteria compare the noise that a scenario adds \
             with the existing noise: in Ldn where people sleep, and elsewhere in the Leq of the busiest daytime hour. Existing noise is a measured \
             level where one was given. Otherwise it is the baseline's trains with a background of 22 + 10 log(people per square mile), and at least \
             35 dBA.{}{}",
            gap.unwrap_or_default(),
            about_measurements(results)
        )
    });
    [receptors, people, findings]
        .into_iter()
        .flatten()
        .collect()
}

/// How measured levels were used, if there are any.
fn about_measurements(results: Results<'_>) -> String {
    let receptors = || {
        results
            .study
            .receptors
            .iter()
            .flat_map(|audience| &audience.receptors)
    };
    let mut text = String::new();
    if receptors().any(|receptor| receptor.existing_ldn.or(receptor.existing_leq).is_some()) {
        text += " The future level at a measured receptor is the measurement plus the energy that the scenario adds. Section 3.2.3 of \
                 the FTA manual would compare the measurement with a calculated future level, which counts any error of the model as a change.";
    }
    if receptors().any(Receptor::needs_conversion) {
        text += " Where only an Ldn was measured at a daytime receptor, the trains' part of it was converted to the peak hour, and the rest \
                 was taken as it is.";
    }
    text
}

pub(crate) fn passages(results: Results<'_>) -> Vec<Passage> {
    let all = [
        ("Trains", trains(results)),
        ("Horns", horns(results)),
        ("Sidings, yards and barriers", fixtures(results)),
        ("Contours and shielding", contours(results)),
        ("Counting and judging", counting(results)),
    ];
    all.into_iter()
        .filter(|(_, paragraphs)| !paragraphs.is_empty())
        .collect()
}
