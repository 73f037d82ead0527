//! Shielding by rows of buildings: the FRA horn noise model's conditions (Appendix G, Table G-4).

use super::units::{Decibels, Feet};
use crate::base::words::keywords;

keywords! {
    #[derive(Default)]
    ShieldingCondition, "a shielding condition" {
        #[default]
        None = "none" | "no shielding" | "unshielded" | "open",
        Rural = "rural" | "light rural",
        LightSuburban = "light suburban" | "suburban light",
        DenseSuburban = "dense suburban" | "suburban dense",
        LightUrban = "light urban" | "urban light",
        DenseUrban = "dense urban" | "urban dense",
    }
}

/// From `start`, which it includes, up to the start of the next band.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ShieldingStep {
    pub start: Feet,
    pub loss: Decibels,
    /// The share of the energy that gets through.
    pub factor: f64,
}

/// The bands of one condition, from the track outwards. The loss never falls with distance.
#[derive(Clone, Debug)]
pub(crate) struct ShieldingSteps(Vec<ShieldingStep>);

impl ShieldingSteps {
    /// `floor` is a loss that applies from 100 ft wherever the condition gives less.
    pub(crate) fn new(condition: ShieldingCondition, floor: Decibels) -> Self {
        let first = match condition {
            ShieldingCondition::None => None,
            ShieldingCondition::Rural => Some((300.0, 3.0)),
            ShieldingCondition::LightSuburban => Some((200.0, 3.0)),
            ShieldingCondition::DenseSuburban => Some((200.0, 5.0)),
            ShieldingCondition::LightUrban => Some((100.0, 3.0)),
            ShieldingCondition::DenseUrban => Some((100.0, 5.0)),
        };
        let steps = first.into_iter().flat_map(|(start, loss)| {
            (0..5)
                .map(f64::from)
                .map(move |i| (start + 200.0 * i, f64::max(loss + 1.5 * i, floor.0)))
        });
        let mut bands: Vec<ShieldingStep> = Vec::new();
        for (start, loss) in [(0.0, 0.0), (100.0, floor.0)].into_iter().chain(steps) {
            if bands.last().is_none_or(|last| loss > last.loss.0) {
                bands.retain(|band| band.start.0 < start);
                bands.push(ShieldingStep {
                    start: Feet(start),
                    loss: Decibels(loss),
                    factor: Decibels(-loss).energy(),
                });
            }
        }
        Self(bands)
    }

    pub(crate) fn all(&self) -> &[ShieldingStep] {
        &self.0
    }

    #[inline]
    pub(crate) fn at(&self, distance: Feet) -> &ShieldingStep {
        self.0
            .iter()
            .rfind(|band| distance >= band.start)
            .unwrap_or(&self.0[0])
    }

    /// How far a level carries, given how far it would carry with a fixed share of its energy.
    pub(crate) fn reach(&self, mut unshielded_reach: impl FnMut(&ShieldingStep) -> Feet) -> Feet {
        let ends = self
            .0
            .iter()
            .skip(1)
            .map(|next| next.start)
            .chain([Feet(f64::INFINITY)]);
        for (band, end) in self.0.iter().zip(ends) {
            let reach = unshielded_reach(band);
            if reach < end {
                return Feet(reach.0.max(band.start.0));
            }
        }
        Feet(f64::INFINITY)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bands_are_table_g4_and_include_their_start() {
        let loss = |condition, feet| {
            ShieldingSteps::new(condition, Decibels(0.0))
                .at(Feet(feet))
                .loss
                .0
        };
        assert_eq!(
            [99.9, 100.0, 300.0, 899.0, 5e3].map(|d| loss(ShieldingCondition::DenseUrban, d)),
            [0.0, 5.0, 6.5, 9.5, 11.0]
        );
        assert_eq!(
            [299.9, 300.0, 500.0, 1_100.0].map(|d| loss(ShieldingCondition::Rural, d)),
            [0.0, 3.0, 4.5, 9.0]
        );
        assert_eq!(
            [199.0, 200.0, 1_000.0].map(|d| loss(ShieldingCondition::DenseSuburban, d)),
            [0.0, 5.0, 11.0]
        );
        assert_eq!(
            [
                loss(ShieldingCondition::LightSuburban, 650.0),
                loss(ShieldingCondition::LightUrban, 650.0)
            ],
            [6.0, 6.0]
        );
        assert_eq!(loss(ShieldingCondition::None, 5e3), 0.0);
    }

    #[test]
    fn a_floor_gives_way_to_a_greater_loss() {
        let bands = ShieldingSteps::new(ShieldingCondition::Rural, Decibels(4.0));
        assert_eq!(
            [99.0, 100.0, 400.0, 500.0].map(|d| bands.at(Feet(d)).loss.0),
            [0.0, 4.0, 4.0, 4.5]
        );
    }
}
