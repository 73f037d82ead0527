//! Crossings that lie near the studied track and not on it. Some are misplaced, and their horns are
//! lost. Most in a town belong to a spur or to another line.

use super::zones::{HornUse, HornZones};
use crate::base::format::{grouped, quoted};
use crate::base::log::{Log, WarningCode, fault};
use crate::geometry::bounds::{Bounds, Index};
use crate::geometry::{Edge, Point, dot, edges, unit};
use crate::study::ids::{AlignmentId, CrossingId};
use crate::study::inputs::{Crossing, TrackLine};
use crate::track::direction::HEADING_SPAN_FT;
use crate::track::indexed_lines::NearbyLine;
use crate::track::layout::TrackLayout;

/// A road that crosses a parallel track this near to the studied one most likely crosses both.
const ALONGSIDE_FT: f64 = 150.0;
/// The cosine of 10 degrees.
const PARALLEL_COSINE: f64 = 0.985;
/// Horns that sound for another crossing this near cover nearly the same track.
const SAME_HORN_ZONE_FT: f64 = 150.0;

/// A crossing whose horns would sound, were it on the track.
pub(super) struct NearMiss {
    pub crossing: CrossingId,
    pub nearest: NearbyLine<AlignmentId>,
}

impl NearMiss {
    /// Whether an edge of other track runs close beside the studied track here.
    fn is_alongside(&self, other: &Edge, track: &TrackLayout) -> bool {
        let NearbyLine {
            line,
            along,
            offset,
        } = self.nearest;
        let heading = track.alignments()[line]
            .line
            .heading(along, HEADING_SPAN_FT);
        offset < ALONGSIDE_FT && dot(unit(other.b - other.a), heading).abs() > PARALLEL_COSINE
    }

    /// Whether horns sound here by day and night in any case, for another crossing.
    fn is_in_other_horn_zone(&self, horns: &HornZones) -> bool {
        let NearbyLine { line, along, .. } = self.nearest;
        horns.points[line]
            .iter()
            .any(|point| point.at_night && (point.along - along).abs() < SAME_HORN_ZONE_FT)
    }
}

/// Marks each near miss as having no horn, and warns of those that may be on the studied track.
pub(super) fn resolve(
    near_misses: &[NearMiss],
    horns: &mut HornZones,
    track: &TrackLayout,
    snap_ft: f64,
    lines: &[TrackLine],
    log: &mut Log,
) {
    if near_misses.is_empty() {
        return;
    }
    let places: Vec<Point> = near_misses
        .iter()
        .map(|miss| horns.crossings[miss.crossing].at)
        .collect();

    for (miss, other_track) in near_misses.iter().zip(track_under(&places, snap_ft, lines)) {
        let is_of_other_track = other_track.is_some_and(|edge| {
            !miss.is_alongside(&edge, track) || miss.is_in_other_horn_zone(horns)
        });

        let placed = &mut horns.crossings[miss.crossing];
        placed.horn = HornUse::Never;
        placed.reason = "off the track";
        if is_of_other_track {
            log.note(
                placed.crossing.location.whole_file(),
                "crossings of spurs and other lines nearby sound no horn",
            );
        } else {
            warn_of_near_miss(&placed.crossing, miss.nearest.offset, log);
        }
    }
}

pub(super) fn warn_of_near_miss(crossing: &Crossing, offset_ft: f64, log: &mut Log) {
    let message = format!(
        "the crossing {} misses the track by {} ft, so no horn sounds there",
        quoted(&crossing.id),
        grouped(offset_ft, 0)
    );
    let fix = "If it is on this line, move it or raise `snap_ft` under [crossings].";
    // The nearer it is, the likelier that it is on this line.
    log.warn_by_size(
        WarningCode::CrossingMissed,
        -offset_ft,
        &crossing.location,
        fault(message, fix),
    );
}

/// For each place, the nearest edge of the whole track layer that lies within `snap_ft`.
fn track_under(places: &[Point], snap_ft: f64, lines: &[TrackLine]) -> Vec<Option<Edge>> {
    let search_boxes = places.iter().map(|at| Bounds::at(*at).grown(snap_ft));
    let index: Index<usize> = Index::new(search_boxes.zip(0..));
    let open_edges = lines
        .iter()
        .filter(|line| !line.is_tunnel)
        .flat_map(|line| &line.parts)
        .flat_map(|part| edges(part));

    let mut nearest: Vec<Option<Edge>> = vec![None; places.len()];
    for edge in open_edges {
        for place in index.touching(&edge.bounds()) {
            let distance_squared = |edge: Edge| edge.nearest(places[place]).distance_squared;
            let least_so_far = nearest[place].map_or(snap_ft * snap_ft, distance_squared);
            if distance_squared(edge) <= least_so_far {
                nearest[place] = Some(edge);
            }
        }
    }
    nearest
}
