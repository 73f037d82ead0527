//! How a level falls with distance.

use smallvec::{SmallVec, smallvec};

use super::emitter::{Term, term};
use super::iso9613;
use super::units::{Decibels, Feet, NEAREST, RECEIVER_HEIGHT, log};
use crate::base::format::short;
use crate::base::words::keywords;

keywords! {
    #[derive(Default)]
    Ground, "a kind of ground" {
        #[default]
        Soft = "soft",
        Hard = "hard",
    }
}

impl Ground {
    /// The ground factor G for a path over a barrier, which may be of no height (FTA 2006, Figure 6-5).
    pub(crate) fn factor(self, source: Feet, barrier: Feet) -> f64 {
        let effective_height = (source.0 + 2.0 * barrier.0 + RECEIVER_HEIGHT.0) / 2.0;
        match self {
            Self::Soft => (0.75 * (1.0 - effective_height / 42.0)).clamp(0.0, 0.66),
            Self::Hard => 0.0,
        }
    }
}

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
    /// Ground and air at one frequency, beyond what they take in the first 100 ft (EPA 1987, equations 2-15, 2-16).
    AtFrequency(f64),
    /// A train that is short beside the distance (Hemingway 1975, supplement).
    TrainLength(Feet),
}

/// Whether a law tells of an endless straight line or of one point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Extent {
    Line,
    Point,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Spreading {
    /// −slope × log(D / reference), and the excess.
    Logarithmic {
        extent: Extent,
        slope: f64,
        reference: Feet,
        excess: Excess,
        source: &'static str,
    },
    /// From a sound power level, by ISO 9613-2.
    Iso { extent: Extent, ground: Ground },
}

impl Excess {
    fn gain(self, d: f64) -> Decibels {
        let at_frequency =
            |hz: f64, d: f64| log(10.0, (hz * d / 4e5).max(1.0)) + Decibels(2.0 * hz * d / 1e6);
        match self {
            Self::None => Decibels(0.0),
            Self::Ground { factor, pivot } => log(-10.0 * factor, d / pivot.0),
            Self::PerFoot(alpha) => Decibels(-alpha * (d - 100.0)),
            Self::AtFrequency(hz) => at_frequency(hz, 100.0) - at_frequency(hz, d),
            Self::TrainLength(length) => log(-5.0, 1.0 + 4.0 * (d / length.0).powi(2)),
        }
    }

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

impl Spreading {
    pub(crate) fn line(slope: f64, reference: Feet, excess: Excess, source: &'static str) -> Self {
        Self::Logarithmic {
            extent: Extent::Line,
            slope,
            reference,
            excess,
            source,
        }
    }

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

    fn effects(self, distance: Feet) -> SmallVec<[Decibels; 3]> {
        match self {
            Self::Logarithmic {
                slope,
                reference,
                excess,
                ..
            } => {
                smallvec![
                    log(-slope, distance.0 / reference.0),
                    excess.gain(distance.0)
                ]
            }
            Self::Iso {
                extent: Extent::Line,
                ground,
            } => iso9613::line(distance, ground).into(),
            Self::Iso {
                extent: Extent::Point,
                ground,
            } => iso9613::point(distance, ground).into(),
        }
    }

    /// The bare equation, also nearer than [`NEAREST`].
    pub(crate) fn unbounded_gain(self, distance: Feet) -> Decibels {
        Decibels(self.effects(distance).iter().map(|effect| effect.0).sum())
    }

    /// What is added to an emitter's terms to give its SEL at a distance.
    pub(crate) fn gain(self, distance: Feet) -> Decibels {
        self.unbounded_gain(Feet(distance.0.max(NEAREST.0)))
    }

    /// The working of [`Self::gain`].
    pub(crate) fn terms(self, distance: Feet) -> Vec<Term> {
        let d = distance.0.max(NEAREST.0);
        let effects = self.effects(Feet(d));
        match self {
            Self::Logarithmic {
                slope,
                reference,
                excess,
                source,
                ..
            } => {
                let label = format!("distance: -{slope} log({d:.1}/{})", short(reference.0));
                std::iter::once(term(label, effects[0], source))
                    .chain(excess.term(d))
                    .collect()
            }
            Self::Iso { extent, ground } => {
                let way = if extent == Extent::Line {
                    ", integrated along the track"
                } else {
                    ""
                };
                let labels = [
                    format!(
                        "distance: -20 log r - 11 from {:.1} m{way}",
                        Feet(d).metres()
                    ),
                    format!("air: -0.0019 r{way}"),
                    format!("{ground} ground{way}"),
                ];
                labels
                    .into_iter()
                    .zip(effects)
                    .map(|(label, db)| term(label, db, "ISO 9613-2"))
                    .collect()
            }
        }
    }

    /// The law that has this one's curve, apart from a constant. Sources with one curve are added up once.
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
