//! What each event near a building gives in one of its rooms.

use smallvec::SmallVec;

use super::sections::{Event, Section};
use super::track::VibratingTrack;
use crate::acoustics::units::{Decibels, Feet};
use crate::acoustics::vibration::{CURVES_END, Limits, Site, VibrationCategory};
use crate::base::format::round;
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Edge, Point, edges, ground};
use crate::study::inputs::Receptor;
use crate::study::inputs::vibration::SiteZones;

/// Where vibration is assessed.
pub(crate) struct Room<'a> {
    /// With an outline, a point of it.
    at: Point,
    /// The room is in whichever part of this is nearest to a train.
    outline: Option<&'a Area>,
    pub category: VibrationCategory,
    pub site: Site,
}

impl<'a> Room<'a> {
    pub(super) fn of(receptor: &'a Receptor, zones: &SiteZones) -> Self {
        let building = receptor.vibration.as_deref();
        let at = building.map_or(receptor.at, |building| building.at);
        let outline = building.map(|building| &building.outline);
        let category = building.and_then(|building| building.category);
        let given = building.map(|building| building.site).unwrap_or_default();
        Self {
            at,
            outline: outline.filter(|outline| !outline.is_empty()),
            category: category.unwrap_or(VibrationCategory::like(receptor.category)),
            site: zones.at(at).with(given),
        }
    }

    pub(super) fn of_home_at(at: Point, zones: &SiteZones) -> Self {
        Self {
            at,
            outline: None,
            category: VibrationCategory::Residential,
            site: zones.at(at),
        }
    }

    /// One reading for each event of each section within the screening distance.
    pub(super) fn readings<'t>(&self, track: &'t VibratingTrack) -> Readings<'t> {
        let screening = self.site.screening_distance();
        let scale = ground::scale(self.at);
        let bounds = self.outline.map_or(Bounds::at(self.at), Area::bounds);
        let mut runs: SmallVec<[_; 16]> =
            (track.runs.touching(&bounds.grown(screening.0 * scale))).collect();
        runs.sort_unstable();

        let mut readings = Readings::new();
        for runs in runs.chunk_by(|a, b| a.section == b.section) {
            let track_edges = || runs.iter().flat_map(|run| edges(track.points_of(*run)));
            let on_map = Feet(self.distance_to(track_edges, &bounds) / scale);
            let section = &track.sections[runs[0].section];
            for event in &section.events {
                let distance = event.pass_by.slant_distance(on_map);
                if distance <= screening {
                    readings.extend(self.reading(section, event, distance));
                }
            }
        }
        readings
    }

    /// `None` outdoors.
    fn reading<'t>(
        &self,
        section: &'t Section,
        event: &'t Event,
        distance: Feet,
    ) -> Option<Reading<'t>> {
        let limits = self.category.limits(event.class)?;
        let level = event.pass_by.level(distance, self.site);
        Some(Reading {
            section,
            event,
            distance,
            level: Decibels(round(level.0, 2)),
            noise_conversion: event.pass_by.noise_conversion(self.site),
            limits,
        })
    }

    /// To the nearest of some edges, in feet of the plane. `bounds` are the room's own.
    fn distance_to<Edges>(&self, track: impl Fn() -> Edges, bounds: &Bounds) -> f64
    where
        Edges: Iterator<Item = Edge>,
    {
        let from_point = |edge: &Edge| edge.nearest(self.at).distance_squared;
        let squared = track().map(|edge| from_point(&edge));
        let nearest = squared.fold(f64::INFINITY, f64::min);
        let Some(outline) = self.outline else {
            return nearest.sqrt();
        };

        // No part of the outline is nearer to an edge than the point is, less the outline's width.
        let within = (nearest.sqrt() + bounds.farthest_squared(self.at).sqrt()).powi(2);
        let from_outline = |edge: Edge| {
            if bounds.holds(edge.a) && outline.holds(edge.a) {
                return 0.0;
            }
            let walls = outline.edges();
            let squared = walls.map(|wall| wall.nearest_to_edge(&edge).distance_squared);
            squared.fold(f64::INFINITY, f64::min)
        };
        let candidates = track().filter(|edge| from_point(edge) <= within);
        candidates.map(from_outline).fold(nearest, f64::min).sqrt()
    }
}

pub(super) type Readings<'a> = SmallVec<[Reading<'a>; 4]>;

/// One event, as it is felt in one room.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'a> {
    pub section: &'a Section,
    pub event: &'a Event,
    /// From the rails.
    pub distance: Feet,
    /// In VdB, to the hundredth that is reported. Beyond the curves, the level where they end.
    pub level: Decibels,
    pub(super) noise_conversion: Option<Decibels>,
    pub limits: Limits,
}

impl Reading<'_> {
    pub(crate) fn is_on_curves(&self) -> bool {
        round(self.distance.0, 2) <= CURVES_END.0
    }

    /// The ground-borne noise in dBA, where it can govern.
    pub(crate) fn noise(&self) -> Option<Decibels> {
        self.limits.noise?;
        Some(self.level + self.noise_conversion?)
    }

    /// By how much the vibration or the noise is over its limit, whichever is more.
    pub(crate) fn excess_db(&self) -> f64 {
        (self.level - self.limits.governing(self.noise_conversion)).0
    }

    pub(crate) fn reaches_limit(&self) -> bool {
        self.excess_db() >= 0.0
    }
}
