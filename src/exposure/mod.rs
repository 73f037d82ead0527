//! Who and what lies inside the contours, how badly they are affected, and what would help.
//!
//! [`ReceptorLevels::new`] gives each receptor its level in every scenario. Then
//! [`Assessment::assess`] draws the contours of one scenario, and counts what is inside them.

mod assessment;
pub(crate) mod barrier_sizing;
mod case_totals;
mod census_shares;
mod contour_exposure;
pub(crate) mod counts;
mod crossing_levels;
pub(crate) mod epa_bands;
mod horn_groups;
pub(crate) mod impact;
pub(crate) mod impact_counts;
mod peak_hour;
pub(crate) mod quiet_zones;
mod receptor_levels;
mod sampling;
mod scenario_result;
mod settings;
mod stored_level;
pub(crate) mod traffic;
pub(crate) mod validation;
pub(crate) mod vibration;
mod warnings;

pub(crate) use assessment::Assessment;
pub(crate) use case_totals::{LevelTotals, ScenarioTotals, StbFindings, count_case, sounds_horns};
pub(crate) use crossing_levels::CrossingLevels;
pub(crate) use impact::ReceptorImpact;
pub(crate) use receptor_levels::ReceptorLevels;
pub(crate) use scenario_result::ScenarioResult;
pub(crate) use settings::{ExposureSettings, ROUNDING_MARGIN_DB};
pub(crate) use stored_level::{StoredLevel, reported_level};
pub(crate) use warnings::LEAST_COVER;
