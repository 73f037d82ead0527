//! The maps: a series of sheets along the track, and the index and locator maps that place them.

pub(crate) mod alt_text;
pub(crate) mod backdrop;
mod canvas;
pub(crate) mod contours;
mod fixed_features;
mod labels;
pub(crate) mod overview;
mod receptors;
pub(crate) mod rise;
pub(crate) mod rise_profile;
pub(crate) mod scale;
pub(crate) mod series;
pub(crate) mod sheet;
mod sheet_layout;
pub(crate) mod sheet_selection;
mod shielding_zones;
pub(crate) mod strips;
mod track;
pub(crate) mod track_geometry;
pub(crate) mod vibration;
pub(crate) mod viewport;
pub(crate) mod visible_track;
