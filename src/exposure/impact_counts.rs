//! How many receptors have each kind of impact, by sub-segment and by kind of receptor.

use std::iter::Sum;
use std::ops::AddAssign;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use typed_index_collections::TiVec;

use super::impact::{ExistingNoiseBasis, ReceptorImpact};
use super::receptor_levels::ReceptorLevels;
use crate::acoustics::criteria::{FtaImpact, StbImpact, Thresholds};
use crate::study::ids::{ReceptorId, ScenarioId, SubSegmentId};
use crate::study::inputs::ReceptorKind;

/// Numbers of receptors. Each is in at most one STB count, and in at most one FTA count.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ImpactCounts {
    /// At the STB's level, without its increase.
    pub stb_level: u32,
    /// Up by the STB's increase, and below its level.
    pub stb_increase: u32,
    pub stb_both: u32,
    pub mitigation_candidates: u32,
    pub fta_moderate: u32,
    pub fta_severe: u32,
    /// Too little is known of their existing noise to judge.
    pub fta_unknown: u32,
    /// Their existing noise is that of the trains alone.
    pub no_background: u32,
}

impl AddAssign for ImpactCounts {
    fn add_assign(&mut self, other: Self) {
        self.stb_level += other.stb_level;
        self.stb_increase += other.stb_increase;
        self.stb_both += other.stb_both;
        self.mitigation_candidates += other.mitigation_candidates;
        self.fta_moderate += other.fta_moderate;
        self.fta_severe += other.fta_severe;
        self.fta_unknown += other.fta_unknown;
        self.no_background += other.no_background;
    }
}

impl Sum for ImpactCounts {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let mut total = Self::default();
        for part in parts {
            total += part;
        }
        total
    }
}

/// The part of a [`ReceptorImpact`] that is counted. It is small, since there may be millions.
#[derive(Clone, Copy)]
struct ImpactClass {
    stb: StbImpact,
    is_mitigation_candidate: bool,
    fta: Option<FtaImpact>,
    basis: ExistingNoiseBasis,
}

impl ImpactClass {
    fn new(impact: ReceptorImpact) -> Self {
        Self {
            stb: impact.stb,
            is_mitigation_candidate: impact.is_mitigation_candidate,
            fta: impact.fta,
            basis: impact.existing_noise.basis,
        }
    }

    /// The counts of one receptor of this class.
    fn counts(self) -> ImpactCounts {
        ImpactCounts {
            stb_level: u32::from(self.stb == StbImpact::Level),
            stb_increase: u32::from(self.stb == StbImpact::Increase),
            stb_both: u32::from(self.stb == StbImpact::Both),
            mitigation_candidates: u32::from(self.is_mitigation_candidate),
            fta_moderate: u32::from(self.fta == Some(FtaImpact::Moderate)),
            fta_severe: u32::from(self.fta == Some(FtaImpact::Severe)),
            fta_unknown: u32::from(self.fta.is_none()),
            no_background: u32::from(self.basis == ExistingNoiseBasis::TrainsOnly),
        }
    }
}

type CountsByKind = [ImpactCounts; ReceptorKind::COUNT];

/// The impact counts of one scenario. Empty for the baseline, or without receptors.
#[derive(Default)]
pub(crate) struct ScenarioImpact {
    by_sub_segment: TiVec<SubSegmentId, CountsByKind>,
}

impl ScenarioImpact {
    /// Judges every receptor, and counts it under its loudest sub-segment.
    pub(super) fn count(
        receptor_levels: &ReceptorLevels,
        scenario: ScenarioId,
        sub_segment_count: usize,
        thresholds: &Thresholds,
    ) -> Self {
        if scenario == ScenarioId::BASELINE {
            return Self::default();
        }

        let classes: Vec<Option<ImpactClass>> = (0..receptor_levels.receptors().len())
            .into_par_iter()
            .map(|index| receptor_levels.impact(scenario, ReceptorId::new(index), thresholds))
            .map(|impact| impact.map(ImpactClass::new))
            .collect();

        let mut by_sub_segment = TiVec::from(vec![CountsByKind::default(); sub_segment_count]);
        for ((receptor, level), class) in receptor_levels.in_scenario(scenario).zip(classes) {
            if let Some(class) = class {
                let by_kind: &mut CountsByKind = &mut by_sub_segment[level.sub_segment];
                by_kind[receptor.kind as usize] += class.counts();
            }
        }
        Self { by_sub_segment }
    }

    /// The counts of all receptors.
    pub(crate) fn total(&self) -> ImpactCounts {
        self.counts(None, None)
    }

    /// The counts of one sub-segment or all, and of one kind of receptor or all.
    pub(crate) fn counts(
        &self,
        sub_segment: Option<SubSegmentId>,
        kind: Option<ReceptorKind>,
    ) -> ImpactCounts {
        let of_kind = |by_kind: &CountsByKind| match kind {
            Some(kind) => by_kind[kind as usize],
            None => by_kind.iter().copied().sum(),
        };

        match sub_segment {
            Some(id) => self.by_sub_segment.get(id).map(of_kind).unwrap_or_default(),
            None => self.by_sub_segment.iter().map(of_kind).sum(),
        }
    }
}

/// The receptors of one scenario that are up by the STB's increase, and lie from a floor up to its
/// level. Without a floor, the count would go on for as far as the trains are worked out.
pub(crate) struct IncreaseCounts {
    /// The least Ldn that is counted, in dBA.
    pub floor: f64,
    by_sub_segment: FxHashMap<SubSegmentId, [u32; ReceptorKind::COUNT]>,
}

impl IncreaseCounts {
    pub(crate) fn new(
        receptor_levels: &ReceptorLevels,
        scenario: ScenarioId,
        thresholds: &Thresholds,
        floor: f64,
    ) -> Self {
        let mut by_sub_segment: FxHashMap<_, [u32; ReceptorKind::COUNT]> = FxHashMap::default();
        for id in receptor_levels.reaching(scenario, floor) {
            let impact = receptor_levels.impact(scenario, id, thresholds);
            if impact.is_some_and(|impact| impact.stb == StbImpact::Increase) {
                let sub_segment = receptor_levels.level(scenario, id).sub_segment;
                let kind = receptor_levels.receptors()[id].kind;
                by_sub_segment.entry(sub_segment).or_default()[kind as usize] += 1;
            }
        }
        Self {
            floor,
            by_sub_segment,
        }
    }

    /// Under one sub-segment or all, and of one kind of receptor or all.
    pub(crate) fn count(
        &self,
        sub_segment: Option<SubSegmentId>,
        kind: Option<ReceptorKind>,
    ) -> u32 {
        let of_kind = |by_kind: &[u32; ReceptorKind::COUNT]| match kind {
            Some(kind) => by_kind[kind as usize],
            None => by_kind.iter().sum(),
        };
        match sub_segment {
            Some(id) => self.by_sub_segment.get(&id).map_or(0, of_kind),
            None => self.by_sub_segment.values().map(of_kind).sum(),
        }
    }
}
