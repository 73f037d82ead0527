//! Propagation from a point source by ISO 9613-2, for A-weighted levels over flat ground.

use super::spreading::Ground;
use super::units::{Decibels, Feet, log};

const SOURCE_HEIGHT_M: f64 = 2.44;
const LISTENER_HEIGHT_M: f64 = 1.52;
const AIR_DB_PER_M: f64 = 0.0019;

/// Spreading, air and ground at a distance. Each is added to the sound power level.
pub(crate) fn point(distance: Feet, ground: Ground) -> [Decibels; 3] {
    let r = distance.metres();
    let (sum, difference) = (
        SOURCE_HEIGHT_M + LISTENER_HEIGHT_M,
        SOURCE_HEIGHT_M - LISTENER_HEIGHT_M,
    );
    let ground = match ground {
        Ground::Hard => Decibels(3.0),
        Ground::Soft => {
            let reflection = log(
                10.0,
                1.0 + (r * r + difference * difference) / (r * r + sum * sum),
            );
            reflection - Decibels((4.8 - sum / r * (17.0 + 300.0 / r)).max(0.0))
        }
    };
    [
        log(-20.0, r) - Decibels(11.0),
        Decibels(-AIR_DB_PER_M * r),
        ground,
    ]
}

/// The same three effects for a point that passes along an endless straight line: 10 log ∫ 10^(L/10) dx,
/// with x in metres.
pub(crate) fn line(distance: Feet, ground: Ground) -> [Decibels; 3] {
    // With x = D sinh u the integrand is smooth and dies off exponentially, which suits the trapezoid rule.
    const STEP: f64 = 0.1;
    let mut integrals = [0.0; 3];
    for i in 0..120 {
        let r = Feet(distance.0 * (f64::from(i) * STEP).cosh());
        let mut energy = r.metres() * STEP * if i == 0 { 1.0 } else { 2.0 };
        for (integral, effect) in integrals.iter_mut().zip(point(r, ground)) {
            energy *= effect.energy();
            *integral += energy;
        }
    }
    let [spreading, with_air, with_ground] =
        integrals.map(|energy| Decibels::from_energy(energy.max(1e-300)));
    [spreading, with_air - spreading, with_ground - with_air]
}
