//! The findings of vibration, in plain sentences.

use crate::acoustics::vibration::{Reach, VibrationCategory};
use crate::base::format::grouped;
use crate::exposure::vibration::{Vibration, VibrationCounts};
use crate::report::prose::{counted, quoted};
use crate::report::results::Results;
use crate::study::ids::ScenarioId;

/// A paragraph for each scenario, with the baseline last.
pub(crate) fn summary(results: Results<'_>) -> Vec<String> {
    let Some(vibration) = results.vibration() else {
        return Vec::new();
    };
    let paragraph = |scenario| {
        let name = quoted(results.scenario_name(scenario));
        let extent = extent(vibration, scenario);
        if results.receptor_levels().is_none() {
            return format!("In {name}, the FTA's limit of ground-borne vibration {extent}.");
        }
        let counts = &vibration.counts(scenario).total;
        let mut text = format!("In {name}, {} The limit {extent}.", findings(counts));
        if counts.unknown > 0 {
            text += &format!(
                " Beyond 300 ft, {} could not be judged.",
                receptors(counts.unknown)
            );
        }
        text
    };
    let others = results.scenarios().skip(1);
    others
        .chain([ScenarioId::BASELINE])
        .map(paragraph)
        .collect()
}

fn receptors(number: u32) -> String {
    counted(number, "receptor", "receptors")
}

/// What is said of the limit.
fn extent(vibration: &Vibration, scenario: ScenarioId) -> String {
    let distances = vibration.distances(scenario).iter();
    let farthest = distances
        .filter(|found| found.category == VibrationCategory::Residential)
        .map(|found| found.farthest())
        .fold(Reach::default(), Reach::max);

    let extent = if farthest.is_cut_short {
        "is still passed 300 ft from some of the track, where the FTA's curves end".to_owned()
    } else if farthest.distance.0 > 0.0 {
        let feet = grouped(farthest.distance.0, 0);
        format!("is reached up to {feet} ft from the track")
    } else {
        "is reached nowhere".to_owned()
    };
    let outside_zones = match vibration.site_zone_count() {
        0 => "",
        _ => ", outside the study's zones of other soil or buildings,",
    };
    format!("for a typical home{outside_zones} {extent}")
}

fn findings(counts: &VibrationCounts) -> String {
    let existing = receptors(counts.existing);
    if !counts.is_judged {
        return format!("ground-borne vibration reaches the FTA's limit at {existing}.");
    }
    let mut text = format!(
        "{} would have an impact from ground-borne vibration, by the FTA's criteria.",
        receptors(counts.impact)
    );
    if counts.existing > 0 {
        text += &format!(
            " At {existing} it reaches the limit as it does in the baseline, and is no new impact."
        );
    }
    text
}
