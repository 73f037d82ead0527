//! The vibration at the surface of the ground, by the distance from the track.

use super::TABLE_10_1;
use crate::acoustics::term::{Term, term};
use crate::acoustics::train::{Power, Train};
use crate::acoustics::units::{Decibels, Feet, Mph, NEAREST, log};
use crate::base::format::short;
use crate::base::words::keywords;

/// The curves give no level beyond this distance.
pub(crate) const CURVES_END: Feet = Feet(300.0);
/// A maglev vibrates at this speed as a bus does at its own (FTA 2006, section 10.1).
const MAGLEV_REFERENCE: Mph = Mph(75.0);

keywords! {
    /// The curves of FTA 2006, Figure 10-1.
    Curve, "a vibration curve" {
        Locomotive = "locomotive-powered",
        Transit = "rapid transit",
        RubberTired = "rubber-tired",
    }
}

impl Curve {
    /// A DMU lies between the first two curves, and is given the higher.
    pub(crate) fn of(power: Power) -> Self {
        match power {
            Power::Diesel | Power::Electric | Power::Dmu => Self::Locomotive,
            Power::Transit | Power::AgtSteel => Self::Transit,
            Power::AgtRubber | Power::Monorail | Power::Maglev => Self::RubberTired,
        }
    }

    /// Of 1, x, x² and x³, where x is the logarithm of the distance in feet.
    pub(crate) fn coefficients(self) -> [f64; 4] {
        match self {
            Self::Locomotive => [92.28, 14.81, -14.17, 1.65],
            Self::Transit => [85.88, -1.06, -2.32, -0.87],
            Self::RubberTired => [66.08, 34.28, -30.25, 5.40],
        }
    }

    pub(crate) fn reference_speed(self) -> Mph {
        match self {
            Self::Locomotive | Self::Transit => Mph(50.0),
            Self::RubberTired => Mph(30.0),
        }
    }

    /// At the reference speed. Off either end of the curve, the level at that end.
    pub(super) fn level(self, distance: Feet) -> Decibels {
        let x = on_curve(distance).0.log10();
        let [a, b, c, d] = self.coefficients();
        Decibels(a + x * (b + x * (c + x * d)))
    }

    pub(super) fn term(self, distance: Feet) -> Term {
        let read_at = on_curve(distance);
        let end = if read_at == distance {
            ""
        } else {
            ", where it ends"
        };
        let label = format!("{self} curve at {:.1} ft{end}", read_at.0);
        term(label, self.level(distance), "FTA 2006, Figure 10-1")
    }
}

/// The nearest distance that the curves cover.
pub(super) fn on_curve(distance: Feet) -> Feet {
    Feet(distance.0.clamp(NEAREST.0, CURVES_END.0))
}

pub(super) fn speed_term(train: &Train) -> Term {
    let reference = match train.power {
        Power::Maglev => MAGLEV_REFERENCE,
        power => Curve::of(power).reference_speed(),
    };
    let label = format!("speed: 20 log({} / {})", short(train.speed.0), reference.0);
    term(label, log(20.0, train.speed.0 / reference.0), TABLE_10_1)
}
