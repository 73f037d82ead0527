//! The greatest level of one pass-by, from its SELs (FTA 2006, Appendix F).

use super::train::{Train, VEHICLE_LENGTH};
use super::units::{Decibels, Feet, NEAREST, log};

/// One value for a train's locomotives and one for its cars, where it has them.
pub(crate) type ByPart = [Option<Decibels>; 2];

/// Table F-1.
pub(crate) fn parts(train: &Train, distance: Feet, [locomotives, cars]: ByPart) -> ByPart {
    let convert = |sel: Decibels, length: Feet, dipole: bool| {
        let alpha = (length.0 / (2.0 * distance.0.max(NEAREST.0))).atan();
        let angle = 2.0 * alpha + if dipole { (2.0 * alpha).sin() } else { 0.0 };
        // 10 log(S/50) − 10 log(L/50) + 10 log(angle), under one logarithm.
        sel + log(10.0, train.speed.0 / length.0 * angle) - Decibels(3.3)
    };
    [
        locomotives.map(|sel| convert(sel, Feet(train.locomotives * VEHICLE_LENGTH.0), false)),
        cars.map(|sel| convert(sel, train.length_of_cars(), true)),
    ]
}

/// The larger part is the train's Lmax.
pub(crate) fn larger(parts: ByPart) -> Option<Decibels> {
    parts
        .into_iter()
        .flatten()
        .max_by(|a, b| a.0.total_cmp(&b.0))
}
