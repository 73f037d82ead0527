//! Bounds the number of distance laws and horn zones in a scenario whose trains all differ.
//!
//! Each law has its own tables and each zone cuts the track, so thousands of either would cost
//! their square.

use rustc_hash::FxHashSet;

use crate::acoustics::model::TrainEmission;
use crate::acoustics::spreading::{Excess, Spreading};
use crate::acoustics::units::Feet;

/// A scenario with no more train lengths than this, or no more horn zones, keeps each exactly.
const MOST_KEPT: usize = 64;
/// Standard train lengths for each doubling. A blend of two neighbours is within 0.005 dB of any
/// length between them.
const LENGTHS_PER_DOUBLING: f64 = 8.0;
/// Horn zones are rounded to this, which moves the end of one by 3 inches at most.
const ZONE_STEP_FT: f64 = 0.5;

/// The law of a standard train length, and the share of a train's energy that follows it.
pub(super) struct Blend {
    pub spreading: Spreading,
    pub share: f64,
}

fn are_many(lengths: impl Iterator<Item = Feet>) -> bool {
    let different: FxHashSet<u64> = lengths.map(|length| length.0.to_bits()).collect();
    different.len() > MOST_KEPT
}

fn train_length(spreading: Spreading) -> Option<Feet> {
    match spreading {
        Spreading::Logarithmic {
            excess: Excess::TrainLength(length),
            ..
        } => Some(length),
        _ => None,
    }
}

/// Whether the laws of some trains depend on too many lengths for each to have its own.
pub(super) fn has_many_lengths(emissions: &[TrainEmission]) -> bool {
    let parts = emissions.iter().flat_map(TrainEmission::parts);
    are_many(parts.filter_map(|(_, emitter)| train_length(emitter.spreading)))
}

/// The standard lengths on either side of a law's own. `None` if it does not depend on the length
/// of the train.
pub(super) fn standard_lengths(spreading: Spreading) -> Option<[Blend; 2]> {
    let Spreading::Logarithmic {
        extent,
        slope,
        reference,
        source,
        ..
    } = spreading
    else {
        return None;
    };
    let step = train_length(spreading)?.0.log2() * LENGTHS_PER_DOUBLING;
    let blend = |standard: f64| {
        let excess = Excess::TrainLength(Feet((standard / LENGTHS_PER_DOUBLING).exp2()));
        Blend {
            spreading: Spreading::Logarithmic {
                extent,
                slope,
                reference,
                excess,
                source,
            },
            share: 1.0 - (step - standard).abs(),
        }
    };
    Some([step.floor(), step.floor() + 1.0].map(blend))
}

/// Rounds the lengths of the horn zones, if there are many.
pub(super) fn round_horn_zones(emissions: &mut [TrainEmission]) {
    let horns = emissions
        .iter()
        .filter_map(|emission| emission.horn.as_ref());
    if !are_many(horns.map(|horn| horn.zone)) {
        return;
    }
    for horn in emissions
        .iter_mut()
        .filter_map(|emission| emission.horn.as_mut())
    {
        horn.zone = Feet((horn.zone.0 / ZONE_STEP_FT).round() * ZONE_STEP_FT);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::acoustics::units::Decibels;
    use crate::base::testing::seeded;

    /// Hemingway's law, relative to 100 ft.
    fn by_hand(length: f64, feet: f64) -> f64 {
        100.0 / feet * ((length * length + 4e4) / (length * length + 4.0 * feet * feet)).sqrt()
    }

    proptest! {
        #![proptest_config(seeded(2_000))]

        #[test]
        fn a_blend_of_standard_lengths_falls_off_as_the_train_does(
            length in (0.0..3.0).prop_map(|power| 20.0 * 10f64.powf(power)),
            feet in (0.0..4.0).prop_map(|power| 10.0 * 10f64.powf(power)),
        ) {
            let law = Spreading::line(10.0, Feet(50.0), Excess::TrainLength(Feet(length)), "");
            let energy = |blend: Blend| {
                blend.share * by_hand(train_length(blend.spreading).unwrap().0, feet)
            };
            let blended: f64 = standard_lengths(law).unwrap().map(energy).iter().sum();
            prop_assert!(Decibels::from_energy(blended / by_hand(length, feet)).0.abs() < 0.005);
        }
    }
}
