//! The STB's two tests of a receptor, as the appendix names and counts them.

use super::results::Results;
use crate::acoustics::criteria::Thresholds;
use crate::exposure::impact_counts::IncreaseCounts;
use crate::study::ids::ScenarioId;
use crate::study::settings::AppendixSettings;

/// Whether the level and the rise are the rule's, and not the study's own.
pub(super) fn has_stb_tests(thresholds: &Thresholds) -> bool {
    let rule = Thresholds::default();
    thresholds.level == rule.level && thresholds.increase == rule.increase
}

/// Thresholds that the study has changed are not put down to the STB.
pub(super) fn both_tests(thresholds: &Thresholds) -> &'static str {
    if has_stb_tests(thresholds) {
        "both of the STB's tests"
    } else {
        "both of this study's tests"
    }
}

/// The least Ldn at which a rise alone is reported, in dBA. `None` where it is no lower than the
/// test of the level, so that there is nothing to report.
pub(super) fn increase_floor(results: Results<'_>) -> Option<f64> {
    let appendix = results.settings().appendix.as_ref();
    let floor = appendix.map_or(AppendixSettings::DEFAULT_INCREASE_FLOOR, |appendix| {
        appendix.increase_floor
    });
    (floor < results.thresholds().level).then_some(floor)
}

/// The receptors of a scenario that meet the test of the rise alone, from that floor up.
pub(super) fn increase_counts(
    results: Results<'_>,
    scenario: ScenarioId,
) -> Option<IncreaseCounts> {
    Some(IncreaseCounts::new(
        results.receptor_levels()?,
        scenario,
        results.thresholds(),
        increase_floor(results)?,
    ))
}
