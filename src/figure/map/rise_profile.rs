//! Measures how much a scenario raises the Ldn beside the track, for the map that shows it.

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use typed_index_collections::TiSlice;

use super::track_geometry::HEADING_SPAN_FT;
use crate::acoustics::units::FEET_PER_MILE;
use crate::exposure::reported_level;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, ground, left, mix};
use crate::propagation::{LevelSampler, SoundField};
use crate::study::ids::ScenarioId;
use crate::track::layout::{Stretch, TrackLayout};

/// How far to each side of the track the levels are compared.
pub(crate) const RISE_OFFSET_FT: f64 = 100.0;
/// The track is cut into about this many pieces, but none is shorter than it need be.
const PIECES: f64 = 1200.0;
const SHORTEST_PIECE_FT: f64 = 50.0;

/// A change in the Ldn from the baseline. Each class holds its lower bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum RiseClass {
    Fall,
    Level,
    From1,
    From3,
    From5,
    From10,
}

impl RiseClass {
    pub(crate) const ALL: [Self; 6] = [
        Self::Fall,
        Self::Level,
        Self::From1,
        Self::From3,
        Self::From5,
        Self::From10,
    ];

    fn of(change_db: f64) -> Self {
        match change_db {
            10.0.. => Self::From10,
            5.0.. => Self::From5,
            3.0.. => Self::From3,
            1.0.. => Self::From1,
            ..=-1.0 => Self::Fall,
            _ => Self::Level,
        }
    }

    pub(crate) fn describe(self) -> &'static str {
        match self {
            Self::Fall => "down 1 dB or more",
            Self::Level => "within 1 dB",
            Self::From1 => "up 1 to 3 dB",
            Self::From3 => "up 3 to 5 dB",
            Self::From5 => "up 5 to 10 dB",
            Self::From10 => "up 10 dB or more",
        }
    }
}

/// A part of a stretch along which the change is of one class.
pub(super) struct Reach {
    pub class: RiseClass,
    /// In the plane.
    pub line: Vec<Point>,
    /// Zero on track that only the baseline uses.
    pub miles: f64,
}

/// How one scenario changes the level all along the track.
pub(crate) struct RiseProfile {
    pub scenario: ScenarioId,
    pub(super) reaches: Vec<Reach>,
}

/// One for each scenario but the baseline.
pub(crate) fn measure_rises(fields: &TiSlice<ScenarioId, SoundField>) -> Vec<RiseProfile> {
    let before = &fields[ScenarioId::BASELINE];
    let measure = |(scenario, after): (ScenarioId, &SoundField)| {
        let comparison = Comparison { before, after };
        let track = after.source_model().track();
        let mut reaches = comparison.along(track, Vec::from_iter(&track.stretches));

        let old_track = before.source_model().track();
        let old_reaches = comparison.along(old_track, stretches_given_up(old_track, track));
        let falls = old_reaches
            .into_iter()
            .filter(|reach| reach.class == RiseClass::Fall);
        reaches.extend(falls.map(|reach| Reach {
            miles: 0.0,
            ..reach
        }));
        RiseProfile { scenario, reaches }
    };
    fields.iter_enumerated().skip(1).map(measure).collect()
}

/// The stretches of the baseline that another scenario does not have just so.
fn stretches_given_up<'a>(before: &'a TrackLayout, after: &TrackLayout) -> Vec<&'a Stretch> {
    let ends = |track: &TrackLayout, stretch: &Stretch| {
        let line = &track.alignment_of(stretch).line;
        [stretch.from, stretch.to].map(|along| Bounds::cell_of(line.at(along), 1.0))
    };
    let kept: FxHashSet<_> = after
        .stretches
        .iter()
        .map(|stretch| ends(after, stretch))
        .collect();
    let stretches = before.stretches.iter();
    stretches
        .filter(|stretch| !kept.contains(&ends(before, stretch)))
        .collect()
}

/// The fields of the baseline and of another scenario.
struct Comparison<'a> {
    before: &'a SoundField,
    after: &'a SoundField,
}

impl Comparison<'_> {
    /// `stretches` are some of those of `track`.
    fn along(&self, track: &TrackLayout, stretches: Vec<&Stretch>) -> Vec<Reach> {
        let total_ft: f64 = track.stretches.iter().map(Stretch::length_ft).sum();
        let piece_ft = (total_ft / PIECES).max(SHORTEST_PIECE_FT);
        stretches
            .into_par_iter()
            .flat_map_iter(|stretch| self.along_stretch(track, stretch, piece_ft))
            .collect()
    }

    /// Each piece takes the class at its middle, on the side where the level rises more.
    fn along_stretch(&self, track: &TrackLayout, stretch: &Stretch, piece_ft: f64) -> Vec<Reach> {
        let line = &track.alignment_of(stretch).line;
        let pieces = (stretch.length_ft() / piece_ft).ceil().max(1.0);
        let along_at = |piece: f64| mix(stretch.from, stretch.to, piece / pieces);

        let mut before = self.before.sampler();
        let mut after = self.after.sampler();
        let classify = |piece: usize| {
            let along = along_at(piece as f64 + 0.5);
            let middle = line.at(along);
            let across = left(line.heading(along, HEADING_SPAN_FT));
            let offset = across * RISE_OFFSET_FT * ground::scale(middle);

            let [one_side, other_side] = [middle + offset, middle - offset]
                .map(|at| RiseClass::of(change_db(&mut *before, &mut *after, at)));
            one_side.max(other_side)
        };
        let classes: Vec<RiseClass> = (0..pieces as usize).map(classify).collect();

        let mut reaches = Vec::new();
        let mut first_piece = 0.0;
        for run in classes.chunk_by(|a, b| a == b) {
            let next_piece = first_piece + run.len() as f64;
            let [from, to] = [first_piece, next_piece].map(along_at);
            reaches.push(Reach {
                class: run[0],
                line: line.slice(from, to),
                miles: (to - from) / FEET_PER_MILE,
            });
            first_piece = next_piece;
        }
        reaches
    }
}

/// Any sound is infinitely louder than silence.
fn change_db(before: &mut dyn LevelSampler, after: &mut dyn LevelSampler, at: Point) -> f64 {
    let before = before
        .level_at(at)
        .and_then(|level| reported_level(level.total));
    let after = after
        .level_at(at)
        .and_then(|level| reported_level(level.total));
    match (before, after) {
        (Some(before), Some(after)) => after - before,
        (None, Some(_)) => f64::INFINITY,
        (Some(_), None) => f64::NEG_INFINITY,
        (None, None) => 0.0,
    }
}
