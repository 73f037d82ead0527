//! The settings that decide what is counted, and how it is judged.

use typed_index_collections::TiVec;

use super::epa_bands::EpaBand;
use crate::acoustics::criteria::Thresholds;
use crate::base::log::FileLocation;
use crate::study::ids::LevelId;
use crate::study::settings::{CensusSettings, StudySettings};

/// Levels are rounded before they are compared, so land is searched down to this much less.
pub(crate) const ROUNDING_MARGIN_DB: f64 = 0.01;

/// The part of a study's settings that exposure depends on. Levels are Ldn, in dBA.
#[derive(Clone, Debug)]
pub(crate) struct ExposureSettings {
    /// The study file, for warnings.
    pub(super) location: FileLocation,
    /// The contour levels that the study reports, rising.
    pub(super) levels: TiVec<LevelId, f64>,
    /// The level by which the maps mark receptors.
    pub(super) marked_level: f64,
    pub(super) thresholds: Thresholds,
    /// Whether to work out the EPA's measures of impact.
    pub(super) wants_epa_measures: bool,
    /// Whether there is a scenario besides the baseline.
    pub(super) compares_scenarios: bool,
    /// A receptor that is below this in every scenario is listed only if it has an FTA impact.
    pub(super) quietest_listed: f64,
    /// The least level at which a home with no measurement can have an FTA impact, or be listed.
    pub(super) quietest_impact: f64,
    pub(super) census: Option<CensusSettings>,
    /// Whether a census unit's people are shared among its homes, and not spread over its area.
    pub(super) places_people_on_homes: bool,
}

impl ExposureSettings {
    pub(crate) fn new(study: &StudySettings) -> Self {
        Self {
            location: study.location.clone(),
            levels: study.contours.levels.clone().into(),
            marked_level: study.marked_level(),
            thresholds: study.impact.thresholds.clone(),
            wants_epa_measures: study.impact.epa,
            compares_scenarios: study.compares_scenarios(),
            quietest_listed: study.quietest_receptor(),
            quietest_impact: study.quietest_impact(),
            census: study.census.clone(),
            places_people_on_homes: study.places_people_on_homes(),
        }
    }

    /// The lowest level at which a contour is drawn, whether or not it is reported.
    pub(crate) fn lowest_drawn_level(&self) -> f64 {
        self.drawn_levels()[LevelId::LOWEST]
    }

    /// No receptor below this is in a contour, or at any of the STB's levels.
    pub(crate) fn least_counted_level(&self) -> f64 {
        let Thresholds {
            level,
            mitigation_level,
            ..
        } = self.thresholds;
        self.lowest_level().min(level).min(mitigation_level) - ROUNDING_MARGIN_DB
    }

    /// The lowest level that the study reports.
    pub(super) fn lowest_level(&self) -> f64 {
        self.levels[LevelId::LOWEST]
    }

    /// The levels of the study, with the edges of the EPA's bands if those are wanted. Rising.
    pub(super) fn drawn_levels(&self) -> TiVec<LevelId, f64> {
        let mut levels = self.levels.raw.clone();
        if self.wants_epa_measures {
            levels.extend(EpaBand::all().map(EpaBand::lower_edge));
        }

        levels.sort_by(f64::total_cmp);
        levels.dedup();
        levels.into()
    }
}
