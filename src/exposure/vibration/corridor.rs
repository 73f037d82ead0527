//! The trains that pass one place, on all the lines that run side by side there.

use smallvec::SmallVec;
use typed_index_collections::TiVec;

use crate::acoustics::vibration::{Curve, FreightCars, Part, PassBy, Place, Source};
use crate::geometry::{Point, dot};
use crate::study::ids::OperationId;
use crate::study::inputs::Operation;
use crate::track::alignment::Alignment;
use crate::track::layout::{Stretch, TrackLayout};

/// Lines within this distance of one another are one corridor...
const CORRIDOR_FT: f64 = 200.0;
/// ...if the cosine of the angle between them is at least this, which is 25 degrees.
const LEAST_COSINE: f64 = 0.9;
/// The length over which the direction of a line is taken.
const HEADING_SPAN_FT: f64 = 50.0;
/// A place that is nearest to a line within this of its end lies beyond that end.
const AT_END_FT: f64 = 0.01;
/// Strengths in decibels, and numbers of trains, that differ by less than this are the same.
const ROUNDING: f64 = 1e-6;

/// Rows of one operation table. Each is there once.
pub(super) type Rows = SmallVec<[OperationId; 4]>;

/// A place on the track, and the way in which it runs.
#[derive(Clone, Copy)]
pub(super) struct CrossSection {
    at: Point,
    heading: Point,
}

impl CrossSection {
    pub(super) fn new(alignment: &Alignment, along: f64) -> Self {
        Self {
            at: alignment.line.at(along),
            heading: alignment.line.heading(along, HEADING_SPAN_FT),
        }
    }
}

/// The trains of one scenario.
pub(super) struct Traffic<'a> {
    pub track: &'a TrackLayout,
    freight_cars: FreightCars,
    /// Of each row, on open track without crossovers.
    plain_pass_bys: TiVec<OperationId, SmallVec<[PassBy; 2]>>,
}

impl<'a> Traffic<'a> {
    pub(super) fn new(track: &'a TrackLayout, freight_cars: FreightCars) -> Self {
        let plain = |row| source(row, Place::default(), freight_cars).pass_bys();
        let rows = track.operations.iter();
        Self {
            track,
            freight_cars,
            plain_pass_bys: rows.map(|row| plain(row).collect()).collect(),
        }
    }

    pub(super) fn source(&self, row: OperationId, place: Place) -> Source<'a> {
        source(&self.track.operations[row], place, self.freight_cars)
    }

    /// The rows whose trains pass through a cross-section: those of `own`, and of each line beside
    /// it. Lines of one route or sub-segment carry the same trains, and count once. A line that
    /// only continues another is not beside it.
    pub(super) fn rows_through(&self, section: CrossSection, own: Option<&Stretch>) -> Rows {
        let track = self.track;
        let abreast = track.near(section.at, CORRIDOR_FT).into_iter();
        let beside = abreast.filter_map(|near| {
            let line = &track.alignments()[near.line].line;
            let is_abreast = (AT_END_FT..line.length() - AT_END_FT).contains(&near.along);
            let heading = line.heading(near.along, HEADING_SPAN_FT);
            let is_parallel = dot(heading, section.heading).abs() >= LEAST_COSINE;
            let stretch = track.stretch_near(near.line, near.along, 0.0);
            stretch.filter(|_| is_abreast && is_parallel)
        });

        let mut counted = SmallVec::<[&Alignment; 4]>::new();
        let mut rows = Rows::new();
        for stretch in own.into_iter().chain(beside) {
            let alignment = track.alignment_of(stretch);
            if !counted.iter().any(|other| other.has_key_of(alignment)) {
                counted.push(alignment);
                rows.extend_from_slice(&stretch.operations);
            }
        }
        rows.sort();
        rows
    }

    pub(super) fn trains(&self, rows: &[OperationId]) -> f64 {
        self.trains_where(rows, |_| true)
    }

    /// The events "of the same source" (FTA 2006, Table 8-1): the trains that have one curve.
    pub(super) fn events(&self, rows: &[OperationId], curve: Curve) -> f64 {
        self.trains_where(rows, |pass_by| pass_by.curve == curve)
    }

    /// Whether more trains than before vibrate like a part of a row's trains, and at least as
    /// strongly. If so, that part is the project's. This holds however the rows are named or split.
    pub(super) fn has_more_than(
        &self,
        (row, part): (OperationId, Part),
        rows: &[OperationId],
        (baseline, rows_before): (&Self, &[OperationId]),
    ) -> bool {
        let mut own = self.plain_pass_bys[row].iter();
        own.any(|own| {
            let is_as_strong = |other: &PassBy| {
                is_same_kind(own, other) && other.strength.0 >= own.strength.0 - ROUNDING
            };
            own.part == part
                && self.trains_where(rows, is_as_strong)
                    > baseline.trains_where(rows_before, is_as_strong) + ROUNDING
        })
    }

    /// The trains a day that have a pass-by which passes a test.
    fn trains_where(&self, rows: &[OperationId], test: impl Fn(&PassBy) -> bool) -> f64 {
        let passing = rows
            .iter()
            .filter(|row| self.plain_pass_bys[**row].iter().any(&test));
        passing.fold(0.0, |trains, row| {
            trains + self.track.operations[*row].counts.total()
        })
    }
}

/// Whether two pass-bys have one curve, and are both brief or both long.
pub(super) fn is_same_kind(one: &PassBy, other: &PassBy) -> bool {
    one.curve == other.curve && (one.part == Part::Cars) == (other.part == Part::Cars)
}

pub(super) fn source(row: &Operation, place: Place, freight_cars: FreightCars) -> Source<'_> {
    Source {
        train: &row.train,
        columns: row.vibration,
        place,
        freight_cars,
    }
}
