//! The Leq of the peak hour, by which the FTA judges the receptors where nobody sleeps.

use typed_index_collections::{TiSlice, TiVec};

use super::sampling::sample_in_metric;
use super::settings::ExposureSettings;
use crate::acoustics::criteria::LandUseCategory;
use crate::acoustics::train::Metric;
use crate::acoustics::units::Energy;
use crate::base::keep;
use crate::propagation::SoundField;
use crate::study::ids::{ReceptorId, ScenarioId};
use crate::study::inputs::{Receiver, Receptor};

/// The trains' energy in the peak hour, at only those receptors that are judged by it.
#[derive(Default)]
pub(super) struct PeakHourLevels {
    /// Rising.
    receptors: Vec<ReceptorId>,
    /// For each scenario, in the order of `receptors`.
    energies: TiVec<ScenarioId, Vec<Energy>>,
}

impl PeakHourLevels {
    pub(super) fn new(
        receptors: &TiSlice<ReceptorId, Receptor>,
        fields: &TiSlice<ScenarioId, SoundField>,
        settings: &ExposureSettings,
    ) -> Self {
        if !settings.compares_scenarios {
            return Self::default();
        }

        let judged = judged_by_peak_hour(receptors);
        let receivers: Vec<Receiver> = judged.iter().map(|&id| receptors[id].receiver()).collect();
        let energies = sample_in_metric(fields, Metric::PeakHour, &receivers);

        Self {
            receptors: judged,
            energies,
        }
    }

    /// `None` for a receptor that is judged by its Ldn.
    pub(super) fn energy(&self, scenario: ScenarioId, receptor: ReceptorId) -> Option<Energy> {
        let position = self.receptors.binary_search(&receptor).ok()?;
        Some(self.energies[scenario][position])
    }

    /// Follows a thinning of all the receptors by the flags `is_kept`, which has left `remaining`.
    pub(super) fn keep(
        &mut self,
        is_kept: &TiSlice<ReceptorId, bool>,
        remaining: &TiSlice<ReceptorId, Receptor>,
    ) {
        if self.receptors.is_empty() {
            return;
        }

        let flags: Vec<bool> = self.receptors.iter().map(|&id| is_kept[id]).collect();
        for energies in &mut self.energies {
            keep(energies, &flags);
        }
        self.receptors = judged_by_peak_hour(remaining);
    }
}

fn judged_by_peak_hour(receptors: &TiSlice<ReceptorId, Receptor>) -> Vec<ReceptorId> {
    receptors
        .keys()
        .filter(|&id| receptors[id].category != LandUseCategory::Sleeping)
        .collect()
}
