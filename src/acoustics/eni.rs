//! The EPA's weighting of people by the noise that they live with (EPA 1987, section 2.3).

use super::units::Decibels;

/// The Ldn below which the EPA counts no impact.
pub(crate) const CRITERION: Decibels = Decibels(55.0);

/// Equivalent noise impact: people, each weighted by the fractional impact of their level.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Eni {
    pub people: f64,
    /// By equation 2-17 of the EPA report.
    pub curvilinear: f64,
    /// By equation 2-18.
    pub linear: f64,
}

impl Eni {
    /// The impact on people who all have one Ldn.
    pub(crate) fn at_level(people: f64, Decibels(ldn): Decibels) -> Self {
        let power = |slope: f64| 10f64.powf(slope * ldn);
        let curvilinear = 3.364e-6 * power(0.103) / (0.2 * power(0.03) + 1.43e-4 * power(0.08));
        Self {
            people,
            curvilinear: people * curvilinear,
            linear: people * 0.05 * (ldn - CRITERION.0).max(0.0),
        }
    }

    pub(crate) fn times(self, factor: f64) -> Self {
        Self {
            people: self.people * factor,
            curvilinear: self.curvilinear * factor,
            linear: self.linear * factor,
        }
    }

    /// The noise impact index, NII (equation 2-21). `None` where nobody lives.
    pub(crate) fn index(&self) -> Option<ByWeighting<f64>> {
        (self.people > 0.0).then(|| ByWeighting {
            curvilinear: self.curvilinear / self.people,
            linear: self.linear / self.people,
        })
    }

    /// The relative change in impact, RCI, in percent (section 2.3.4). `None` for a change from
    /// no impact.
    pub(crate) fn change_from(&self, before: &Self) -> ByWeighting<Option<f64>> {
        let percent =
            |before: f64, after: f64| (before > 0.0).then(|| 100.0 * (after - before) / before);
        ByWeighting {
            curvilinear: percent(before.curvilinear, self.curvilinear),
            linear: percent(before.linear, self.linear),
        }
    }
}

/// One value for each of the report's two ways to weight people by their level.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ByWeighting<T> {
    pub curvilinear: T,
    pub linear: T,
}

impl std::iter::Sum for Eni {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| Self {
            people: sum.people + part.people,
            curvilinear: sum.curvilinear + part.curvilinear,
            linear: sum.linear + part.linear,
        })
    }
}
