//! Where on the earth a study is: its plane, and the land around its track.

use std::sync::{Arc, OnceLock};

use crate::base::limits;
use crate::base::log::{Fault, FileLocation, Log, WarningCode};
use crate::geometry::bounds::Bounds;
use crate::input::coordinates::corridor::Corridor;
use crate::input::coordinates::crs::Crs;
use crate::input::coordinates::plane::Plane;
use crate::input::coordinates::transform::Transform;

/// A layer with nothing this near the track is taken to be in the wrong place.
const TRACK_BUFFER_FT: f64 = 10.0 * 5_280.0;

/// The frame of reference of a study, into which every layer is brought.
pub(crate) struct Frame {
    pub plane: Plane,
    /// Set once the track has been read, which itself needs the plane.
    track_buffer: OnceLock<Corridor>,
}

impl Frame {
    pub(crate) fn new(plane: Plane) -> Self {
        Self {
            plane,
            track_buffer: OnceLock::new(),
        }
    }

    /// The transform from a file's system into the plane. Warns if its datum shift is a poor one.
    pub(crate) fn transform_from(
        &self,
        crs: &Crs,
        file: &FileLocation,
        log: &mut Log,
    ) -> Result<Arc<Transform>, Fault> {
        let transform = self.plane.transform(crs, &self.plane.crs)?;
        if let Some(Fault { message, fix }) = transform.datum_shift.warning(crs) {
            log.warn(WarningCode::Datum, file, message, fix);
        }
        Ok(transform)
    }

    /// Draws the buffer around the track that is used, given the rectangle around each edge of it.
    pub(crate) fn set_track_buffer(&self, edges: impl IntoIterator<Item = Bounds>) {
        self.track_buffer
            .get_or_init(|| Corridor::around(edges, TRACK_BUFFER_FT));
    }

    /// The land within some ten miles of the track that is used. `None` until that has been read.
    pub(crate) fn track_buffer(&self) -> Option<&Corridor> {
        self.track_buffer.get()
    }

    /// Whether a rectangle touches the track buffer. Until the track has been read, any may.
    pub(crate) fn is_in_track_buffer(&self, bounds: &Bounds) -> bool {
        self.track_buffer()
            .is_none_or(|buffer| buffer.touches(bounds))
    }

    /// The land to which any contour could reach. `None` until the track has been read.
    pub(crate) fn farthest_reach(&self) -> Option<Corridor> {
        let buffer = self.track_buffer()?;
        Some(buffer.widened(limits::REACH_FT - TRACK_BUFFER_FT))
    }
}
