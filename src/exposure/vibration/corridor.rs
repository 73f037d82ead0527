//! The trains that pass one place, on all the lines that run side by side there.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use crate::acoustics::vibration::{Curve, FreightCars, PassBy, PassByKind, Place};
use crate::geometry::{Point, dot};
use crate::track::layout::{Stretch, TrackLayout};

/// Lines within this distance of one another are one corridor...
const CORRIDOR_FT: f64 = 200.0;
/// ...if the cosine of the angle between them is at least this, which is 25 degrees.
const LEAST_COSINE: f64 = 0.9;
/// The length over which the direction of a line is taken.
pub(super) const HEADING_SPAN_FT: f64 = 50.0;
/// A place that is nearest to a line within this of its end lies beyond that end.
const AT_END_FT: f64 = 0.01;
/// Strengths in decibels, and numbers of trains, that differ by less than this are the same.
const ROUNDING: f64 = 1e-6;

/// The stretches of one scenario that run side by side at a place.
pub(super) struct Corridor<'a> {
    track: &'a TrackLayout,
    stretches: SmallVec<[&'a Stretch; 2]>,
}

impl PartialEq for Corridor<'_> {
    fn eq(&self, other: &Self) -> bool {
        let [one, other] = [self, other].map(|corridor| corridor.stretches.iter());
        one.len() == other.len() && one.zip(other).all(|(a, b)| std::ptr::eq(*a, *b))
    }
}

impl<'a> Corridor<'a> {
    /// `own`, and each stretch that passes a place in the same direction. Lines of one route or
    /// sub-segment carry the same trains, and count once. A line that only continues another is
    /// not beside it.
    pub(super) fn at(
        track: &'a TrackLayout,
        at: Point,
        heading: Point,
        own: Option<&'a Stretch>,
    ) -> Self {
        let mut stretches: SmallVec<[&Stretch; 2]> = own.into_iter().collect();
        for near in track.near(at, CORRIDOR_FT) {
            let alignment = &track.alignments()[near.line];
            let line = &alignment.line;
            let has_its_key = |known: &&Stretch| track.alignment_of(known).has_key_of(alignment);
            if !stretches.iter().any(has_its_key)
                && (AT_END_FT..line.length() - AT_END_FT).contains(&near.along)
                && dot(line.heading(near.along, HEADING_SPAN_FT), heading).abs() >= LEAST_COSINE
            {
                stretches.extend(track.stretch_near(near.line, near.along, 0.0));
            }
        }
        stretches.sort_by_key(|stretch| stretch.alignment);
        Self { track, stretches }
    }

    pub(super) fn traffic(&self, freight_cars: FreightCars) -> Traffic {
        let mut traffic = Traffic::default();
        for id in self
            .stretches
            .iter()
            .flat_map(|stretch| &stretch.operations)
        {
            let row = &self.track.operations[*id];
            let trains = row.counts.total();
            traffic.trains += trains;
            *traffic
                .by_curve
                .entry(Curve::of(row.train.power))
                .or_default() += trains;
            for pass_by in row
                .vibration_source(Place::default(), freight_cars)
                .pass_bys()
            {
                let of_kind = traffic.by_kind.entry(pass_by.kind()).or_default();
                of_kind.push((pass_by.strength.0, trains));
            }
        }

        for of_kind in traffic.by_kind.values_mut() {
            of_kind.sort_by(|a, b| b.0.total_cmp(&a.0));
            let mut so_far = 0.0;
            for (_, trains) in of_kind {
                so_far += *trains;
                *trains = so_far;
            }
        }
        traffic
    }
}

/// The trains a day of a corridor.
#[derive(Default)]
pub(super) struct Traffic {
    pub trains: f64,
    by_curve: BTreeMap<Curve, f64>,
    /// Each strength on open track, from the highest down, with the trains that reach it.
    by_kind: BTreeMap<PassByKind, Vec<(f64, f64)>>,
}

impl Traffic {
    /// The events "of the same source" (FTA 2006, Table 8-1): the trains that have one curve.
    pub(super) fn events(&self, curve: Curve) -> f64 {
        self.by_curve.get(&curve).copied().unwrap_or_default()
    }

    /// Whether more trains than before vibrate like a pass-by on open track, and at least as
    /// strongly. If so, it is the project's. This holds however the rows are named or split.
    pub(super) fn has_more_than(&self, before: &Self, pass_by: &PassBy) -> bool {
        self.trains_as_strong_as(pass_by) > before.trains_as_strong_as(pass_by) + ROUNDING
    }

    fn trains_as_strong_as(&self, pass_by: &PassBy) -> f64 {
        let of_kind = self
            .by_kind
            .get(&pass_by.kind())
            .map_or(&[][..], Vec::as_slice);
        let least = pass_by.strength.0 - ROUNDING;
        let as_strong = of_kind.partition_point(|(strength, _)| *strength >= least);
        of_kind[..as_strong]
            .last()
            .map_or(0.0, |(_, trains)| *trains)
    }
}
