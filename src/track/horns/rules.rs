//! Whether locomotive horns sound at a crossing.

use super::zones::HornUse;
use crate::study::inputs::{Crossing, CrossingPosition, CrossingType, QuietZone};
use crate::study::settings::CrossingSettings;

/// The reason at a crossing that a scenario lists in `quiet`.
pub(super) const QUIET_IN_SCENARIO: &str = "quiet in this scenario";

/// When horns sound at a crossing, and why.
#[derive(Clone, Copy, Debug)]
pub(super) struct HornRule {
    pub horn: HornUse,
    pub reason: &'static str,
}

impl HornRule {
    /// The first rule that applies (49 CFR 222.21, 222.25, 222.27 and 222.59).
    pub(super) fn for_crossing(
        crossing: &Crossing,
        settings: &CrossingSettings,
        is_quiet_in_scenario: bool,
    ) -> Self {
        let never = |reason| Self {
            horn: HornUse::Never,
            reason,
        };
        let by_day = |reason| Self {
            horn: HornUse::Day,
            reason,
        };
        let always = |reason| Self {
            horn: HornUse::Always,
            reason,
        };

        match (crossing.kind, crossing.quiet_zone) {
            _ if crossing.closed => never("closed"),
            _ if crossing.position == CrossingPosition::Separated => never("grade separated"),
            (CrossingType::Private, _) if !settings.private => never("private"),
            (CrossingType::Pedestrian, _) if !settings.private && !settings.pathway => {
                never("pedestrian")
            }
            _ if crossing.is_pathway && !settings.pathway => never("pathway"),
            _ if is_quiet_in_scenario => never(QUIET_IN_SCENARIO),
            _ if crossing.has_wayside_horn => never("wayside horn"),
            (_, QuietZone::Always) => never("quiet zone"),
            (_, QuietZone::Chicago) => never("Chicago excused"),
            (_, QuietZone::Partial) => by_day("partial quiet zone"),
            (CrossingType::Public, _) => always("public at grade"),
            _ => always("private at grade"),
        }
    }

    pub(super) fn sounds(&self) -> bool {
        self.horn != HornUse::Never
    }
}
