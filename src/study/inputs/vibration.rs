//! What the inputs say of the ground and the buildings that vibration reaches.

use crate::acoustics::vibration::{GivenSite, Site, VibrationCategory};
use crate::geometry::Point;
use crate::geometry::area::Area;
use crate::geometry::mosaic::Mosaic;

/// The building of a receptor that is near enough to the track to vibrate.
#[derive(Clone, Debug, Default)]
pub(crate) struct VibratingBuilding {
    /// `None` for the one with the number of the receptor's category for noise.
    pub category: Option<VibrationCategory>,
    pub site: GivenSite,
    /// The receptor's point as it was read. The one at which its noise is reported may differ.
    pub at: Point,
    /// Empty where that point stands for it. It is kept, since the part of it that is nearest to a
    /// tunnel need not be the one that is nearest to any noise.
    pub outline: Area,
}

impl VibratingBuilding {
    /// Takes what it does not say itself from a part of it.
    pub(crate) fn complete_from(&mut self, part: &Self) {
        self.category = self.category.or(part.category);
        self.site = self.site.or(part.site);
    }
}

/// The soil and the buildings of each place, where a receptor does not give its own.
#[derive(Debug)]
pub(crate) struct SiteZones {
    /// Outside the polygons.
    pub default: Site,
    /// Where they overlap, the last counts.
    pub polygons: Mosaic,
    /// One for each polygon.
    pub sites: Vec<Site>,
}

impl SiteZones {
    pub(crate) fn at(&self, at: Point) -> Site {
        let zone = self.polygons.at(at);
        zone.map_or(self.default, |zone| self.sites[zone])
    }
}
