//! How the contours were drawn, and what shielding was taken.

use crate::acoustics::shielding::ShieldingCondition;
use crate::study::settings::{PropagationKind, ShieldingSettings};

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
    let unless = if settings.input.is_some() {
        "The condition is that of the zone in which the listener stands. Elsewhere, unless"
    } else {
        "Unless"
    };
    let default = match settings.default {
        ShieldingCondition::None => "no shielding is taken".to_owned(),
        condition => format!("the condition is {condition}"),
    };

    format!(
        "Rows of buildings lower the level in steps with distance, as the shielding table shows. \
         {unless} the operations give a condition, {default}. The land is taken as flat."
    )
}
