//! Finds where the alignments run through tunnels. The track stays whole there, for its mileposts,
//! but makes no sound.

use super::network::Network;
use super::overlay::ranges_on;
use crate::study::inputs::TrackLine;

/// Sets the tunnels of each alignment, from those of `lines` that are tunnels.
pub(super) fn mark_tunnels(network: &mut Network, lines: &[TrackLine], gap_ft: f64) {
    let tunnels = ranges_on(lines.iter().filter(|line| line.is_tunnel), network, gap_ft);
    for (alignment, ranges) in tunnels.into_iter_enumerated() {
        network.set_tunnels(alignment, ranges);
    }
}
