//! The level at each receptor, in each scenario.

use rayon::prelude::*;
use typed_index_collections::{TiSlice, TiVec};

use super::impact::{ReceptorImpact, ReceptorNoise, TrainNoise, ldn_change};
use super::peak_hour::PeakHourLevels;
use super::sampling::{sample_in_metric, sample_with_progress};
use super::settings::ExposureSettings;
use super::stored_level::{PackedNumber, PassBys, StoredLevel, reported_level};
use super::traffic::has_evening_trains;
use super::vibration::{Finding, Findings};
use crate::acoustics::criteria::{self, QUIETEST_BACKGROUND, Thresholds};
use crate::acoustics::train::Metric;
use crate::acoustics::units::{Decibels, Energy, SQUARE_FEET_PER_SQUARE_MILE};
use crate::base::keep;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, ground};
use crate::propagation::SoundField;
use crate::study::ids::{CensusUnitId, ReceptorId, ScenarioId};
use crate::study::inputs::{Census, POPULATION, Receiver, Receptor, Receptors};

/// One value for each scenario and receptor.
type ByScenarioAndReceptor<T> = TiVec<ScenarioId, TiVec<ReceptorId, T>>;

/// The receptors that some scenario affects, and their levels in every scenario.
#[derive(Default)]
pub(crate) struct ReceptorLevels {
    receptors: TiVec<ReceptorId, Receptor>,
    /// How many more are too quiet or too far to be listed.
    left_out: usize,
    levels: ByScenarioAndReceptor<StoredLevel>,
    /// In dBA. Only where evening trains are given.
    cnel: Option<ByScenarioAndReceptor<PackedNumber>>,
    peak_hour: PeakHourLevels,
    /// In dBA. Empty unless scenarios are compared and there is a census to estimate it from.
    background: TiVec<ReceptorId, PackedNumber>,
    /// The dwelling units in each census unit, with those of the receptors that are left out. Empty
    /// unless people are placed on homes.
    dwellings: TiVec<CensusUnitId, f64>,
    /// Empty without `[vibration]`, as is the next.
    vibration: TiVec<ReceptorId, Findings>,
    /// Whether a receptor would be left out but for its vibration. Its noise is then not judged, so
    /// that no count of noise depends on `[vibration]`.
    is_only_vibrating: TiVec<ReceptorId, bool>,
    /// Empty unless some receptor is a building. See [`Self::heard_at`].
    heard_at: TiVec<ReceptorId, Point>,
}

impl ReceptorLevels {
    /// Works out the levels at the receptors, and keeps those that some scenario affects.
    /// `vibration` is empty, or has the findings of each. `done` is told of each share of the work.
    pub(crate) fn new(
        receptors: Receptors,
        fields: &TiSlice<ScenarioId, SoundField>,
        census: Option<&Census>,
        vibration: Vec<Findings>,
        settings: &ExposureSettings,
        done: &(dyn Fn(f64) + Sync),
    ) -> Self {
        let done = |share: f64| done(share / fields.len() as f64);
        let levels = fields
            .iter()
            .map(|field| sample_ldn(field, &receptors.near, &done))
            .collect();
        let dwellings = count_dwellings(census, &receptors.near, settings);
        let mut listed = Self {
            receptors: receptors.near.into(),
            left_out: receptors.far,
            levels,
            dwellings,
            vibration: vibration.into(),
            ..Self::default()
        };

        // The other metrics cost as much again, so they are worked out only where they may matter.
        listed.retain(|listed, receptor| listed.may_be_affected(receptor, settings));

        listed.cnel = sample_cnel(fields, &listed.receptors);
        listed.peak_hour = PeakHourLevels::new(&listed.receptors, fields, settings);
        if let Some(census) = census
            && settings.compares_scenarios
        {
            listed.background = estimate_backgrounds(census, &listed.receptors);
        }

        let is_affected = listed.retain(|listed, receptor| listed.is_affected(receptor, settings));
        if !listed.vibration.is_empty() {
            listed.is_only_vibrating = is_affected.iter().map(|is_so| !is_so).collect();
        }
        if listed
            .receptors
            .iter()
            .any(|receptor| receptor.building.is_some())
        {
            let ids = (0..listed.receptors.len())
                .into_par_iter()
                .map(ReceptorId::new);
            let points: Vec<Point> = ids.map(|id| listed.find_loudest_wall(id, fields)).collect();
            listed.heard_at = points.into();
        }
        listed
    }

    /// Only the Ldn, and only where a contour or one of the STB's levels may be reached. That is
    /// enough for every count but the FTA's.
    pub(super) fn near_contours(
        receptors: &Receptors,
        fields: &TiSlice<ScenarioId, SoundField>,
        census: Option<&Census>,
        settings: &ExposureSettings,
    ) -> Self {
        /// Receptors that follow one another are neighbours, and this many are tested together.
        const NEIGHBOURS: usize = 16;

        let threshold = Energy::of(Decibels(settings.least_counted_level()));
        let may_be_reached = |neighbours: &&[Receptor]| {
            let bounds = Bounds::of(neighbours.iter().map(|receptor| receptor.at));
            fields
                .iter()
                .any(|field| field.may_reach(&bounds, threshold))
        };
        let groups = receptors.near.par_chunks(NEIGHBOURS).filter(may_be_reached);
        let near: Vec<Receptor> = groups.flatten_iter().cloned().collect();
        Self {
            levels: fields
                .iter()
                .map(|field| sample_ldn(field, &near, &drop))
                .collect(),
            dwellings: count_dwellings(census, &receptors.near, settings),
            left_out: receptors.far + receptors.near.len() - near.len(),
            receptors: near.into(),
            ..Self::default()
        }
    }

    pub(crate) fn receptors(&self) -> &TiSlice<ReceptorId, Receptor> {
        &self.receptors
    }

    /// The place of a receptor on a map. That of a building is outside its loudest wall, in the
    /// scenario in which it is the loudest.
    pub(crate) fn heard_at(&self, receptor: ReceptorId) -> Point {
        let moved = self.heard_at.get(receptor).copied();
        moved.unwrap_or(self.receptors[receptor].at)
    }

    fn find_loudest_wall(&self, id: ReceptorId, fields: &TiSlice<ScenarioId, SoundField>) -> Point {
        let receptor = &self.receptors[id];
        let ldn = |scenario: &ScenarioId| self.level(*scenario, id).ldn().unwrap_or(f64::MIN);
        let loudest = self.scenarios().max_by(|a, b| ldn(a).total_cmp(&ldn(b)));
        let level =
            loudest.and_then(|scenario| fields[scenario].sampler().level_for(receptor.receiver()));
        level.map_or(receptor.at, |level| level.receiver.at)
    }

    /// How many receptors are too quiet or too far to be listed.
    pub(crate) fn left_out(&self) -> usize {
        self.left_out
    }

    /// The baseline comes first.
    pub(crate) fn scenarios(
        &self,
    ) -> impl DoubleEndedIterator<Item = ScenarioId> + ExactSizeIterator + Clone + use<> {
        (0..self.levels.len()).map(ScenarioId::new)
    }

    pub(crate) fn level(&self, scenario: ScenarioId, receptor: ReceptorId) -> &StoredLevel {
        &self.levels[scenario][receptor]
    }

    /// Each receptor with its level in one scenario.
    pub(super) fn in_scenario(
        &self,
        scenario: ScenarioId,
    ) -> impl Iterator<Item = (&Receptor, &StoredLevel)> {
        self.receptors.iter().zip(&self.levels[scenario])
    }

    /// The receptors whose Ldn is at or above a level, in dBA.
    pub(super) fn reaching(&self, scenario: ScenarioId, level: f64) -> Vec<ReceptorId> {
        let levels = &self.levels[scenario];
        levels
            .keys()
            .filter(|&receptor| levels[receptor].reaches(level))
            .collect()
    }

    /// `None` without `[vibration]`, or if the receptor is out of reach in every scenario.
    pub(crate) fn vibration(&self, scenario: ScenarioId, receptor: ReceptorId) -> Option<&Finding> {
        self.vibration.get(receptor)?.get(scenario.index())
    }

    pub(crate) fn has_cnel(&self) -> bool {
        self.cnel.is_some()
    }

    /// In dBA.
    pub(crate) fn cnel(&self, scenario: ScenarioId, receptor: ReceptorId) -> Option<f64> {
        self.cnel.as_ref()?[scenario][receptor].get()
    }

    /// The dwelling units in a census unit. `None` if it has none, or people are not placed on
    /// homes.
    pub(super) fn dwellings_in(&self, unit: CensusUnitId) -> Option<f64> {
        let dwellings = *self.dwellings.get(unit)?;
        (dwellings > 0.0).then_some(dwellings)
    }

    pub(super) fn places_people_on_homes(&self) -> bool {
        !self.dwellings.is_empty()
    }

    /// The change in the trains' Ldn from the baseline. `None` if either is silent.
    pub(crate) fn change_db(&self, scenario: ScenarioId, receptor: ReceptorId) -> Option<f64> {
        let before = self.level(ScenarioId::BASELINE, receptor).ldn();
        let after = self.level(scenario, receptor).ldn();
        ldn_change(before, after)
    }

    /// How a scenario affects a receptor. `None` for the baseline, and for a receptor that is
    /// listed only for its vibration.
    pub(crate) fn impact(
        &self,
        scenario: ScenarioId,
        receptor: ReceptorId,
        thresholds: &Thresholds,
    ) -> Option<ReceptorImpact> {
        if scenario == ScenarioId::BASELINE || self.is_only_vibrating.get(receptor) == Some(&true) {
            return None;
        }

        let train_noise = |scenario| TrainNoise {
            ldn: self.level(scenario, receptor).ldn(),
            peak_hour: self.peak_hour.energy(scenario, receptor),
        };
        let noise = ReceptorNoise {
            baseline: train_noise(ScenarioId::BASELINE),
            scenario: train_noise(scenario),
            background: self.background.get(receptor).and_then(|level| level.get()),
        };
        Some(noise.judge(&self.receptors[receptor], thresholds))
    }

    fn reaches_in_any_scenario(&self, receptor: ReceptorId, level: f64) -> bool {
        self.levels
            .iter()
            .any(|levels| levels[receptor].reaches(level))
    }

    /// Whether [`Self::is_affected`] could hold, as far as the Ldn alone can tell.
    fn may_be_affected(&self, receptor: ReceptorId, settings: &ExposureSettings) -> bool {
        let may_have_fta_impact = || {
            self.receptors[receptor].may_be_quiet_site()
                || self.reaches_in_any_scenario(receptor, settings.quietest_impact)
        };
        self.reaches_in_any_scenario(receptor, settings.quietest_listed)
            || (settings.compares_scenarios && may_have_fta_impact())
    }

    /// Whether a receptor reaches the quietest level that is listed, or has an FTA impact.
    fn is_affected(&self, receptor: ReceptorId, settings: &ExposureSettings) -> bool {
        let has_fta_impact = |scenario| {
            self.impact(scenario, receptor, &settings.thresholds)
                .is_some_and(|impact| impact.has_fta_impact())
        };
        self.reaches_in_any_scenario(receptor, settings.quietest_listed)
            || self.scenarios().any(has_fta_impact)
    }

    /// Leaves out the receptors that fail a test, unless they vibrate. The rest get new IDs.
    /// Returns whether each of those passed.
    fn retain(&mut self, test: impl Fn(&Self, ReceptorId) -> bool + Sync) -> Vec<bool> {
        let mut passed: Vec<bool> = (0..self.receptors.len())
            .into_par_iter()
            .map(|index| test(self, ReceptorId::new(index)))
            .collect();
        let mut is_kept = passed.clone();
        for (is_kept, findings) in is_kept.iter_mut().zip(&self.vibration) {
            *is_kept |= !findings.is_empty();
        }

        keep(&mut passed, &is_kept);
        keep(&mut self.receptors.raw, &is_kept);
        keep(&mut self.vibration.raw, &is_kept);
        keep(&mut self.background.raw, &is_kept);
        for levels in &mut self.levels {
            keep(&mut levels.raw, &is_kept);
        }
        for levels in self.cnel.iter_mut().flatten() {
            keep(&mut levels.raw, &is_kept);
        }
        self.peak_hour
            .keep(TiSlice::from_ref(&is_kept), &self.receptors);

        self.left_out += is_kept.len() - self.receptors.len();
        passed
    }
}

/// `done` is told of each share of the receptors.
fn sample_ldn(
    field: &SoundField,
    receptors: &[Receptor],
    done: &(dyn Fn(f64) + Sync),
) -> TiVec<ReceptorId, StoredLevel> {
    let pass_bys = PassBys::new(field);
    let levels = sample_with_progress(field, receptors, done, |sampler, receptor| {
        match sampler.level_for(receptor.receiver()) {
            Some(level) => StoredLevel::with_pass_bys(&pass_bys, &level),
            None => StoredLevel::SILENT,
        }
    });
    levels.into()
}

/// `None` unless some scenario gives its evening trains.
fn sample_cnel(
    fields: &TiSlice<ScenarioId, SoundField>,
    receptors: &TiSlice<ReceptorId, Receptor>,
) -> Option<ByScenarioAndReceptor<PackedNumber>> {
    let mut source_models = fields.iter().map(SoundField::source_model);
    if !source_models.any(|source_model| has_evening_trains(source_model)) {
        return None;
    }

    let receivers: Vec<Receiver> = receptors.iter().map(Receptor::receiver).collect();
    let pack = |energy: Energy| PackedNumber::new(reported_level(energy));
    let energies = sample_in_metric(fields, Metric::Cnel, &receivers).into_iter();
    Some(
        energies
            .map(|energies| energies.into_iter().map(pack).collect())
            .collect(),
    )
}

/// Empty unless people are placed on homes.
fn count_dwellings(
    census: Option<&Census>,
    receptors: &[Receptor],
    settings: &ExposureSettings,
) -> TiVec<CensusUnitId, f64> {
    let Some(census) = census.filter(|_| settings.places_people_on_homes) else {
        return TiVec::new();
    };
    let mut dwellings = TiVec::from(vec![0.0; census.units.len()]);
    for receptor in receptors {
        if receptor.kind.is_residential()
            && let Some(unit) = census.polygons.at(receptor.at)
        {
            dwellings[unit] += f64::from(receptor.units);
        }
    }
    dwellings
}

fn estimate_backgrounds(
    census: &Census,
    receptors: &TiSlice<ReceptorId, Receptor>,
) -> TiVec<ReceptorId, PackedNumber> {
    let levels: Vec<PackedNumber> = receptors
        .raw
        .par_iter()
        .map(|receptor| PackedNumber::new(estimate_background(census, receptor.at)))
        .collect();
    levels.into()
}

/// The background noise at a point in dBA, from the density of people in its census unit.
fn estimate_background(census: &Census, at: Point) -> Option<f64> {
    let unit = &census.units[census.polygons.at(at)?];
    let square_miles = unit.area / ground::scale(at).powi(2) / SQUARE_FEET_PER_SQUARE_MILE;
    let people_per_square_mile = unit.counts[POPULATION] / square_miles;
    if people_per_square_mile.is_nan() {
        return None;
    }

    let background = criteria::background(people_per_square_mile);
    Some(background.0.max(QUIETEST_BACKGROUND.0))
}
