//! The product as its users meet it: files in, the command, files out.
//!
//! Tests marked `ignore` need QGIS or the reference studies. `.ci/run` runs them.

#![allow(clippy::unwrap_used)]

mod appendix;
mod built_up;
mod by_hand;
mod calculators;
mod case;
mod census;
mod choosing;
mod compare;
mod coordinates;
mod docs;
mod downloads;
mod explain;
mod formats;
mod growth;
mod impact;
mod invariance;
mod layers;
mod levels;
mod monitors;
mod more_methods;
mod nightly;
mod package;
mod parallel;
mod reference;
mod refusals;
mod remedies;
mod routes;
mod sources;
mod strategies;
mod summed;
mod tables;
mod warnings;
mod workbooks;
mod yard;
