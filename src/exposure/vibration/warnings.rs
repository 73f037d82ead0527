//! What a user should know of the assessment: what it assumed, and where the curves end too soon.

use super::Vibration;
use crate::acoustics::criteria::LandUseCategory;
use crate::acoustics::vibration::VibrationCategory;
use crate::base::format::{count, quoted, some_of};
use crate::base::log::{FileLocation, Log, WarningCode};
use crate::study::ids::ScenarioId;
use crate::study::inputs::Receptor;

const BEYOND_CURVES_FIX: &str =
    "The general assessment ends there. Beyond it, the FTA calls for a detailed analysis.";

pub(super) fn report(
    vibration: &Vibration,
    receptors: &[Receptor],
    study_file: &FileLocation,
    log: &mut Log,
) {
    let site = vibration.site_zones.default;
    let note = format!(
        "assessed with soil {}, foundation {} and floor {}, where no receptor or zone gives its own",
        quoted(&site.soil.to_string()),
        quoted(&site.foundation.to_string()),
        site.floor
    );
    log.note("vibration", note);
    if vibration.site_zone_count() > 0 {
        let zones = count(vibration.site_zone_count(), "zone");
        log.note("vibration", format!("{zones} near the track"));
    }
    note_categories_from_noise(receptors, log);

    for scenario in vibration.tracks.keys() {
        warn_of_curves_end(vibration, scenario, &study_file.column("vibration"), log);
    }
}

/// The two assessments mean different things by category 1.
fn note_categories_from_noise(receptors: &[Receptor], log: &mut Log) {
    let from_noise = receptors.iter().filter(|receptor| {
        let building = receptor.vibration.as_deref();
        receptor.category == LandUseCategory::Quiet
            && building.is_some_and(|building| building.category.is_none())
    });
    let from_noise = from_noise.count();
    if from_noise > 0 {
        let note = format!(
            "gave the limit for sensitive equipment to {} of noise category 1; for a park or a \
             theater, give `vibration_category`",
            count(from_noise, "receptor")
        );
        log.note("vibration", note);
    }
}

fn warn_of_curves_end(
    vibration: &Vibration,
    scenario: ScenarioId,
    location: &FileLocation,
    log: &mut Log,
) {
    let model = &vibration.tracks[scenario].model;
    let name = quoted(model.name());
    let mut warn = |message: String| {
        log.warn(
            WarningCode::BeyondCurves,
            location,
            message,
            BEYOND_CURVES_FIX,
        );
    };

    let zones = vibration.zones(scenario).iter();
    let cut_short: Vec<String> = zones
        .filter(|zone| zone.is_cut_short && zone.category == VibrationCategory::Residential)
        .map(|zone| quoted(&model.track().sub_segments[zone.sub_segment].id))
        .collect();
    if !cut_short.is_empty() {
        warn(format!(
            "in {name}, the limit for homes is still passed at 300 ft, where the curves end, \
             along {}",
            some_of(cut_short, 10)
        ));
    }

    let unknown = vibration.counts(scenario).total.unknown as usize;
    if unknown > 0 {
        warn(format!(
            "in {name}, {} beyond 300 ft could not be judged, since a limit is still passed there",
            count(unknown, "receptor")
        ));
    }
}
