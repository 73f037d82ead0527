//! All that is found for one scenario.

use typed_index_collections::TiVec;

use super::census_shares::CensusShare;
use super::counts::LevelCounts;
use super::epa_bands::PeopleByBand;
use super::impact_counts::ScenarioImpact;
use super::quiet_zones::QuietZoneCandidate;
use super::traffic::TrafficChange;
use crate::propagation::ContourPiece;
use crate::study::ids::{CrossingId, LevelId, SubSegmentId};

/// The results of one scenario, at the levels that the study reports.
pub(crate) struct ScenarioResult {
    /// One for each level and sub-segment.
    pub contours: Vec<ContourPiece>,
    pub counts: TiVec<LevelId, LevelCounts>,
    /// In order of level, census unit and sub-segment.
    pub census_shares: Vec<CensusShare>,
    pub traffic: TiVec<SubSegmentId, TrafficChange>,
    pub impact: ScenarioImpact,
    /// `None` unless the study asks for the EPA's measures.
    pub(super) epa: Option<EpaExposure>,
    /// Single crossings in their order, then the groups. Empty without receptors.
    pub quiet_zones: Vec<QuietZoneCandidate>,
}

impl ScenarioResult {
    /// The people in the EPA's bands, under one sub-segment or under all. `None` if they are not
    /// wanted, or not known.
    pub(crate) fn people_by_band(&self, sub_segment: Option<SubSegmentId>) -> Option<PeopleByBand> {
        let epa = self.epa.as_ref()?;
        match sub_segment {
            Some(sub_segment) => epa.by_sub_segment[sub_segment],
            None => epa.total,
        }
    }

    /// The candidate for a quiet zone that is one crossing alone. `None` if no horn sounds there.
    pub(crate) fn quiet_zone_at(&self, crossing: CrossingId) -> Option<&QuietZoneCandidate> {
        let position = self.quiet_zones.partition_point(|candidate| {
            !candidate.is_group() && candidate.crossings[0] < crossing
        });
        let candidate = self.quiet_zones.get(position)?;
        (candidate.crossings == [crossing]).then_some(candidate)
    }
}

/// The people in the EPA's bands. Each is `None` where the population is unknown.
pub(super) struct EpaExposure {
    pub by_sub_segment: TiVec<SubSegmentId, Option<PeopleByBand>>,
    pub total: Option<PeopleByBand>,
    /// The share of the lowest band's contour that the census covers.
    pub census_cover: Option<f64>,
}
