//! The land on which a building would reach its limit: the track, buffered by the distance to it.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::distances::reach_of;
use super::sections::Section;
use super::track::{Run, VibratingTrack};
use crate::acoustics::vibration::{CURVES_END, Site, VibrationCategory};
use crate::geometry::area::{Area, Ring};
use crate::geometry::buffer::{Disc, outlines};
use crate::geometry::{Point, edges, ground};
use crate::study::ids::SubSegmentId;
use crate::study::inputs::vibration::SiteZones;

/// The zone of one category along one sub-segment. Land that two reach is in that of the first.
#[derive(Debug)]
pub(crate) struct VibrationZone {
    pub category: VibrationCategory,
    pub sub_segment: SubSegmentId,
    /// Never empty.
    pub area: Area,
    /// Whether it stops anywhere only because the curves do.
    pub is_cut_short: bool,
}

pub(super) fn draw(
    track: &VibratingTrack,
    categories: &[VibrationCategory],
    site_zones: &SiteZones,
) -> Vec<VibrationZone> {
    let mut zones: Vec<VibrationZone> = track
        .by_sub_segment()
        .flat_map_iter(|sections| {
            let sub_segment = SubSegmentTrack::new(track, sections, site_zones);
            let zones = categories.iter();
            zones.map(move |category| sub_segment.zone(*category, site_zones))
        })
        .filter(|zone| !zone.area.is_empty())
        .collect();
    zones.sort_by_key(|zone| zone.category);
    zones
}

/// The sections of one sub-segment, and what lies near enough to shape its zones.
struct SubSegmentTrack<'a> {
    track: &'a VibratingTrack,
    sections: &'a [Section],
    /// Of the sub-segments that come before it.
    earlier_runs: BTreeSet<Run>,
    /// Positions among the site zones.
    site_polygons: BTreeSet<usize>,
}

impl<'a> SubSegmentTrack<'a> {
    fn new(track: &'a VibratingTrack, sections: &'a [Section], site_zones: &SiteZones) -> Self {
        let is_earlier =
            |run: &Run| track.sections[run.section].sub_segment < sections[0].sub_segment;

        let mut earlier_runs = BTreeSet::new();
        let mut site_polygons = BTreeSet::new();
        for edge in sections.iter().flat_map(|section| edges(&section.points)) {
            let bounds = edge.bounds();
            let widest = CURVES_END.0 * ground::scale_at_most(&bounds);
            let runs = track.runs.touching(&bounds.grown(2.0 * widest));
            earlier_runs.extend(runs.filter(is_earlier));
            let parts = site_zones.polygons.touching(&bounds.grown(widest));
            site_polygons.extend(parts.map(|part| part.polygon));
        }
        Self {
            track,
            sections,
            earlier_runs,
            site_polygons,
        }
    }

    /// Each polygon of soil or buildings in turn replaces what lies within it.
    fn zone(&self, category: VibrationCategory, site_zones: &SiteZones) -> VibrationZone {
        let mut zone = self.zone_on(category, site_zones.default);
        let mut by_site = BTreeMap::new();
        for &index in &self.site_polygons {
            let site = site_zones.sites[index];
            let polygon = &site_zones.polygons.areas()[index];
            let on_site = by_site
                .entry(site)
                .or_insert_with(|| self.zone_on(category, site));

            let outside = zone.area.without(polygon);
            let inside = on_site.area.intersection(polygon);
            zone.is_cut_short |= on_site.is_cut_short && !inside.is_empty();
            zone.area = Area::fill(outside.rings().chain(inside.rings()), None);
        }
        zone.area = zone.area.without_slivers();
        zone
    }

    /// The zone as it would be with one site everywhere.
    fn zone_on(&self, category: VibrationCategory, site: Site) -> VibrationZone {
        let mut is_cut_short = false;
        let mut own = Vec::new();
        for section in self.sections {
            let reach = reach_of(section, category, site);
            is_cut_short |= reach.is_cut_short;
            add_buffer(&section.points, reach.distance.0, &mut own);
        }

        let mut earlier = Vec::new();
        for &run in &self.earlier_runs {
            let reach = reach_of(&self.track.sections[run.section], category, site);
            add_buffer(self.track.points_of(run), reach.distance.0, &mut earlier);
        }
        VibrationZone {
            category,
            sub_segment: self.sections[0].sub_segment,
            area: Area::fill(&own, None).without(&Area::fill(&earlier, None)),
            is_cut_short,
        }
    }
}

fn add_buffer(line: &[Point], feet: f64, rings: &mut Vec<Ring>) {
    let disc = |&centre: &Point| Disc {
        centre,
        radius: feet * ground::scale(centre),
    };
    outlines(&Vec::from_iter(line.iter().map(disc)), rings);
}
