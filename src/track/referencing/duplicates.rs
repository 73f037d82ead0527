//! Finds lines that were drawn twice.

use super::chain::end_points;
use crate::base::log::{FileLocation, Log, WarningCode};
use crate::geometry::bounds::{Bounds, Index};
use crate::geometry::{Point, edges, length};

/// A copy strays less than this from its original.
const SAME_PLACE_FT: f64 = 1.0;
/// About this many points of a line are compared with the other line.
const POINTS_COMPARED: usize = 20;

/// For each line that repeats an earlier one, the position of that earlier one.
pub(super) fn find_originals(lines: &[&[Point]]) -> Vec<Option<usize>> {
    let ends = lines
        .iter()
        .enumerate()
        .flat_map(|(position, line)| end_points(line).map(|end| (Bounds::at(end), position)));
    let ends = Index::new(ends);

    let original_of = |(position, line): (usize, &&[Point])| {
        let ending_at_its_start = ends.sorted(&Bounds::at(line[0]).grown(SAME_PLACE_FT));
        ending_at_its_start
            .into_iter()
            .find(|other| *other < position && is_duplicate(line, lines[*other]))
    };
    lines.iter().enumerate().map(original_of).collect()
}

/// Whether two lines lie on each other from end to end, either way round.
pub(super) fn is_duplicate(a: &[Point], b: &[Point]) -> bool {
    let [a_start, a_end] = end_points(a);
    let [b_start, b_end] = end_points(b);
    let meet = |p: Point, q: Point| length(p - q) < SAME_PLACE_FT;
    let ends_meet = (meet(a_start, b_start) && meet(a_end, b_end))
        || (meet(a_start, b_end) && meet(a_end, b_start));

    ends_meet && lies_on(a, b) && lies_on(b, a)
}

fn lies_on(line: &[Point], other: &[Point]) -> bool {
    let is_on_other = |at: &Point| {
        edges(other).any(|edge| edge.nearest(*at).distance_squared < SAME_PLACE_FT * SAME_PLACE_FT)
    };
    let mut samples = line.iter().step_by(1 + line.len() / POINTS_COMPARED);
    samples.all(is_on_other) && is_on_other(&line[line.len() / 2])
}

pub(super) fn warn_of_duplicate(copy: &FileLocation, original: &FileLocation, log: &mut Log) {
    let message = format!("the line repeats another ({original}), and was counted once");
    log.warn(WarningCode::DuplicateLine, copy, message, "Delete one.");
}
