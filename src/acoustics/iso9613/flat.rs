//! Propagation from a point source by ISO 9613-2, for A-weighted levels over flat ground.

use crate::acoustics::ground::Ground;
use crate::acoustics::units::{Decibels, Feet, log};

const SOURCE_HEIGHT_M: f64 = 2.44;
const RECEIVER_HEIGHT_M: f64 = 1.52;
const AIR_DB_PER_M: f64 = 0.0019;

/// What a path adds to the sound power level. An attenuation is negative.
#[derive(Clone, Copy, Debug)]
pub(in crate::acoustics) struct Effects {
    /// Geometrical divergence.
    pub divergence: Decibels,
    /// Atmospheric absorption.
    pub air: Decibels,
    pub ground: Decibels,
}

impl Effects {
    pub(in crate::acoustics) fn total(self) -> Decibels {
        self.divergence + self.air + self.ground
    }
}

/// The effects at a distance from a point source.
pub(in crate::acoustics) fn point(distance: Feet, ground: Ground) -> Effects {
    let r = distance.metres();
    Effects {
        divergence: log(-20.0, r) - Decibels(11.0),
        air: Decibels(-AIR_DB_PER_M * r),
        ground: match ground {
            Ground::Hard => Decibels(3.0),
            Ground::Soft => soft_ground(r),
        },
    }
}

/// The standard's method for A-weighted levels, at `r` metres.
fn soft_ground(r: f64) -> Decibels {
    let sum = SOURCE_HEIGHT_M + RECEIVER_HEIGHT_M;
    let difference = SOURCE_HEIGHT_M - RECEIVER_HEIGHT_M;

    let reflection = log(
        10.0,
        1.0 + (r * r + difference * difference) / (r * r + sum * sum),
    );
    let attenuation = Decibels((4.8 - sum / r * (17.0 + 300.0 / r)).max(0.0));
    reflection - attenuation
}

/// The effects for a point that passes along an endless straight line: 10 log ∫ 10^(L/10) dx, with
/// x in metres.
///
/// Each effect is the change in the integral when it is added to those before it.
pub(in crate::acoustics) fn line(distance: Feet, ground: Ground) -> Effects {
    // With x = D sinh u the integrand is smooth and dies off exponentially, which suits the
    // trapezoid rule.
    const STEP: f64 = 0.1;
    const STEPS: u32 = 120;
    /// Keeps the logarithm finite where the air has absorbed everything.
    const LEAST_ENERGY: f64 = 1e-300;

    let mut divergence_only = 0.0;
    let mut with_air = 0.0;
    let mut with_ground = 0.0;
    for step in 0..STEPS {
        let r = Feet(distance.0 * (f64::from(step) * STEP).cosh());
        let effects = point(r, ground);
        // Every sample but the one abreast has a twin on the other half of the line.
        let samples = if step == 0 { 1.0 } else { 2.0 };

        let mut energy = r.metres() * STEP * samples * effects.divergence.energy();
        divergence_only += energy;
        energy *= effects.air.energy();
        with_air += energy;
        energy *= effects.ground.energy();
        with_ground += energy;
    }

    let level = |energy: f64| Decibels::from_energy(energy.max(LEAST_ENERGY));
    Effects {
        divergence: level(divergence_only),
        air: level(with_air) - level(divergence_only),
        ground: level(with_ground) - level(with_air),
    }
}
