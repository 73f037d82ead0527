//! Railroad noise contours and receptor counts.

mod acoustics;
mod base;
mod geometry;
mod study;
