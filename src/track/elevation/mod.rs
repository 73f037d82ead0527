//! The elevation of the rails, and how the track sits in the terrain.
//!
//! [`rails`] gives each alignment its [`Profile`]: its own Z values, or the [`grade_line`] of the
//! ground under it. Once it is known where the trains run, [`checks`] and [`gaps`] report on that.

mod checks;
mod gaps;
mod grade_line;
mod profile;
mod rails;

pub(super) use checks::check_rails;
pub(super) use gaps::report_gaps;
pub(super) use profile::Profile;
pub(super) use rails::set_rails;

use crate::geometry::terrain::Terrain;
use crate::study::inputs::TerrainSurvey;
use crate::track::layout::{Stretch, TrackLayout};

/// The track is compared with the ground at steps of at most this.
const STATION_FT: f64 = 25.0;

/// The ground on which the track is laid.
#[derive(Clone, Copy)]
pub(crate) struct Land<'a> {
    pub terrain: &'a Terrain,
    pub survey: &'a TerrainSurvey,
}

impl<'a> Land<'a> {
    pub(crate) fn new(
        terrain: Option<&'a Terrain>,
        survey: Option<&'a TerrainSurvey>,
    ) -> Option<Self> {
        Some(Self {
            terrain: terrain?,
            survey: survey?,
        })
    }
}

/// Even steps over a range of feet along a line, with one at each end.
fn stations([from, to]: [f64; 2]) -> impl Iterator<Item = f64> + Clone {
    let steps = ((to - from) / STATION_FT).ceil().max(1.0);
    (0..=steps as usize).map(move |step| crate::geometry::mix(from, to, step as f64 / steps))
}

/// The ground under the other stretches changes no level.
fn with_trains(track: &TrackLayout) -> impl Iterator<Item = &Stretch> {
    track.stretches.iter().filter(|stretch| {
        let mut rows = stretch.operations.iter().map(|id| &track.operations[*id]);
        rows.any(|row| row.counts.total() > 0.0)
    })
}
