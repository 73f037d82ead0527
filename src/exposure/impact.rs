//! The impact of a scenario on one receptor, by the STB's thresholds and the FTA's curves.

use super::stored_level::{REPORTED_DECIMALS, reported_level};
use crate::acoustics::criteria::{
    self, FtaImpact, LandUseCategory, QUIETEST_BACKGROUND, StbImpact, Thresholds,
};
use crate::acoustics::units::{Decibels, Energy};
use crate::base::format::round;
use crate::base::words::keywords;
use crate::study::inputs::Receptor;

keywords! {
    /// Where the existing noise comes from.
    ExistingNoiseBasis, "a basis" {
        Measured = "measured",
        Converted = "converted from a measured Ldn",
        Estimated = "trains and background",
        TrainsOnly = "trains only; background left out",
    }
}

/// The noise at a receptor without the project.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ExistingNoise {
    /// In dBA, in the metric of the receptor's land-use category. `None` if too little is known.
    pub level: Option<f64>,
    pub basis: ExistingNoiseBasis,
}

/// How one scenario affects one receptor, against the baseline.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ReceptorImpact {
    pub stb: StbImpact,
    pub is_mitigation_candidate: bool,
    /// `None` where too little is known of the existing noise to judge.
    pub fta: Option<FtaImpact>,
    pub existing_noise: ExistingNoise,
    /// What the scenario adds, in dBA and in the same metric. `None` if it adds nothing.
    pub project_noise: Option<f64>,
}

impl ReceptorImpact {
    /// Whether the impact is moderate or severe.
    pub(super) fn has_fta_impact(&self) -> bool {
        self.fta.is_some_and(|impact| impact != FtaImpact::None)
    }
}

/// The noise of one scenario's trains and other sources at a receptor.
#[derive(Clone, Copy)]
pub(super) struct TrainNoise {
    /// In dBA. `None` for silence.
    pub ldn: Option<f64>,
    /// Only at a receptor that is judged by the peak hour.
    pub peak_hour: Option<Energy>,
}

impl TrainNoise {
    fn ldn_energy(self) -> Energy {
        self.ldn
            .map_or(Energy(0.0), |ldn| Energy::of(Decibels(ldn)))
    }

    /// The energy in the metric by which the FTA judges the receptor.
    fn judged_energy(self) -> Energy {
        self.peak_hour.unwrap_or_else(|| self.ldn_energy())
    }
}

/// All the calculated levels by which one receptor is judged in one scenario.
pub(super) struct ReceptorNoise {
    pub baseline: TrainNoise,
    pub scenario: TrainNoise,
    /// Of everything but the railroad, in dBA, where the census gives an estimate.
    pub background: Option<f64>,
}

impl ReceptorNoise {
    /// The STB's thresholds apply to train noise alone. The FTA's curves compare the noise that the
    /// project adds with all the existing noise.
    pub(super) fn judge(&self, receptor: &Receptor, thresholds: &Thresholds) -> ReceptorImpact {
        let level = Decibels(self.scenario.ldn.unwrap_or(f64::NEG_INFINITY));
        let increase = self.increase();

        let baseline_energy = self.baseline.judged_energy();
        let added_energy = Energy(self.scenario.judged_energy().0 - baseline_energy.0);
        let project_noise = reported_level(added_energy);
        let existing_noise = self.existing_noise(receptor, baseline_energy);

        let fta = match project_noise {
            None => Some(FtaImpact::None),
            Some(project) => existing_noise.level.map(|existing| {
                criteria::fta_impact(Decibels(existing), Decibels(project), receptor.category)
            }),
        };

        ReceptorImpact {
            stb: thresholds.impact(level, increase),
            is_mitigation_candidate: thresholds.calls_for_mitigation(level, increase),
            fta,
            existing_noise,
            project_noise,
        }
    }

    /// The rise in the trains' Ldn. Any sound is infinitely louder than silence.
    fn increase(&self) -> Decibels {
        Decibels(match ldn_change(self.baseline.ldn, self.scenario.ldn) {
            Some(change) => change,
            None if self.scenario.ldn.is_some() => f64::INFINITY,
            None => f64::NEG_INFINITY,
        })
    }

    /// A measurement if there is one, else the baseline's `trains` with the background.
    fn existing_noise(&self, receptor: &Receptor, trains: Energy) -> ExistingNoise {
        if let Some(measured) = self.measured_noise(receptor, trains) {
            return measured;
        }

        match self.background {
            Some(background) => ExistingNoise {
                level: reported_level(Energy(trains.0 + Decibels(background).energy())),
                basis: ExistingNoiseBasis::Estimated,
            },
            // Any real place is louder than faint trains alone, so they say nothing of its existing
            // noise.
            None => ExistingNoise {
                level: reported_level(trains).filter(|level| *level >= QUIETEST_BACKGROUND.0),
                basis: ExistingNoiseBasis::TrainsOnly,
            },
        }
    }

    /// A receptor's measured level in the metric of its category, which is that of `trains`.
    fn measured_noise(&self, receptor: &Receptor, trains: Energy) -> Option<ExistingNoise> {
        let ldn = receptor.existing_ldn.map(|level| Decibels(level.into()));
        let leq = receptor.existing_leq.map(|level| Decibels(level.into()));
        let noise = |level: Decibels, basis| ExistingNoise {
            level: Some(round(level.0, REPORTED_DECIMALS)),
            basis,
        };

        if receptor.category == LandUseCategory::Sleeping {
            return Some(noise(ldn?, ExistingNoiseBasis::Measured));
        }
        if let Some(leq) = leq {
            return Some(noise(leq, ExistingNoiseBasis::Measured));
        }
        let converted = criteria::peak_hour_from_ldn(ldn?, self.baseline.ldn_energy().0, trains.0);
        Some(noise(converted, ExistingNoiseBasis::Converted))
    }
}

/// The change between two reported levels, in dB. `None` if either is silent.
pub(super) fn ldn_change(before: Option<f64>, after: Option<f64>) -> Option<f64> {
    Some(round(after? - before?, REPORTED_DECIMALS))
}
