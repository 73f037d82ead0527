//! The elevation of the ground, from rasters or from contour lines.
