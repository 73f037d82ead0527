//! From the sources of one scenario to the level at a receiver, and the contours of a level.
//!
//! The rest of the crate uses a [`SoundField`]. Inside, imports point up this table:
//!
//! | module | job |
//! |---|---|
//! | [`sources`] | what emits how much, and where: the same for every way to propagate |
//! | [`interface`] | what a way to propagate must give: [`interface::Propagation`] |
//! | [`contour`] | contours, tile by tile, through that interface |
//! | [`buffered`] | the loudest point of track governs, taken as an endless line |
//! | [`summed`] | the energy of every piece of track and every source is added |
//! | [`iso9613`] | the same in octave bands, over terrain and round buildings |
//! | [`field`] | chooses one of those |

mod breakdown;
mod buffered;
mod contour;
mod field;
mod interface;
mod iso9613;
mod listing;
mod quiet_zone;
pub(crate) mod section;
mod sources;
mod summed;

pub(crate) use breakdown::{BandTerms, Contribution};
pub(crate) use contour::{Attribution, ContourPiece, TILE_FT, merge_pieces};
pub(crate) use field::SoundField;
pub(crate) use interface::{LevelSampler, ReceiverLevel};
pub(crate) use quiet_zone::QuietZoneTrial;
pub(crate) use sources::barriers::Panel;
pub(crate) use sources::index::SourcePoint;
pub(crate) use sources::model::{Beside, Environment, SourceModel};
pub(crate) use sources::silenced_horns::TrackPosition;
