//! The equations, one file per method or effect. Nothing here knows of maps or files.
//!
//! A [method](methods) turns a [train] into [emitters](emitter): cited [terms](term) with a law of
//! [spreading]. The [model] adds the choices of one study. [Shielding](shielding) and
//! [barriers](barrier) attenuate a path, and the [criteria] judge the level at its end.

pub(crate) mod barrier;
pub(crate) mod criteria;
pub(crate) mod distance_curve;
pub(crate) mod emitter;
mod eni;
pub(crate) mod ground;
pub(crate) mod horn;
pub(crate) mod iso9613;
pub(crate) mod lmax;
pub(crate) mod methods;
pub(crate) mod model;
pub(crate) mod profile;
pub(crate) mod screening;
pub(crate) mod shielding;
pub(crate) mod spreading;
pub(crate) mod stationary;
pub(crate) mod term;
pub(crate) mod train;
pub(crate) mod units;
pub(crate) mod vibration;

#[cfg(test)]
pub(crate) mod published;
