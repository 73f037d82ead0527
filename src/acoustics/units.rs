//! Units that the equations are written in.

use std::ops::{Add, Neg, Sub};

use serde::Serialize;

pub(crate) const FEET_PER_MILE: f64 = 5_280.0;
pub(crate) const METRES_PER_FOOT: f64 = 0.3048;
pub(crate) const SQUARE_FEET_PER_ACRE: f64 = 43_560.0;
pub(crate) const SQUARE_FEET_PER_SQUARE_MILE: f64 = FEET_PER_MILE * FEET_PER_MILE;

/// No equation is used nearer to a source than this.
pub(crate) const NEAREST: Feet = Feet(10.0);
/// The height of every receiver above the ground.
pub(crate) const RECEIVER_HEIGHT: Feet = Feet(5.0);
/// 10 log of the seconds in a day, as the sources round it.
pub(crate) const DAY: Decibels = Decibels(49.4);
/// 10 log of the seconds in an hour, as the sources round it.
pub(crate) const HOUR: Decibels = Decibels(35.6);

/// An A-weighted level, or a difference of levels.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Serialize)]
pub(crate) struct Decibels(pub f64);

/// 10^(L/10) for a level L. Unlike levels, the energies of several sources add up.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Energy(pub f64);

impl Energy {
    pub(crate) fn of(level: Decibels) -> Self {
        Self(level.energy())
    }

    /// `None` for silence.
    pub(crate) fn level(self) -> Option<Decibels> {
        Decibels::audible(self.0)
    }
}

/// A distance or a height.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Serialize)]
pub(crate) struct Feet(pub f64);

/// A speed in miles per hour.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Mph(pub f64);

/// `coefficient × log₁₀(ratio)`, the shape of nearly every term.
pub(crate) fn log(coefficient: f64, ratio: f64) -> Decibels {
    Decibels(coefficient * ratio.log10())
}

impl Decibels {
    /// 10^(L/10).
    pub(crate) fn energy(self) -> f64 {
        (self.0 * std::f64::consts::LN_10 / 10.0).exp()
    }

    /// 10 log of an energy. Silence gives minus infinity.
    pub(crate) fn from_energy(energy: f64) -> Self {
        log(10.0, energy)
    }

    /// The level of an energy, or `None` for silence.
    pub(crate) fn audible(energy: f64) -> Option<Self> {
        (energy > 0.0).then(|| Self::from_energy(energy))
    }

    /// Adds levels by their energies.
    pub(crate) fn combine(levels: impl IntoIterator<Item = Self>) -> Self {
        Self::from_energy(levels.into_iter().map(Self::energy).sum())
    }
}

impl Add for Decibels {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Decibels {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Neg for Decibels {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Feet {
    pub(crate) fn metres(self) -> f64 {
        self.0 * METRES_PER_FOOT
    }
}

impl Mph {
    pub(crate) fn feet_per_second(self) -> f64 {
        self.0 * FEET_PER_MILE / 3_600.0
    }
}
