//! Screening by terrain, buildings and barriers, Abar (ISO 9613-2, 7.4).

use super::bands::{Bands, WAVELENGTH, each, energies, levels};

/// The most that Dz may be on the path over the top.
const ONE_EDGE_CAP_DB: f64 = 20.0;
const SEVERAL_EDGES_CAP_DB: f64 = 25.0;
/// A path round the side counts only if it strays from the straight line no more than this many
/// times as far as the path over the top (ISO/TR 17534-3).
pub(crate) const SIDE_PATH_FACTOR: f64 = 8.0;

/// A path that bends over or round one edge or more, in metres.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Detour {
    /// dss, from the source to the first edge.
    pub first_leg: f64,
    /// e, from the first edge to the last. Zero for one edge.
    pub between_edges: f64,
    /// dsr, from the last edge to the receiver.
    pub last_leg: f64,
    /// z, by how much it is longer than the straight line.
    pub extra: f64,
}

/// An edge that lies below the line of sight.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NearMiss {
    /// By how much the path by way of it is longer than the straight line, in metres.
    pub extra: f64,
    /// The share of its Dz that counts: 1, unless it is ground that hardly stands out.
    pub weight: f64,
}

/// What stands in the way of one path.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Screen {
    /// The receiver can see the source, perhaps just over something built and just over the ground.
    Clear([Option<NearMiss>; 2]),
    Blocked {
        top: Detour,
        sides: [Option<Detour>; 2],
        /// The way over the bare terrain, if that is in the way too. No way round a wall on a hill
        /// lets more through than the hill does.
        terrain: Option<Detour>,
    },
}

impl Screen {
    pub(crate) const NONE: Self = Self::Clear([None; 2]);

    /// Abar. `ground` is Agr as it would be with nothing in the way, and `distance` is d.
    pub(super) fn attenuation(&self, ground: Bands, distance: f64) -> Bands {
        // Equation 12: the screen takes the place of the ground's loss, but not of its gain.
        let beyond_ground = |dz: Bands| (dz - ground.fast_max(Bands::ZERO)).fast_max(Bands::ZERO);
        match self {
            Self::Clear(misses) => {
                let losses = misses.iter().flatten().map(NearMiss::diffraction);
                beyond_ground(losses.fold(Bands::ZERO, Bands::fast_max))
            }
            Self::Blocked {
                top,
                sides: [None, None],
                ..
            } => beyond_ground(top.over_the_top(distance)),
            Self::Blocked {
                top,
                sides,
                terrain,
            } => {
                let mut passed = energies(-beyond_ground(top.over_the_top(distance)));
                for side in sides.iter().flatten() {
                    passed += 1.0 / side.loss_ratio(1.0);
                }
                let least = terrain.map_or(Bands::ZERO, |terrain| {
                    beyond_ground(terrain.over_the_top(distance))
                });
                (-levels(passed)).fast_max(least)
            }
        }
    }
}

impl Detour {
    /// 10^(Dz/10) = 3 + (20/λ) C3 z Kmet (equations 14 and 15).
    fn loss_ratio(&self, k_met: f64) -> Bands {
        let c3 = if self.has_several_edges() {
            let ratio = WAVELENGTH * each(5.0 / self.between_edges);
            (1.0 + ratio * ratio) / (1.0 / 3.0 + ratio * ratio)
        } else {
            Bands::ONE
        };
        3.0 + 20.0 / WAVELENGTH * c3 * each(self.extra * k_met)
    }

    /// Dz, with the downwind correction Kmet (equation 18) and its cap.
    fn over_the_top(&self, distance: f64) -> Bands {
        let legs = self.first_leg * self.last_leg * distance;
        let k_met = (-(legs / (2.0 * self.extra.max(1e-12))).sqrt() / 2_000.0).exp();
        let cap = if self.has_several_edges() {
            SEVERAL_EDGES_CAP_DB
        } else {
            ONE_EDGE_CAP_DB
        };
        levels(self.loss_ratio(k_met)).fast_min(each(cap))
    }

    /// The z from which a way round one side brings less than some multiple of what this way over the
    /// top does, at 500 Hz.
    pub(crate) fn extra_of_fainter_side(&self, multiple: f64, distance: f64) -> f64 {
        const BAND: usize = 3;
        let dz = self.over_the_top(distance).as_array()[BAND];
        let loss_ratio = 10f32.powf(dz / 10.0);
        f64::from(loss_ratio * WAVELENGTH.as_array()[BAND] / 20.0) / multiple
    }

    /// Edges within a centimetre of one another are one, as where two panels of a wall meet.
    fn has_several_edges(&self) -> bool {
        self.between_edges > 0.01
    }
}

impl NearMiss {
    /// Dz with a negative z: 4.8 dB at grazing, and nothing from z = -λ/10 down.
    fn diffraction(&self) -> Bands {
        let ratio = 3.0 - 20.0 / WAVELENGTH * each(self.extra);
        levels(ratio.fast_max(Bands::ONE)) * each(self.weight)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::acoustics::iso9613::bands::assert_bands;

    /// An edge 5 m above the middle of a 24 m line: legs of 13 m, so z = 2 m.
    const EDGE: Detour = Detour {
        first_leg: 13.0,
        between_edges: 0.0,
        last_leg: 13.0,
        extra: 2.0,
    };

    fn blocked(sides: [Option<Detour>; 2], ground: f64) -> Bands {
        Screen::Blocked {
            terrain: None,
            top: EDGE,
            sides,
        }
        .attenuation(each(ground), 24.0)
    }

    #[test]
    fn one_edge_by_hand() {
        // Kmet = exp(-sqrt(13 × 13 × 24 / 4) / 2000) = 0.9842, so Dz = 10 lg(3 + 39.37/λ).
        let dz = [10.10, 12.42, 15.04, 17.85, 20.0, 20.0, 20.0, 20.0];
        assert_bands(blocked([None; 2], 0.0), dz, 0.01);
        assert_bands(blocked([None; 2], -3.0), dz, 0.01);
        assert_bands(blocked([None; 2], 4.0), dz.map(|db| db - 4.0), 0.01);
    }

    #[test]
    fn a_side_path_adds_its_energy_and_has_no_cap() {
        // At 63 Hz, 1/10.24 + 1/10.35. At 8 kHz, 1/100 + 1/944.2.
        let found = blocked([Some(EDGE), None], 0.0).to_array();
        assert!((found[0] - 7.12).abs() < 0.01 && (found[7] - 19.56).abs() < 0.01);
    }

    #[test]
    fn an_edge_below_the_line_of_sight_fades_with_the_wavelength() {
        let miss = |extra| Screen::Clear([Some(NearMiss { extra, weight: 1.0 }), None]);
        assert_bands(miss(0.0).attenuation(Bands::ZERO, 50.0), [4.77; 8], 0.01);
        // 10 lg(3 - 1.36/λ)
        let expected = [4.39, 3.98, 3.01, 0.0, 0.0, 0.0, 0.0, 0.0];
        assert_bands(miss(0.068).attenuation(Bands::ZERO, 50.0), expected, 0.01);
    }
}
