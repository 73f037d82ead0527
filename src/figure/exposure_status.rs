//! Whether a receptor is exposed, and how that differs between scenarios.

use crate::exposure::ReceptorLevels;
use crate::study::ids::{ReceptorId, ScenarioId};

/// A receptor's Ldn against one level. Later ones are drawn on top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ExposureStatus {
    /// Below the level in every scenario.
    Unexposed,
    /// At the level in another scenario, but not in the last.
    NoLongerExposed,
    /// At the level in both the baseline and the last scenario.
    Exposed,
    /// At the level in the last scenario, but not in the baseline.
    NewlyExposed,
}

impl ExposureStatus {
    /// `ldn` is the level from which a receptor counts as exposed, in dBA.
    pub(crate) fn classify(levels: &ReceptorLevels, receptor: ReceptorId, ldn: f64) -> Self {
        let is_exposed_in = |scenario| levels.level(scenario, receptor).reaches(ldn);
        let is_exposed_in_last = levels.scenarios().next_back().is_some_and(is_exposed_in);

        if is_exposed_in_last && is_exposed_in(ScenarioId::BASELINE) {
            Self::Exposed
        } else if is_exposed_in_last {
            Self::NewlyExposed
        } else if levels.scenarios().any(is_exposed_in) {
            Self::NoLongerExposed
        } else {
            Self::Unexposed
        }
    }
}
