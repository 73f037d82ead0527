//! The error that each short cut may make, as a share of the energy at the receiver. With the
//! quadrature's 0.001 they come to 0.09 dB. See docs/methods/error-bound.md.

/// For all the sources that are taken as planes, by the size of the cell from the largest down.
/// Each includes what the larger cells around it have used.
pub(super) const PLANES: [f64; 3] = [0.003, 0.006, 0.009];
/// For all the sources that are taken as points.
pub(super) const POINTS: f64 = 0.011;
/// The part of [`POINTS`] that goes to sources which a barrier may screen, where there are any.
pub(super) const SCREENED: f64 = 0.004;
/// Below this energy, 25 dB, the tolerances stop shrinking.
pub(super) const FAINTEST_ENERGY: f64 = 316.0;
