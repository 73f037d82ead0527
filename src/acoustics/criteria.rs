//! When noise counts as an impact: the STB's thresholds, the FTA's curves and the EPA's weighting of people.

use serde::Serialize;

use super::units::{Decibels, log};
use crate::base::words::keywords;

keywords! {
    StbImpact, "an STB finding" { None = "none", Level = "level", Increase = "increase", Both = "both" }
}

keywords! {
    FtaImpact, "an FTA finding" { None = "none", Moderate = "moderate", Severe = "severe" }
}

keywords! {
    /// FTA 2006, Table 3-2.
    LandUseCategory, "a land-use category" { Quiet = "1", Sleeping = "2", Daytime = "3" }
}

impl LandUseCategory {
    pub(crate) fn number(self) -> u8 {
        self as u8 + 1
    }
}

/// The thresholds of 49 CFR 1105.7(e)(5) and (6), and those at which mitigation is commonly weighed.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Thresholds {
    pub level: f64,
    pub increase: f64,
    pub mitigation_level: f64,
    pub mitigation_increase: f64,
    pub trains_added: f64,
    pub traffic_growth_percent: f64,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self {
            level: 65.0,
            increase: 3.0,
            mitigation_level: 70.0,
            mitigation_increase: 5.0,
            trains_added: 8.0,
            traffic_growth_percent: 100.0,
        }
    }
}

impl Thresholds {
    pub(crate) fn impact(&self, level: Decibels, rise: Decibels) -> StbImpact {
        match (level.0 >= self.level, rise.0 >= self.increase) {
            (true, true) => StbImpact::Both,
            (true, false) => StbImpact::Level,
            (false, true) => StbImpact::Increase,
            (false, false) => StbImpact::None,
        }
    }

    pub(crate) fn calls_for_mitigation(&self, level: Decibels, rise: Decibels) -> bool {
        level.0 >= self.mitigation_level && rise.0 >= self.mitigation_increase
    }

    /// Whether a change in traffic calls for a noise analysis. Each is the trains a day, then the vehicles a day,
    /// which stand in for the rule's gross ton-miles.
    pub(crate) fn calls_for_analysis(&self, before: [f64; 2], after: [f64; 2]) -> bool {
        // Counts are sums of fractions, so exactly 8 more can come out a hair short.
        let gains =
            |i: usize, needed: f64| after[i] > before[i] && after[i] - before[i] + 1e-9 >= needed;
        gains(0, self.trains_added)
            || (0..2).any(|i| gains(i, before[i] * self.traffic_growth_percent / 100.0))
    }
}

/// The project noise at which moderate and severe impact begin (FTA 2006, Appendix B).
pub(crate) fn fta_onsets(existing: Decibels, category: LandUseCategory) -> [Decibels; 2] {
    let e = existing.0;
    let moderate = match e {
        ..42.0 => 11.450 + 0.953 * e,
        ..=71.0 => 71.662 - 1.164 * e + 0.018 * e * e - 4.088e-5 * e * e * e,
        _ => 65.0,
    };
    let severe = match e {
        ..44.0 => 17.322 + 0.940 * e,
        ..=77.0 => 96.725 - 1.992 * e + 3.02e-2 * e * e - 1.043e-4 * e * e * e,
        _ => 75.0,
    };
    [moderate, severe].map(|onset| {
        Decibels(
            onset
                + if category == LandUseCategory::Daytime {
                    5.0
                } else {
                    0.0
                },
        )
    })
}

pub(crate) fn fta_impact(
    existing: Decibels,
    project: Decibels,
    category: LandUseCategory,
) -> FtaImpact {
    match fta_onsets(existing, category) {
        [_, severe] if project >= severe => FtaImpact::Severe,
        [moderate, _] if project >= moderate => FtaImpact::Moderate,
        _ => FtaImpact::None,
    }
}

/// The Leq of the peak hour at a place with a measured Ldn, given the energy of its trains in both measures.
///
/// The trains' part of the measurement changes as their levels do. The rest stays, since the daytime Leq of community
/// noise is its Ldn (FTA 2006, section 3.2.2 and Table 5-7). The trains' part is at most the whole.
pub(crate) fn peak_hour_from_ldn(
    measured: Decibels,
    trains_ldn: f64,
    trains_peak_hour: f64,
) -> Decibels {
    let trains = trains_ldn.min(measured.energy());
    let in_peak_hour = if trains > 0.0 {
        trains * trains_peak_hour / trains_ldn
    } else {
        0.0
    };
    let converted = Decibels::from_energy(measured.energy() - trains + in_peak_hour);
    // Trains that run only at night leave nothing of the measurement, but no place is silent by day.
    Decibels(converted.0.max(QUIETEST_BACKGROUND.0.min(measured.0)))
}

/// Noise from everything but the railroad (EPA 1987, equation 4-3).
pub(crate) fn background(people_per_square_mile: f64) -> Decibels {
    Decibels(22.0) + log(10.0, people_per_square_mile)
}

/// The least existing noise that the FTA manual estimates (Table 5-7). Land where nobody lives is not silent.
pub(crate) const QUIETEST_BACKGROUND: Decibels = Decibels(35.0);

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
    pub(crate) fn of(people: f64, Decibels(ldn): Decibels) -> Self {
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

    /// The noise impact index, curvilinear and linear (equation 2-21).
    pub(crate) fn index(&self) -> Option<[f64; 2]> {
        (self.people > 0.0).then(|| [self.curvilinear / self.people, self.linear / self.people])
    }

    /// The relative change in impact from `before`, in percent, curvilinear and linear (section 2.3.4).
    pub(crate) fn change_from(&self, before: &Self) -> [Option<f64>; 2] {
        [
            (self.curvilinear, before.curvilinear),
            (self.linear, before.linear),
        ]
        .map(|(after, before)| (before > 0.0).then(|| 100.0 * (after - before) / before))
    }
}

impl std::iter::Sum for Eni {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |a, b| Self {
            people: a.people + b.people,
            curvilinear: a.curvilinear + b.curvilinear,
            linear: a.linear + b.linear,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// FTA 2006, Table 3-1, categories 1 and 2: the ends of the moderate range for existing noise of 43 to 78.
    const FIRST_MODERATE: [u8; 36] = [
        52, 52, 52, 53, 53, 53, 54, 54, 54, 55, 55, 55, 56, 56, 57, 57, 58, 58, 59, 59, 60, 61, 61,
        62, 63, 63, 64, 65, 66, 66, 66, 66, 66, 66, 66, 66,
    ];
    const LAST_MODERATE: [u8; 36] = [
        58, 58, 58, 59, 59, 59, 59, 59, 60, 60, 60, 61, 61, 62, 62, 62, 63, 63, 64, 64, 65, 65, 66,
        67, 67, 68, 69, 69, 70, 71, 71, 72, 73, 74, 74, 75,
    ];

    #[test]
    fn the_curves_give_table_3_1() {
        for (existing, (first, last)) in (43..)
            .map(f64::from)
            .zip(FIRST_MODERATE.into_iter().zip(LAST_MODERATE))
        {
            for (category, allowance) in [
                (LandUseCategory::Quiet, 0.0),
                (LandUseCategory::Sleeping, 0.0),
                (LandUseCategory::Daytime, 5.0),
            ] {
                let [moderate, severe] =
                    fta_onsets(Decibels(existing), category).map(|onset| onset.0 - allowance);
                // The table is in whole decibels: the first above the lower curve, and the upper one rounded.
                assert!(
                    (-0.05..=1.05).contains(&(f64::from(first) - moderate)),
                    "moderate at {existing}: {moderate}"
                );
                assert!(
                    (-0.5..=1.0).contains(&(severe - f64::from(last))),
                    "severe at {existing}: {severe}"
                );
            }
        }
    }

    #[test]
    fn eight_more_trains_or_twice_as_many_call_for_analysis() {
        assert!(Thresholds::default().calls_for_analysis([4.0, 200.0], [4.0, 400.0]));
        let calls =
            |before, after| Thresholds::default().calls_for_analysis([before; 2], [after; 2]);
        assert!(calls(20.0, 28.0) && calls(2.0, 4.0) && calls(0.0, 1.0));
        assert!(!calls(20.0, 27.9) && !calls(2.0, 3.9) && !calls(0.0, 0.0));
    }
}
