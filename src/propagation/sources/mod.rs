//! What emits how much sound, and where. Every way to propagate starts from this.
//!
//! A [`model::SourceModel`] has the emission of each row of traffic and each fixed source. An
//! [`index::SourceIndex`] cuts them into spans, along which the strength is linear; cuts those into
//! straight elements; and keeps the elements in a tree.
//!
//! The *strength* of a source is its energy at 100 ft, were it an endless line or a lone point.
//! Its *distance law* gives the energy at other distances, relative to that.

pub(super) mod barriers;
mod child_boxes;
pub(super) mod elements;
mod emission_groups;
pub(super) mod horn_shares;
pub(super) mod index;
pub(super) mod laws;
pub(super) mod model;
pub(super) mod search;
pub(super) mod selection;
pub(super) mod silenced_horns;
pub(super) mod spans;
mod standard_trains;
pub(super) mod sub_segment_tree;
pub(super) mod tree;
