//! Finds where the paths run through tunnels. The track stays whole there, for its mileposts, but makes no sound.

use super::Context;
use super::alignment::Network;
use crate::base::words::key;
use crate::geometry::{Edge, edges, mix};

/// A path is drawn from the lines themselves, and strays from them by less than this.
const ON_LINE_FT: f64 = 0.25;

/// The part of a path's edge that lies on an edge of a tunnel, as two shares of it.
fn common_part(track: &Edge, tunnel: &Edge) -> Option<[f64; 2]> {
    let [a, b] = [tunnel.a, tunnel.b].map(|end| track.foot(end).clamp(0.0, 1.0));
    let is_on_tunnel = |share: f64| tunnel.nearest(track.at(share)).1 < ON_LINE_FT * ON_LINE_FT;
    ((a - b).abs() * track.length() > 2.0 * ON_LINE_FT && is_on_tunnel(a) && is_on_tunnel(b))
        .then(|| [a.min(b), a.max(b)])
}

/// Joins ranges that meet, or that a gap parts which the path bridges.
fn joined(mut ranges: Vec<[f64; 2]>, gap_ft: f64) -> Vec<[f64; 2]> {
    ranges.sort_by(|a, b| a[0].total_cmp(&b[0]));
    ranges.dedup_by(|next, last| {
        let meets = next[0] <= last[1] + gap_ft.max(1.0);
        if meets {
            last[1] = last[1].max(next[1]);
        }
        meets
    });
    ranges
}

/// Sets the tunnels of each path.
pub(super) fn mark(network: &mut Network, context: &Context<'_>) {
    let mut found = vec![Vec::new(); network.alignments.len()];
    for line in context.lines.iter().filter(|line| line.is_tunnel) {
        let own_key = line.sub_segment.as_deref().map(key);
        for tunnel in line.parts.iter().flat_map(|part| edges(part)) {
            for (index, edge) in network.edges(&tunnel.bounds().grown(ON_LINE_FT)) {
                let path = &network.alignments[index];
                // A line with another ID may be drawn right above a subway.
                let is_own = !path.posts.is_empty() || own_key.as_ref() == Some(&path.key);
                let (track, [from, to]) = path.line.edge(edge);
                let shares = common_part(&track, &tunnel).filter(|_| is_own);
                found[index].extend(shares.map(|shares| shares.map(|share| mix(from, to, share))));
            }
        }
    }
    for (path, ranges) in network.alignments.iter_mut().zip(found) {
        path.tunnels = joined(ranges, context.gap_ft);
    }
}
