//! The level of a pass-by against time, for `--csv` and `--plot`.

use std::path::Path;

use crate::acoustics::methods::ontario::StandardDeviations;
use crate::acoustics::profile::Profile;
use crate::acoustics::units::Decibels;
use crate::base::error::{Result, Writing};
use crate::base::format::round;
use crate::figure::PassbySample;

/// The history starts when the train is this many times the receiver's distance up the track.
const APPROACH_DISTANCES: f64 = 5.0;
const MIN_APPROACH_SECONDS: f64 = 5.0;
/// The first of these that gives no more than [`MAX_STEPS`] is used.
const ROUND_STEPS_SECONDS: [f64; 6] = [0.1, 0.25, 0.5, 1.0, 5.0, 30.0];
const MAX_STEPS: f64 = 2_000.0;

/// Samples a pass-by evenly, from when the train is still faint until it is faint again.
pub(super) fn sample(profile: &Profile, deviations: &StandardDeviations) -> Vec<PassbySample> {
    let approach_ft = APPROACH_DISTANCES * profile.distance.0;
    let approach_seconds =
        (approach_ft / profile.speed.feet_per_second()).max(MIN_APPROACH_SECONDS);
    let span_seconds = profile.duration() + 2.0 * approach_seconds;

    let step_seconds = ROUND_STEPS_SECONDS
        .into_iter()
        .find(|step| span_seconds / step <= MAX_STEPS)
        .unwrap_or(span_seconds / MAX_STEPS);
    let first_step = -(approach_seconds / step_seconds).ceil() as i32;
    let last_step = ((span_seconds - approach_seconds) / step_seconds).ceil() as i32;

    (first_step..=last_step)
        .map(|step| sample_at(profile, deviations, f64::from(step) * step_seconds))
        .collect()
}

fn sample_at(profile: &Profile, deviations: &StandardDeviations, seconds: f64) -> PassbySample {
    let parts = profile.at(seconds);

    // The total, with each part raised by a number of its own standard deviations.
    let total = |deviation_count: f64| {
        let raised = |level: Option<Decibels>, deviation: Decibels| {
            level.map(|level| level + Decibels(deviation_count * deviation.0))
        };
        let locomotives = raised(parts.locomotives, deviations.locomotives);
        let wheels = raised(parts.cars, deviations.wheels);
        Decibels::combine(locomotives.into_iter().chain(wheels)).0
    };

    PassbySample {
        seconds,
        locomotives: parts.locomotives.map(|level| level.0),
        wheels: parts.cars.map(|level| level.0),
        total: total(0.0),
        low_total: total(-1.0),
        high_total: total(1.0),
    }
}

pub(super) fn write_csv(samples: &[PassbySample], path: &Path) -> Result<()> {
    let format_cell = |value: Option<f64>| match value {
        Some(value) => round(value, 2).to_string(),
        None => String::new(),
    };

    let mut csv = String::from("seconds,locomotives,wheels,total,total_low,total_high\n");
    for sample in samples {
        let values = [
            Some(sample.seconds),
            sample.locomotives,
            sample.wheels,
            Some(sample.total),
            Some(sample.low_total),
            Some(sample.high_total),
        ];
        csv += &values.map(format_cell).join(",");
        csv.push('\n');
    }
    std::fs::write(path, csv).writing(path)
}
