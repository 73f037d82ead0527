//! What a scenario means for one receptor, in sentences.

use crate::acoustics::criteria::{FtaImpact, StbImpact};
use crate::acoustics::vibration::VibrationImpact;
use crate::base::format::short;
use crate::exposure::{ReceptorImpact, ReceptorLevels};
use crate::report::results::Results;
use crate::report::thresholds::both_tests;
use crate::study::ids::{ReceptorId, ScenarioId};

/// Only what the summary counts, so most receptors have none.
pub(crate) fn receptor_findings(
    results: Results<'_>,
    levels: &ReceptorLevels,
    scenario: ScenarioId,
    receptor: ReceptorId,
) -> Vec<String> {
    let impact = levels.impact(scenario, receptor, results.thresholds());
    let mut findings = impact.map_or(Vec::new(), |impact| of_noise(results, impact));
    let vibration = levels.vibration(scenario, receptor);
    findings.extend(vibration.and_then(|finding| of_vibration(finding.impact)));
    findings
}

fn of_vibration(impact: VibrationImpact) -> Option<String> {
    let finding = match impact {
        VibrationImpact::None => return None,
        VibrationImpact::Unknown => "Its vibration is beyond the FTA's curves, and is not judged.",
        VibrationImpact::Existing => "Its vibration is over the FTA's limit, but is no new impact.",
        VibrationImpact::Impact => "By the FTA's criteria it has an impact from vibration.",
    };
    Some(finding.to_owned())
}

fn of_noise(results: Results<'_>, impact: ReceptorImpact) -> Vec<String> {
    let thresholds = results.thresholds();
    let at_and_up = |level, rise| {
        let [level, rise] = [level, rise].map(short);
        format!("{level} dBA or more, and a rise of {rise} dB or more")
    };

    let mut findings = Vec::new();
    if impact.stb == StbImpact::Both {
        let tests = at_and_up(thresholds.level, thresholds.increase);
        findings.push(format!("It meets {}: {tests}.", both_tests(thresholds)));
    }
    if impact.is_mitigation_candidate {
        let tests = at_and_up(thresholds.mitigation_level, thresholds.mitigation_increase);
        findings.push(format!("It is a candidate for mitigation: {tests}."));
    }
    match impact.fta {
        Some(FtaImpact::None) => {}
        Some(degree) => findings.push(format!(
            "By the FTA's criteria the noise impact is {degree}."
        )),
        None => findings.push(
            "Too little is known of the existing noise to apply the FTA's criteria.".to_owned(),
        ),
    }
    findings
}
