//! From track lines and operation tables to trains, horns and sources in their places.
//!
//! [`lay_out`] does it for each scenario, in these steps:
//!
//! 1. [`referencing`] joins the lines of the track layer into a [`network`] of alignments, on which
//!    a milepost or a sub-segment ID can be found. On request, [`parallel`] finds those that
//!    run side by side. With terrain, [`elevation`] gives them their profiles and bridges.
//! 2. [`stretches`] cuts the alignments wherever the trains change, which gives the [`layout`].
//! 3. [`horns`] puts the crossings on the track, and decides where horns sound.
//! 4. [`sidings`] adds the idling locomotives.
//!
//! `along` is always a distance from the start of a line, in feet on the ground. A `key` is a name
//! in the form in which names are compared.

pub(crate) mod alignment;
mod barriers;
mod context;
mod coverage;
mod direction;
mod elevation;
pub(crate) mod horns;
mod indexed_lines;
pub(crate) mod layout;
mod network;
mod overlay;
mod parallel;
mod referencing;
mod scenario;
mod shared_track;
pub(crate) mod sharing;
mod sharing_notes;
mod sidings;
mod stretches;
mod tunnels;

pub(crate) use context::TrackInputs;
pub(crate) use elevation::Land;
pub(crate) use parallel::pairs::GREATEST_SPACING_FT;
pub(crate) use scenario::{LayoutSettings, ScenarioLayout, lay_out};
