//! How many receptors have each finding, by sub-segment and by category.

use std::collections::BTreeMap;

use typed_index_collections::TiVec;

use super::track::VibratingTrack;
use super::{Finding, Findings};
use crate::acoustics::vibration::{VibrationCategory, VibrationImpact};
use crate::study::ids::{ScenarioId, SubSegmentId};
use crate::study::inputs::Receptor;

/// Numbers of receptors.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct VibrationCounts {
    /// False in the baseline of a comparison, which has no impact of its own.
    pub is_judged: bool,
    /// Those that are near enough to have a level.
    pub assessed: u32,
    pub impact: u32,
    pub existing: u32,
    pub unknown: u32,
    /// The dwelling units of those with an impact.
    pub impact_units: f64,
    pub highest_vdb: Option<f64>,
}

impl VibrationCounts {
    fn add(&mut self, receptor: &Receptor, finding: &Finding) {
        if let Some(vdb) = finding.vdb() {
            self.assessed += 1;
            self.highest_vdb = Some(self.highest_vdb.map_or(vdb, |highest| highest.max(vdb)));
        }
        match finding.impact {
            VibrationImpact::None => {}
            VibrationImpact::Unknown => self.unknown += 1,
            VibrationImpact::Existing => self.existing += 1,
            VibrationImpact::Impact => self.impact += 1,
        }
        if finding.impact == VibrationImpact::Impact && receptor.kind.is_residential() {
            self.impact_units += f64::from(receptor.units);
        }
    }
}

/// The counts of one scenario.
pub(crate) struct ScenarioCounts {
    pub total: VibrationCounts,
    /// Each receptor is under the sub-segment that governs it.
    pub by_sub_segment: TiVec<SubSegmentId, VibrationCounts>,
    /// Only those that occur.
    pub by_category: BTreeMap<VibrationCategory, VibrationCounts>,
}

impl ScenarioCounts {
    pub(super) fn new(
        scenario: ScenarioId,
        track: &VibratingTrack,
        receptors: &[Receptor],
        findings: &[Findings],
        is_judged: bool,
    ) -> Self {
        let none = VibrationCounts {
            is_judged,
            ..VibrationCounts::default()
        };
        let sub_segment_count = track.model.track().sub_segments.len();
        let mut counts = Self {
            total: none,
            by_sub_segment: vec![none; sub_segment_count].into(),
            by_category: BTreeMap::new(),
        };
        for (receptor, findings) in receptors.iter().zip(findings) {
            if let Some(finding) = findings.get(scenario.index())
                && let Some(governing) = finding.governing
            {
                counts.total.add(receptor, finding);
                counts.by_sub_segment[governing.sub_segment].add(receptor, finding);
                let of_category = counts.by_category.entry(finding.category).or_insert(none);
                of_category.add(receptor, finding);
            }
        }
        counts
    }
}
