//! How a level falls with distance.

pub(crate) use super::ground::Ground;
use super::iso9613::flat::{self, Effects};
use super::term::{Term, term};
use super::units::{Decibels, Feet, NEAREST, log};
use crate::base::format::short;

/// The distance to which the EPA report refers its levels, in feet.
const EPA_REFERENCE_FT: f64 = 100.0;

/// A loss on top of geometrical spreading.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Excess {
    None,
    /// −10 G log(D / pivot) (FTA 2006, section 6.3.1).
    Ground {
        factor: f64,
        pivot: Feet,
    },
    /// −ALPHAG × (D − 100) (EPA 1987, Table 2-5).
    PerFoot(f64),
    /// Ground and air at one frequency, beyond what they take in the first 100 ft (EPA 1987,
    /// equations 2-15, 2-16).
    AtFrequency(f64),
    /// A train that is short beside the distance (Hemingway 1975, supplement).
    TrainLength(Feet),
}

/// Whether a source is an endless straight line or one point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Extent {
    Line,
    Point,
}

/// A distance law: what is added to a reference level to give the level at a distance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Spreading {
    /// −slope × log(D / reference), and the excess.
    Logarithmic {
        extent: Extent,
        slope: f64,
        reference: Feet,
        excess: Excess,
        /// The document and the place in it.
        source: &'static str,
    },
    /// From a sound power level, by ISO 9613-2.
    Iso { extent: Extent, ground: Ground },
}

impl Excess {
    /// What it adds to the level at `d` feet. A loss is negative.
    fn gain(self, d: f64) -> Decibels {
        match self {
            Self::None => Decibels(0.0),
            Self::Ground { factor, pivot } => log(-10.0 * factor, d / pivot.0),
            Self::PerFoot(alpha) => Decibels(-alpha * (d - EPA_REFERENCE_FT)),
            Self::AtFrequency(hz) => {
                ground_and_air_loss(hz, EPA_REFERENCE_FT) - ground_and_air_loss(hz, d)
            }
            Self::TrainLength(length) => log(-5.0, 1.0 + 4.0 * (d / length.0).powi(2)),
        }
    }

    /// [`Self::gain`] as a cited term.
    fn term(self, d: f64) -> Option<Term> {
        let (label, source) = match self {
            Self::None => return None,
            Self::Ground { factor, pivot } => (
                format!("ground: -10 × {factor:.3} × log({d:.1}/{})", short(pivot.0)),
                "FTA 2006, section 6.3.1",
            ),
            Self::PerFoot(alpha) => (
                format!("ground and air: -{alpha} × ({d:.1} - 100)"),
                "EPA 1987, Table 2-5",
            ),
            Self::AtFrequency(hz) => (
                format!("ground and air at {hz} Hz, past 100 ft"),
                "EPA 1987, eq. 2-15, 2-16",
            ),
            Self::TrainLength(length) => (
                format!("train length: -5 log(1 + 4 ({d:.1}/{:.0})²)", length.0),
                "Hemingway 1975, supplement",
            ),
        };
        Some(term(label, self.gain(d), source))
    }
}

/// What ground and air take off over `d` feet (EPA 1987, equations 2-15 and 2-16).
fn ground_and_air_loss(hz: f64, d: f64) -> Decibels {
    let ground = log(10.0, (hz * d / 4e5).max(1.0));
    let air = Decibels(2.0 * hz * d / 1e6);
    ground + air
}

/// The effects of ISO 9613-2 for a source of either extent.
fn iso_effects(extent: Extent, distance: Feet, ground: Ground) -> Effects {
    match extent {
        Extent::Line => flat::line(distance, ground),
        Extent::Point => flat::point(distance, ground),
    }
}

/// [`iso_effects`] as cited terms.
fn iso_terms(extent: Extent, distance: Feet, ground: Ground) -> Vec<Term> {
    const STANDARD: &str = "ISO 9613-2";

    let effects = iso_effects(extent, distance, ground);
    let metres = distance.metres();
    let how = match extent {
        Extent::Line => ", integrated along the track",
        Extent::Point => "",
    };
    vec![
        term(
            format!("distance: -20 log r - 11 from {metres:.1} m{how}"),
            effects.divergence,
            STANDARD,
        ),
        term(format!("air: -0.0019 r{how}"), effects.air, STANDARD),
        term(format!("{ground} ground{how}"), effects.ground, STANDARD),
    ]
}

impl Spreading {
    /// A logarithmic law for a line source. `slope` is in dB for each tenfold distance.
    pub(crate) fn line(slope: f64, reference: Feet, excess: Excess, source: &'static str) -> Self {
        Self::Logarithmic {
            extent: Extent::Line,
            slope,
            reference,
            excess,
            source,
        }
    }

    /// A logarithmic law for a point source. `slope` is in dB for each tenfold distance.
    pub(crate) fn point(slope: f64, reference: Feet, excess: Excess, source: &'static str) -> Self {
        Self::Logarithmic {
            extent: Extent::Point,
            slope,
            reference,
            excess,
            source,
        }
    }

    pub(crate) fn extent(self) -> Extent {
        match self {
            Self::Logarithmic { extent, .. } | Self::Iso { extent, .. } => extent,
        }
    }

    /// The bare equation, also nearer than [`NEAREST`].
    pub(crate) fn unbounded_gain(self, distance: Feet) -> Decibels {
        match self {
            Self::Logarithmic {
                slope,
                reference,
                excess,
                ..
            } => log(-slope, distance.0 / reference.0) + excess.gain(distance.0),
            Self::Iso { extent, ground } => iso_effects(extent, distance, ground).total(),
        }
    }

    /// What is added to an emitter's terms to give its SEL at a distance.
    pub(crate) fn gain(self, distance: Feet) -> Decibels {
        self.unbounded_gain(Feet(distance.0.max(NEAREST.0)))
    }

    /// [`Self::gain`] as cited terms.
    pub(crate) fn terms(self, distance: Feet) -> Vec<Term> {
        let d = distance.0.max(NEAREST.0);
        match self {
            Self::Logarithmic {
                slope,
                reference,
                excess,
                source,
                ..
            } => {
                let label = format!("distance: -{slope} log({d:.1}/{})", short(reference.0));
                let mut terms = vec![term(label, log(-slope, d / reference.0), source)];
                terms.extend(excess.term(d));
                terms
            }
            Self::Iso { extent, ground } => iso_terms(extent, Feet(d), ground),
        }
    }

    /// The law that has this one's curve, apart from a constant. Sources with one curve are added
    /// up once.
    pub(crate) fn curve(self) -> Self {
        match self {
            Self::Logarithmic {
                extent,
                slope,
                excess,
                ..
            } => {
                let (slope, excess) = match excess {
                    Excess::Ground { factor, .. } => (slope + 10.0 * factor, Excess::None),
                    other => (slope, other),
                };
                Self::Logarithmic {
                    extent,
                    slope,
                    reference: Feet(100.0),
                    excess,
                    source: "",
                }
            }
            Self::Iso { .. } => self,
        }
    }
}
