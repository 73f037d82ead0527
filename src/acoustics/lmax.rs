//! The greatest level of one pass-by, from its SELs (FTA 2006, Appendix F).

use super::train::{Train, VEHICLE_LENGTH};
use super::units::{Decibels, Feet, NEAREST, log};

/// One level for a train's locomotives and one for its cars, where it has them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ByPart {
    pub locomotives: Option<Decibels>,
    pub cars: Option<Decibels>,
}

impl ByPart {
    /// The levels that there are, the locomotives' first.
    pub(crate) fn levels(self) -> impl Iterator<Item = Decibels> {
        [self.locomotives, self.cars].into_iter().flatten()
    }

    /// The larger level. Of two Lmax, it is the train's.
    pub(crate) fn larger(self) -> Option<Decibels> {
        self.levels().max_by(|a, b| a.0.total_cmp(&b.0))
    }
}

/// How a line of vehicles radiates.
#[derive(Clone, Copy)]
enum Directivity {
    Monopole,
    Dipole,
}

/// The Lmax of each part of a train, from that part's SEL (Table F-1).
pub(crate) fn from_sels(train: &Train, distance: Feet, sels: ByPart) -> ByPart {
    let lmax = |sel: Decibels, length: Feet, directivity: Directivity| {
        let alpha = (length.0 / (2.0 * distance.0.max(NEAREST.0))).atan();
        let angle = match directivity {
            Directivity::Monopole => 2.0 * alpha,
            Directivity::Dipole => 2.0 * alpha + (2.0 * alpha).sin(),
        };
        // 10 log(S/50) − 10 log(L/50) + 10 log(angle), under one logarithm.
        sel + log(10.0, train.speed.0 / length.0 * angle) - Decibels(3.3)
    };

    let length_of_locomotives = Feet(train.locomotives * VEHICLE_LENGTH.0);
    ByPart {
        locomotives: sels
            .locomotives
            .map(|sel| lmax(sel, length_of_locomotives, Directivity::Monopole)),
        cars: sels
            .cars
            .map(|sel| lmax(sel, train.length_of_cars(), Directivity::Dipole)),
    }
}
