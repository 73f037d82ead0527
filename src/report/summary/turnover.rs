//! The receptors that come into a contour and those that leave it, which the difference of two
//! counts would hide.

use crate::report::results::Results;
use crate::study::ids::ScenarioId;

/// Numbers of receptors, from the baseline to a scenario, at the level that the maps mark.
#[derive(Clone, Copy)]
pub(super) struct Turnover {
    pub gained: u32,
    pub lost: u32,
}

impl Turnover {
    /// `None` for the baseline, or without receptors.
    pub(super) fn new(results: Results<'_>, scenario: ScenarioId) -> Option<Self> {
        let levels = results.receptor_levels()?;
        let marked = results.assessment().marked_level();
        let only_in = |one, other| {
            let reaches = |scenario, id| levels.level(scenario, id).reaches(marked);
            let ids = levels.receptors().keys();
            ids.filter(|&id| reaches(one, id) && !reaches(other, id))
                .count() as u32
        };
        (scenario != ScenarioId::BASELINE).then(|| Self {
            gained: only_in(scenario, ScenarioId::BASELINE),
            lost: only_in(ScenarioId::BASELINE, scenario),
        })
    }
}
