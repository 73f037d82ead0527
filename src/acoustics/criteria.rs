//! When noise counts as an impact: the STB's thresholds, the FTA's curves and the EPA's weighting
//! of people.

use serde::Serialize;

pub(crate) use super::eni::{ByWeighting, CRITERION, Eni};
use super::units::{Decibels, log};
use crate::base::words::keywords;

keywords! {
    /// Which of the STB's two thresholds a receptor meets.
    StbImpact, "an STB finding" {
        None = "none",
        Level = "level",
        Increase = "increase",
        Both = "both",
    }
}

keywords! {
    /// The degree of impact by the FTA's curves.
    FtaImpact, "an FTA finding" { None = "none", Moderate = "moderate", Severe = "severe" }
}

keywords! {
    /// What land is used for, which decides the metric and the curves (FTA 2006, Table 3-2).
    LandUseCategory, "a land-use category" { Quiet = "1", Sleeping = "2", Daytime = "3" }
}

impl LandUseCategory {
    /// As the manual numbers it, from 1.
    pub(crate) fn number(self) -> u8 {
        self as u8 + 1
    }
}

/// The thresholds of 49 CFR 1105.7(e)(5) and (6), and those at which mitigation is commonly
/// weighed.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Thresholds {
    /// The Ldn at which there is an impact, in dBA.
    pub level: f64,
    /// The rise in Ldn at which there is an impact, in dB.
    pub increase: f64,
    pub mitigation_level: f64,
    pub mitigation_increase: f64,
    /// The added trains a day that call for an analysis.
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
    /// The finding for an Ldn, and its rise over the baseline.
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

    /// Whether a change in traffic calls for a noise analysis.
    pub(crate) fn calls_for_analysis(&self, before: DailyTraffic, after: DailyTraffic) -> bool {
        let grows_enough = |before: f64, after: f64| {
            rises_by(before, after, before * self.traffic_growth_percent / 100.0)
        };

        rises_by(before.trains, after.trains, self.trains_added)
            || grows_enough(before.trains, after.trains)
            || grows_enough(before.vehicles, after.vehicles)
    }
}

/// Whether a count rises, and by `needed` or more.
fn rises_by(before: f64, after: f64, needed: f64) -> bool {
    /// Counts are sums of fractions, so exactly 8 more can come out a hair short.
    const ROUNDING: f64 = 1e-9;

    after > before && after - before + ROUNDING >= needed
}

/// The traffic on a line in one day.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DailyTraffic {
    pub trains: f64,
    /// They stand in for the rule's gross ton-miles.
    pub vehicles: f64,
}

/// The levels of project noise at which each degree of impact begins.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ImpactOnsets {
    pub moderate: Decibels,
    pub severe: Decibels,
}

/// The FTA's impact curves at one level of existing noise (FTA 2006, Appendix B).
pub(crate) fn fta_onsets(existing: Decibels, category: LandUseCategory) -> ImpactOnsets {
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

    let allowance = match category {
        LandUseCategory::Quiet | LandUseCategory::Sleeping => 0.0,
        LandUseCategory::Daytime => 5.0,
    };
    ImpactOnsets {
        moderate: Decibels(moderate + allowance),
        severe: Decibels(severe + allowance),
    }
}

/// The degree of impact of the project's noise at a place with some existing noise.
pub(crate) fn fta_impact(
    existing: Decibels,
    project: Decibels,
    category: LandUseCategory,
) -> FtaImpact {
    let onsets = fta_onsets(existing, category);
    if project >= onsets.severe {
        FtaImpact::Severe
    } else if project >= onsets.moderate {
        FtaImpact::Moderate
    } else {
        FtaImpact::None
    }
}

/// The Leq of the peak hour at a place with a measured Ldn, given the energy of its trains in both
/// measures.
///
/// The trains' part of the measurement changes as their levels do. The rest stays, since the
/// daytime Leq of community noise is its Ldn (FTA 2006, section 3.2.2 and Table 5-7). The trains'
/// part is at most the whole.
pub(crate) fn peak_hour_from_ldn(
    measured: Decibels,
    trains_ldn: f64,
    trains_peak_hour: f64,
) -> Decibels {
    let trains_part = trains_ldn.min(measured.energy());
    let in_peak_hour = if trains_part > 0.0 {
        trains_part * trains_peak_hour / trains_ldn
    } else {
        0.0
    };
    let converted = Decibels::from_energy(measured.energy() - trains_part + in_peak_hour);

    // Trains that run only at night leave nothing of the measurement, but no place is silent by
    // day.
    let floor = QUIETEST_BACKGROUND.0.min(measured.0);
    Decibels(converted.0.max(floor))
}

/// Noise from everything but the railroad (EPA 1987, equation 4-3).
pub(crate) fn background(people_per_square_mile: f64) -> Decibels {
    Decibels(22.0) + log(10.0, people_per_square_mile)
}

/// The least existing noise that the FTA manual estimates (Table 5-7). Land where nobody lives is
/// not silent.
pub(crate) const QUIETEST_BACKGROUND: Decibels = Decibels(35.0);

#[cfg(test)]
mod tests {
    use super::*;

    /// FTA 2006, Table 3-1, categories 1 and 2: the ends of the moderate range for existing noise
    /// of 43 to 78.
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
                let onsets = fta_onsets(Decibels(existing), category);
                let moderate = onsets.moderate.0 - allowance;
                let severe = onsets.severe.0 - allowance;

                // The table is in whole decibels: the first above the lower curve, and the upper
                // one rounded.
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
        let thresholds = Thresholds::default();
        let traffic = |trains, vehicles| DailyTraffic { trains, vehicles };
        assert!(thresholds.calls_for_analysis(traffic(4.0, 200.0), traffic(4.0, 400.0)));

        let calls = |before, after| {
            thresholds.calls_for_analysis(traffic(before, before), traffic(after, after))
        };
        assert!(calls(20.0, 28.0) && calls(2.0, 4.0) && calls(0.0, 1.0));
        assert!(!calls(20.0, 27.9) && !calls(2.0, 3.9) && !calls(0.0, 0.0));
    }
}
