//! The few totals by which one case of `compare` is judged. They are those of a run, without all
//! that a run works out for its layers.

use std::collections::BTreeSet;

use typed_index_collections::{TiSlice, TiVec};

use super::contour_exposure::ContourExposure;
use super::impact_counts::ScenarioImpact;
use super::receptor_levels::ReceptorLevels;
use super::settings::ExposureSettings;
use super::traffic::compare_traffic;
use crate::acoustics::units::{Decibels, Feet};
use crate::propagation::{Attribution, Beside, SoundField, SourceModel};
use crate::study::ids::{LevelId, ScenarioId, SubSegmentId};
use crate::study::inputs::{Census, Receptors};
use crate::track::horns::HornUse;

/// What lies at or above one level in one scenario.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LevelTotals {
    /// The farthest that the level carries from any sub-segment, outside the shielding zones.
    pub wayside: Feet,
    /// The same at a crossing where horns always sound. `None` if there is none.
    pub at_crossing: Option<Feet>,
    pub acres: f64,
    pub receptors: Option<u32>,
    pub population: Option<f64>,
    /// The share of the contour for which the population is known.
    pub census_cover: Option<f64>,
}

/// What the STB's thresholds find in a scenario, against the baseline.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StbFindings {
    /// The sub-segments whose traffic calls for a noise analysis.
    pub needs_analysis: usize,
    /// The receptors at both the level and the increase. `None` if the study has no receptors.
    pub both: Option<u32>,
    pub mitigation_candidates: Option<u32>,
}

#[derive(Clone, Debug)]
pub(crate) struct ScenarioTotals {
    pub levels: TiVec<LevelId, LevelTotals>,
    /// `None` for the baseline.
    pub stb: Option<StbFindings>,
}

/// The totals of each scenario.
pub(crate) fn count_case(
    fields: &TiSlice<ScenarioId, SoundField>,
    receptors: Option<&Receptors>,
    census: Option<&Census>,
    settings: &ExposureSettings,
) -> TiVec<ScenarioId, ScenarioTotals> {
    let levels = receptors
        .map(|receptors| ReceptorLevels::near_contours(receptors, fields, census, settings));
    let baseline = fields[ScenarioId::BASELINE].source_model();
    let count_scenario = |(scenario, field): (ScenarioId, &SoundField)| {
        let model = field.source_model();
        let is_baseline = scenario == ScenarioId::BASELINE;
        ScenarioTotals {
            levels: level_totals(field, scenario, levels.as_ref(), census, settings),
            stb: (!is_baseline)
                .then(|| stb_findings(model, baseline, scenario, levels.as_ref(), settings)),
        }
    };
    fields.iter_enumerated().map(count_scenario).collect()
}

fn level_totals(
    field: &SoundField,
    scenario: ScenarioId,
    receptor_levels: Option<&ReceptorLevels>,
    census: Option<&Census>,
    settings: &ExposureSettings,
) -> TiVec<LevelId, LevelTotals> {
    let model = field.source_model();
    let levels = &settings.levels;
    let exposure = ContourExposure::draw_and_count(
        field,
        scenario,
        levels.clone(),
        census,
        receptor_levels,
        Attribution::AllToFirst,
        &drop,
    );
    let sub_segments: Vec<SubSegmentId> = model.track().sub_segments.keys().collect();
    let with_horns = sub_segments_with_horns(model);
    levels
        .iter()
        .zip(&exposure.counts)
        .map(|(&level, counts)| LevelTotals {
            wayside: farthest_reach(model, &sub_segments, Beside::Wayside, level)
                .unwrap_or_default(),
            at_crossing: farthest_reach(model, &with_horns, Beside::Crossing, level),
            acres: counts.total.acres,
            receptors: counts.total.receptors(),
            population: counts.total.population(),
            census_cover: counts.total.census_cover(),
        })
        .collect()
}

pub(crate) fn sounds_horns(model: &SourceModel) -> bool {
    model.horns().points.iter().any(|points| !points.is_empty())
}

/// Those with a crossing at which horns sound by day and by night.
fn sub_segments_with_horns(model: &SourceModel) -> Vec<SubSegmentId> {
    let crossings = model.horns().crossings.iter();
    let sounding = crossings.filter(|crossing| crossing.horn == HornUse::Always);
    let different: BTreeSet<SubSegmentId> = sounding.map(|crossing| crossing.sub_segment).collect();
    Vec::from_iter(different)
}

/// `None` if there are no sub-segments.
fn farthest_reach(
    model: &SourceModel,
    sub_segments: &[SubSegmentId],
    beside: Beside,
    level: f64,
) -> Option<Feet> {
    let from_each = sub_segments.iter().map(|&sub_segment| {
        let stretch = model.loudest_stretch(sub_segment);
        let condition = stretch.shielding.unwrap_or(model.default_shielding());
        model
            .reach_beside(stretch, beside, condition, Decibels(level))
            .0
    });
    from_each.reduce(f64::max).map(Feet)
}

fn stb_findings(
    model: &SourceModel,
    baseline: &SourceModel,
    scenario: ScenarioId,
    receptor_levels: Option<&ReceptorLevels>,
    settings: &ExposureSettings,
) -> StbFindings {
    let thresholds = &settings.thresholds;
    let traffic = compare_traffic(model, baseline, thresholds);
    let impact = receptor_levels
        .map(|levels| ScenarioImpact::count(levels, scenario, traffic.len(), thresholds).total());
    StbFindings {
        needs_analysis: traffic
            .iter()
            .filter(|change| change.needs_analysis)
            .count(),
        both: impact.map(|impact| impact.stb_both),
        mitigation_candidates: impact.map(|impact| impact.mitigation_candidates),
    }
}
