//! Finds where two alignments with one key run side by side.
//!
//! They do so for as long as they are abreast and within [`GREATEST_SPACING_FT`], provided that
//! they keep a steady spacing for some of that way, or never part at all. So a siding and a
//! crossover count from switch to switch, and the legs of a Y and lines that cross do not count.

use smallvec::SmallVec;

use crate::geometry::{Point, dot, mix};
use crate::study::ids::AlignmentId;
use crate::track::alignment::Alignment;
use crate::track::direction::HEADING_SPAN_FT;
use crate::track::indexed_lines::{IndexedLines, NearbyLine};

/// Lines that are farther apart than this are not side by side.
pub(crate) const GREATEST_SPACING_FT: f64 = 150.0;
/// The spacing is steady if it changes by less than this for each foot: 3 degrees.
const STEADY_SLOPE: f64 = 0.052;
/// Lines that part must first have kept a steady spacing over this many feet in all.
const LEAST_STEADY_FT: f64 = 300.0;
/// The cosine of 30 degrees. A short line at a wider angle lies across the other.
const ALONGSIDE_COSINE: f64 = 0.866;
/// Lines whose mileposts differ by more than this are different parts of their route.
pub(in crate::track) const SAME_MILEPOST_MILES: f64 = 0.1;
/// The shorter line is looked at this often, or more.
const SAMPLE_SPACING_FT: f64 = 50.0;
/// The ends of a pair are found to within this.
const PRECISION_FT: f64 = 0.25;
/// Lines that are abreast for less than this only meet.
const SHORTEST_PAIR_FT: f64 = 2.0;

/// The alignments of a network.
pub(in crate::track) type Alignments = IndexedLines<AlignmentId, Alignment>;

/// A place on each of two lines, opposite one another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rung {
    /// Feet along the one line.
    pub along: f64,
    /// Feet along the other.
    pub other_along: f64,
    pub spacing_ft: f64,
}

impl Rung {
    /// Whether the lines are as far apart here as they may be.
    pub(super) fn is_parting(&self) -> bool {
        self.spacing_ft > GREATEST_SPACING_FT - 2.0 * PRECISION_FT
    }

    /// False where the nearest place on the other line leaps to another part of it.
    fn leads_to(&self, next: &Self) -> bool {
        let step_ft = (next.along - self.along).abs();
        let other_step_ft = (next.other_along - self.other_along).abs();
        other_step_ft <= step_ft + 2.0 * GREATEST_SPACING_FT
    }
}

/// One unbroken run of a line beside another.
#[derive(Debug)]
pub(super) struct Pair {
    pub line: AlignmentId,
    pub other: AlignmentId,
    /// At least one, in order along `line`.
    pub rungs: Vec<Rung>,
}

impl Pair {
    /// Its first rung and its last.
    pub(super) fn ends(&self) -> [Rung; 2] {
        [self.rungs[0], self.rungs[self.rungs.len() - 1]]
    }

    /// The same run, as the other line has it.
    pub(super) fn mirrored(&self) -> Self {
        let mirror = |rung: &Rung| Rung {
            along: rung.other_along,
            other_along: rung.along,
            spacing_ft: rung.spacing_ft,
        };
        let mut rungs: Vec<Rung> = self.rungs.iter().map(mirror).collect();
        rungs.sort_by(|a, b| a.along.total_cmp(&b.along));
        Self {
            line: self.other,
            other: self.line,
            rungs,
        }
    }

    /// Feet along the other line, opposite a place on this one.
    pub(super) fn opposite(&self, along: f64) -> f64 {
        let next = self.rungs.partition_point(|rung| rung.along < along);
        let before = self.rungs[next.saturating_sub(1)];
        match self.rungs.get(next) {
            Some(after) if after.along > before.along => {
                let share = (along - before.along) / (after.along - before.along);
                mix(before.other_along, after.other_along, share)
            }
            _ => before.other_along,
        }
    }

    fn is_side_by_side(&self) -> bool {
        let mut steady_ft = 0.0;
        for [a, b] in self.rungs.array_windows() {
            let step_ft = b.along - a.along;
            if (b.spacing_ft - a.spacing_ft).abs() <= STEADY_SLOPE * step_ft {
                steady_ft += step_ft;
            }
        }

        let [first, last] = self.ends();
        let length_ft = last.along - first.along;
        let other_length_ft = (last.other_along - first.other_along).abs();
        let is_alongside = other_length_ft >= SHORTEST_PAIR_FT.max(ALONGSIDE_COSINE * length_ft);
        let parts = first.is_parting() || last.is_parting();
        steady_ft >= LEAST_STEADY_FT || (is_alongside && !parts)
    }
}

/// Whether one alignment is longer than another. Of two that are equal, the earlier is.
pub(in crate::track) fn is_longer(a: AlignmentId, b: AlignmentId, lines: &Alignments) -> bool {
    let [a_ft, b_ft] = [a, b].map(|id| lines.polyline(id).length());
    a_ft.total_cmp(&b_ft).then(b.cmp(&a)).is_gt()
}

/// Whether a point lies square to a line, and not past one of its ends.
pub(in crate::track) fn is_abreast(
    at: Point,
    near: &NearbyLine<AlignmentId>,
    of: &Alignment,
) -> bool {
    let line = &of.line;
    let is_at_end = near.along <= 0.0 || near.along >= line.length() - PRECISION_FT;
    if !is_at_end {
        return true;
    }
    let heading = line.heading(near.along, HEADING_SPAN_FT);
    let past_end_ft = dot(at - line.at(near.along), heading);
    past_end_ft.abs() <= PRECISION_FT
}

/// The runs of one alignment beside those that are longer.
pub(super) fn pairs_of(line: AlignmentId, lines: &Alignments) -> Vec<Pair> {
    let finder = PairFinder { line, lines };
    let length_ft = lines.polyline(line).length();
    let steps = (length_ft / SAMPLE_SPACING_FT).ceil().max(2.0);

    let mut finished = Vec::new();
    let mut running: Vec<Pair> = Vec::new();
    let mut last_along = 0.0;
    for step in 0..=steps as u32 {
        let along = length_ft * f64::from(step) / steps;
        let mut neighbours = finder.neighbours(along);

        for mut pair in std::mem::take(&mut running) {
            let [_, last] = pair.ends();
            let goes_on = |next: &Neighbour| next.line == pair.other && last.leads_to(&next.rung);
            if let Some(position) = neighbours.iter().position(goes_on) {
                pair.rungs.push(neighbours.remove(position).rung);
                running.push(pair);
            } else {
                pair.rungs.push(finder.last_rung(pair.other, last, along));
                finished.push(pair);
            }
        }
        for Neighbour { line: other, rung } in neighbours {
            let rungs = vec![finder.last_rung(other, rung, last_along), rung];
            running.push(Pair { line, other, rungs });
        }
        last_along = along;
    }

    finished.append(&mut running);
    finished.retain(Pair::is_side_by_side);
    finished
}

/// A longer line that is abreast of one place.
struct Neighbour {
    line: AlignmentId,
    rung: Rung,
}

struct PairFinder<'a> {
    line: AlignmentId,
    lines: &'a Alignments,
}

impl PairFinder<'_> {
    /// Each comes once, where it is nearest.
    fn neighbours(&self, along: f64) -> SmallVec<[Neighbour; 2]> {
        let own = &self.lines.all()[self.line];
        let at = own.line.at(along);

        let mut neighbours = SmallVec::<[Neighbour; 2]>::new();
        for near in self.lines.near(at, GREATEST_SPACING_FT) {
            let other = &self.lines.all()[near.line];
            let mileposts = own.milepost(along).zip(other.milepost(near.along));
            let has_same_rows = other.key == own.key
                && mileposts.is_none_or(|(a, b)| (a - b).abs() <= SAME_MILEPOST_MILES);
            let is_new = neighbours.iter().all(|known| known.line != near.line);

            if has_same_rows
                && is_new
                && is_longer(near.line, self.line, self.lines)
                && is_abreast(at, &near, other)
            {
                let rung = Rung {
                    along,
                    other_along: near.along,
                    spacing_ft: near.offset,
                };
                neighbours.push(Neighbour {
                    line: near.line,
                    rung,
                });
            }
        }
        neighbours
    }

    /// Where a run beside `other` ends, between a rung of it and a place that is past it.
    fn last_rung(&self, other: AlignmentId, mut inside: Rung, mut outside: f64) -> Rung {
        while (outside - inside.along).abs() > PRECISION_FT {
            let middle = (inside.along + outside) / 2.0;
            let goes_on = |next: &Neighbour| next.line == other && inside.leads_to(&next.rung);
            match self.neighbours(middle).into_iter().find(goes_on) {
                Some(next) => inside = next.rung,
                None => outside = middle,
            }
        }
        inside
    }
}
