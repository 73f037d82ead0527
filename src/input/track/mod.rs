//! The track layer.
//!
//! It is read twice: [`frame_around_track`] finds where the track lies and centres the plane on it,
//! and [`read_track_lines`] then brings it into that plane. Both go by a [`TrackSelection`], which
//! tells the lines that the operations use from the rest of a national layer.

mod extent;
mod fields;
mod lines;
mod selection;

pub(super) use extent::frame_around_track;
pub(super) use fields::track_fields;
pub(super) use lines::read_track_lines;
pub(super) use selection::TrackSelection;
