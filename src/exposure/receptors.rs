//! The level at each receptor, in each scenario.

use rayon::prelude::*;

use crate::acoustics::criteria::{self, FtaImpact, LandUseCategory, QUIETEST_BACKGROUND};
use crate::acoustics::train::Metric;
use crate::acoustics::units::{Decibels, Feet, SQUARE_FEET_PER_SQUARE_MILE};
use crate::base::format::round;
use crate::base::keep;
use crate::geometry::{Point, ground};
use crate::propagation::{LevelSampler, ReceiverLevel, SoundField, scenes};
use crate::study::inputs::{Census, POPULATION, Receptor, Receptors};
use crate::study::settings::StudySettings;

/// Receptors that are heard in one go. They are neighbours, and share the work of a summed field.
const BATCH: usize = 512;

/// A level as it is written and counted: to a thousandth of a decibel.
pub(crate) fn reported(energy: f64) -> Option<f64> {
    Decibels::audible(energy).map(|level| round(level.0, 3))
}

/// A number that may be unknown, in four bytes, since there are millions of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Packed(f32);

impl Packed {
    fn new(value: Option<f64>) -> Self {
        Self(value.map_or(f32::NAN, |value| value as f32))
    }

    pub(crate) fn get(self) -> Option<f64> {
        self.0.is_finite().then(|| round(self.0.into(), 3))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ReceptorLevel {
    pub ldn: Packed,
    /// The sub-segment that is loudest here.
    pub sub_segment: u32,
    pub milepost: Packed,
    pub distance_ft: Packed,
    pub shielding_db: Packed,
    pub lmax: Packed,
}

impl ReceptorLevel {
    pub(crate) fn reaches(&self, level: f64) -> bool {
        self.ldn.get().is_some_and(|ldn| ldn >= level)
    }
}

/// The greatest level of any one train that passes abreast, without its horn.
fn lmax(field: &SoundField, spot: crate::propagation::SourcePoint) -> Option<f64> {
    let (scene, distance) = (&field.source_model, Feet(spot.feet));
    let of_row = |row: &usize| {
        let (operation, wayside) = (
            &scene.layout.track.operations[*row],
            &scene.emissions[*row].wayside,
        );
        let sels = [&wayside.locomotives, &wayside.cars]
            .map(|part| part.as_ref().map(|emitter| emitter.sel(distance)));
        scene
            .environment
            .model
            .method
            .lmax(&operation.train, wayside, distance, sels)
            .filter(|_| operation.counts.total() > 0.0)
    };
    field
        .stretch(spot)?
        .operations
        .iter()
        .filter_map(of_row)
        .map(|level| level.0)
        .reduce(f64::max)
}

fn hearing(field: &SoundField, at: Point, heard: Option<ReceiverLevel>) -> ReceptorLevel {
    let abreast = heard.as_ref().and_then(|heard| field.abreast(at, heard));
    let shielding = heard.map(|heard| Decibels::from_energy(heard.open / heard.energy).0.max(0.0));
    ReceptorLevel {
        ldn: Packed::new(heard.and_then(|heard| reported(heard.energy))),
        sub_segment: heard.map_or(0, |heard| heard.loudest),
        milepost: Packed::new(abreast.and_then(|spot| field.milepost(spot))),
        distance_ft: Packed::new(heard.map(|heard| heard.nearest.feet)),
        shielding_db: Packed::new(shielding),
        lmax: Packed::new(abreast.and_then(|spot| Some(lmax(field, spot)? - shielding?))),
    }
}

/// Maps each of some receptors, in parallel and in order.
pub(crate) fn listen<R: Sync, T: Send>(
    field: &SoundField,
    receptors: &[R],
    each: impl Fn(&mut LevelSampler<'_>, &R) -> T + Sync,
) -> Vec<T> {
    let batch = |batch: &[R]| {
        let mut listener = field.sampler();
        batch
            .iter()
            .map(|receptor| each(&mut listener, receptor))
            .collect::<Vec<T>>()
    };
    let mut all = Vec::with_capacity(receptors.len());
    // In rounds, so that the batches never add up to a second copy of the whole.
    for round in receptors.chunks(256 * BATCH) {
        all.extend(
            round
                .par_chunks(BATCH)
                .map(batch)
                .collect::<Vec<_>>()
                .into_iter()
                .flatten(),
        );
    }
    all
}

/// The receptors that hear some scenario, and what they hear.
#[derive(Default)]
pub(crate) struct ReceptorLevels {
    pub receptors: Vec<Receptor>,
    /// Those that are too quiet or too far to be listed.
    pub left_out: usize,
    /// By scenario, then receptor.
    pub levels: Vec<Vec<ReceptorLevel>>,
    /// The same, where evening trains are given.
    pub cnel: Option<Vec<Vec<Packed>>>,
    /// The receptors that the FTA judges by the loudest hour, in order, and its energy by scenario.
    pub by_day: (Vec<u32>, Vec<Vec<f64>>),
    /// For each receptor, where scenarios are compared and the census gives one.
    pub background: Vec<Packed>,
    /// Where people are placed on homes: the dwelling units in each census polygon, heard or not.
    pub dwellings: Vec<f64>,
}

impl ReceptorLevels {
    pub(crate) fn new(
        Receptors {
            near: mut receptors,
            far,
        }: Receptors,
        fields: &[SoundField],
        census: Option<&Census>,
        settings: &StudySettings,
    ) -> Self {
        let hear = |field: &SoundField| {
            listen(field, &receptors, |listener, receptor| {
                hearing(field, receptor.at, listener.level_at(receptor.at))
            })
        };
        let mut hearings: Vec<Vec<ReceptorLevel>> = fields.iter().map(hear).collect();
        let mut dwellings = Vec::new();
        if let Some(census) = census.filter(|_| settings.places_people_on_homes()) {
            dwellings.resize(census.units.len(), 0.0);
            let homes = receptors
                .iter()
                .filter(|receptor| receptor.kind.is_residential());
            homes
                .filter_map(|home| Some((census.polygons.at(home.at)?, home.units)))
                .for_each(|(unit, units)| dwellings[unit] += f64::from(units));
        }
        let quietest = settings.quietest_receptor();
        let compares = settings.compares_scenarios();
        let is_candidate = |(i, receptor): (usize, &Receptor)| {
            let reaches = |level: f64| hearings.iter().any(|all| all[i].reaches(level));
            reaches(quietest)
                || (compares
                    && (receptor.may_be_quiet_site() || reaches(settings.quietest_impact())))
        };
        let is_kept: Vec<bool> = receptors.par_iter().enumerate().map(is_candidate).collect();
        keep(&mut receptors, &is_kept);
        hearings.iter_mut().for_each(|all| keep(all, &is_kept));

        let energies = |metric, places: &[Point]| -> Vec<Vec<f64>> {
            let of = |field: &SoundField| {
                listen(
                    &SoundField::new(field.source_model.clone(), metric),
                    places,
                    |listener, at| listener.level_at(*at).map_or(0.0, |heard| heard.energy),
                )
            };
            fields
                .iter()
                .filter(|_| !places.is_empty())
                .map(of)
                .collect()
        };
        let cnel = super::gives_evenings(&scenes(fields)).then(|| {
            let all = energies(
                Metric::Cnel,
                &receptors
                    .iter()
                    .map(|receptor| receptor.at)
                    .collect::<Vec<_>>(),
            );
            all.into_iter()
                .map(|all| {
                    all.into_iter()
                        .map(|energy| Packed::new(reported(energy)))
                        .collect()
                })
                .collect()
        });
        let by_day = judged_by_peak_hour(&receptors, settings);
        let hours = energies(
            Metric::PeakHour,
            &by_day
                .iter()
                .map(|i| receptors[*i as usize].at)
                .collect::<Vec<_>>(),
        );
        let background = match census.filter(|_| compares) {
            Some(census) => receptors
                .par_iter()
                .map(|receptor| Packed::new(background(census, receptor.at)))
                .collect(),
            None => Vec::new(),
        };
        let mut audience = Self {
            left_out: far + is_kept.len() - receptors.len(),
            receptors,
            levels: hearings,
            cnel,
            by_day: (by_day, hours),
            background,
            dwellings,
        };
        audience.leave_out_the_unaffected(settings);
        audience
    }

    /// Keeps the receptors that reach the quietest level that is listed, and those below it that have an FTA impact.
    fn leave_out_the_unaffected(&mut self, settings: &StudySettings) {
        let quietest = settings.quietest_receptor();
        let is_affected = |receptor: usize| {
            let has_impact = |scenario: usize| {
                let finding = self.finding(scenario, receptor, &settings.impact.thresholds);
                finding
                    .and_then(|finding| finding.fta)
                    .is_some_and(|impact| impact != FtaImpact::None)
            };
            self.levels
                .iter()
                .any(|all| all[receptor].reaches(quietest))
                || (1..self.levels.len()).any(has_impact)
        };
        let is_kept: Vec<bool> = (0..self.receptors.len())
            .into_par_iter()
            .map(is_affected)
            .collect();
        let keeps_hour: Vec<bool> = self
            .by_day
            .0
            .iter()
            .map(|receptor| is_kept[*receptor as usize])
            .collect();
        keep(&mut self.receptors, &is_kept);
        keep(&mut self.background, &is_kept);
        self.levels.iter_mut().for_each(|all| keep(all, &is_kept));
        self.cnel
            .iter_mut()
            .flatten()
            .for_each(|all| keep(all, &is_kept));
        self.by_day
            .1
            .iter_mut()
            .for_each(|all| keep(all, &keeps_hour));
        self.by_day.0 = judged_by_peak_hour(&self.receptors, settings);
        self.left_out += is_kept.len() - self.receptors.len();
    }
}

/// The positions of the receptors that the FTA judges by the loudest hour.
fn judged_by_peak_hour(receptors: &[Receptor], settings: &StudySettings) -> Vec<u32> {
    let is_judged = |receptor: &Receptor| {
        settings.compares_scenarios() && receptor.category != LandUseCategory::Sleeping
    };
    (0..)
        .zip(receptors)
        .filter(|(_, receptor)| is_judged(receptor))
        .map(|(i, _)| i)
        .collect()
}

fn background(census: &Census, at: Point) -> Option<f64> {
    let unit = &census.units[census.polygons.at(at)?];
    let density = unit.counts[POPULATION]
        / (unit.area / ground::scale(at).powi(2) / SQUARE_FEET_PER_SQUARE_MILE);
    (!density.is_nan()).then(|| criteria::background(density).0.max(QUIETEST_BACKGROUND.0))
}
