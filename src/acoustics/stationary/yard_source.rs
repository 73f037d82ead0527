//! The sources of a railyard (EPA 1987, section 4).

use super::kind::{Activity, SourceKind};
use crate::acoustics::emitter::Emitter;
use crate::acoustics::spreading::{Excess, Extent, Spreading};
use crate::acoustics::term::term;
use crate::acoustics::units::{Decibels, Feet, HOUR, log};

const YARD_TABLE: &str = "EPA 1987, Table 4-3";

/// A row of the EPA report's Table 4-3.
#[derive(Clone, Copy, Debug)]
pub(crate) struct YardSource {
    pub kind: SourceKind,
    /// LS at 100 ft: the SEL of an event, or the Leq of a source that runs on.
    pub level: f64,
    pub activity: Activity,
    pub extent: Extent,
    /// NP: the pass-bys of each event.
    pub passes: f64,
    /// NL: the locomotives of each pass-by.
    pub locomotives: f64,
    /// NES: the noises of each event.
    pub noises: f64,
    /// EP: the probability that an event makes a noise.
    pub probability: f64,
    /// NV: the places among which the events are shared.
    pub places: f64,
    /// ALPHAG, in dB per foot.
    pub absorption: f64,
}

impl YardSource {
    /// `None` for a kind that the table does not have.
    pub(crate) fn from_table(kind: SourceKind) -> Option<Self> {
        let stationary = |level, absorption| Self {
            kind,
            level,
            activity: Activity::Events,
            extent: Extent::Point,
            passes: 1.0,
            locomotives: 1.0,
            noises: 1.0,
            probability: 1.0,
            places: 1.0,
            absorption,
        };
        let moving = |level, passes, locomotives, absorption| Self {
            extent: Extent::Line,
            passes,
            locomotives,
            ..stationary(level, absorption)
        };
        let running = |level, absorption| Self {
            activity: Activity::Hours,
            ..stationary(level, absorption)
        };

        Some(match kind {
            SourceKind::HumpSwitcher => moving(95.0, 2.0, 1.0, 0.001),
            SourceKind::MakeupSwitcher => moving(94.0, 2.0, 2.0, 0.001),
            SourceKind::IndustrialSwitcher | SourceKind::ClassificationSwitcher => {
                moving(94.0, 2.0, 1.0, 0.001)
            }
            SourceKind::InboundTrain | SourceKind::OutboundTrain => moving(95.0, 1.0, 3.0, 0.002),
            SourceKind::OutboundLocal => moving(95.0, 1.0, 1.0, 0.002),
            SourceKind::MasterRetarder => Self {
                noises: 2.0,
                probability: 0.5,
                ..stationary(108.0, 0.01)
            },
            SourceKind::InertRetarder => Self {
                probability: 0.85,
                ..stationary(90.0, 0.01)
            },
            SourceKind::CarImpact => Self {
                places: 2.0,
                probability: 0.5,
                ..stationary(94.0, 0.005)
            },
            SourceKind::IdlingLocomotive => running(66.0, 0.0025),
            SourceKind::RefrigeratorCar => running(67.0, 0.0035),
            SourceKind::LoadTest => running(87.0, 0.002),
            SourceKind::HostlerTruck => Self {
                noises: 2.0,
                ..stationary(94.5, 0.002)
            },
            SourceKind::CraneLift => Self {
                noises: 4.0,
                ..stationary(106.5, 0.002)
            },
            _ => return None,
        })
    }

    /// One event, or one hour of running.
    pub(crate) fn emitter(&self) -> Emitter {
        let Self {
            kind,
            passes,
            locomotives,
            noises,
            probability,
            places,
            ..
        } = *self;
        let terms = match self.activity {
            Activity::Hours => [
                term(
                    format!("Leq at 100 ft: {kind}"),
                    Decibels(self.level),
                    YARD_TABLE,
                ),
                term("one hour: 10 log(3,600 s)", HOUR, "EPA 1987, eq. 4-1"),
            ],
            Activity::Events => [
                term(
                    format!("SEL at 100 ft: {kind}"),
                    Decibels(self.level),
                    YARD_TABLE,
                ),
                term(
                    format!(
                        "NP × NL × NES × EP / NV: 10 log({passes} × {locomotives} × {noises} × \
                         {probability} / {places})"
                    ),
                    log(10.0, passes * locomotives * noises * probability / places),
                    YARD_TABLE,
                ),
            ],
        };
        Emitter::new(
            terms,
            yard_spreading(self.extent, self.absorption),
            kind.height(),
        )
    }
}

/// Equation 2-10 with Table 2-5. Section 2.4 of the report swaps the two exponents.
pub(crate) fn yard_spreading(extent: Extent, absorption: f64) -> Spreading {
    let slope = if extent == Extent::Line { 10.0 } else { 20.0 };
    Spreading::Logarithmic {
        extent,
        slope,
        reference: Feet(100.0),
        excess: Excess::PerFoot(absorption),
        source: "EPA 1987, eq. 2-10",
    }
}
