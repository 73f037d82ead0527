//! Drops the points of a line that add nothing to its shape.

use geo::{LineString, Simplify};

use super::vector::Point;

/// A line is simplified in runs of this many edges, because the algorithm recurses as deep as a
/// line is long when the line is a spiral.
const EDGES_IN_A_RUN: usize = 256;

/// The indices of the points that keep a line within `tolerance` feet of itself.
pub(crate) fn simplified(points: &[Point], tolerance: f64) -> Vec<usize> {
    let edge_count = points.len().saturating_sub(1);
    let mut kept = vec![0];

    for start in (0..edge_count).step_by(EDGES_IN_A_RUN) {
        let end = points.len().min(start + EDGES_IN_A_RUN + 1);
        let kept_in_run = LineString(points[start..end].to_vec()).simplify_idx(tolerance);
        // The first point of a run is the last of the run before.
        kept.extend(kept_in_run.into_iter().skip(1).map(|index| start + index));
    }
    kept
}
