//! People by 5 dB band of Ldn, from which the EPA's measures of impact are worked out.

use crate::acoustics::criteria::{CRITERION, Eni};
use crate::acoustics::units::Decibels;

const BAND_WIDTH_DB: f64 = 5.0;
/// From 55 dBA to 90 dBA and above.
const BAND_COUNT: usize = 8;

/// One band of Ldn. The lowest begins at the EPA's criterion, and the highest has no upper edge.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EpaBand(usize);

impl EpaBand {
    pub(super) const LOWEST: Self = Self(0);

    /// From the lowest up.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (0..BAND_COUNT).map(Self)
    }

    /// In dBA.
    pub(crate) fn lower_edge(self) -> f64 {
        CRITERION.0 + BAND_WIDTH_DB * self.0 as f64
    }

    /// In dBA. `None` for the highest band.
    pub(crate) fn upper_edge(self) -> Option<f64> {
        self.next().map(Self::lower_edge)
    }

    fn middle(self) -> Decibels {
        Decibels(self.lower_edge() + BAND_WIDTH_DB / 2.0)
    }

    fn next(self) -> Option<Self> {
        let next = self.0 + 1;
        (next < BAND_COUNT).then_some(Self(next))
    }
}

/// The people in each of the EPA's bands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PeopleByBand([f64; BAND_COUNT]);

impl PeopleByBand {
    /// Takes the people at or above each band's lower edge. `None` if the lowest's are unknown.
    pub(super) fn from_cumulative(at_or_above: impl Fn(EpaBand) -> Option<f64>) -> Option<Self> {
        at_or_above(EpaBand::LOWEST)?;

        let people_in = |band: EpaBand| {
            let from_here_up = at_or_above(band).unwrap_or(0.0);
            let above = band.next().and_then(&at_or_above).unwrap_or(0.0);
            (from_here_up - above).max(0.0)
        };
        Some(Self(std::array::from_fn(|index| people_in(EpaBand(index)))))
    }

    pub(crate) fn people_in(&self, band: EpaBand) -> f64 {
        self.0[band.0]
    }

    /// The equivalent noise impact. Each band counts at its middle, as in Table 3-4 of the EPA
    /// report.
    pub(crate) fn eni(&self) -> Eni {
        EpaBand::all()
            .map(|band| Eni::at_level(self.people_in(band), band.middle()))
            .sum()
    }
}
