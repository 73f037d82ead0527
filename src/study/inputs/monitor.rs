//! Sites at which the noise was measured.

use std::ops::RangeInclusive;

use crate::base::log::FileLocation;
use crate::geometry::Point;

/// An Ldn outside this range is a slip, or a code for "no data". In dBA.
pub(crate) const PLAUSIBLE_LDN: RangeInclusive<f64> = 30.0..=110.0;

/// One site of a noise survey.
#[derive(Clone, Debug)]
pub(crate) struct Monitor {
    pub location: FileLocation,
    /// No other site has it.
    pub id: String,
    /// In dBA, as given, so it may be implausible. `None` if it is blank.
    pub ldn: Option<f64>,
    pub at: Point,
}
