//! Railroad noise contours and receptor counts.

mod acoustics;
mod base;
mod exposure;
mod field;
mod geometry;
mod input;
mod report;
mod study;
mod track;
