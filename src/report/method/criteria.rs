//! How impact was judged: by the STB's thresholds, the FTA's curves, HUD's standards and the EPA's
//! weighting of people.

use super::averages::judges_by_peak_hour;
use super::stationary::fixed_sources;
use crate::acoustics::criteria::{LandUseCategory, Thresholds};
use crate::acoustics::methods::hud::HudRating;
use crate::base::format::{count, short};
use crate::exposure::ReceptorLevels;
use crate::report::passage::{Basis, Passage};
use crate::report::results::Results;
use crate::report::thresholds::{both_tests, has_stb_tests, increase_floor};
use crate::study::inputs::Receptor;
use crate::study::settings::AppendixSettings;

const MODERATE_ONSET: &str = "M = 71.662 − 1.164 E + 0.018 E² − 0.00004088 E³";
const SEVERE_ONSET: &str = "V = 96.725 − 1.992 E + 0.0302 E² − 0.0001043 E³";
const CURVED_IMPACT: &str =
    "FI = 0.000003364 × 10^(0.103 Ldn)/(0.2 × 10^(0.03 Ldn) + 0.000143 × 10^(0.08 Ldn))";
const LINEAR_IMPACT: &str = "FI = 0.05 (Ldn − 55)";

pub(super) fn stb(results: Results<'_>) -> Passage {
    let mut passage = Passage::new("The STB's thresholds");
    if !results.compares_scenarios() {
        return passage;
    }
    let thresholds = results.thresholds();
    let default = Thresholds::default();

    let growth = format!(
        "{} more trains a day, or {}% more traffic",
        short(thresholds.trains_added),
        short(thresholds.traffic_growth_percent)
    );
    passage.paragraph(format!(
        "The Surface Transportation Board (STB) calls for a noise analysis where traffic grows by \
         enough (49 CFR 1105.7(e)). That is taken as {growth}. The rule measures traffic in gross \
         ton-miles, for which trains and vehicles stand in here."
    ));
    if fixed_sources(results).next().is_some() {
        passage.paragraph("Only traffic on the line is tested, and not the activity of a yard.");
    }
    let is_default = thresholds.trains_added == default.trains_added
        && thresholds.traffic_growth_percent == default.traffic_growth_percent;
    passage.assume("An analysis is needed at", growth, Basis::of(is_default));

    if results.judges_impact() {
        add_receptor_tests(&mut passage, results);
    }
    passage
}

fn add_receptor_tests(passage: &mut Passage, results: Results<'_>) {
    let thresholds = results.thresholds();
    let default = Thresholds::default();
    let pair = |level, rise| format!("{} dBA Ldn and a rise of {} dB", short(level), short(rise));
    let tests = pair(thresholds.level, thresholds.increase);
    let mitigation = pair(thresholds.mitigation_level, thresholds.mitigation_increase);

    passage.paragraph(format!(
        "The rule asks whether a receptor meets either of two tests: one of its level, and one of \
         its rise over the baseline. Here they are applied to railroad noise alone, and a value \
         equal to a threshold meets it. The summary leads with the receptors that meet {}, which \
         are {tests}, and the tables also count those that meet only one. Those that reach \
         {mitigation} are reported as candidates for mitigation, which is no part of the rule.",
        both_tests(thresholds)
    ));
    passage.assume(
        "Tests of a receptor",
        tests,
        Basis::of(has_stb_tests(thresholds)),
    );
    let is_default = thresholds.mitigation_level == default.mitigation_level
        && thresholds.mitigation_increase == default.mitigation_increase;
    passage.assume(
        "Candidates for mitigation",
        mitigation,
        Basis::of(is_default),
    );

    if let Some(floor) = increase_floor(results) {
        let is_default = floor == AppendixSettings::DEFAULT_INCREASE_FLOOR;
        let origin = if is_default {
            "the level below which the EPA counts no impact (EPA 1987)"
        } else {
            "this study's own"
        };
        let floor = format!("{} dBA Ldn", short(floor));
        passage.paragraph(format!(
            "More trains add as many decibels far from the track as near it, even where they \
             can hardly be heard. So receptors that meet the test of the rise alone are counted \
             only from {floor} up. That floor is {origin}, and is no part of the rule."
        ));
        passage.assume("A rise alone counts from", floor, Basis::of(is_default));
    }
}

pub(super) fn fta(results: Results<'_>) -> Passage {
    let mut passage = Passage::new("The FTA's criteria");
    let Some(levels) = results.receptor_levels() else {
        return passage;
    };
    if !results.compares_scenarios() {
        return passage;
    }

    passage.paragraph(
        "These compare the noise that a scenario adds to the baseline with the existing noise E, \
         both in dBA (FTA 2006, chapter 3 and Appendix B). A moderate impact begins where the \
         added noise reaches M, and a severe one where it reaches V:",
    );
    passage.equation(MODERATE_ONSET);
    passage.equation(SEVERE_ONSET);
    passage.paragraph(
        "M is 11.450 + 0.953 E where E is under 42, and 65 where it is over 71. V is 17.322 + \
         0.940 E where E is under 44, and 75 where it is over 77.",
    );
    passage.paragraph(metrics(results, levels));
    add_existing_noise(&mut passage, results, levels);
    passage
}

fn metrics(results: Results<'_>, levels: &ReceptorLevels) -> String {
    let mut paragraph = String::from("Where people sleep, the levels are Ldn.");
    if judges_by_peak_hour(results) {
        paragraph += " Elsewhere they are the Leq of the busiest daytime hour.";
    }
    let mut receptors = levels.receptors().iter();
    if receptors.any(|receptor| receptor.category == LandUseCategory::Daytime) {
        paragraph += " For institutions that are used by day, M and V are 5 dB higher.";
    }
    paragraph
}

fn add_existing_noise(passage: &mut Passage, results: Results<'_>, levels: &ReceptorLevels) {
    let receptors = levels.receptors();
    let is_measured =
        |receptor: &Receptor| receptor.existing_ldn.is_some() || receptor.existing_leq.is_some();
    let estimate = match results.census() {
        Some(_) => {
            "the baseline's railroad noise with a background of 22 + 10 log(people per square \
             mile), or of 35 dBA if that is more (EPA 1987, equation 4-3)"
        }
        None => "the baseline's railroad noise alone",
    };

    let mut paragraph = if receptors.iter().any(is_measured) {
        format!(
            "The existing noise is a measured level where one is given, and otherwise {estimate}. \
             The future level at a measured receptor is the measurement plus the energy that the \
             scenario adds. Section 3.2.3 of the FTA manual would compare the measurement with a \
             calculated future level, which counts any error of the model as a change."
        )
    } else {
        passage.assume("Existing noise", "calculated, not measured", Basis::Default);
        format!("The existing noise is not measured, but is taken as {estimate}.")
    };
    if receptors.iter().any(Receptor::needs_conversion) {
        paragraph += " Where only an Ldn was measured at a daytime receptor, the trains' part of \
                      it is converted to the busiest hour, and the rest is taken as it is.";
    }

    let impacts = results
        .scenarios()
        .map(|scenario| results.scenario_result(scenario).impact.total());
    let without_background = impacts.map(|counts| counts.no_background).max();
    if let Some(receptors @ 1..) = without_background {
        paragraph += &format!(
            " At {} the background is not known, and is left out.",
            count(receptors as usize, "receptor")
        );
    }
    passage.paragraph(paragraph);
}

pub(super) fn hud(results: Results<'_>) -> Passage {
    let mut passage = Passage::new("HUD's standards");
    if results.receptor_levels().is_some() && results.acoustic_model().has_hud_ratings() {
        passage.paragraph(format!(
            "By HUD's standards (24 CFR 51.103) a receptor is acceptable up to and including {} \
             dBA, normally unacceptable above that and up to {} dBA, and unacceptable above that. \
             The level that is rated is that of the railroad alone, with any shielding that this \
             study takes. HUD rates a site on its roads, aircraft and railroads together.",
            HudRating::ACCEPTABLE_UP_TO,
            HudRating::NORMALLY_UNACCEPTABLE_UP_TO
        ));
    }
    passage
}

pub(super) fn epa(results: Results<'_>) -> Passage {
    let mut passage = Passage::new("The EPA's measures");
    if !results.has_epa_measures() {
        return passage;
    }

    passage.paragraph(
        "People are counted in bands of 5 dB from 55 dBA up. Each person is weighted by a \
         fractional impact FI, from the Ldn at the middle of the band (EPA 1987, section 2.3). It \
         has a curved and a linear form:",
    );
    passage.equation(CURVED_IMPACT);
    passage.equation(LINEAR_IMPACT);
    passage.paragraph(
        "The equivalent noise impact (ENI) is the sum of FI over all of those people. The noise \
         impact index (NII) is ENI per person, and the relative change in impact (RCI) is the \
         change in ENI from the baseline, in percent.",
    );
    passage
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::acoustics::criteria::{Eni, fta_onsets};
    use crate::acoustics::units::Decibels;
    use crate::report::method::equations::calculator::solve;

    #[test]
    fn the_printed_curves_are_those_that_a_run_uses() {
        for level in [56.0, 62.5, 70.0] {
            let onsets = fta_onsets(Decibels(level), LandUseCategory::Sleeping);
            let one_person = Eni::at_level(1.0, Decibels(level));
            for (equation, used) in [
                (MODERATE_ONSET, onsets.moderate.0),
                (SEVERE_ONSET, onsets.severe.0),
                (CURVED_IMPACT, one_person.curvilinear),
                (LINEAR_IMPACT, one_person.linear),
            ] {
                let printed = solve(equation, &[("E", level), ("Ldn", level)]);
                assert!((printed - used).abs() < 1e-9, "{equation}");
            }
        }
    }
}
