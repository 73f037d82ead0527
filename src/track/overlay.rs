//! Finds where the lines of the track layer ended up on the alignments, so that what a line says of
//! itself can be carried over.

use typed_index_collections::TiVec;

use super::indexed_lines::TOUCHING_FT;
use super::network::Network;
use crate::base::words::key;
use crate::geometry::polyline::MeasuredEdge;
use crate::geometry::{Edge, edges, mix};
use crate::study::ids::AlignmentId;
use crate::study::inputs::TrackLine;

/// An alignment is drawn from the lines themselves, and strays from them by less than this.
const ON_LINE_FT: f64 = 0.25;

/// A straight part of an alignment that lies on a line.
pub(super) struct Overlay {
    pub alignment: AlignmentId,
    /// Feet along the alignment, the lesser first.
    pub along: [f64; 2],
    /// The line's own elevations there, if it has any.
    pub elevations: Option<[f64; 2]>,
}

pub(super) fn overlays(line: &TrackLine, network: &Network) -> Vec<Overlay> {
    let line_key = line.sub_segment.as_deref().map(key);
    let mut found = Vec::new();
    for (part, points) in line.parts.iter().enumerate() {
        for (index, own) in edges(points).enumerate() {
            for nearby in network.edges_touching(&own.bounds().grown(ON_LINE_FT)) {
                let alignment = network.alignment(nearby.line);
                // A line with another ID may be drawn right above a subway.
                if !alignment.has_mileposts() && line_key.as_ref() != Some(&alignment.key) {
                    continue;
                }

                let MeasuredEdge { edge, from, to } = alignment.line.edge(nearby.index);
                let Some(shares) = common_part(&edge, &own) else {
                    continue;
                };
                let own_shares = shares.map(|share| own.nearest(edge.at(share)).share);
                let elevations = line.elevations.get(part);
                found.push(Overlay {
                    alignment: nearby.line,
                    along: shares.map(|share| mix(from, to, share)),
                    elevations: elevations
                        .map(|z| own_shares.map(|share| mix(z[index], z[index + 1], share))),
                });
            }
        }
    }
    found
}

/// For each alignment, the ranges of feet along it that lie on some of `lines`, in order.
pub(super) fn ranges_on<'a>(
    lines: impl Iterator<Item = &'a TrackLine>,
    network: &Network,
    gap_ft: f64,
) -> TiVec<AlignmentId, Vec<[f64; 2]>> {
    let mut found: TiVec<AlignmentId, _> = vec![Vec::new(); network.alignments().len()].into();
    for overlay in lines.flat_map(|line| overlays(line, network)) {
        found[overlay.alignment].push(overlay.along);
    }
    let merged = found.into_iter().map(|ranges| merge_ranges(ranges, gap_ft));
    merged.collect()
}

/// The part of an alignment's edge that lies on an edge of a line, as two shares of it.
fn common_part(track: &Edge, line: &Edge) -> Option<[f64; 2]> {
    let [a, b] = [line.a, line.b].map(|end| track.foot(end).clamp(0.0, 1.0));
    let has_length = (a - b).abs() * track.length() > 2.0 * ON_LINE_FT;
    let is_on_line =
        |share: f64| line.nearest(track.at(share)).distance_squared < ON_LINE_FT * ON_LINE_FT;
    (has_length && is_on_line(a) && is_on_line(b)).then(|| [a.min(b), a.max(b)])
}

/// Joins ranges that meet, or that are parted only by a gap that the alignment bridges.
pub(super) fn merge_ranges(mut ranges: Vec<[f64; 2]>, gap_ft: f64) -> Vec<[f64; 2]> {
    ranges.sort_by(|a, b| a[0].total_cmp(&b[0]));

    let mut merged: Vec<[f64; 2]> = Vec::new();
    for [from, to] in ranges {
        match merged.last_mut() {
            Some([_, end]) if from <= *end + gap_ft.max(TOUCHING_FT) => *end = end.max(to),
            _ => merged.push([from, to]),
        }
    }
    merged
}
