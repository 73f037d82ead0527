//! The places at which noise is assessed.

use compact_str::CompactString;

use super::vibration::VibratingBuilding;
use crate::acoustics::criteria::LandUseCategory;
use crate::acoustics::units::{Feet, RECEIVER_HEIGHT};
use crate::base::words::{Keyword, keywords};
use crate::geometry::Point;
use crate::study::ids::BuildingId;

keywords! {
    /// The first six are those of 49 CFR 1105.7(e)(6).
    ReceptorKind, "a kind of receptor" {
        Residence = "residence" | "residences" | "residential" | "home" | "dwelling" | "house",
        School = "school" | "schools",
        Library = "library" | "libraries",
        Hospital = "hospital" | "hospitals",
        Retirement = "retirement" | "retirement community" | "retirement home",
        NursingHome = "nursing_home" | "nursing homes",
        Worship = "worship" | "place of worship" | "church",
        Other = "other",
    }
}

impl ReceptorKind {
    pub(crate) const COUNT: usize = Self::ALL.len();

    /// Whether people live there.
    pub(crate) fn is_residential(self) -> bool {
        matches!(self, Self::Residence | Self::Retirement | Self::NursingHome)
    }

    /// Its land-use category, unless the study gives another.
    pub(crate) fn usual_category(self) -> LandUseCategory {
        if self.is_residential() || self == Self::Hospital {
            LandUseCategory::Sleeping
        } else {
            LandUseCategory::Daytime
        }
    }

    /// As a sentence names one, and several.
    pub(crate) fn nouns(self) -> [&'static str; 2] {
        match self {
            Self::Residence => ["residence", "residences"],
            Self::School => ["school", "schools"],
            Self::Library => ["library", "libraries"],
            Self::Hospital => ["hospital", "hospitals"],
            Self::Retirement => ["retirement home", "retirement homes"],
            Self::NursingHome => ["nursing home", "nursing homes"],
            Self::Worship => ["place of worship", "places of worship"],
            Self::Other => ["other receptor", "other receptors"],
        }
    }

    /// As a heading, such as "Nursing homes".
    pub(crate) fn heading(self) -> &'static str {
        match self {
            Self::Residence => "Residences",
            Self::School => "Schools",
            Self::Library => "Libraries",
            Self::Hospital => "Hospitals",
            Self::Retirement => "Retirement homes",
            Self::NursingHome => "Nursing homes",
            Self::Worship => "Places of worship",
            Self::Other => "Other",
        }
    }
}

/// A place at which a level is worked out. Flat propagation uses only its point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Receiver {
    pub at: Point,
    /// Above the ground.
    pub height: Feet,
    /// The building that it stands for, outside whose loudest wall it is heard.
    pub building: Option<BuildingId>,
}

impl Receiver {
    /// At the height of an ear, and of no building.
    #[inline]
    pub(crate) fn at(at: Point) -> Self {
        Self {
            at,
            height: RECEIVER_HEIGHT,
            building: None,
        }
    }
}

/// A home, a school or another place that is sensitive to noise.
#[derive(Clone, Debug)]
pub(crate) struct Receptor {
    pub at: Point,
    /// Above the ground.
    pub height_ft: f32,
    /// The building that it is, under ISO 9613-2.
    pub building: Option<BuildingId>,
    pub id: CompactString,
    /// Which `[[receptors]]` section gave it, from 0. Two bytes, since there are millions.
    pub section: u16,
    pub kind: ReceptorKind,
    pub category: LandUseCategory,
    /// Dwelling units.
    pub units: f32,
    /// Measured, in dBA.
    pub existing_ldn: Option<f32>,
    /// Measured in the hour in which the trains will be loudest, in dBA.
    pub existing_leq: Option<f32>,
    /// Only with `[vibration]`, and near the track.
    pub vibration: Option<Box<VibratingBuilding>>,
}

impl Receptor {
    pub(crate) fn receiver(&self) -> Receiver {
        Receiver {
            at: self.at,
            height: Feet(self.height_ft.into()),
            building: self.building,
        }
    }

    /// Whether it is judged by the peak hour, and only its Ldn was measured.
    pub(crate) fn needs_conversion(&self) -> bool {
        self.category != LandUseCategory::Sleeping
            && self.existing_ldn.is_some()
            && self.existing_leq.is_none()
    }

    /// Whether it could have an FTA impact at any Ldn: it may be measured as very quiet, or be
    /// judged by one hour.
    pub(crate) fn may_be_quiet_site(&self) -> bool {
        self.category != LandUseCategory::Sleeping || self.existing_ldn.is_some()
    }
}

/// The receptors of all inputs together.
#[derive(Debug, Default)]
pub(crate) struct Receptors {
    /// Along the Hilbert curve, so that neighbours are worked out and stored together.
    pub near: Vec<Receptor>,
    /// How many more lay too far from every source to be read.
    pub far: usize,
}
