//! The equations of ISO 9613-2:1996, with the rules of ISO/TR 17534-3. Lengths are in metres, as
//! there. docs/methods/iso9613.md sets them out.
//!
//! | module | job |
//! |---|---|
//! | [`bands`] | one number for each octave |
//! | [`air`], [`ground`], [`screening`], [`reflection`] | one term each |
//! | [`attenuation`] | all the terms of one path |
//! | [`voice`] | the height and the spectrum of a source, and its sound power |
//! | [`flat`] | the short form, for A-weighted levels over flat ground, which the STB's method uses |

mod air;
pub(crate) mod attenuation;
pub(crate) mod bands;
pub(super) mod flat;
pub(crate) mod ground;
pub(crate) mod reflection;
pub(crate) mod screening;
mod settings;
pub(crate) mod voice;

pub(crate) use settings::{GroundMethod, IsoSettings, VoiceSettings};
