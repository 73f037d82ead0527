//! Lines that come in pieces, such as a street block by block, joined and named.

use std::collections::BTreeMap;
use std::mem::take;

use rustc_hash::FxHashMap;

use crate::figure::map::canvas::MapCanvas;
use crate::figure::map::labels::{Label, LabelClass, anchors_where_straight};
use crate::geometry::{Point, length};

/// Names are wanted this far from the centre of the map: away from the track, where it is least
/// busy.
const LABEL_RADIUS: f64 = 150.0;
/// How many of the anchors nearest to that a name may take.
const MOST_ANCHORS: usize = 40;

/// The lines of the page that have each name.
pub(super) type LinesByName<'a> = BTreeMap<&'a str, Vec<Vec<Point>>>;

/// Joins lines end to end wherever they meet.
pub(super) fn joined(mut lines: Vec<Vec<Point>>) -> Vec<Vec<Point>> {
    let key = |at: &Point| [at.x.to_bits(), at.y.to_bits()];
    let mut by_end: FxHashMap<[u64; 2], Vec<usize>> = FxHashMap::default();
    for (position, line) in lines.iter().enumerate() {
        for end in line.first().into_iter().chain(line.last()) {
            by_end.entry(key(end)).or_default().push(position);
        }
    }

    // A line that has been used is left empty.
    let mut chains = Vec::new();
    for first in 0..lines.len() {
        let mut chain = take(&mut lines[first]);
        for _each_end in 0..2 {
            chain.reverse();
            while let Some(&end) = chain.last()
                && let Some(&next) = by_end[&key(&end)]
                    .iter()
                    .find(|&&next| !lines[next].is_empty())
            {
                let mut line = take(&mut lines[next]);
                if line[0] != end {
                    line.reverse();
                }
                chain.extend(&line[1..]);
            }
        }
        if !chain.is_empty() {
            chains.push(chain);
        }
    }
    chains
}

/// Asks for a name to be set once along some lines of the page, where they run straight.
pub(super) fn name_along(
    canvas: &mut MapCanvas<'_>,
    class: LabelClass,
    label: Label,
    lines: Vec<Vec<Point>>,
) {
    let frame = canvas.viewport.frame;
    let mut anchors = anchors_where_straight(&joined(lines), label.width());
    anchors.retain(|anchor| frame.holds(anchor.at));
    anchors.sort_by_key(|anchor| (length(anchor.at - frame.centre()) - LABEL_RADIUS).abs() as u64);
    anchors.truncate(MOST_ANCHORS);
    canvas.labels.add_along(class, label, anchors);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::point;

    #[test]
    fn blocks_in_any_order_and_direction_make_one_street() {
        let line = |xs: &[f64]| xs.iter().map(|x| point(*x, 0.0)).collect::<Vec<_>>();
        let blocks = [[1.0, 2.0], [3.0, 2.0], [8.0, 9.0], [1.0, 0.0], [3.0, 4.0]];
        assert_eq!(
            joined(blocks.iter().map(|block| line(block)).collect()),
            [line(&[0.0, 1.0, 2.0, 3.0, 4.0]), line(&[8.0, 9.0])]
        );
    }
}
