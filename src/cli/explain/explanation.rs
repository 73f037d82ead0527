//! The level at one receiver in one scenario, source by source and term by term.

use std::fmt;

use serde::Serialize;

use super::vibration::VibrationExplanation;
use crate::acoustics::units::Decibels;
use crate::base::format::{grouped, round, short};
use crate::cli::terms::terms_table;
use crate::exposure::reported_level;
use crate::geometry::Point;
use crate::propagation::{Contribution, SoundField};

/// A smaller remainder would be printed as 0.00 dB.
const MIN_PRINTED_REMAINDER_DB: f64 = 0.005;

/// How the Ldn at a receiver comes about. Its `Display` is the text for the terminal.
#[derive(Default, Serialize)]
pub(super) struct Explanation {
    scenario: String,
    /// `None` if the scenario makes no sound.
    ldn: Option<f64>,
    /// The one that contributes most.
    sub_segment: Option<String>,
    milepost: Option<f64>,
    /// To the nearest source.
    distance_ft: Option<f64>,
    sources: Vec<Contribution>,
    /// What the sources that are not listed add.
    remainder_db: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vibration: Option<VibrationExplanation>,
}

impl Explanation {
    pub(super) fn new(field: &SoundField, receiver: Point) -> Self {
        let source_model = field.source_model();
        let scenario = source_model.name().to_owned();
        let Some(level) = field.sampler().level_at(receiver) else {
            return Self {
                scenario,
                ..Self::default()
            };
        };

        let breakdown = field.breakdown(receiver, &level);
        let listed_share = 1.0 - breakdown.remainder;
        let loudest = &source_model.track().sub_segments[level.loudest];
        let milepost = field
            .abreast(receiver, &level)
            .and_then(|point| field.milepost(point));

        Self {
            scenario,
            ldn: reported_level(level.total),
            sub_segment: Some(loudest.id.clone()),
            milepost: milepost.map(|milepost| round(milepost, 3)),
            distance_ft: Some(round(level.nearest.distance.0, 2)),
            sources: breakdown.sources,
            remainder_db: round(-Decibels::from_energy(listed_share).0, 3),
            vibration: None,
        }
    }

    fn write_position(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sub_segment = self.sub_segment.as_deref().unwrap_or_default();
        write!(out, "Loudest sub-segment {sub_segment}")?;
        if let Some(milepost) = self.milepost {
            write!(out, ", milepost {}", short(milepost))?;
        }

        let distance = grouped(self.distance_ft.unwrap_or_default(), 1);
        writeln!(out, ". The nearest source is {distance} ft away.\n")
    }

    fn write_sum(&self, out: &mut fmt::Formatter<'_>, ldn: f64) -> fmt::Result {
        let levels: Vec<String> = self
            .sources
            .iter()
            .map(|source| format!("{:.2}", source.ldn))
            .collect();
        write!(out, "Total, adding energies: {}", levels.join(" ⊕ "))?;

        let remainder = self.remainder_db;
        if remainder.abs() >= MIN_PRINTED_REMAINDER_DB {
            write!(
                out,
                ", and {remainder:+.2} dB for fainter and farther sources"
            )?;
        }
        writeln!(out, " = {ldn:.2} dBA")
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(ldn) = self.ldn else {
            return writeln!(out, "\n== {}: no trains or sources\n", self.scenario);
        };
        writeln!(out, "\n== {}: Ldn {ldn:.2} dBA", self.scenario)?;
        self.write_position(out)?;

        for source in &self.sources {
            let distance = grouped(source.distance_ft, 1);
            let title = format!("{}, at {distance} ft\n  {}", source.name, source.given);
            writeln!(out, "{}", terms_table(&title, &source.terms, "Ldn"))?;
        }
        self.write_sum(out, ldn)
    }
}
