//! Bounds the number of distance laws and horn zones in a scenario whose trains all differ.
//!
//! Each law has its own tables and each zone cuts the track, so thousands of either would cost their square.

use rustc_hash::FxHashSet;

use crate::acoustics::model::TrainEmission;
use crate::acoustics::spreading::{Excess, Spreading};
use crate::acoustics::units::Feet;

/// A scenario with no more train lengths than this, or no more horn zones, keeps each of them exactly.
const MOST_KEPT: usize = 64;
/// Standard train lengths for each doubling. A blend of two neighbours is within 0.005 dB of any length between.
const LENGTHS_PER_DOUBLING: f64 = 8.0;
/// Zones are rounded to this, which moves the end of one by 3 inches at most.
const ZONE_STEP_FT: f64 = 0.5;

/// The law of a standard train length, and the share of a train's energy that follows it.
pub(super) struct Blend {
    pub spread: Spreading,
    pub share: f64,
}

fn are_many(lengths: impl Iterator<Item = Feet>) -> bool {
    lengths
        .map(|length| length.0.to_bits())
        .collect::<FxHashSet<u64>>()
        .len()
        > MOST_KEPT
}

fn train_length(spread: Spreading) -> Option<Feet> {
    match spread {
        Spreading::Logarithmic {
            excess: Excess::TrainLength(length),
            ..
        } => Some(length),
        _ => None,
    }
}

/// Whether the laws of some trains depend on too many lengths for each to have its own.
pub(super) fn has_many_lengths(sounds: &[TrainEmission]) -> bool {
    are_many(
        sounds
            .iter()
            .flat_map(TrainEmission::parts)
            .filter_map(|(_, emitter)| train_length(emitter.spreading)),
    )
}

/// The standard lengths on either side of a law's own. `None` if it does not depend on the length of the train.
pub(super) fn standard_lengths(spread: Spreading) -> Option<[Blend; 2]> {
    let Spreading::Logarithmic {
        extent,
        slope,
        reference,
        source,
        ..
    } = spread
    else {
        return None;
    };
    let step = train_length(spread)?.0.log2() * LENGTHS_PER_DOUBLING;
    let blend = |standard: f64| {
        let excess = Excess::TrainLength(Feet((standard / LENGTHS_PER_DOUBLING).exp2()));
        let spread = Spreading::Logarithmic {
            extent,
            slope,
            reference,
            excess,
            source,
        };
        Blend {
            spread,
            share: 1.0 - (step - standard).abs(),
        }
    };
    Some([step.floor(), step.floor() + 1.0].map(blend))
}

/// Rounds the horn zones, if there are many.
pub(super) fn round_zones(sounds: &mut [TrainEmission]) {
    if are_many(
        sounds
            .iter()
            .filter_map(|sound| Some(sound.horn.as_ref()?.zone)),
    ) {
        for horn in sounds.iter_mut().filter_map(|sound| sound.horn.as_mut()) {
            horn.zone = Feet((horn.zone.0 / ZONE_STEP_FT).round() * ZONE_STEP_FT);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::acoustics::units::Decibels;

    #[test]
    fn a_blend_of_standard_lengths_falls_off_as_the_train_does() {
        // Hemingway's law, relative to 100 ft.
        let by_hand = |length: f64, feet: f64| {
            100.0 / feet * ((length * length + 4e4) / (length * length + 4.0 * feet * feet)).sqrt()
        };
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2_000 {
            let length = 20.0 * 1e3f64.powf(random.f64());
            let feet = 10.0 * 1e4f64.powf(random.f64());
            let spread = Spreading::line(10.0, Feet(50.0), Excess::TrainLength(Feet(length)), "");
            let energy =
                |blend: Blend| blend.share * by_hand(train_length(blend.spread).unwrap().0, feet);
            let blended: f64 = standard_lengths(spread).unwrap().map(energy).iter().sum();
            assert!(
                Decibels::from_energy(blended / by_hand(length, feet))
                    .0
                    .abs()
                    < 0.005,
                "{length} at {feet}"
            );
        }
    }
}
