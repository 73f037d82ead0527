//! The level beside each crossing, in each scenario.

use rustc_hash::FxHashMap;
use typed_index_collections::{TiSlice, TiVec};

use super::sampling::sample_each;
use super::stored_level::reported_level;
use crate::geometry::area::snap;
use crate::geometry::{Point, ground, left};
use crate::propagation::SoundField;
use crate::study::ids::{CrossingId, ScenarioId};
use crate::track::horns::PlacedCrossing;
use crate::track::layout::TrackLayout;

/// One crossing, which some scenarios may not have.
pub(crate) struct CrossingLevels {
    /// What each scenario that has it knows it by. At least one does.
    pub ids: TiVec<ScenarioId, Option<CrossingId>>,
    /// In dBA, on the louder side. `None` for silence.
    pub ldn: TiVec<ScenarioId, Option<f64>>,
    sides: [Point; 2],
}

impl CrossingLevels {
    /// How far from the track the levels are taken.
    pub(crate) const DISTANCE_FT: f64 = 100.0;

    /// Every crossing once. Those of two scenarios are one if they have the same ID and place.
    pub(crate) fn all(fields: &TiSlice<ScenarioId, SoundField>) -> Vec<Self> {
        let mut crossings = distinct_crossings(fields);
        for field in fields {
            let levels = sample_each(field, &crossings, |sampler, crossing| {
                let sides = crossing.sides.into_iter();
                sides
                    .filter_map(|at| reported_level(sampler.level_at(at)?.total))
                    .reduce(f64::max)
            });
            for (crossing, ldn) in crossings.iter_mut().zip(levels) {
                crossing.ldn.push(ldn);
            }
        }
        crossings
    }
}

/// Without their levels.
fn distinct_crossings(fields: &TiSlice<ScenarioId, SoundField>) -> Vec<CrossingLevels> {
    let mut crossings = Vec::new();
    let mut positions = FxHashMap::default();

    for (scenario, field) in fields.iter_enumerated() {
        let source_model = field.source_model();
        for (id, placed) in source_model.horns().crossings.iter_enumerated() {
            let place = snap(placed.at);
            let key = (&placed.crossing.id, place.x, place.y);
            let position = *positions.entry(key).or_insert_with(|| {
                crossings.push(CrossingLevels {
                    ids: vec![None; fields.len()].into(),
                    ldn: TiVec::new(),
                    sides: either_side(placed, source_model.track()),
                });
                crossings.len() - 1
            });
            crossings[position].ids[scenario] = Some(id);
        }
    }
    crossings
}

/// The two receivers, square to the nearest track.
fn either_side(placed: &PlacedCrossing, track: &TrackLayout) -> [Point; 2] {
    /// The direction of the track is taken over this length, so that small kinks do not matter.
    const HEADING_SPAN_FT: f64 = 100.0;

    let nearby = track.near(placed.at, placed.offset_ft + CrossingLevels::DISTANCE_FT);
    let nearest = nearby.first().expect("a crossing is placed beside track");
    let line = &track.alignments()[nearest.line].line;

    let on_track = line.at(nearest.along);
    let across = left(line.heading(nearest.along, HEADING_SPAN_FT));
    let step = across * (CrossingLevels::DISTANCE_FT * ground::scale(on_track));
    [on_track + step, on_track - step]
}
