//! The product as its users meet it: files in, the command, files out.
//!
//! Tests marked `ignore` need QGIS or the reference studies. `.ci/run` runs them.

#![allow(clippy::unwrap_used)]

mod appendix;
mod appendix_text;
mod built_up;
mod by_hand;
mod calculators;
mod case;
mod census;
mod choosing;
mod compare;
mod coordinates;
mod docs;
mod documents;
mod downloads;
mod explain;
mod formats;
mod growth;
mod impact;
mod invariance;
mod layers;
mod levels;
mod maps;
mod monitors;
mod more_methods;
mod nightly;
mod package;
mod parallel;
mod real_ground;
mod reference;
mod refusals;
mod remedies;
mod routes;
mod sources;
mod strategies;
mod summed;
mod tables;
mod terrain;
mod vibration;
mod warnings;
mod web_map;
mod workbooks;
mod yard;
