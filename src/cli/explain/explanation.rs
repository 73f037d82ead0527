//! The level at one receiver in one scenario, source by source and term by term.

use std::fmt;

use serde::Serialize;

use super::bands::bands_table;
use super::vibration::VibrationExplanation;
use crate::acoustics::units::Decibels;
use crate::base::format::{grouped, round, short};
use crate::cli::terms::terms_table;
use crate::exposure::reported_level;
use crate::input::Plane;
use crate::propagation::{Contribution, SoundField};
use crate::study::inputs::Receiver;

/// A smaller remainder would be printed as 0.00 dB.
const MIN_PRINTED_REMAINDER_DB: f64 = 0.005;

/// Where a receiver is heard.
#[derive(Serialize)]
struct HeardAt {
    lon: Option<f64>,
    lat: Option<f64>,
    height_ft: f64,
    /// Whether the place is outside the loudest wall of the receptor's building.
    is_at_wall: bool,
    #[serde(skip)]
    place: String,
}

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
    /// Only under ISO 9613-2.
    #[serde(skip_serializing_if = "Option::is_none")]
    receiver: Option<HeardAt>,
    sources: Vec<Contribution>,
    /// What the sources that are not listed add.
    remainder_db: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vibration: Option<VibrationExplanation>,
}

impl Explanation {
    pub(super) fn new(field: &SoundField, receiver: Receiver, plane: &Plane) -> Self {
        let source_model = field.source_model();
        let scenario = source_model.name().to_owned();
        let Some(level) = field.sampler().level_for(receiver) else {
            return Self {
                scenario,
                ..Self::default()
            };
        };

        let breakdown = field.breakdown(&level);
        let listed_share = 1.0 - breakdown.remainder;
        let loudest = &source_model.track().sub_segments[level.loudest];
        let milepost = field
            .abreast(&level)
            .and_then(|point| field.milepost(point));
        let at = level.receiver.at;
        let lon_lat = plane.to_lon_lat(at);
        let heard_at = HeardAt {
            lon: lon_lat.map(|at| at.x),
            lat: lon_lat.map(|at| at.y),
            height_ft: round(receiver.height.0, 2),
            is_at_wall: at != receiver.at,
            place: plane.describe(at),
        };

        Self {
            scenario,
            receiver: source_model
                .acoustic_model()
                .settings
                .iso9613
                .as_ref()
                .map(|_| heard_at),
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
        if let Some(receiver) = &self.receiver {
            write!(
                out,
                "Heard {} ft above the ground",
                short(receiver.height_ft)
            )?;
            if receiver.is_at_wall {
                write!(out, ", outside its loudest wall, at {}", receiver.place)?;
            }
            writeln!(out, ".")?;
        }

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
            if !source.bands.is_empty() {
                writeln!(out, "{}", bands_table(&source.bands))?;
            }
        }
        self.write_sum(out, ldn)
    }
}
