//! How receptors and people were counted, and how their impact was judged.

use crate::acoustics::methods::hud::HudRating;
use crate::base::format::count;
use crate::exposure::ReceptorLevels;
use crate::report::results::Results;
use crate::study::inputs::Receptor;
use crate::study::settings::{ReceiverPosition, ReceptorSettings};

pub(super) fn counting_and_judging(results: Results<'_>) -> Vec<String> {
    let settings = results.settings();
    let mut paragraphs = Vec::new();

    if results.receptor_levels().is_some() {
        paragraphs.push(counting_receptors(&settings.receptors));
    }
    if results.census().is_some() {
        paragraphs.push(counting_people(settings.places_people_on_homes()).into());
    }
    if let Some(receptor_levels) = results.receptor_levels()
        && results.compares_scenarios()
    {
        paragraphs.push(judging_impact(results, receptor_levels));
    }
    if results.receptor_levels().is_some() && results.acoustic_model().has_hud_ratings() {
        paragraphs.push(rating_for_hud());
    }
    paragraphs
}

fn rating_for_hud() -> String {
    format!(
        "By HUD's standards (24 CFR 51.103) a receptor is acceptable up to and including {} dBA, \
         normally unacceptable above that and up to {} dBA, and unacceptable above that. The level \
         that is rated is not rounded to a whole decibel. It is that of the railroad alone, with \
         any shielding that this study takes. HUD rates a site on its roads, aircraft and \
         railroads together.",
        HudRating::ACCEPTABLE_UP_TO,
        HudRating::NORMALLY_UNACCEPTABLE_UP_TO
    )
}

fn counting_receptors(inputs: &[ReceptorSettings]) -> String {
    let uses = |position| inputs.iter().any(|input| input.at == position);
    let position = match (
        uses(ReceiverPosition::Nearest),
        uses(ReceiverPosition::Centroid),
    ) {
        (true, false) => "its point nearest the track",
        (false, true) => "its centroid",
        _ => "its centroid or its point nearest the track, as the study file says",
    };

    format!(
        "A receptor is inside a contour when its own level reaches the contour's. One that is \
         drawn as an outline is heard at {position}."
    )
}

fn counting_people(places_people_on_homes: bool) -> &'static str {
    if places_people_on_homes {
        "The people of each census polygon are shared among its homes by dwelling units, or spread \
         over its area if it has none."
    } else {
        "People and housing units are taken as spread evenly over each census polygon, and counted \
         by the share of its area inside a contour."
    }
}

fn judging_impact(results: Results<'_>, receptor_levels: &ReceptorLevels) -> String {
    let mut paragraph = String::from(
        "The STB's thresholds (49 CFR 1105.7(e)(6)) are applied to train noise alone. The FTA's \
         criteria compare the noise that a scenario adds with the existing noise: in Ldn where \
         people sleep, and elsewhere in the Leq of the busiest daytime hour. Existing noise is a \
         measured level where one was given. Otherwise it is the baseline's trains with a \
         background of 22 + 10 log(people per square mile), and at least 35 dBA.",
    );

    let without_background = results
        .scenarios()
        .map(|scenario| results.scenario_result(scenario).impact.total())
        .map(|counts| counts.no_background)
        .max()
        .unwrap_or(0);
    if without_background > 0 {
        paragraph += &format!(
            " At {} neither was known, so background noise was left out.",
            count(without_background as usize, "receptor")
        );
    }

    let receptors = receptor_levels.receptors();
    if receptors.iter().any(is_measured) {
        paragraph += " The future level at a measured receptor is the measurement plus the energy \
                      that the scenario adds. Section 3.2.3 of the FTA manual would compare the \
                      measurement with a calculated future level, which counts any error of the \
                      model as a change.";
    }
    if receptors.iter().any(Receptor::needs_conversion) {
        paragraph += " Where only an Ldn was measured at a daytime receptor, the trains' part of \
                      it was converted to the peak hour, and the rest was taken as it is.";
    }
    paragraph
}

fn is_measured(receptor: &Receptor) -> bool {
    receptor.existing_ldn.is_some() || receptor.existing_leq.is_some()
}
