//! The land on which a building would reach its limit: the track, buffered by the distance to it.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::distances::reach_of;
use super::sections::Section;
use super::track::{Run, VibratingTrack, runs_along};
use crate::acoustics::vibration::{CURVES_END, Site, VibrationCategory};
use crate::geometry::area::{Area, Ring};
use crate::geometry::bounds::Bounds;
use crate::geometry::buffer::{Disc, outlines};
use crate::geometry::{Point, ground};
use crate::study::ids::SubSegmentId;
use crate::study::inputs::vibration::SiteZones;

/// The study's zones of soil and buildings are sorted out in squares of this width.
const TILE_FT: f64 = 4_096.0;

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
            zones.map(move |category| sub_segment.zone(*category, site_zones.default))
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
    /// The land that has another site than the default.
    other_sites: BTreeMap<Site, Area>,
}

impl<'a> SubSegmentTrack<'a> {
    fn new(track: &'a VibratingTrack, sections: &'a [Section], site_zones: &SiteZones) -> Self {
        let is_earlier =
            |run: &Run| track.sections[run.section].sub_segment < sections[0].sub_segment;

        let mut earlier_runs = BTreeSet::new();
        let mut tiles = BTreeSet::new();
        for (_, bounds) in sections
            .iter()
            .flat_map(|section| runs_along(&section.points))
        {
            let widest = CURVES_END.0 * ground::scale_at_most(&bounds);
            let runs = track.runs.touching(&bounds.grown(2.0 * widest));
            earlier_runs.extend(runs.filter(is_earlier));
            if !site_zones.sites.is_empty() {
                tiles.extend(bounds.grown(widest).cells(TILE_FT));
            }
        }

        let mut other_sites = BTreeMap::<Site, Area>::new();
        for tile in tiles {
            let tile = Bounds::cell(tile, TILE_FT);
            let site_of = |polygon: usize| site_zones.sites[polygon];
            let (by_site, _) = site_zones.polygons.land_by_class(&tile, site_of);
            for (site, land) in by_site {
                other_sites.entry(site).or_default().0.extend(land.0);
            }
        }
        other_sites.remove(&site_zones.default);
        Self {
            track,
            sections,
            earlier_runs,
            other_sites,
        }
    }

    /// The zone on each other site replaces what lies on that site's land.
    fn zone(&self, category: VibrationCategory, default: Site) -> VibrationZone {
        let mut zone = self.zone_on(category, default);
        if !self.other_sites.is_empty() {
            let lands = self.other_sites.values().flat_map(Area::rings);
            zone.area = zone
                .area
                .without(&Area::fill(lands, None))
                .without_slivers();
            zone.is_cut_short &= !zone.area.is_empty();
            for (site, land) in &self.other_sites {
                let on_site = self.zone_on(category, *site);
                let inside = on_site.area.intersection(land);
                zone.is_cut_short |= on_site.is_cut_short && !inside.is_empty();
                zone.area.0.extend(inside.0);
            }
            zone.area = Area::fill(zone.area.rings(), None);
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
            area: Area::fill_without(&own, &earlier),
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
