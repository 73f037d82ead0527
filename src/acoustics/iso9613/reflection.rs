//! What a wall sends back (ISO 9613-2, 7.5, with the 2024 edition's test of its size).

use super::bands::{Bands, WAVELENGTH, each};

/// The share of the energy that a wall absorbs, unless the study says otherwise.
pub(crate) const DEFAULT_ABSORPTION: f64 = 0.1;

/// How a ray meets a wall. Lengths are in metres.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Incidence {
    /// dso, from the source to the wall.
    pub before: f64,
    /// dor, from the wall to the receiver.
    pub after: f64,
    /// The wall's width times the cosine of the angle of incidence in plan.
    pub apparent_width: f64,
    /// Its height times the cosine of the ray's slope.
    pub apparent_height: f64,
}

impl Incidence {
    /// The share of the energy that is reflected. It is nothing in the bands for which the wall is
    /// too small: those that fail 1/λ > (2 / leff²) dso dor / (dso + dor).
    pub(crate) fn reflected_share(&self, absorption: Bands) -> Bands {
        let l_eff = self.apparent_width.min(self.apparent_height);
        let longest = l_eff * l_eff * (self.before + self.after) / (2.0 * self.before * self.after);
        let is_reflected = WAVELENGTH.simd_lt(each(longest));
        (1.0 - absorption) & is_reflected
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::acoustics::iso9613::bands::assert_bands;

    #[test]
    fn a_low_wall_reflects_only_short_waves() {
        // 16 × 40 / (2 × 400) = 0.8 m, between the wavelengths of 250 and 500 Hz.
        let incidence = Incidence {
            before: 20.0,
            after: 20.0,
            apparent_width: 30.0,
            apparent_height: 4.0,
        };
        let expected = [0.0, 0.0, 0.0, 0.8, 0.8, 0.8, 0.8, 0.8];
        assert_bands(incidence.reflected_share(each(0.2)), expected, 1e-6);
    }
}
