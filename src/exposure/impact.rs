//! The findings at each receptor, by the STB's thresholds and the FTA's curves, and their counts.

use rayon::prelude::*;

use super::receptors::{ReceptorLevels, reported};
use crate::acoustics::criteria::{
    self, FtaImpact, LandUseCategory, QUIETEST_BACKGROUND, StbImpact, Thresholds,
};
use crate::acoustics::units::Decibels;
use crate::base::format::round;
use crate::base::words::keywords;
use crate::study::inputs::{Receptor, ReceptorKind};

keywords! {
    /// Where the existing noise comes from.
    Basis, "a basis" {
        Measured = "measured",
        Converted = "converted from a measured Ldn",
        Estimated = "trains and background",
        TrainsOnly = "trains only; background left out",
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Finding {
    pub stb: StbImpact,
    pub mitigation: bool,
    /// `None` where too little is known of the existing noise to judge.
    pub fta: Option<FtaImpact>,
    /// In the measure of the receptor's category.
    pub existing: Option<f64>,
    pub project: Option<f64>,
    pub basis: Basis,
}

/// A receptor's measured level in the measure of its category, given the energy of the baseline's trains as Ldn and
/// in that measure.
fn measured_level(
    receptor: &Receptor,
    trains_ldn: f64,
    trains_own: f64,
) -> Option<(Decibels, Basis)> {
    let [ldn, leq] = [receptor.existing_ldn, receptor.existing_leq]
        .map(|level| level.map(|level| Decibels(level.into())));
    match (receptor.category, leq) {
        (LandUseCategory::Sleeping, _) => Some((ldn?, Basis::Measured)),
        (_, Some(leq)) => Some((leq, Basis::Measured)),
        (_, None) => Some((
            criteria::peak_hour_from_ldn(ldn?, trains_ldn, trains_own),
            Basis::Converted,
        )),
    }
}

impl ReceptorLevels {
    /// The change in train noise from the baseline. `None` if either is silent.
    pub(crate) fn change(&self, scenario: usize, receptor: usize) -> Option<f64> {
        Some(round(
            self.levels[scenario][receptor].ldn.get()? - self.levels[0][receptor].ldn.get()?,
            3,
        ))
    }

    /// `None` for the baseline.
    pub(crate) fn finding(
        &self,
        scenario: usize,
        index: usize,
        thresholds: &Thresholds,
    ) -> Option<Finding> {
        if scenario == 0 {
            return None;
        }
        let (receptor, [before, after]) = (
            &self.receptors[index],
            [0, scenario].map(|s| self.levels[s][index].ldn.get()),
        );
        let level = Decibels(after.unwrap_or(f64::NEG_INFINITY));
        let rise = Decibels(self.change(scenario, index).unwrap_or(if after.is_some() {
            f64::INFINITY
        } else {
            f64::NEG_INFINITY
        }));
        let energy = |level: Option<f64>| level.map_or(0.0, |level| Decibels(level).energy());
        let [trains, all] = match self.by_day.0.binary_search(&(index as u32)) {
            Ok(slot) => [0, scenario].map(|s| self.by_day.1[s][slot]),
            Err(_) => [before, after].map(energy),
        };
        let measured = measured_level(receptor, energy(before), trains);
        let (existing, basis) = match (
            measured,
            self.background.get(index).and_then(|level| level.get()),
        ) {
            (Some((level, basis)), _) => (Some(round(level.0, 3)), basis),
            (None, Some(background)) => (
                reported(trains + energy(Some(background))),
                Basis::Estimated,
            ),
            // Any real place is louder than faint trains alone, so they say nothing of its existing noise.
            (None, None) => (
                reported(trains).filter(|level| *level >= QUIETEST_BACKGROUND.0),
                Basis::TrainsOnly,
            ),
        };
        let project = reported(all - trains);
        let judged = |project| {
            Some(criteria::fta_impact(
                Decibels(existing?),
                Decibels(project),
                receptor.category,
            ))
        };
        Some(Finding {
            stb: thresholds.impact(level, rise),
            mitigation: thresholds.calls_for_mitigation(level, rise),
            fta: project.map_or(Some(FtaImpact::None), judged),
            existing,
            project,
            basis,
        })
    }
}

/// How many receptors have each finding.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ImpactCounts(pub [u32; ImpactCounts::NAMES.len()]);

impl ImpactCounts {
    /// Field names and headings. Each receptor is in at most one STB count, and in at most one FTA count.
    pub(crate) const NAMES: [(&str, &str); 8] = [
        ("stb_level", "STB: level only"),
        ("stb_increase", "STB: increase only"),
        ("stb_both", "STB: both"),
        ("mitigation", "Mitigation candidates"),
        ("fta_moderate", "FTA: moderate"),
        ("fta_severe", "FTA: severe"),
        ("fta_unknown", "FTA: not judged"),
        ("no_background", "Background left out"),
    ];
    pub(crate) const NO_BACKGROUND: usize = 7;

    fn of(finding: &Finding) -> Self {
        let flags = [
            finding.stb == StbImpact::Level,
            finding.stb == StbImpact::Increase,
            finding.stb == StbImpact::Both,
            finding.mitigation,
            finding.fta == Some(FtaImpact::Moderate),
            finding.fta == Some(FtaImpact::Severe),
            finding.fta.is_none(),
            finding.basis == Basis::TrainsOnly,
        ];
        Self(flags.map(u32::from))
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] + other.0[i]))
    }
}

/// By sub-segment, then kind. Empty for the baseline.
pub(crate) fn count(
    audience: &ReceptorLevels,
    scenario: usize,
    sub_segments: usize,
    thresholds: &Thresholds,
) -> Vec<[ImpactCounts; ReceptorKind::COUNT]> {
    let mut counts = vec![
        [ImpactCounts::default(); ReceptorKind::COUNT];
        if scenario == 0 { 0 } else { sub_segments }
    ];
    let findings: Vec<Option<[bool; 8]>> = (0..audience.receptors.len())
        .into_par_iter()
        .map(|i| {
            audience
                .finding(scenario, i, thresholds)
                .map(|finding| ImpactCounts::of(&finding).0.map(|count| count > 0))
        })
        .collect();
    for (i, flags) in findings
        .into_iter()
        .enumerate()
        .filter_map(|(i, flags)| Some((i, flags?)))
    {
        let slot = &mut counts[audience.levels[scenario][i].sub_segment as usize]
            [audience.receptors[i].kind as usize];
        *slot = slot.plus(ImpactCounts(flags.map(u32::from)));
    }
    counts
}
