//! How far from the track each limit is reached.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::sections::{Event, Section};
use super::track::VibratingTrack;
use crate::acoustics::vibration::{
    EventClass, Limits, Part, Place, Reach, Site, VibrationCategory,
};
use crate::study::ids::SubSegmentId;

/// The farthest that one part of a sub-segment's trains reaches the limits of one category, in the
/// study's default building.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LimitDistance {
    pub sub_segment: SubSegmentId,
    pub place: Place,
    pub part: Part,
    pub class: EventClass,
    pub category: VibrationCategory,
    pub limits: Limits,
    pub vibration: Reach,
    /// Of ground-borne noise, where it can govern.
    pub noise: Option<Reach>,
}

impl LimitDistance {
    fn new(
        section: &Section,
        event: &Event,
        category: VibrationCategory,
        site: Site,
    ) -> Option<Self> {
        let pass_by = &event.pass_by;
        let limits = category.limits(event.class)?;
        let noise_limit = limits.noise_as_vibration(pass_by.noise_conversion(site));
        Some(Self {
            sub_segment: section.sub_segment,
            place: section.place,
            part: pass_by.part,
            class: event.class,
            category,
            limits,
            vibration: pass_by.reach(limits.vibration, site),
            noise: noise_limit.map(|limit| pass_by.reach(limit, site)),
        })
    }

    fn widen(&mut self, other: Self) {
        self.vibration = self.vibration.max(other.vibration);
        self.noise = self.noise.into_iter().chain(other.noise).reduce(Reach::max);
    }

    /// That of the vibration or of the noise, whichever is more.
    pub(crate) fn farthest(&self) -> Reach {
        self.vibration.max(self.noise.unwrap_or_default())
    }
}

pub(super) fn measure(track: &VibratingTrack, site: Site) -> Vec<LimitDistance> {
    let measure_sub_segment = |sections: &[Section]| {
        let mut farthest = BTreeMap::new();
        for section in sections {
            for category in VibrationCategory::NUMBERED {
                for found in distances_from(section, category, site) {
                    farthest
                        .entry((found.place, found.part, found.class, category))
                        .and_modify(|known: &mut LimitDistance| known.widen(found))
                        .or_insert(found);
                }
            }
        }
        farthest.into_values()
    };
    let sub_segments = track.by_sub_segment();
    sub_segments.flat_map_iter(measure_sub_segment).collect()
}

/// The farthest that any event of a section reaches any limit of a category.
pub(super) fn reach_of(section: &Section, category: VibrationCategory, site: Site) -> Reach {
    distances_from(section, category, site)
        .map(|found| found.farthest())
        .fold(Reach::default(), Reach::max)
}

fn distances_from(
    section: &Section,
    category: VibrationCategory,
    site: Site,
) -> impl Iterator<Item = LimitDistance> {
    let events = section.events.iter();
    events.filter_map(move |event| LimitDistance::new(section, event, category, site))
}
