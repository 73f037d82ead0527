//! What rows of buildings take off, and where.

use crate::acoustics::methods::epa::Buildings;
use crate::acoustics::model::AcousticModel;
use crate::acoustics::shielding::{ShieldingCondition, ShieldingStep};
use crate::base::format::{capital, count, grouped, short};
use crate::base::words::Keyword;
use crate::report::passage::{Basis, Passage};
use crate::report::prose::{distinct, listed};
use crate::report::results::Results;
use crate::report::scope::{running_trains, shielding_conditions};
use crate::study::ids::ScenarioId;
use crate::study::settings::{BuiltUpSettings, BuiltUpSource};

const SUBJECT: &str = "Shielding by buildings";

pub(super) fn rows_of_buildings(results: Results<'_>) -> Passage {
    let mut passage = Passage::new(SUBJECT);
    let model = results.acoustic_model();
    let source_models = results.assessment().source_models().iter();
    let mut conditions = distinct(source_models.flat_map(|model| shielding_conditions(model)));
    conditions.retain(|condition| *condition != ShieldingCondition::None);
    conditions.sort();

    let has_loss_everywhere = model.method.building_loss().0 > 0.0;
    let has_real_buildings =
        model.settings.iso9613.is_some() && results.settings().buildings.is_some();
    if conditions.is_empty() && !has_loss_everywhere {
        if has_real_buildings {
            return passage;
        }
        passage.paragraph(
            "No shielding by buildings is taken, so levels behind the first row of buildings are \
             likely to be overstated.",
        );
        passage.assume(SUBJECT, "none", Basis::Default);
        return passage;
    }

    if !conditions.is_empty() {
        passage.paragraph(
            "Rows of buildings lower the level in steps with distance, by the conditions of the \
             Federal Railroad Administration's horn noise model (STB 2013, Table G-4):",
        );
        passage.list(conditions.iter().map(|&condition| steps(model, condition)));
        add_where_conditions_apply(&mut passage, results);
    }
    if has_loss_everywhere {
        add_loss_everywhere(&mut passage, model.settings.buildings.unwrap_or_default());
    }
    if model.settings.iso9613.is_some() {
        passage.paragraph("On each path, the larger of this loss and the screening by terrain and barriers counts.");
    }
    if has_real_buildings {
        passage.paragraph(
            "This loss stands for buildings, so it never counts together with those of the model. \
             Where it applies, the level is worked out once with each, and the lower is taken.",
        );
    }
    passage
}

fn steps(model: &AcousticModel, condition: ShieldingCondition) -> String {
    let describe = |step: &ShieldingStep| {
        let start = grouped(step.start.0, 0);
        format!("{} dB from {start} ft", short(step.loss.0))
    };
    let steps = model.shielding_steps(condition).all().iter();
    let steps: Vec<String> = steps
        .filter(|step| step.loss.0 > 0.0)
        .map(describe)
        .collect();
    format!("{}: {}.", capital(condition.name()), listed(&steps))
}

fn add_where_conditions_apply(passage: &mut Passage, results: Results<'_>) {
    let settings = &results.settings().shielding;
    let zones = results.source_model(ScenarioId::BASELINE).shielding_zones();

    let mut choices = Vec::new();
    if !zones.conditions.is_empty() {
        choices.push("that of the zone in which a receptor stands".to_owned());
    }
    if running_trains(results).any(|(operation, _)| operation.shielding.is_some()) {
        choices.push("the one in the table of operations".into());
    }
    choices.push(match settings.default {
        condition if choices.is_empty() => format!("{condition} everywhere"),
        condition => condition.to_string(),
    });
    let rule = choices.join(", or else ");
    passage.paragraph(format!("The condition is {rule}."));
    passage.assume("Shielding condition", rule, Basis::Study);

    if let Some((rule, condition)) = settings.built_up.zip(settings.condition) {
        passage.paragraph(derived_zones(&rule, condition));
    }
}

fn add_loss_everywhere(passage: &mut Passage, buildings: Buildings) {
    let loss = format!("at least {} dB from 100 ft outward", buildings.loss().0);
    passage.paragraph(format!(
        "Everywhere, buildings take off {loss} (EPA 1987, Table 2-4, “{buildings}”)."
    ));
    passage.assume(SUBJECT, loss, Basis::Study);
}

/// The rule by which the zones were derived, with all of its numbers.
fn derived_zones(rule: &BuiltUpSettings, condition: ShieldingCondition) -> String {
    let source = match rule.source {
        BuiltUpSource::Buildings => "outlines of the buildings",
        BuiltUpSource::Receptors => "receptors, each taken as a building,",
    };
    let reach = short(BuiltUpSettings::REACH_MILES);
    let margin = short(BuiltUpSettings::MARGIN_FT);
    let gap = short(rule.gap_ft);
    let square = grouped(rule.enclosed_square_ft(), 0);
    let buildings = count(rule.min_buildings, "building");
    let first_row = if rule.first_row_ft > 0.0 {
        let depth = short(rule.first_row_ft);
        format!(
            "The first row is left out, by moving each side that faces the track back by the \
             margin and {depth} ft more"
        )
    } else {
        "The first row is included".to_owned()
    };

    format!(
        "The zones were derived from the {source} within {reach} miles of the track, and their \
         condition is {condition}. Land is built up where a circle {gap} ft across cannot fit \
         between the buildings, with a margin of {margin} ft and any enclosed open land of up to \
         about {square} ft square. {first_row}, and each piece that holds at least {buildings} \
         is a zone."
    )
}
