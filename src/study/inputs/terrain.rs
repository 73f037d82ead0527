//! Where the terrain came from.

use crate::base::log::FileLocation;
use crate::geometry::gaps::Gaps;

/// What is needed to check the terrain, once it is known where the trains run.
#[derive(Clone, Debug)]
pub(crate) struct TerrainSurvey {
    pub location: FileLocation,
    /// Whether the elevations were taken for metres on the study's word alone.
    pub may_be_in_feet: bool,
    pub gaps: Gaps,
}
