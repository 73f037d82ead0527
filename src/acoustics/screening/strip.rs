//! People in strips along both sides of a line (EPA 1987, section 3).

use crate::acoustics::criteria::Eni;
use crate::acoustics::units::{Decibels, FEET_PER_MILE, Feet};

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
    pub(crate) fn middle(&self) -> Decibels {
        Decibels((self.from.0 + self.to.0) / 2.0)
    }
}

impl Line {
    /// Equation 3-1.
    fn distance_to(&self, level: Decibels) -> Feet {
        Feet(100.0 * 10f64.powf((self.ldn_100ft - level).0 / self.spreading))
    }

    /// The strips between rising levels, nearest first as in Table 3-4.
    pub(crate) fn strips(&self, edges: &[Decibels]) -> Vec<Strip> {
        let strip = |pair: &[Decibels]| {
            let (near, far) = (self.distance_to(pair[1]), self.distance_to(pair[0]));
            let square_miles = 2.0 * self.miles * (far.0 - near.0) / FEET_PER_MILE;
            let strip = Strip {
                from: pair[0],
                to: pair[1],
                near,
                far,
                square_miles,
                impact: Eni::default(),
            };
            Strip {
                impact: Eni::of(square_miles * self.people_per_square_mile, strip.middle()),
                ..strip
            }
        };
        edges.windows(2).rev().map(strip).collect()
    }
}
