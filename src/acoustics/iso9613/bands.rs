//! One number for each octave from 63 Hz to 8 kHz.

use std::f32::consts::LN_10;

use wide::f32x8;

use crate::acoustics::units::Decibels;

pub(crate) const OCTAVES: usize = 8;
/// The nominal centres, by which the bands are known.
pub(crate) const NOMINAL_HZ: [u32; OCTAVES] = [63, 125, 250, 500, 1_000, 2_000, 4_000, 8_000];

/// Arithmetic on these works band by band.
pub(crate) type Bands = f32x8;

/// In dB.
pub(crate) const A_WEIGHTING: Bands =
    Bands::from_array([-26.2, -16.1, -8.6, -3.2, 0.0, 1.2, 1.0, -1.1]);
/// 340 / f, with f = 62.5, 125 … 8,000 Hz, in metres.
pub(super) const WAVELENGTH: Bands =
    Bands::from_array([5.44, 2.72, 1.36, 0.68, 0.34, 0.17, 0.085, 0.0425]);

/// The same number in every band.
#[inline]
pub(crate) fn each(value: f64) -> Bands {
    Bands::splat(value as f32)
}

/// 10^(L/10)
#[inline]
pub(crate) fn energies(levels: Bands) -> Bands {
    /// Anything fainter is nothing beside the other bands, and would underflow.
    const FAINTEST_DB: f64 = -250.0;
    (levels.fast_max(each(FAINTEST_DB)) * (LN_10 / 10.0)).exp()
}

/// 10 lg E
#[inline]
pub(crate) fn levels(energies: Bands) -> Bands {
    energies.ln() * (10.0 / LN_10)
}

#[inline]
pub(crate) fn sum(bands: Bands) -> f64 {
    bands.reduce_add().into()
}

pub(crate) fn from_array(values: [f64; OCTAVES]) -> Bands {
    Bands::from_array(values.map(|value| value as f32))
}

pub(crate) fn to_array(bands: Bands) -> [f64; OCTAVES] {
    bands.to_array().map(f64::from)
}

/// The A-weighted total of unweighted octave levels.
pub(crate) fn a_weighted(levels: Bands) -> Decibels {
    Decibels::from_energy(sum(energies(levels + A_WEIGHTING)))
}

#[cfg(test)]
#[track_caller]
pub(crate) fn assert_bands(found: Bands, expected: [f64; OCTAVES], tolerance: f64) {
    let found = to_array(found);
    let is_close = |band: usize| (found[band] - expected[band]).abs() <= tolerance;
    assert!(
        (0..OCTAVES).all(is_close),
        "{found:.2?} is not {expected:?}"
    );
}
