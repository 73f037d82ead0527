//! Crossings that lie near the studied track and not on it. Some are misplaced, and their horns are lost. Most in a
//! town belong to a spur or to another line.

use super::Context;
use super::alignment::{Approach, Network};
use super::horns::{HornUse, HornZones};
use crate::base::format::{grouped, quoted};
use crate::base::log::{Log, WarningCode, fault};
use crate::geometry::bounds::{Bounds, Index};
use crate::geometry::{Edge, Point, dot, edges, unit};
use crate::study::inputs::Crossing;

/// A road that crosses a track this near to ours, and parallel to it, most likely crosses ours too.
const ALONGSIDE_FT: f64 = 150.0;
/// The cosine of 10 degrees.
const PARALLEL: f64 = 0.985;
/// Horns that sound for another crossing this near cover nearly the same track.
const SAME_HORN_ZONE_FT: f64 = 150.0;

/// A crossing whose horns would sound, were it on the track.
pub(super) struct Miss {
    /// Its position in [`Horns::crossings`].
    pub crossing: usize,
    pub nearest: Approach,
}

pub(super) fn warn(crossing: &Crossing, feet: f64, log: &mut Log) {
    let message = format!(
        "the crossing {} misses the track by {} ft, so no horn sounds there",
        quoted(&crossing.id),
        grouped(feet, 0)
    );
    let fix = "If it is on this line, move it or raise `snap_ft` under [crossings].";
    // The nearer it is, the likelier that it is on this line.
    log.warn_by_size(
        WarningCode::CrossingMissed,
        -feet,
        &crossing.location,
        fault(message, fix),
    );
}

/// For each of some places, the nearest edge of the whole track layer that lies within `snap_ft`.
fn track_under(places: &[Point], snap_ft: f64, context: &Context<'_>) -> Vec<Option<Edge>> {
    let index = Index::new(
        places
            .iter()
            .enumerate()
            .map(|(i, at)| (Bounds::at(*at).grown(snap_ft), i)),
    );
    let mut nearest: Vec<Option<Edge>> = vec![None; places.len()];
    let lines = context
        .lines
        .iter()
        .filter(|line| !line.is_tunnel && !places.is_empty());
    for edge in lines
        .flat_map(|line| &line.parts)
        .flat_map(|part| edges(part))
    {
        for i in index.touching(&edge.bounds()) {
            let squared = |edge: &Edge| edge.nearest(places[i]).1;
            if squared(&edge) <= nearest[i].as_ref().map_or(snap_ft * snap_ft, squared) {
                nearest[i] = Some(edge);
            }
        }
    }
    nearest
}

/// Warns of those that may be on the studied track, and gives the others their reason.
pub(super) fn judge(
    misses: &[Miss],
    horns: &mut HornZones,
    network: &Network,
    snap_ft: f64,
    context: &Context<'_>,
    log: &mut Log,
) {
    let places: Vec<Point> = misses
        .iter()
        .map(|miss| horns.crossings[miss.crossing].at)
        .collect();
    for (Miss { crossing, nearest }, other_track) in
        misses.iter().zip(track_under(&places, snap_ft, context))
    {
        let heading = network.alignments[nearest.line]
            .line
            .heading(nearest.along, 100.0);
        let is_alongside = |other: &Edge| {
            nearest.offset < ALONGSIDE_FT && dot(unit(other.b - other.a), heading).abs() > PARALLEL
        };
        let sounds_anyway = || {
            let mut sites = horns.points[nearest.line].iter();
            sites
                .any(|site| site.at_night && (site.along - nearest.along).abs() < SAME_HORN_ZONE_FT)
        };
        let is_of_other_track =
            other_track.is_some_and(|other| !is_alongside(&other) || sounds_anyway());
        let placed = &mut horns.crossings[*crossing];
        placed.horn = HornUse::Never;
        placed.reason = "off the track";
        if is_of_other_track {
            log.note(
                placed.crossing.location.whole_file(),
                "crossings of spurs and other lines nearby sound no horn",
            );
        } else {
            warn(&placed.crossing, nearest.offset, log);
        }
    }
}
