//! Sources that are not trains on the line: idling engines, bells, and the work of a yard.

mod catalogue;
mod idling;
mod kind;
mod yard_source;

pub(crate) use catalogue::{custom, emitter, from_sound_power};
pub(crate) use idling::Idling;
pub(crate) use kind::{Activity, DEFAULT_HEIGHT, SourceKind};
pub(crate) use yard_source::{YardSource, yard_spreading};
