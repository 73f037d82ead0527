//! How the trains, their horns, the other sources and the barriers were modelled.

use crate::acoustics::barrier::BarrierModel;
use crate::acoustics::model::{AcousticModel, Measured, ModelSettings};
use crate::base::format::{grouped, short};
use crate::propagation::SourceModel;
use crate::report::prose::quoted;
use crate::report::results::Results;
use crate::study::settings::{CrossingSettings, ScenarioSettings};
use crate::track::GREATEST_SPACING_FT;
use crate::track::horns::HornUse;

pub(super) fn trains(results: Results<'_>) -> Vec<String> {
    let model = results.acoustic_model();
    let mut paragraphs = vec![format!(
        "Levels follow {}. The sound exposure level (SEL) of one train becomes Ldn = SEL + 10 \
         log(D + 10 N) − 49.4, for D trains by day and N by night. Where only a daily total was \
         given, 9/24 of the trains run at night. No distance is taken as less than 10 ft.",
        model.method.document()
    )];
    paragraphs.extend(model.method.describe());
    paragraphs.extend(model.settings.measured.iter().map(measured_level));
    paragraphs.extend(model.settings.offset_db.map(site_offset));

    let mut tracks = results.scenarios().map(|scenario| results.track(scenario));
    if tracks.any(|track| track.has_shared_lines()) {
        paragraphs.push(format!(
            "Where tracks with the same trains run side by side within {GREATEST_SPACING_FT} ft, \
             the trains and their horns are divided equally among them. A buffered level takes \
             those tracks as one line, at the nearest. The tables give all of the trains, and \
             miles of route."
        ));
    }

    let has_tunnels = results
        .scenarios()
        .flat_map(|scenario| results.track(scenario).alignments())
        .any(|alignment| !alignment.tunnels.is_empty());
    if has_tunnels {
        let tunnels = "Trains in a tunnel are not heard, and nothing is added at its portals.";
        paragraphs.push(tunnels.into());
    }
    paragraphs
}

fn site_offset(offset_db: f64) -> String {
    let change = if offset_db < 0.0 { "lowered" } else { "raised" };
    format!(
        "Every level of a passing train, its horn and its Lmax included, was then {change} by {} \
         dB. This offset is the study's own and no part of the method. Sidings and other \
         stationary sources do not have it.",
        short(offset_db.abs())
    )
}

fn measured_level(measured: &Measured) -> String {
    let of_trains = match &measured.train {
        Some(label) => format!(" of {} trains", quoted(label)),
        None => String::new(),
    };
    let note = match &measured.note {
        Some(note) => format!(" ({note})"),
        None => String::new(),
    };

    format!(
        "For the {}{of_trains}, a measured level of {} dBA was used in place of the method's \
         reference level{note}.",
        measured.source,
        short(measured.level)
    )
}

pub(super) fn horns(results: Results<'_>) -> Vec<String> {
    let source_models = results.assessment().source_models();
    let has_crossings = source_models
        .iter()
        .any(|source_model| !source_model.horns().crossings.is_empty());
    if !has_crossings {
        let no_horns = "The study has no crossings on this track, so no train horns were counted.";
        return vec![no_horns.into()];
    }

    let settings = results.settings();
    let counts: Vec<String> = source_models
        .iter()
        .map(|source_model| crossing_counts(source_model))
        .collect();
    vec![
        horn_rules(&settings.model, &settings.crossings),
        counts.join(" "),
    ]
}

/// Where and when horns sound.
fn horn_rules(model: &ModelSettings, crossings: &CrossingSettings) -> String {
    let zone = match model.horn_seconds {
        Some(seconds) => format!("the last {} seconds, and at most 1,320 ft,", short(seconds)),
        None => "the last 1,320 ft".into(),
    };
    let approaches = match model.horn_share_up {
        Some(share) => format!(
            "Each train sounds on its own approach only, and {}% run towards higher mileposts.",
            short(100.0 * share)
        ),
        None => "Every train is counted on both sides of a crossing.".into(),
    };
    let kinds = if crossings.private {
        "public or private"
    } else {
        "public"
    };
    let at_pathways = if crossings.pathway {
        ""
    } else {
        "at a pathway or station crossing, or "
    };

    format!(
        "Horns sound over {zone} before each open {kinds} crossing at grade within {} ft of the \
         track. {approaches} Where zones overlap, the nearer crossing governs. A partial quiet \
         zone is silent at night, and any other at all times. No train horn sounds \
         {at_pathways}where a wayside horn takes its place.",
        short(crossings.snap_ft)
    )
}

/// At how many of one scenario's crossings horns sound.
fn crossing_counts(source_model: &SourceModel) -> String {
    let number = |horn: HornUse| {
        let crossings = source_model.horns().crossings.iter();
        let count = crossings.filter(|crossing| crossing.horn == horn).count();
        grouped(count as f64, 0)
    };

    format!(
        "In {}, horns sound at {} of the crossings, by day only at {}, and never at {}.",
        quoted(source_model.name()),
        number(HornUse::Always),
        number(HornUse::Day),
        number(HornUse::Never)
    )
}

pub(super) fn sidings_yards_and_barriers(results: Results<'_>) -> Vec<String> {
    let scenarios = &results.settings().scenarios;
    let mut paragraphs = Vec::new();

    for scenario in scenarios {
        if scenario.sidings.is_some() {
            paragraphs.push(sidings(scenario));
        }
    }
    if scenarios.iter().any(|scenario| scenario.sources.is_some()) {
        let sources = "Each stationary or yard source has the level and the law of distance of the \
                       document that its table names. It is counted under the nearest sub-segment.";
        paragraphs.push(sources.into());
    }
    if scenarios.iter().any(|scenario| scenario.barriers.is_some()) {
        paragraphs.push(barriers(results.acoustic_model()));
    }
    paragraphs
}

fn sidings(scenario: &ScenarioSettings) -> String {
    format!(
        "In {}, {}% of trains wait {} minutes on a siding. They are shared evenly among the \
         sidings and their two ends, where two locomotives idle.",
        quoted(&scenario.name),
        short(100.0 * scenario.idling.share),
        short(scenario.idling.minutes)
    )
}

fn barriers(model: &AcousticModel) -> String {
    let barrier_model = model.method.barriers();
    let ground_effect = if matches!(barrier_model, BarrierModel::Fta(_)) {
        ", less the effect of soft ground that the raised path loses"
    } else {
        ""
    };

    format!(
        "A barrier cuts only the paths that cross it, by their extra length over its top \
         ({}){ground_effect}. Where buildings shield the same path, the larger loss counts.",
        barrier_model.source()
    )
}
