//! The crossings of one scenario, and the places on its track at which horn zones end.

use typed_index_collections::TiVec;

use crate::base::words::keywords;
use crate::geometry::Point;
use crate::study::ids::{AlignmentId, CrossingId, SubSegmentId};
use crate::study::inputs::Crossing;

keywords! {
    /// When locomotive horns sound at a crossing.
    HornUse, "a time for horns" { Always = "always", Day = "day", Never = "never" }
}

/// A crossing on or near track that has trains.
#[derive(Debug)]
pub(crate) struct PlacedCrossing {
    pub crossing: Crossing,
    pub at: Point,
    /// That of the track, or else the crossing's own.
    pub milepost: Option<f64>,
    pub sub_segment: SubSegmentId,
    /// Its distance from the track.
    pub offset_ft: f64,
    pub horn: HornUse,
    /// Why horns sound or do not, as the results say it.
    pub reason: &'static str,
}

/// A place on an alignment at which the horns that sound for a crossing stop.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HornPoint {
    /// In feet. It may lie beyond either end of the alignment.
    pub along: f64,
    pub crossing: CrossingId,
    /// Whether horns sound by night as well as by day.
    pub at_night: bool,
}

/// Where horns sound in one scenario: on the approaches to each [`HornPoint`].
#[derive(Debug, Default)]
pub(crate) struct HornZones {
    pub crossings: TiVec<CrossingId, PlacedCrossing>,
    /// For each alignment, in order along it.
    pub points: TiVec<AlignmentId, Vec<HornPoint>>,
}
