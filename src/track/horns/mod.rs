//! Puts crossings on the track, and says where locomotive horns sound.

mod approaches;
mod by_milepost;
mod near_misses;
mod placement;
mod rules;
mod shared_lines;
mod warnings;
mod zones;

pub(super) use placement::place_crossings;
pub(super) use warnings::warn_of_missing_wayside_horns;
pub(crate) use zones::{HornPoint, HornUse, HornZones, PlacedCrossing};
