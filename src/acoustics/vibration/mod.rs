//! The FTA's general assessment of ground-borne vibration (FTA 2006, chapters 8 to 10).
//!
//! A [`Source`] is one kind of train on one kind of track. Each of its [`PassBy`]s is a [`Curve`]
//! with adjustments, to which a [`Site`] adds its own. The [`Limits`] judge the level, and the
//! [`Basis`] of a finding allows for the trains that already run.
//!
//! Levels are the highest of a pass-by, in VdB re 1 µin/s. Those of different trains do not add.

mod criteria;
mod curve;
mod existing;
mod pass_by;
mod site;
mod source;

pub(crate) use criteria::{EventClass, Limits, VibrationCategory};
pub(crate) use curve::{CURVES_END, Curve};
pub(crate) use existing::{Basis, Change, ExistingVibration, VibrationImpact};
pub(crate) use pass_by::{Part, PassBy, PassByKind, Reach};
pub(crate) use site::{GivenSite, LONGEST_SCREENING, Site};
pub(crate) use source::{FreightCars, Place, Source, VibrationColumns};

const TABLE_10_1: &str = "FTA 2006, Table 10-1";

#[cfg(test)]
pub(super) mod published;
#[cfg(test)]
mod tests;
