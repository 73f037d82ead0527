//! Finds where the alignments run through tunnels. The track stays whole there, for its mileposts,
//! but makes no sound.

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

/// For each alignment, ranges of feet along it.
type RangesByAlignment = TiVec<AlignmentId, Vec<[f64; 2]>>;

/// Sets the tunnels of each alignment, from those of `lines` that are tunnels.
pub(super) fn mark_tunnels(network: &mut Network, lines: &[TrackLine], gap_ft: f64) {
    let mut found: RangesByAlignment = vec![Vec::new(); network.alignments().len()].into();
    for tunnel in lines.iter().filter(|line| line.is_tunnel) {
        add_ranges_in_tunnel(tunnel, network, &mut found);
    }
    for (alignment, ranges) in found.into_iter_enumerated() {
        network.set_tunnels(alignment, merge_ranges(ranges, gap_ft));
    }
}

fn add_ranges_in_tunnel(tunnel: &TrackLine, network: &Network, found: &mut RangesByAlignment) {
    let tunnel_key = tunnel.sub_segment.as_deref().map(key);

    for tunnel_edge in tunnel.parts.iter().flat_map(|part| edges(part)) {
        for nearby in network.edges_touching(&tunnel_edge.bounds().grown(ON_LINE_FT)) {
            let alignment = network.alignment(nearby.line);
            // A line with another ID may be drawn right above a subway.
            if !alignment.has_mileposts() && tunnel_key.as_ref() != Some(&alignment.key) {
                continue;
            }

            let MeasuredEdge { edge, from, to } = alignment.line.edge(nearby.index);
            if let Some(shares) = common_part(&edge, &tunnel_edge) {
                found[nearby.line].push(shares.map(|share| mix(from, to, share)));
            }
        }
    }
}

/// The part of an alignment's edge that lies on an edge of a tunnel, as two shares of it.
fn common_part(track: &Edge, tunnel: &Edge) -> Option<[f64; 2]> {
    let [a, b] = [tunnel.a, tunnel.b].map(|end| track.foot(end).clamp(0.0, 1.0));
    let has_length = (a - b).abs() * track.length() > 2.0 * ON_LINE_FT;
    let is_on_tunnel =
        |share: f64| tunnel.nearest(track.at(share)).distance_squared < ON_LINE_FT * ON_LINE_FT;
    (has_length && is_on_tunnel(a) && is_on_tunnel(b)).then(|| [a.min(b), a.max(b)])
}

/// Joins ranges that meet, or that are parted only by a gap that the alignment bridges.
fn merge_ranges(mut ranges: Vec<[f64; 2]>, gap_ft: f64) -> Vec<[f64; 2]> {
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
