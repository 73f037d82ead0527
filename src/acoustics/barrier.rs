//! What a wall or a berm takes off one path.

use std::f64::consts::TAU;

use super::spreading::Ground;
use super::units::{Decibels, Feet, RECEIVER_HEIGHT, log};
use crate::base::words::keywords;

const SOUND_FEET_PER_SECOND: f64 = 1_125.0;
/// A wall this near the track has its own equations in FTA Table 6-9.
pub(crate) const BESIDE_TRACK: Feet = Feet(5.0);

keywords! {
    #[derive(Default)]
    BarrierKind, "a kind of barrier" {
        #[default]
        Wall = "wall" | "reflective wall" | "noise wall",
        Absorptive = "absorptive wall" | "absorptive",
        Berm = "berm" | "earth berm",
    }
}

/// The section through source, barrier and listener, at right angles to the barrier.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Section {
    pub kind: BarrierKind,
    pub height: Feet,
    pub source_height: Feet,
    pub to_source: Feet,
    pub to_receiver: Feet,
    pub beside_track: bool,
}

impl Section {
    fn width(&self) -> f64 {
        self.to_source.0 + self.to_receiver.0
    }

    fn direct(&self) -> f64 {
        leg(self.width(), self.source_height.0 - RECEIVER_HEIGHT.0)
    }

    /// How much longer the way over a top at `height` is. Negative when the line of sight is open.
    pub(crate) fn path_difference(&self, height: Feet) -> Feet {
        let (above_source, above_listener) = (
            height.0 - self.source_height.0,
            height.0 - RECEIVER_HEIGHT.0,
        );
        let over = leg(self.to_source.0, above_source) + leg(self.to_receiver.0, above_listener);
        let blocks = above_source * self.to_receiver.0 + above_listener * self.to_source.0;
        Feet((over - self.direct()).max(0.0).copysign(blocks))
    }

    /// The height at which the path difference is `difference`: where the barrier meets an ellipse whose foci
    /// are the source and the listener.
    fn height_for(&self, difference: f64) -> Feet {
        let (a, b, source, listener) = (
            self.to_source.0,
            self.to_receiver.0,
            self.source_height.0,
            RECEIVER_HEIGHT.0,
        );
        let over = self.direct() + difference;
        let (p, q) = (
            (over + (a * a - b * b + source * source - listener * listener) / over) / 2.0,
            (listener - source) / over,
        );
        let (square, half) = (1.0 - q * q, source + p * q);
        Feet(
            (half
                + (half * half - square * (a * a + source * source - p * p))
                    .max(0.0)
                    .sqrt())
                / square,
        )
    }
}

fn leg(run: f64, rise: f64) -> f64 {
    (run * run + rise * rise).sqrt()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BarrierModel {
    Fta(Ground),
    Epa { frequency_hz: f64 },
}

impl BarrierModel {
    pub(crate) fn loss(self, section: &Section) -> Decibels {
        match self {
            Self::Fta(ground) => fta_loss(section, ground),
            Self::Epa { frequency_hz } => {
                let wavelength = SOUND_FEET_PER_SECOND / frequency_hz;
                epa_attenuation(
                    2.0 * section.path_difference(section.height).0 / wavelength,
                    section.kind,
                )
            }
        }
    }

    pub(crate) fn source(self) -> &'static str {
        match self {
            Self::Fta(_) => "FTA 2006, Table 6-9",
            Self::Epa { .. } => "EPA 1987, eq. 2-12 to 2-14",
        }
    }
}

/// A barrier's attenuation, before the loss of soft ground (FTA 2006, Table 6-9).
pub(crate) fn fta_attenuation(section: &Section, difference: Feet) -> Decibels {
    let p = difference.0;
    Decibels(match (section.beside_track, section.kind) {
        _ if p <= 0.0 => 0.0,
        (true, BarrierKind::Wall) => (5.3 * p.log10() + 6.7).min(12.0),
        (true, BarrierKind::Absorptive) => (5.3 * p.log10() + 9.7).min(15.0),
        _ => (20.0 * (2.51 * p.sqrt() / (4.46 * p.sqrt()).tanh()).log10() + 5.0).min(15.0),
    })
}

/// The insertion loss of FTA Table 6-9, never less than that of a lower barrier in the same place.
///
/// As printed, the attenuation stops at its cap while the path keeps rising off the soft ground, so that raising
/// a tall wall would make it louder behind. Here the loss holds at its best.
fn fta_loss(section: &Section, ground: Ground) -> Decibels {
    /// The path difference at which the general equation reaches 15 dB.
    const CAPPED: f64 = 1.587_2;
    if section.path_difference(section.height).0 <= 0.0 {
        return Decibels(0.0);
    }
    let decades = (section.width().max(1.0) / 50.0).log10();
    let open = ground.factor(section.source_height, Feet(0.0));
    let printed = |height: Feet| {
        let lost_ground = 10.0 * (open - ground.factor(section.source_height, height)) * decades;
        fta_attenuation(section, section.path_difference(height)).0 - lost_ground
    };
    let mut best = printed(section.height);
    let special = section.beside_track && section.kind != BarrierKind::Berm;
    let capped = section.height_for(if special { 10.0 } else { CAPPED });
    if capped < section.height {
        best = best.max(printed(capped));
    }
    if special {
        // These two equations rise so slowly that far away the best height lies below the cap.
        let lower = (1..)
            .map(|half_feet| Feet(f64::from(half_feet) / 2.0))
            .take_while(|h| *h < section.height);
        best = lower
            .filter(|h| section.path_difference(*h).0 > 0.0)
            .map(printed)
            .fold(best, f64::max);
    }
    Decibels(best.max(0.0))
}

/// Attenuation by Fresnel number (EPA 1987, equations 2-13 and 2-14).
fn epa_attenuation(fresnel: f64, kind: BarrierKind) -> Decibels {
    let berm = f64::from(kind == BarrierKind::Berm);
    let (x, grazing) = (
        (TAU * fresnel.abs()).sqrt().max(1e-9),
        Decibels(5.0 * (1.0 + 0.6 * berm)),
    );
    let attenuation = match fresnel {
        n if n < -0.1916 - 0.0635 * berm => Decibels(0.0),
        n if n < 0.0 => grazing + log(20.0, x / x.tan()),
        _ => grazing + log(20.0, x / x.tanh()),
    };
    Decibels(attenuation.0.clamp(0.0, 20.0 * (1.0 + 0.15 * berm)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::words::Keyword;

    #[test]
    fn the_epa_curve_has_its_printed_landmarks() {
        let at = |n, kind| epa_attenuation(n, kind).0;
        assert!(
            (at(0.0, BarrierKind::Wall) - 5.0).abs() < 1e-6
                && (at(0.0, BarrierKind::Berm) - 8.0).abs() < 1e-6
        );
        // N = 1: 5 + 20 log(2.507 / 0.9868).
        assert!((at(1.0, BarrierKind::Wall) - 13.10).abs() < 0.01);
        assert_eq!(
            [
                at(-0.2, BarrierKind::Wall),
                at(6.0, BarrierKind::Wall),
                at(6.0, BarrierKind::Berm)
            ],
            [0.0, 20.0, 23.0]
        );
    }

    #[test]
    fn walls_beside_the_track_have_their_own_equations() {
        // Source 2 ft, wall 6 ft at 4 ft, listener 96 ft behind: P = 5.657 + 96.005 − 100.045 = 1.617.
        let section = |kind| Section {
            kind,
            height: Feet(6.0),
            source_height: Feet(2.0),
            to_source: Feet(4.0),
            to_receiver: Feet(96.0),
            beside_track: true,
        };
        let loss = |kind| BarrierModel::Fta(Ground::Hard).loss(&section(kind)).0;
        assert!(
            (loss(BarrierKind::Wall) - 7.81).abs() < 0.01
                && (loss(BarrierKind::Absorptive) - 10.81).abs() < 0.01
        );
    }

    #[test]
    fn a_higher_barrier_never_takes_off_less() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..400 {
            let to_source = 1.0 + 200.0 * random.f64().powi(3);
            let mut section = Section {
                kind: BarrierKind::ALL[random.usize(..3)],
                height: Feet(0.0),
                source_height: Feet([2.0, 8.0, 15.0][random.usize(..3)]),
                to_source: Feet(to_source),
                to_receiver: Feet(5.0 + 3_000.0 * random.f64().powi(2)),
                beside_track: to_source <= 5.0,
            };
            for model in [
                BarrierModel::Fta(Ground::Soft),
                BarrierModel::Epa {
                    frequency_hz: 500.0,
                },
            ] {
                let mut before = 0.0;
                for height in 1..120 {
                    section.height = Feet(f64::from(height) / 2.0);
                    let loss = model.loss(&section).0;
                    assert!(loss >= before - 1e-3, "{section:?}: {loss} after {before}");
                    before = loss;
                }
            }
        }
    }
}
