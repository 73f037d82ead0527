//! Checks that barriers stand beside the track.

use super::context::LayoutContext;
use super::layout::TrackLayout;
use crate::base::format::quoted;
use crate::base::log::Log;
use crate::geometry::polyline::MeasuredEdge;
use crate::geometry::{Edge, Point, mix};
use crate::study::inputs::Barrier;

/// Reports each barrier that crosses track on which trains run in the open.
pub(super) fn check_clear_of_track(
    barriers: &[Barrier],
    track: &TrackLayout,
    context: &LayoutContext<'_>,
    log: &mut Log,
) {
    for barrier in barriers {
        if let Some(at) = barrier
            .panels()
            .find_map(|panel| intersection_with_track(&panel, track))
        {
            let message = format!(
                "{} crosses the track at {}",
                quoted(&barrier.name),
                context.describe(at)
            );
            let fix = "Draw it on one side of the track, or as one line on each side.";
            log.error(&barrier.location, message, fix);
        }
    }
}

fn intersection_with_track(panel: &Edge, track: &TrackLayout) -> Option<Point> {
    for nearby in track.network.edges_touching(&panel.bounds()) {
        let alignment = track.network.alignment(nearby.line);
        let MeasuredEdge { edge, from, to } = alignment.line.edge(nearby.index);
        let Some(intersection) = edge.crossing(panel) else {
            continue;
        };

        let along = mix(from, to, intersection.share);
        let has_trains = track.stretch_near(nearby.line, along, 0.0).is_some();
        if has_trains && !alignment.is_in_tunnel(along) {
            return Some(edge.at(intersection.share));
        }
    }
    None
}
