//! The limits of vibration and of ground-borne noise (FTA 2006, Tables 8-1 and 8-2).

use super::pass_by::Part;
use crate::acoustics::criteria::LandUseCategory;
use crate::acoustics::units::Decibels;
use crate::base::format::round;
use crate::base::words::keywords;

keywords! {
    /// What a building is used for: the categories of Table 8-1, the special buildings of Table
    /// 8-2, and land without a building, which has no limit.
    VibrationCategory, "a vibration category" {
        Sensitive = "1",
        Residential = "2",
        Institutional = "3",
        ConcertHall = "concert hall",
        Studio = "studio" | "TV studio" | "recording studio",
        Auditorium = "auditorium",
        Theater = "theater" | "theatre",
        Outdoor = "outdoor" | "outdoors",
    }
}

impl VibrationCategory {
    /// Those of Table 8-1.
    pub(crate) const NUMBERED: [Self; 3] =
        [Self::Sensitive, Self::Residential, Self::Institutional];

    /// The one with the number of a category for noise.
    pub(crate) fn like(category: LandUseCategory) -> Self {
        match category {
            LandUseCategory::Quiet => Self::Sensitive,
            LandUseCategory::Sleeping => Self::Residential,
            LandUseCategory::Daytime => Self::Institutional,
        }
    }

    pub(crate) fn heading(self) -> &'static str {
        match self {
            Self::Sensitive => "Category 1: sensitive equipment",
            Self::Residential => "Category 2: residences",
            Self::Institutional => "Category 3: institutions",
            Self::ConcertHall => "Concert halls",
            Self::Studio => "Studios",
            Self::Auditorium => "Auditoriums",
            Self::Theater => "Theaters",
            Self::Outdoor => "Outdoor uses",
        }
    }

    /// `None` outdoors.
    pub(crate) fn limits(self, class: EventClass) -> Option<Limits> {
        // For frequent, occasional and infrequent events.
        let (vibration, noise) = match self {
            Self::Sensitive => ([65.0, 65.0, 65.0], None),
            Self::Residential => ([72.0, 75.0, 80.0], Some([35.0, 38.0, 43.0])),
            Self::Institutional => ([75.0, 78.0, 83.0], Some([40.0, 43.0, 48.0])),
            Self::ConcertHall | Self::Studio => ([65.0, 65.0, 65.0], Some([25.0, 25.0, 25.0])),
            Self::Auditorium => ([72.0, 80.0, 80.0], Some([30.0, 38.0, 38.0])),
            Self::Theater => ([72.0, 80.0, 80.0], Some([35.0, 43.0, 43.0])),
            Self::Outdoor => return None,
        };
        Some(Limits {
            vibration: Decibels(vibration[class as usize]),
            noise: noise.map(|limits| Decibels(limits[class as usize])),
        })
    }

    /// Where its limits are from.
    pub(crate) fn source(self) -> &'static str {
        if Self::NUMBERED.contains(&self) {
            "FTA 2006, Table 8-1"
        } else {
            "FTA 2006, Table 8-2"
        }
    }
}

keywords! {
    /// How often a kind of vibration is felt.
    EventClass, "a frequency of events" {
        Frequent = "frequent",
        Occasional = "occasional",
        Infrequent = "infrequent",
    }
}

impl EventClass {
    /// The cars of a long freight train count as frequent however few the trains are (FTA 2006,
    /// section 8.1.3).
    pub(crate) fn of(part: Part, events_a_day: f64) -> Self {
        // A total that was split into day and night may not add up exactly.
        let events = round(events_a_day, 6);
        if part == Part::Cars || events > 70.0 {
            Self::Frequent
        } else if events >= 30.0 {
            Self::Occasional
        } else {
            Self::Infrequent
        }
    }
}

/// A level at or over either is an impact.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Limits {
    /// In VdB.
    pub vibration: Decibels,
    /// In dBA. `None` for equipment, which noise does not disturb.
    pub noise: Option<Decibels>,
}

impl Limits {
    /// The vibration in VdB at which the noise meets its limit. `None` if it cannot govern.
    pub(crate) fn noise_as_vibration(self, conversion: Option<Decibels>) -> Option<Decibels> {
        Some(self.noise? - conversion?)
    }

    /// The vibration in VdB at which the first of the two is met.
    pub(crate) fn governing(self, noise_conversion: Option<Decibels>) -> Decibels {
        match self.noise_as_vibration(noise_conversion) {
            Some(limit) if limit < self.vibration => limit,
            _ => self.vibration,
        }
    }
}
