//! The general assessment of vibration, on the map. Its equations are in `acoustics::vibration`.
//!
//! The [`VibratingTrack`] of a scenario is cut into [`sections`] with the same events, which
//! [`corridor`] counts. A building takes a [`Reading`] of each event near it, and those give its
//! [`Finding`]. The [`distances`] to each limit, drawn around the track, are the [`zones`].

mod corridor;
mod counts;
mod distances;
mod finding;
mod reading;
mod sections;
mod track;
mod warnings;
mod zones;

pub(crate) use counts::{ScenarioCounts, VibrationCounts};
pub(crate) use distances::LimitDistance;
pub(crate) use finding::{Finding, GoverningEvent, Judgement};
use rayon::prelude::*;
pub(crate) use reading::{Reading, Room};
pub(crate) use track::VibratingTrack;
use typed_index_collections::{TiSlice, TiVec};
pub(crate) use zones::VibrationZone;

use crate::acoustics::units::SQUARE_FEET_PER_ACRE;
use crate::acoustics::vibration::VibrationCategory;
use crate::base::log::{FileLocation, Log};
use crate::geometry::Point;
use crate::study::ids::ScenarioId;
use crate::study::inputs::Receptor;
use crate::study::inputs::vibration::SiteZones;

/// The finding at one receptor in each scenario. Empty if it is out of reach of all the track.
pub(crate) type Findings = Box<[Finding]>;

/// The vibration of every scenario of a study.
pub(crate) struct Vibration {
    tracks: TiVec<ScenarioId, VibratingTrack>,
    site_zones: SiteZones,
    zone_categories: Vec<VibrationCategory>,
    zones: TiVec<ScenarioId, Vec<VibrationZone>>,
    distances: TiVec<ScenarioId, Vec<LimitDistance>>,
    counts: TiVec<ScenarioId, ScenarioCounts>,
    /// In the order in which the receptors were read, until they are taken to be listed.
    findings: Vec<Findings>,
}

impl Vibration {
    /// Judges and counts the receptors, draws the zones, and says where the curves end too soon.
    pub(crate) fn assess(
        tracks: TiVec<ScenarioId, VibratingTrack>,
        site_zones: SiteZones,
        receptors: &[Receptor],
        study_file: &FileLocation,
        log: &mut Log,
    ) -> Self {
        let judge = |receptor: &Receptor| match receptor.vibration {
            Some(_) => finding::findings(&tracks, &Room::of(receptor, &site_zones)),
            None => Findings::default(),
        };
        let findings: Vec<Findings> = receptors.par_iter().map(judge).collect();

        let zone_categories = categories_in(&findings);
        let draw = |track| zones::draw(track, &zone_categories, &site_zones);
        let measure = |track| distances::measure(track, site_zones.default);
        let count = |(scenario, track)| {
            let is_judged = scenario != ScenarioId::BASELINE || tracks.len() == 1;
            ScenarioCounts::new(scenario, track, receptors, &findings, is_judged)
        };

        let vibration = Self {
            zones: tracks.iter().map(draw).collect(),
            distances: tracks.iter().map(measure).collect(),
            counts: tracks.iter_enumerated().map(count).collect(),
            tracks,
            site_zones,
            zone_categories,
            findings,
        };
        warnings::report(&vibration, receptors, study_file, log);
        vibration
    }

    /// The findings of each receptor that was assessed, in their order.
    pub(crate) fn take_findings(&mut self) -> Vec<Findings> {
        std::mem::take(&mut self.findings)
    }

    pub(crate) fn tracks(&self) -> &TiSlice<ScenarioId, VibratingTrack> {
        &self.tracks
    }

    /// By category, then by sub-segment.
    pub(crate) fn zones(&self, scenario: ScenarioId) -> &[VibrationZone] {
        &self.zones[scenario]
    }

    /// Those that have zones, in order: residences, and any other that is near the track.
    pub(crate) fn zone_categories(&self) -> &[VibrationCategory] {
        &self.zone_categories
    }

    /// By sub-segment, then by place, part and category.
    pub(crate) fn distances(&self, scenario: ScenarioId) -> &[LimitDistance] {
        &self.distances[scenario]
    }

    pub(crate) fn counts(&self, scenario: ScenarioId) -> &ScenarioCounts {
        &self.counts[scenario]
    }

    /// The area of the zones for residences.
    pub(crate) fn residential_acres(&self, scenario: ScenarioId) -> f64 {
        let zones = self.zones(scenario).iter();
        let residential = zones.filter(|zone| zone.category == VibrationCategory::Residential);
        residential.fold(0.0, |sum, zone| sum + zone.area.ground_area()) / SQUARE_FEET_PER_ACRE
    }

    /// How many polygons near the track have a soil or buildings of their own.
    pub(crate) fn site_zone_count(&self) -> usize {
        self.site_zones.sites.len()
    }

    /// The room that stands for a receptor, or without one for a home at a place.
    pub(crate) fn room<'a>(&self, at: Point, receptor: Option<&'a Receptor>) -> Room<'a> {
        match receptor {
            Some(receptor) => Room::of(receptor, &self.site_zones),
            None => Room::of_home_at(at, &self.site_zones),
        }
    }

    /// All that is felt in a room in each scenario, and what follows from it.
    pub(crate) fn judge(&self, room: &Room<'_>) -> Vec<Judgement<'_>> {
        finding::judge(&self.tracks, room)
    }
}

fn categories_in(findings: &[Findings]) -> Vec<VibrationCategory> {
    let mut categories = vec![VibrationCategory::Residential];
    for finding in findings.iter().flatten() {
        if finding.is_of_interest() && !categories.contains(&finding.category) {
            categories.push(finding.category);
        }
    }
    categories.sort();
    categories
}
