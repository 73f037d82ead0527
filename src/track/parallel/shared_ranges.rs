//! Cuts each line wherever the number of lines abreast of it changes, and counts them.

use typed_index_collections::TiVec;

use super::pairs::{Alignments, is_longer};
use super::sections::SideBySide;
use crate::study::ids::AlignmentId;
use crate::track::indexed_lines::{LinePosition, TOUCHING_FT};
use crate::track::sharing::{SharedRange, Sharing};

/// For each alignment, the parts that share their trains, in order. Its tunnels must be known.
pub(in crate::track) fn shared_ranges(
    side_by_side: &SideBySide,
    lines: &Alignments,
) -> TiVec<AlignmentId, Vec<SharedRange>> {
    let portals = lines.all().iter_enumerated().flat_map(|(line, alignment)| {
        let portals = alignment.tunnels.iter().flatten();
        portals.map(move |&along| LinePosition { line, along })
    });

    let mut cuts: TiVec<AlignmentId, Vec<f64>> = vec![Vec::new(); lines.all().len()].into();
    for change in side_by_side.ends().chain(portals) {
        for place in side_by_side.cross_section_at_end(change.line, change.along) {
            cuts[place.line].push(place.along);
        }
    }
    cuts.into_iter_enumerated()
        .map(|(line, cuts)| ranges_between(line, cuts, side_by_side, lines))
        .collect()
}

fn ranges_between(
    line: AlignmentId,
    mut cuts: Vec<f64>,
    side_by_side: &SideBySide,
    lines: &Alignments,
) -> Vec<SharedRange> {
    let length_ft = lines.polyline(line).length();
    cuts.retain(|cut| (TOUCHING_FT..length_ft - TOUCHING_FT).contains(cut));
    cuts.extend([0.0, length_ft]);
    cuts.sort_by(f64::total_cmp);
    cuts.dedup_by(|next, previous| *next - *previous < TOUCHING_FT);

    let mut ranges: Vec<SharedRange> = Vec::new();
    for &[from, to] in cuts.array_windows() {
        let sharing = sharing_at(line, (from + to) / 2.0, side_by_side, lines);
        match ranges.last_mut() {
            Some(last) if last.sharing == sharing => last.to = to,
            _ => ranges.push(SharedRange { from, to, sharing }),
        }
    }
    ranges.retain(|range| range.sharing.is_shared());
    ranges
}

fn sharing_at(
    line: AlignmentId,
    along: f64,
    side_by_side: &SideBySide,
    lines: &Alignments,
) -> Sharing {
    let section = side_by_side.cross_section(line, along);
    let is_open =
        |place: &&LinePosition<AlignmentId>| !lines.all()[place.line].is_in_tunnel(place.along);
    let has_longer = section
        .iter()
        .any(|place| is_longer(place.line, line, lines));
    Sharing {
        lines: section.len() as u32,
        open_lines: section.iter().filter(is_open).count() as u32,
        is_main: !has_longer,
    }
}
