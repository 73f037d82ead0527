//! Shielding by rows of buildings: the FRA horn noise model's conditions (Appendix G, Table G-4).

use super::units::{Decibels, Feet};
use crate::base::words::keywords;

keywords! {
    /// How built up the land beside the track is.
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

/// How many steps each condition has in the table.
const STEPS: u8 = 5;
const STEP_WIDTH_FT: f64 = 200.0;
/// What each step after the first adds to the loss.
const STEP_LOSS_DB: f64 = 1.5;
/// Where the loss that a method applies everywhere begins.
const FLOOR_START_FT: f64 = 100.0;

/// One loss, from `start`, which it includes, up to the start of the next step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ShieldingStep {
    pub start: Feet,
    pub loss: Decibels,
    /// The share of the energy that gets through.
    pub factor: f64,
}

impl ShieldingStep {
    fn new(start_ft: f64, loss_db: f64) -> Self {
        Self {
            start: Feet(start_ft),
            loss: Decibels(loss_db),
            factor: Decibels(-loss_db).energy(),
        }
    }
}

impl ShieldingCondition {
    /// The step behind the first row of buildings.
    fn first_step(self) -> Option<ShieldingStep> {
        match self {
            Self::None => None,
            Self::Rural => Some(ShieldingStep::new(300.0, 3.0)),
            Self::LightSuburban => Some(ShieldingStep::new(200.0, 3.0)),
            Self::DenseSuburban => Some(ShieldingStep::new(200.0, 5.0)),
            Self::LightUrban => Some(ShieldingStep::new(100.0, 3.0)),
            Self::DenseUrban => Some(ShieldingStep::new(100.0, 5.0)),
        }
    }
}

/// The steps of one condition, from the track outwards. The loss never falls with distance.
#[derive(Clone, Debug)]
pub(crate) struct ShieldingSteps(Vec<ShieldingStep>);

impl ShieldingSteps {
    /// `floor` is a loss that applies from 100 ft wherever the condition gives less.
    pub(crate) fn new(condition: ShieldingCondition, floor: Decibels) -> Self {
        let mut steps = Self(vec![ShieldingStep::new(0.0, 0.0)]);
        steps.push_if_greater(ShieldingStep::new(FLOOR_START_FT, floor.0));

        if let Some(first) = condition.first_step() {
            for row in (0..STEPS).map(f64::from) {
                let start_ft = first.start.0 + STEP_WIDTH_FT * row;
                let loss_db = first.loss.0 + STEP_LOSS_DB * row;
                steps.push_if_greater(ShieldingStep::new(start_ft, loss_db.max(floor.0)));
            }
        }
        steps
    }

    /// Adds a step that takes off more than the last, in place of any that starts as far out.
    fn push_if_greater(&mut self, step: ShieldingStep) {
        if self.0.last().is_none_or(|last| step.loss > last.loss) {
            self.0.retain(|earlier| earlier.start < step.start);
            self.0.push(step);
        }
    }

    pub(crate) fn all(&self) -> &[ShieldingStep] {
        &self.0
    }

    /// The step that holds a distance from the track.
    #[inline]
    pub(crate) fn at(&self, distance: Feet) -> &ShieldingStep {
        self.0
            .iter()
            .rfind(|step| distance >= step.start)
            .unwrap_or(&self.0[0])
    }

    /// How far a level carries, given how far it would carry with one step's loss everywhere.
    pub(crate) fn reach(&self, mut reach_with: impl FnMut(&ShieldingStep) -> Feet) -> Feet {
        let later_starts = self.0.iter().skip(1).map(|next| next.start);
        let ends = later_starts.chain([Feet(f64::INFINITY)]);

        for (step, end) in self.0.iter().zip(ends) {
            let reach = reach_with(step);
            if reach < end {
                return Feet(reach.0.max(step.start.0));
            }
        }
        Feet(f64::INFINITY)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_are_table_g4_and_include_their_start() {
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
        let steps = ShieldingSteps::new(ShieldingCondition::Rural, Decibels(4.0));
        assert_eq!(
            [99.0, 100.0, 400.0, 500.0].map(|d| steps.at(Feet(d)).loss.0),
            [0.0, 4.0, 4.0, 4.5]
        );
    }
}
