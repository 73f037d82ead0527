//! `parallel = "share"`: lines that run side by side, and that the same rows apply to, divide
//! their trains equally.
//!
//! [`pairs`] finds where two lines run side by side. [`sections`] puts the pairs together, to say
//! which lines lie abreast of any place. [`shared_ranges`] counts them along each line.

pub(super) mod pairs;
pub(super) mod sections;
pub(super) mod shared_ranges;
