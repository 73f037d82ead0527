//! Joins lines end to end, whatever their order and direction.

use super::alignment::{is_duplicate, leaving};
use crate::geometry::bounds::{Bounds, Index};
use crate::geometry::polyline::Polyline;
use crate::geometry::{Point, dot, ground};

/// The lines of one chain in order, each with whether it is walked backwards.
pub(crate) type Chain = Vec<(usize, bool)>;

fn end(line: &[Point], far: bool) -> Point {
    line[if far { line.len() - 1 } else { 0 }]
}

/// For each line that repeats an earlier one, that earlier one.
pub(crate) fn duplicates(lines: &[&[Point]]) -> Vec<Option<usize>> {
    let starts = Index::new(
        (0..lines.len()).flat_map(|i| [false, true].map(|far| (Bounds::at(end(lines[i], far)), i))),
    );
    let original = |i: usize| {
        starts
            .sorted(&Bounds::at(lines[i][0]).grown(1.0))
            .into_iter()
            .find(|j| *j < i && is_duplicate(lines[i], lines[*j]))
    };
    (0..lines.len()).map(original).collect()
}

/// Ends within `gap_ft` are paired, the nearest and straightest first.
pub(crate) fn chains(lines: &[&[Point]], gap_ft: f64) -> Vec<Chain> {
    // End 2i is the start of line i, and 2i + 1 its far end.
    let tips: Vec<(Point, Point)> = lines
        .iter()
        .map(|points| Polyline::new(points))
        .flat_map(|line| {
            [(0.0, 1.0), (line.length(), -1.0)]
                .map(|(along, sign)| (line.at(along), leaving(&line, along, sign)))
        })
        .collect();
    let index = Index::new(
        tips.iter()
            .enumerate()
            .map(|(i, (at, _))| (Bounds::at(*at), i)),
    );
    let mut pairs = Vec::new();
    for (a, (at, inward)) in tips.iter().enumerate() {
        for b in index
            .touching(&Bounds::at(*at).grown(1.0 + 1.1 * gap_ft))
            .filter(|b| b / 2 > a / 2)
        {
            let (gap, straightness) = (ground::distance(*at, tips[b].0), -dot(*inward, tips[b].1));
            // Two parallel tracks that end side by side make no U-turn.
            if gap <= gap_ft.max(1.0) && straightness > if gap < 1.0 { -0.7 } else { 0.0 } {
                pairs.push((gap / 100.0 + 1.0 - straightness, a, b));
            }
        }
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0).then((a.1, a.2).cmp(&(b.1, b.2))));
    let mut partner = vec![None; tips.len()];
    for (_, a, b) in pairs {
        if partner[a].is_none() && partner[b].is_none() {
            (partner[a], partner[b]) = (Some(b), Some(a));
        }
    }
    let (mut used, mut chains) = (vec![false; lines.len()], Vec::new());
    // Loose ends first. What is left then are rings, which are opened anywhere.
    for first in (0..tips.len())
        .filter(|tip| partner[*tip].is_none())
        .chain(0..tips.len())
    {
        let (mut chain, mut next) = (Chain::new(), Some(first));
        while let Some(tip) = next.filter(|tip| !used[tip / 2]) {
            used[tip / 2] = true;
            chain.push((tip / 2, tip % 2 == 1));
            next = partner[tip ^ 1];
        }
        chains.extend((!chain.is_empty()).then_some(chain));
    }
    chains
}

pub(crate) fn points(chain: &Chain, lines: &[&[Point]]) -> Vec<Point> {
    let mut all = Vec::new();
    for (line, backwards) in chain {
        if *backwards {
            all.extend(lines[*line].iter().rev())
        } else {
            all.extend(lines[*line])
        }
    }
    all
}

/// The narrowest gap between the ends of different runs of points, and where it is.
pub(crate) fn narrowest_gap(
    own: &[Point],
    others: impl Iterator<Item = Point>,
) -> Option<(f64, Point)> {
    let gaps = others.flat_map(|other| {
        [false, true].map(|far| (ground::distance(end(own, far), other), end(own, far)))
    });
    gaps.min_by(|a, b| a.0.total_cmp(&b.0))
}
