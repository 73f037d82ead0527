//! The equations, one file per method or effect. Nothing here knows of maps or files.

pub(crate) mod barrier;
pub(crate) mod criteria;
pub(crate) mod emitter;
pub(crate) mod horn;
mod iso9613;
pub(crate) mod law;
pub(crate) mod lmax;
pub(crate) mod methods;
pub(crate) mod model;
pub(crate) mod profile;
pub(crate) mod screening;
pub(crate) mod shielding;
pub(crate) mod spreading;
pub(crate) mod stationary;
pub(crate) mod train;
pub(crate) mod units;

#[cfg(test)]
pub(crate) mod published;
