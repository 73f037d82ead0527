//! What a wall or a berm takes off one path.

use std::f64::consts::TAU;

use super::ground::Ground;
use super::units::{Decibels, Feet, RECEIVER_HEIGHT, log};
use crate::base::words::keywords;

const SOUND_FEET_PER_SECOND: f64 = 1_125.0;
/// A wall this near the track has its own equations in FTA Table 6-9.
pub(crate) const BESIDE_TRACK: Feet = Feet(5.0);

keywords! {
    /// What a barrier is made of.
    #[derive(Default)]
    BarrierKind, "a kind of barrier" {
        #[default]
        Wall = "wall" | "reflective wall" | "noise wall",
        Absorptive = "absorptive wall" | "absorptive",
        Berm = "berm" | "earth berm",
    }
}

/// The section through source, barrier and receiver, at right angles to the barrier.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Section {
    pub kind: BarrierKind,
    /// Of the barrier. Every height is above the ground.
    pub height: Feet,
    pub source_height: Feet,
    /// From the barrier, along the ground.
    pub to_source: Feet,
    pub to_receiver: Feet,
    /// Whether the barrier is within [`BESIDE_TRACK`].
    pub beside_track: bool,
}

impl Section {
    /// From source to receiver along the ground, in feet.
    fn width(&self) -> f64 {
        self.to_source.0 + self.to_receiver.0
    }

    /// The length of the line of sight, in feet.
    fn direct_path(&self) -> f64 {
        slant(self.width(), self.source_height.0 - RECEIVER_HEIGHT.0)
    }

    /// How much longer the path over a top at `height` is. Negative when the line of sight is open.
    pub(crate) fn path_difference(&self, height: Feet) -> Feet {
        let above_source = height.0 - self.source_height.0;
        let above_receiver = height.0 - RECEIVER_HEIGHT.0;
        let over_top =
            slant(self.to_source.0, above_source) + slant(self.to_receiver.0, above_receiver);

        // This has the sign of the top's height above the line of sight.
        let side = above_source * self.to_receiver.0 + above_receiver * self.to_source.0;
        Feet((over_top - self.direct_path()).max(0.0).copysign(side))
    }

    /// The height at which the path difference is `difference`: where the barrier meets an ellipse
    /// whose foci are the source and the receiver.
    fn height_for(&self, difference: Feet) -> Feet {
        let a = self.to_source.0;
        let b = self.to_receiver.0;
        let source = self.source_height.0;
        let receiver = RECEIVER_HEIGHT.0;
        let over_top = self.direct_path() + difference.0;

        // On the ellipse, a top at height h is p + q h from the source.
        let p =
            (over_top + (a * a - b * b + source * source - receiver * receiver) / over_top) / 2.0;
        let q = (receiver - source) / over_top;

        // The upper root of a² + (h − source)² = (p + q h)².
        let quadratic = 1.0 - q * q;
        let half_linear = source + p * q;
        let constant = a * a + source * source - p * p;
        let discriminant = half_linear * half_linear - quadratic * constant;
        Feet((half_linear + discriminant.max(0.0).sqrt()) / quadratic)
    }
}

/// The length of a sloping line.
fn slant(run: f64, rise: f64) -> f64 {
    (run * run + rise * rise).sqrt()
}

/// Whose equations give the insertion loss.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BarrierModel {
    Fta(Ground),
    Epa { frequency_hz: f64 },
}

impl BarrierModel {
    /// The insertion loss, which is never negative.
    pub(crate) fn loss(self, section: &Section) -> Decibels {
        match self {
            Self::Fta(ground) => fta_loss(section, ground),
            Self::Epa { frequency_hz } => {
                let wavelength = SOUND_FEET_PER_SECOND / frequency_hz;
                let fresnel = 2.0 * section.path_difference(section.height).0 / wavelength;
                epa_attenuation(fresnel, section.kind)
            }
        }
    }

    /// The document and the place in it.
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
/// As printed, the attenuation stops at its cap while the path keeps rising off the soft ground, so
/// that raising a tall wall would make it louder behind. Here the loss holds at its best.
fn fta_loss(section: &Section, ground: Ground) -> Decibels {
    /// The path difference at which the general equation reaches 15 dB.
    const GENERAL_CAP: Feet = Feet(1.587_2);
    /// The same for the caps of the two equations for walls beside the track.
    const TRACKSIDE_CAP: Feet = Feet(10.0);

    if section.path_difference(section.height).0 <= 0.0 {
        return Decibels(0.0);
    }

    let decades = (section.width().max(1.0) / 50.0).log10();
    let open_ground = ground.factor(section.source_height, Feet(0.0));
    let printed_loss = |height: Feet| {
        let shielded_ground = ground.factor(section.source_height, height);
        let lost_ground_effect = 10.0 * (open_ground - shielded_ground) * decades;
        fta_attenuation(section, section.path_difference(height)).0 - lost_ground_effect
    };
    let mut best = printed_loss(section.height);

    let is_trackside_wall = section.beside_track && section.kind != BarrierKind::Berm;
    let cap = if is_trackside_wall {
        TRACKSIDE_CAP
    } else {
        GENERAL_CAP
    };
    let height_at_cap = section.height_for(cap);
    if height_at_cap < section.height {
        best = best.max(printed_loss(height_at_cap));
    }

    if is_trackside_wall {
        // These two equations rise so slowly that far away the best height lies below the cap.
        let lower_heights = (1..)
            .map(|half_feet| Feet(f64::from(half_feet) / 2.0))
            .take_while(|height| *height < section.height);
        for height in lower_heights {
            if section.path_difference(height).0 > 0.0 {
                best = best.max(printed_loss(height));
            }
        }
    }
    Decibels(best.max(0.0))
}

/// Attenuation by Fresnel number (EPA 1987, equations 2-13 and 2-14).
fn epa_attenuation(fresnel: f64, kind: BarrierKind) -> Decibels {
    // The equations switch between a wall and a berm by a factor of 0 or 1.
    let berm = f64::from(kind == BarrierKind::Berm);
    let x = (TAU * fresnel.abs()).sqrt().max(1e-9);
    let grazing = Decibels(5.0 * (1.0 + 0.6 * berm));

    let attenuation = match fresnel {
        n if n < -0.1916 - 0.0635 * berm => Decibels(0.0),
        n if n < 0.0 => grazing + log(20.0, x / x.tan()),
        _ => grazing + log(20.0, x / x.tanh()),
    };
    Decibels(attenuation.0.clamp(0.0, 20.0 * (1.0 + 0.15 * berm)))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;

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
        // Source 2 ft, wall 6 ft at 4 ft, receiver 96 ft behind: P = 5.657 + 96.005 − 100.045 =
        // 1.617.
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

    /// Sections with no barrier yet. Short distances are the likeliest.
    fn open_sections() -> impl Strategy<Value = Section> {
        let kinds = select(BarrierKind::ALL);
        let source_heights = select(vec![2.0, 8.0, 15.0]);
        let to_source = (0.0..1.0_f64).prop_map(|x| 1.0 + 200.0 * x.powi(3));
        let to_receiver = (0.0..1.0_f64).prop_map(|x| 5.0 + 3_000.0 * x.powi(2));

        (kinds, source_heights, to_source, to_receiver).prop_map(
            |(kind, source_height, to_source, to_receiver)| Section {
                kind,
                height: Feet(0.0),
                source_height: Feet(source_height),
                to_source: Feet(to_source),
                to_receiver: Feet(to_receiver),
                beside_track: to_source <= BESIDE_TRACK.0,
            },
        )
    }

    proptest! {
        #![proptest_config(crate::base::testing::seeded(400))]

        #[test]
        fn a_higher_barrier_never_takes_off_less(mut section in open_sections()) {
            let fta = BarrierModel::Fta(Ground::Soft);
            let epa = BarrierModel::Epa { frequency_hz: 500.0 };
            for model in [fta, epa] {
                let mut before = 0.0;
                for half_feet in 1..120 {
                    section.height = Feet(f64::from(half_feet) / 2.0);
                    let loss = model.loss(&section).0;
                    prop_assert!(loss >= before - 1e-3, "{section:?}: {loss} after {before}");
                    before = loss;
                }
            }
        }
    }
}
