//! The terms of a level over real ground, for `explain`.
//!
//! A source begins as its method's level at 100 ft, which gives its sound power. Each loss is then
//! what the sum over all its pieces changes by, when that loss is added to those before it.

use std::array::from_fn;

use super::fineness::Care;
use super::listener::{Hearing, Listener};
use super::path::{Paths, Tracer};
use super::runs::{Line, Piece, Runs};
use super::scenario::{Scenario, World};
use super::voices::VoiceId;
use crate::acoustics::distance_curve::STRENGTH_DISTANCE;
use crate::acoustics::iso9613::bands::{self, A_WEIGHTING, NOMINAL_HZ, OCTAVES};
use crate::acoustics::spreading::Extent;
use crate::acoustics::term::{Term, term};
use crate::acoustics::units::{Decibels, Feet};
use crate::base::format::short;
use crate::propagation::breakdown::{
    BandTerms, Contribution, LEAST_TERM_DB, share_term, shielding_term,
};
use crate::propagation::interface::ReceiverLevel;
use crate::propagation::listing::{LEAST_LISTED, Listed, sources_near};
use crate::propagation::sources::index::SourceIndex;
use crate::propagation::sources::spans::Span;

const METHODS: &str = "docs/methods/iso9613.md";

/// What a path does to the sound, in the order in which the terms are added.
#[derive(Clone, Copy)]
enum Effect {
    Distance,
    Air,
    Ground,
    Weather,
    Screening,
    Reflections,
}

impl Effect {
    const ALL: [Self; 6] = [
        Self::Distance,
        Self::Air,
        Self::Ground,
        Self::Weather,
        Self::Screening,
        Self::Reflections,
    ];

    /// The share of the sound power that arrives after it, where `before` arrives before it.
    fn applied(self, paths: &Paths, before: [f64; OCTAVES]) -> [f64; OCTAVES] {
        let path = &paths.direct;
        let loss = match self {
            Self::Distance => bands::each(path.divergence),
            Self::Air => path.air,
            Self::Ground => path.ground,
            Self::Weather => bands::each(path.weather),
            Self::Screening => path.screening,
            Self::Reflections => {
                let reflected = bands::to_array(paths.reflected);
                return from_fn(|band| before[band] + reflected[band]);
            }
        };
        let loss = bands::to_array(loss);
        from_fn(|band| before[band] * Decibels(-loss[band]).energy())
    }

    /// `shape` is what the source is summed along, unless it is a point. `None` for an effect that
    /// few studies have, where it is nothing.
    fn term(self, db: Decibels, shape: Option<&str>) -> Option<Term> {
        let summed = shape.map(|shape| format!("distance, summed along {shape} as drawn"));
        let (label, source) = match self {
            Self::Weather | Self::Reflections if db.0.abs() < LEAST_TERM_DB => return None,
            Self::Distance => (summed.as_deref().unwrap_or("distance"), "ISO 9613-2, eq. 7"),
            Self::Air => ("air", "ISO 9613-2, eq. 8"),
            Self::Ground => ("ground", "ISO 9613-2, 7.3"),
            Self::Weather => ("weather, over the year", "ISO 9613-2, eq. 21, 22"),
            Self::Screening => (
                "screening by terrain, buildings and barriers",
                "ISO 9613-2, 7.4",
            ),
            Self::Reflections => ("reflections", "ISO 9613-2, 7.5"),
        };
        Some(term(label, db, source))
    }
}

/// The A-weighted energy in each band, after each effect.
#[derive(Default)]
struct Stages {
    after: [[f64; OCTAVES]; Effect::ALL.len()],
    /// Of all bands, after a shielding zone too.
    in_zone: f64,
}

impl Stages {
    /// `powers` are the A-weighted sound powers of a piece.
    fn add(&mut self, powers: [f64; OCTAVES], paths: &Paths, zone_factor: Option<f64>) {
        let mut arrives = [1.0; OCTAVES];
        let totals = Effect::ALL.map(|effect| {
            arrives = effect.applied(paths, arrives);
            let energies: [f64; OCTAVES] = from_fn(|band| powers[band] * arrives[band]);
            let sums = &mut self.after[effect as usize];
            *sums = from_fn(|band| sums[band] + energies[band]);
            energies.iter().sum::<f64>()
        });
        let [.., unscreened, _, heard] = totals;
        self.in_zone += zone_factor.map_or(heard, |factor| heard.min(unscreened * factor));
    }
}

/// One source at the receiver.
pub(super) struct Explained {
    pub contribution: Contribution,
    /// The piece of which each foot brings the most.
    pub loudest_piece: Piece,
}

/// The loudest first.
pub(super) fn explain(world: &World, scenario: &Scenario, level: &ReceiverLevel) -> Vec<Explained> {
    let mut listener = Listener::new(world, level.receiver, Care::Full);
    let Some(hearing) = listener.hear(scenario) else {
        return Vec::new();
    };
    let ear = listener.ear(scenario, hearing.zone_factor.is_none(), level.nearest);
    let mut explainer = Explainer {
        world,
        scenario,
        hearing: &hearing,
        tracer: &mut ear.tracer,
    };

    let sources = sources_near(&scenario.sources, level);
    let mut explained: Vec<Explained> = sources
        .into_iter()
        .filter_map(|(source, spans)| explainer.explain(source, spans))
        .collect();
    explained.sort_by(|a, b| b.contribution.ldn.total_cmp(&a.contribution.ldn));
    explained
}

struct Explainer<'a, 'b> {
    world: &'a World,
    scenario: &'a Scenario,
    hearing: &'b Hearing,
    tracer: &'b mut Tracer<'a>,
}

impl Explainer<'_, '_> {
    /// `None` if the source is too faint to be listed.
    fn explain(&mut self, source: Listed, spans: Vec<Span>) -> Option<Explained> {
        let model = &self.scenario.sources.model;
        let level = &self.hearing.level;
        let law = spans.first()?.strengths.first()?.law;
        let calibration = self.scenario.calibrations[law];
        let (stages, loudest_piece) =
            self.sum(&self.scenario.runs_of(&spans), calibration.voice)?;
        if stages.in_zone < LEAST_LISTED * level.total.0 {
            return None;
        }

        let mut contribution = source.contribution(model, STRENGTH_DISTANCE)?;
        let by_itself = SourceIndex::from_spans(model.clone(), spans);
        let nearest = by_itself.nearest(level.receiver.at)?;
        contribution.distance_ft = nearest.distance.0;
        if let Some(share) = share_term(by_itself.tree.span_of(nearest.element).sharing(model)) {
            contribution.add(share);
        }
        let (voice, extent) = model.laws.voices[law];
        let label = power_label(extent, voice.height);
        contribution.add(term(
            label,
            Decibels::from_energy(calibration.to_power),
            METHODS,
        ));

        let shares = bands::to_array(self.world.voices.shares(calibration.voice));
        let powers = shares.map(|share| share * Decibels(contribution.ldn).energy());
        let heard: f64 = stages.after[Effect::Reflections as usize].iter().sum();
        let by_zone = Decibels::from_energy(stages.in_zone / heard);
        contribution.bands = band_terms(powers, &stages, by_zone);

        let shape = (loudest_piece.length_ft > 0.0).then(|| source.shape());
        for (effect, after) in Effect::ALL.into_iter().zip(&stages.after) {
            let db = Decibels::from_energy(after.iter().sum()) - Decibels(contribution.ldn);
            if let Some(term) = effect.term(db, shape) {
                contribution.add(term);
            }
        }
        if self.hearing.zone_factor.is_some() {
            let zone = shielding_term(model, level.condition, level.governing.distance);
            let label = format!("{}, where it takes off more", zone.label);
            contribution.add(term(label, by_zone, zone.source));
        }
        contribution.is_audible().then_some(Explained {
            contribution,
            loudest_piece,
        })
    }

    /// Over the receiver's own pieces, with the sound power of `own` alone. `None` if it is in none.
    fn sum(&mut self, own: &Runs, voice: VoiceId) -> Option<(Stages, Piece)> {
        let World {
            landscape, voices, ..
        } = self.world;
        let runs = &self.scenario.runs;
        let shares = bands::to_array(voices.shares(voice));
        let mut stages = Stages::default();
        let mut loudest: Option<(f64, Piece)> = None;
        for piece in self.hearing.sum.pieces.iter().map(|heard| heard.piece) {
            let power = power_in(own, runs.all[piece.run].line, piece);
            if power == 0.0 {
                continue;
            }
            let paths = self
                .tracer
                .trace(&runs.spot(piece, landscape), &[voices.height(voice)]);
            let before = stages.in_zone;
            stages.add(
                shares.map(|share| share * power),
                &paths[0],
                self.hearing.zone_factor,
            );

            let for_each_foot = (stages.in_zone - before) / piece.length_ft.max(f64::EPSILON);
            if loudest.is_none_or(|(most, _)| for_each_foot > most) {
                loudest = Some((for_each_foot, piece));
            }
        }
        Some((stages, loudest?.1))
    }
}

/// The sound power that some runs have within a piece of a line.
fn power_in(runs: &Runs, line: Line, piece: Piece) -> f64 {
    let on_line = runs.all.iter().filter(|run| run.line == line);
    let powers = on_line.flat_map(|run| run.powers(piece.range()));
    powers.map(|(_, power)| power).sum()
}

fn power_label(extent: Extent, height: Feet) -> String {
    let of = match extent {
        Extent::Line => "of each foot ",
        Extent::Point => "",
    };
    format!(
        "to the sound power {of}that gives this at 100 ft, from {} ft up",
        short(height.0)
    )
}

/// `powers` are A-weighted.
fn band_terms(powers: [f64; OCTAVES], stages: &Stages, by_zone: Decibels) -> Vec<BandTerms> {
    let weighting = bands::to_array(A_WEIGHTING);
    let of_band = |band: usize| {
        let level = |energies: &[f64; OCTAVES]| {
            Decibels::from_energy(energies[band].max(f64::MIN_POSITIVE)).0
        };
        let power = level(&powers);
        let [distance, air, ground, weather, screening, reflections] =
            stages.after.each_ref().map(level);
        BandTerms {
            hz: NOMINAL_HZ[band],
            sound_power: power - weighting[band],
            distance: distance - power,
            air: air - distance,
            ground: ground - air,
            weather: weather - ground,
            screening: screening - weather,
            reflections: reflections - screening,
            zone: by_zone.0,
            a_weighting: weighting[band],
            ldn: reflections + by_zone.0,
        }
    };
    (0..OCTAVES).map(of_band).collect()
}
