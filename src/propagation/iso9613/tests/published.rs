//! The test cases of ISO/TR 17534-3, from the reference folder.

use serde_json::Value;

use super::reference_folder;
use super::stage::{Place3, Stage, terrain};
use crate::acoustics::iso9613::GroundMethod;
use crate::acoustics::iso9613::bands::{self, A_WEIGHTING, OCTAVES};

/// In every band.
const SOUND_POWER_DB: f64 = 93.0;

fn read<T: serde::de::DeserializeOwned>(value: &Value) -> T {
    serde_json::from_value(value.clone()).unwrap()
}

fn each<T>(list: &Value, item: impl Fn(&Value) -> T) -> Vec<T> {
    list.as_array().unwrap().iter().map(item).collect()
}

fn stage_of(case: &Value) -> Stage {
    let mut stage = Stage::on(read(&case["default_G"]));
    stage.settings.temperature_c = 20.0;
    stage.settings.reflections = case["reflection_order"] == 1;
    if case["ground_method"] == "alternative" {
        stage.settings.ground_method = GroundMethod::Alternative;
    }
    stage.zones = each(&case["ground_zones"], |zone| {
        (read(&zone["polygon"]), read(&zone["G"]))
    });
    stage.buildings = each(&case["buildings"], |block| {
        (read(&block["footprint"]), read(&block["roof_z"]))
    });
    stage.barriers = each(&case["barriers"], |wall| {
        let absorption: Option<[f64; OCTAVES]> = read(&wall["absorption"]);
        (read(&wall["top"]), absorption.unwrap_or_default())
    });
    // Every case with terrain has one ramp, up to a plateau.
    if case["contours"]
        .as_array()
        .is_some_and(|contours| !contours.is_empty())
    {
        let ramp = |[x, _]: [f64; 2]| (10.0 * (x - 120.0) / 65.0).clamp(0.0, 10.0);
        stage.terrain = terrain([[0.0, 0.0], [210.0, 70.0]], ramp);
    }
    stage
}

#[test]
#[ignore = "needs the reference studies"]
fn every_case_is_within_its_tolerance_in_every_band() {
    let text = std::fs::read_to_string(reference_folder().join("reference/iso17534.json")).unwrap();
    let report: Value = serde_json::from_str(&text).unwrap();
    let cases = report["cases"].as_array().unwrap();
    assert!(cases.len() >= 14);

    let mut misses = Vec::new();
    for case in cases {
        let end = |name: &str| -> Place3 { ["x", "y", "height"].map(|key| read(&case[name][key])) };
        let gains = stage_of(case).gains(end("source"), end("receiver"));
        let expected: [f64; OCTAVES] = read(&case["expected"]["LA"]);
        let weighting = bands::to_array(A_WEIGHTING);
        let error =
            |band: usize| (SOUND_POWER_DB + gains[band] + weighting[band] - expected[band]).abs();
        let worst = (0..OCTAVES).map(error).fold(0.0, f64::max);

        println!("{}: {worst:.3} dB", case["id"]);
        // The report's own figures for T18 are rounded more coarsely.
        let tolerance = if case["id"] == "T18" { 0.15 } else { 0.05 };
        if worst > tolerance {
            misses.push(format!("{} is off by {worst:.3} dB", case["id"]));
        }
    }
    assert_eq!(misses, [""; 0]);
}
