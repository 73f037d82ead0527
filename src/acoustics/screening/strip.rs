//! People in strips along both sides of a line (EPA 1987, section 3).

use crate::acoustics::eni::Eni;
use crate::acoustics::units::{Decibels, FEET_PER_MILE, Feet};

/// A length of railroad through evenly settled land.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    pub ldn_100ft: Decibels,
    pub miles: f64,
    pub people_per_square_mile: f64,
    /// The level falls by this times log(D/100). Equation 3-1 has 20.
    pub spreading: f64,
}

/// The land between two levels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strip {
    pub from: Decibels,
    pub to: Decibels,
    pub near: Feet,
    pub far: Feet,
    pub square_miles: f64,
    pub impact: Eni,
}

impl Strip {
    /// The level at which all its people are counted.
    pub(crate) fn middle(&self) -> Decibels {
        midway(self.from, self.to)
    }
}

impl Line {
    /// Equation 3-1.
    fn distance_to(&self, level: Decibels) -> Feet {
        Feet(100.0 * 10f64.powf((self.ldn_100ft - level).0 / self.spreading))
    }

    /// The strips between rising levels, nearest first as in Table 3-4.
    pub(crate) fn strips(&self, edges: &[Decibels]) -> Vec<Strip> {
        edges
            .windows(2)
            .rev()
            .map(|pair| self.strip(pair[0], pair[1]))
            .collect()
    }

    /// The land on both sides whose level lies between `from` and the higher `to`.
    fn strip(&self, from: Decibels, to: Decibels) -> Strip {
        let near = self.distance_to(to);
        let far = self.distance_to(from);
        let square_miles = 2.0 * self.miles * (far.0 - near.0) / FEET_PER_MILE;
        let people = square_miles * self.people_per_square_mile;

        Strip {
            from,
            to,
            near,
            far,
            square_miles,
            impact: Eni::at_level(people, midway(from, to)),
        }
    }
}

fn midway(from: Decibels, to: Decibels) -> Decibels {
    Decibels((from.0 + to.0) / 2.0)
}
