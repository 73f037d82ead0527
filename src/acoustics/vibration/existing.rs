//! Whether a level over its limit is the project's impact, where trains already run (FTA 2006,
//! section 8.1.2).

use crate::acoustics::units::Decibels;
use crate::base::format::round;
use crate::base::words::keywords;

keywords! {
    /// What is found at a receptor, from the least to the worst.
    VibrationImpact, "a vibration finding" {
        None = "none",
        Unknown = "unknown",
        Existing = "existing",
        Impact = "impact",
    }
}

impl VibrationImpact {
    pub(crate) fn heading(self) -> &'static str {
        match self {
            Self::None => "Under the limit",
            Self::Unknown => "Beyond the curves, not judged",
            Self::Existing => "Over the limit, no new impact",
            Self::Impact => "Vibration impact",
        }
    }
}

keywords! {
    /// The rule that decides a finding.
    Basis, "a basis of a vibration finding" {
        UnderLimit = "under the limit",
        BeyondCurves = "beyond the curves",
        OverLimit = "over the limit",
        Baseline = "baseline",
        Unchanged = "no change over the limit",
        NewlyOverLimit = "newly over the limit",
        FewTrains = "under 5 trains before",
        NearExisting = "5 to 12 trains before",
        WellBelowExisting = "5 VdB below existing",
        EventsDoubled = "events doubled",
        Higher = "3 VdB above existing",
        NoSignificantIncrease = "no significant increase",
    }
}

impl Basis {
    pub(crate) fn impact(self) -> VibrationImpact {
        match self {
            Self::UnderLimit => VibrationImpact::None,
            Self::BeyondCurves => VibrationImpact::Unknown,
            Self::Baseline
            | Self::Unchanged
            | Self::WellBelowExisting
            | Self::NoSignificantIncrease => VibrationImpact::Existing,
            Self::OverLimit
            | Self::NewlyOverLimit
            | Self::FewTrains
            | Self::NearExisting
            | Self::EventsDoubled
            | Self::Higher => VibrationImpact::Impact,
        }
    }

    /// The rule in full.
    pub(crate) fn reason(self) -> &'static str {
        match self {
            Self::UnderLimit => "no train reaches its limit",
            Self::BeyondCurves => {
                "the track is over 300 ft away, and a limit is still passed at 300 ft, where the \
                 curves end"
            }
            Self::OverLimit => "a limit is reached, and there is no baseline to allow for",
            Self::Baseline => "a limit is reached by the trains of the baseline",
            Self::Unchanged => {
                "the trains that reach a limit are no more and no stronger than in the baseline"
            }
            Self::NewlyOverLimit => "a limit is reached, and in the baseline none is",
            Self::FewTrains => {
                "a limit is reached, and the baseline has fewer than 5 trains a day (FTA 2006, \
                 section 8.1.2, case 1)"
            }
            Self::NearExisting => {
                "the baseline has 5 to 12 trains a day, and the project's are not 5 VdB below \
                 them (FTA 2006, section 8.1.2, case 2)"
            }
            Self::WellBelowExisting => {
                "the baseline has 5 to 12 trains a day, and the project's are at least 5 VdB \
                 below them (FTA 2006, section 8.1.2, case 2)"
            }
            Self::EventsDoubled => {
                "the baseline has over 12 trains a day, and the project at least doubles them \
                 (FTA 2006, section 8.1.2, case 3)"
            }
            Self::Higher => {
                "a limit is already reached, and the project adds 3 VdB or more (FTA 2006, \
                 section 8.1.2, cases 3 and 4)"
            }
            Self::NoSignificantIncrease => {
                "a limit is already reached, and the project neither doubles the trains nor adds \
                 over 3 VdB (FTA 2006, section 8.1.2, cases 3 and 4)"
            }
        }
    }
}

/// How a pass-by differs from those of the baseline.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Change {
    None,
    /// The same trains vibrate more, since the track was moved or rebuilt.
    Track,
    /// There are more such trains, or stronger ones. `added` is the rise in all trains a day.
    Trains {
        added: f64,
    },
}

/// The baseline at a building where it reaches a limit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ExistingVibration {
    /// The highest of any train.
    pub level: Decibels,
    pub trains_a_day: f64,
}

impl ExistingVibration {
    /// Judges a pass-by of another scenario that reaches its limit too.
    pub(crate) fn judge(self, level: Decibels, change: Change) -> Basis {
        let rise = round((level - self.level).0, 2);
        let trains = round(self.trains_a_day, 6);
        match change {
            Change::None => Basis::Unchanged,

            Change::Trains { .. } if trains < 5.0 => Basis::FewTrains,

            Change::Trains { .. } if trains <= 12.0 && rise <= -5.0 => Basis::WellBelowExisting,
            Change::Trains { .. } if trains <= 12.0 => Basis::NearExisting,

            Change::Trains { added } if round(added, 6) >= trains => Basis::EventsDoubled,
            Change::Trains { .. } if rise >= 3.0 => Basis::Higher,
            Change::Trains { .. } => Basis::NoSignificantIncrease,

            Change::Track if rise > 3.0 => Basis::Higher,
            Change::Track => Basis::NoSignificantIncrease,
        }
    }
}
