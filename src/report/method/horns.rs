//! Where horns sound, and how loud they are.

use super::equations::method_text;
use super::trains::{add_formulas, level_formulas};
use crate::acoustics::emitter::TrainPart;
use crate::acoustics::model::ModelSettings;
use crate::base::format::{capital, grouped, short};
use crate::propagation::SourceModel;
use crate::report::passage::{Basis, Passage};
use crate::report::prose::{counted, distinct, listed, quoted};
use crate::report::results::Results;
use crate::report::scope::{running_trains, sounds_horns};
use crate::study::inputs::CrossingType;
use crate::study::settings::CrossingSettings;
use crate::track::horns::HornUse;

pub(super) fn horns(results: Results<'_>) -> Passage {
    let settings = results.settings();
    let source_models = results.assessment().source_models();
    let mut passage = Passage::new("Horns");

    let mut crossings = source_models
        .iter()
        .map(|source_model| &source_model.horns().crossings);
    if crossings.all(|crossings| crossings.is_empty()) {
        passage.paragraph("The study has no crossings on this track, so no horns are counted.");
        return passage;
    }

    if source_models.iter().any(|model| sounds_horns(model)) {
        add_horn_zones(&mut passage, &settings.model, &settings.crossings);
        add_formulas(&mut passage, &level_formulas(results, &[TrainPart::Horn]));

        let method = method_text(&settings.model);
        let with_horns = running_trains(results).filter(|(_, emission)| emission.horn.is_some());
        let remarks = with_horns.flat_map(|(operation, _)| method.horn_remarks(&operation.train));
        passage.paragraphs(distinct(remarks));
    } else {
        passage.paragraph("No train sounds a horn at any crossing, so no horns are counted.");
    }
    passage.paragraphs(crossings_by_scenario(results));
    assume_kinds_of_crossing(&mut passage, results);
    passage
}

fn add_horn_zones(passage: &mut Passage, model: &ModelSettings, crossings: &CrossingSettings) {
    let zone = match model.horn_seconds {
        Some(seconds) => format!("the last {} seconds, up to 1,320 ft", short(seconds)),
        None => "the last 1,320 ft, at any speed".into(),
    };
    let approaches = match model.horn_share_up {
        Some(share) => format!(
            "on its own approach only, with {}% running toward higher mileposts",
            short(100.0 * share)
        ),
        None => "on both sides of a crossing".into(),
    };
    let kinds = if crossings.private {
        "public or private"
    } else {
        "public"
    };
    passage.paragraph(format!(
        "Horns sound before each open {kinds} crossing at grade, unless it is exempt (49 CFR 222). \
         The horn zone is {zone}. Each train's horn is counted {approaches}. Where horn zones \
         overlap, the nearer crossing governs."
    ));

    passage.assume("Horn zone", zone, Basis::of(model.horn_seconds.is_none()));
    let basis = Basis::of(model.horn_share_up.is_none());
    passage.assume("Each train's horn is counted", approaches, basis);
}

/// A sentence for each run of scenarios whose crossings are alike.
fn crossings_by_scenario(results: Results<'_>) -> Vec<String> {
    let source_models = results.assessment().source_models();
    let described: Vec<(String, String)> = source_models
        .iter()
        .map(|model| (quoted(model.name()), describe_crossings(model)))
        .collect();

    let sentence = |alike: &[(String, String)]| {
        let names: Vec<&String> = alike.iter().map(|(name, _)| name).collect();
        format!("In {}, {}", listed(&names), alike[0].1)
    };
    described
        .chunk_by(|a, b| a.1 == b.1)
        .map(sentence)
        .collect()
}

/// At how many of one scenario's crossings horns sound, and why the rest are silent.
fn describe_crossings(source_model: &SourceModel) -> String {
    let crossings = &source_model.horns().crossings;
    let with = |horn| crossings.iter().filter(move |placed| placed.horn == horn);
    let number = |crossings: usize| grouped(crossings as f64, 0);

    if with(HornUse::Never).count() < crossings.len() && !sounds_horns(source_model) {
        return "no train sounds a horn.".into();
    }

    let mut text = format!(
        "horns sound day and night at {} of {}.",
        number(with(HornUse::Always).count()),
        counted(crossings.len() as f64, "crossing", "crossings")
    );
    let by_day = with(HornUse::Day).count();
    if by_day > 0 {
        let by_day = number(by_day);
        text += &format!(" At {by_day}, in a partial quiet zone, they sound by day only.");
    }

    let silent = with(HornUse::Never).map(|placed| placed.reason);
    let count_of = |reason: &str| {
        let alike = silent.clone().filter(|other| *other == reason);
        format!("{reason} ({})", number(alike.count()))
    };
    let reasons: Vec<String> = distinct(silent.clone()).into_iter().map(count_of).collect();
    if !reasons.is_empty() {
        text += &format!(" No horn is counted at the rest: {}.", listed(&reasons));
    }
    text
}

/// Only for the kinds that the line has.
fn assume_kinds_of_crossing(passage: &mut Passage, results: Results<'_>) {
    let settings = &results.settings().crossings;
    let source_models = results.assessment().source_models().iter();
    let crossings = source_models
        .flat_map(|model| &model.horns().crossings)
        .map(|placed| &placed.crossing);

    let has_private = crossings.clone().any(|c| c.kind == CrossingType::Private);
    let has_pathways = crossings.clone().any(|crossing| crossing.is_pathway);
    for (is_on_line, kind, sounds) in [
        (has_private, "private", settings.private),
        (has_pathways, "pathway and station", settings.pathway),
    ] {
        if is_on_line {
            let value = if sounds { "horns sound" } else { "no horns" };
            let subject = capital(&format!("{kind} crossings"));
            passage.assume(subject, value, Basis::of(!sounds));
        }
    }
}
