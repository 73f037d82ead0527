//! How the contours were drawn, and what shielding was taken.

use crate::acoustics::shielding::ShieldingCondition;
use crate::base::format::{count, grouped, short};
use crate::study::settings::{BuiltUpSettings, BuiltUpSource, PropagationKind, ShieldingSettings};

pub(super) fn shape(shape: PropagationKind) -> String {
    let paragraph = match shape {
        PropagationKind::Buffer => {
            "Each point of track is treated as a long straight line, and the loudest point \
             governs. A contour is therefore the track widened by the distances in the tables, and \
             more in each horn zone. Two lines close together are not added up."
        }
        PropagationKind::Summed => {
            "The energy of every piece of track and of every other source is added up at each \
             place. Beside long straight track this gives the distances in the tables. Near \
             curves, junctions, horn zones and other sources, the contours differ from them."
        }
    };
    paragraph.into()
}

pub(super) fn shielding(settings: &ShieldingSettings) -> String {
    let unless = if settings.input.is_some() || settings.built_up.is_some() {
        "The condition is that of the zone in which the receiver stands. Elsewhere, unless"
    } else {
        "Unless"
    };
    let default = match settings.default {
        ShieldingCondition::None => "no shielding is taken".to_owned(),
        condition => format!("the condition is {condition}"),
    };

    let paragraph = format!(
        "Rows of buildings lower the level in steps with distance, as the shielding table shows. \
         {unless} the operations give a condition, {default}. The land is taken as flat."
    );

    match settings.built_up.zip(settings.condition) {
        Some((rule, condition)) => format!("{paragraph} {}", derived_zones(&rule, condition)),
        None => paragraph,
    }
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
