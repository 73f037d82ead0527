//! The measurement and the prediction at one monitor, and whether the two can be compared.

use super::offset::{Observation, SoundParts};
use crate::acoustics::units::{Decibels, Energy, FEET_PER_MILE, Feet, NEAREST};
use crate::exposure::stored_level::StoredLevel;
use crate::propagation::{ReceiverLevel, SoundField};
use crate::study::ids::SubSegmentId;
use crate::study::inputs::{Monitor, PLAUSIBLE_LDN};

/// Past this distance, or under this Ldn, a meter hears mostly other things than the railroad. Both
/// are our own choice. Neither rests on the measurement or on the offset, so that a site is never
/// left out for disagreeing.
const FARTHEST: Feet = Feet(0.5 * FEET_PER_MILE);
const FAINTEST: Decibels = Decibels(45.0);

/// Why a site is left out of the statistics.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Exclusion {
    Blank,
    Implausible,
    Silent,
    Far,
    Faint,
    OnSource,
}

impl Exclusion {
    pub(crate) fn reason(self) -> &'static str {
        match self {
            Self::Blank => "no measured level",
            Self::Implausible => "the measured level is implausible",
            Self::Silent => "the baseline is silent",
            Self::Far => "over half a mile from any source of the baseline",
            Self::Faint => "the baseline is under 45 dBA before any offset",
            Self::OnSource => "within 10 ft of a source",
        }
    }
}

/// One monitor, with the baseline's sound there.
pub(crate) struct SiteComparison {
    pub monitor: Monitor,
    pub predicted: StoredLevel,
    /// `None` for a site that is in the statistics.
    pub exclusion: Option<Exclusion>,
    parts: SoundParts,
}

impl SiteComparison {
    /// `level` is what `field` gives at the monitor.
    pub(super) fn new(monitor: &Monitor, field: &SoundField, level: Option<ReceiverLevel>) -> Self {
        let (predicted, parts) = match &level {
            Some(level) => (StoredLevel::new(field, level), sound_parts(field, level)),
            None => (StoredLevel::SILENT, SoundParts::default()),
        };
        Self {
            monitor: monitor.clone(),
            exclusion: exclusion(monitor, &predicted, parts),
            predicted,
            parts,
        }
    }

    /// Whether it is in the statistics.
    pub(crate) fn is_used(&self) -> bool {
        self.exclusion.is_none()
    }

    /// Predicted minus measured. `None` unless there is a prediction and a plausible measurement.
    pub(crate) fn difference_db(&self) -> Option<f64> {
        let measured = self.monitor.ldn.filter(|ldn| PLAUSIBLE_LDN.contains(ldn))?;
        Some(self.predicted.ldn()? - measured)
    }

    /// The loudest here. `None` if the baseline is silent.
    pub(crate) fn sub_segment(&self) -> Option<SubSegmentId> {
        let has_level = self.predicted.ldn().is_some();
        has_level.then_some(self.predicted.sub_segment)
    }

    /// The share of the energy that trains and horns bring before any offset. Fixed sources bring
    /// the rest. `None` if the baseline is silent.
    pub(crate) fn train_share(&self) -> Option<f64> {
        let total = self.parts.trains.0 + self.parts.fixed_sources.0;
        (total > 0.0).then(|| self.parts.trains.0 / total)
    }

    pub(super) fn observation(&self) -> Option<Observation> {
        Some(Observation {
            predicted: self.parts,
            measured: Decibels(self.monitor.ldn?),
        })
    }
}

fn exclusion(monitor: &Monitor, predicted: &StoredLevel, parts: SoundParts) -> Option<Exclusion> {
    let Some(measured) = monitor.ldn else {
        return Some(Exclusion::Blank);
    };
    let Some(distance) = predicted.distance_ft().map(Feet) else {
        return Some(Exclusion::Silent);
    };

    if !PLAUSIBLE_LDN.contains(&measured) {
        Some(Exclusion::Implausible)
    } else if distance > FARTHEST {
        Some(Exclusion::Far)
    } else if distance < NEAREST {
        Some(Exclusion::OnSource)
    } else if parts.level_with(Decibels(0.0)) < FAINTEST {
        Some(Exclusion::Faint)
    } else {
        None
    }
}

/// Divides the level at a point between the trains and the fixed sources.
fn sound_parts(field: &SoundField, level: &ReceiverLevel) -> SoundParts {
    let source_model = field.source_model();
    let fixed_share = if source_model.fixed_sources().is_empty() {
        0.0
    } else {
        fixed_source_share(field, level)
    };

    let offset = source_model.acoustic_model().settings.offset_db;
    let offset = Decibels(offset.unwrap_or(0.0));
    SoundParts {
        trains: Energy(level.total.0 * (1.0 - fixed_share) / offset.energy()),
        fixed_sources: Energy(level.total.0 * fixed_share),
    }
}

/// Of the energy of the sources that `explain` lists at a point.
fn fixed_source_share(field: &SoundField, level: &ReceiverLevel) -> f64 {
    let mut listed = 0.0;
    let mut fixed = 0.0;
    for contribution in field.breakdown(level).sources {
        let energy = Decibels(contribution.ldn).energy();
        listed += energy;
        if contribution.is_fixed_source {
            fixed += energy;
        }
    }
    if listed > 0.0 { fixed / listed } else { 0.0 }
}
