//! Which lines lie abreast of any place: those beside it, those beside them, and so on.

use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

use super::pairs::{Alignments, Pair, pairs_of};
use crate::geometry::bounds::{Bounds, Index};
use crate::geometry::point;
use crate::study::ids::AlignmentId;
use crate::track::indexed_lines::{LinePosition, TOUCHING_FT};

/// How far past a parting the lines are looked at again.
const PAST_PARTING_FT: f64 = 10.0;

/// A place on the track, and then the place opposite it on each line that shares its trains.
pub(in crate::track) type CrossSection = SmallVec<[LinePosition<AlignmentId>; 4]>;

/// All the places at which the lines of a network run side by side.
#[derive(Debug, Default)]
pub(in crate::track) struct SideBySide {
    /// Each run is here twice, once as each of its lines has it.
    pairs: Vec<Pair>,
    /// Positions in `pairs`, by [`index_bounds`].
    index: Index<usize>,
}

/// Two lines that run side by side somewhere.
#[derive(Clone, Copy, Debug)]
pub(in crate::track) struct Partners {
    pub line: AlignmentId,
    pub other: AlignmentId,
    /// Whether they are measured from opposite ends.
    pub are_opposed: bool,
}

impl SideBySide {
    /// Looks along some of the lines.
    pub(in crate::track) fn find(lines: &Alignments, wanted: &[AlignmentId]) -> Self {
        let mut pairs: Vec<Pair> = wanted
            .par_iter()
            .flat_map_iter(|line| pairs_of(*line, lines))
            .collect();
        let mirrored: Vec<Pair> = pairs.iter().map(Pair::mirrored).collect();
        pairs.extend(mirrored);

        let bounds = |pair: &Pair| index_bounds(pair.line, pair.ends().map(|rung| rung.along));
        let index = Index::new(pairs.iter().map(bounds).zip(0..));
        Self { pairs, index }
    }

    pub(in crate::track) fn is_empty(&self) -> bool {
        self.pairs.is_empty()
    }

    /// Only the place itself, where the line is single.
    pub(in crate::track) fn cross_section(&self, line: AlignmentId, along: f64) -> CrossSection {
        self.cross_section_within(line, along, 0.0)
    }

    /// The same, with the lines that end just short of the place, or start just past it.
    pub(in crate::track) fn cross_section_at_end(
        &self,
        line: AlignmentId,
        along: f64,
    ) -> CrossSection {
        self.cross_section_within(line, along, TOUCHING_FT)
    }

    fn cross_section_within(&self, line: AlignmentId, along: f64, reach_ft: f64) -> CrossSection {
        let mut section: CrossSection = smallvec![LinePosition { line, along }];
        let mut visited = 0;
        while let Some(&LinePosition { line, along }) = section.get(visited) {
            visited += 1;
            let around = index_bounds(line, [along - reach_ft, along + reach_ft]);
            for position in self.index.sorted(&around) {
                let pair = &self.pairs[position];
                if section.iter().all(|known| known.line != pair.other) {
                    section.push(LinePosition {
                        line: pair.other,
                        along: pair.opposite(along),
                    });
                }
            }
        }
        section
    }

    /// Each pair comes at least twice, once each way round.
    pub(in crate::track) fn partners(&self) -> impl Iterator<Item = Partners> {
        self.pairs.iter().map(|pair| {
            let [first, last] = pair.ends();
            Partners {
                line: pair.line,
                other: pair.other,
                are_opposed: last.other_along < first.other_along,
            }
        })
    }

    /// The places at which a line starts or ceases to have another beside it.
    pub(super) fn ends(&self) -> impl Iterator<Item = LinePosition<AlignmentId>> {
        self.pairs.iter().flat_map(|pair| {
            pair.ends().map(|rung| LinePosition {
                line: pair.line,
                along: rung.along,
            })
        })
    }

    /// The places at which lines that share their trains draw too far apart to go on doing so.
    pub(in crate::track) fn partings(&self) -> Vec<LinePosition<AlignmentId>> {
        let mut partings = Vec::new();
        for pair in self.pairs.iter().filter(|pair| pair.line < pair.other) {
            for (rung, outward) in pair.ends().into_iter().zip([-1.0, 1.0]) {
                let past = self.cross_section(pair.line, rung.along + outward * PAST_PARTING_FT);
                if rung.is_parting() && past.iter().all(|place| place.line != pair.other) {
                    partings.push(LinePosition {
                        line: pair.line,
                        along: rung.along,
                    });
                }
            }
        }
        partings
    }
}

/// A range of feet along a line as a rectangle, with a row for each line.
fn index_bounds(line: AlignmentId, range: [f64; 2]) -> Bounds {
    /// Rows lie far apart, so that the index groups the ranges of one line.
    const ROW_SPACING: f64 = 1e7;
    Bounds::of(range.map(|along| point(along, ROW_SPACING * line.index() as f64)))
}
