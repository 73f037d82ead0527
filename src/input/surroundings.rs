//! Reads the people and places around the railroad, as far out as its sound can matter.

use std::path::Path;

use crate::base::log::{Log, logged};
use crate::geometry::area::ring_edges;
use crate::geometry::bounds::Bounds;
use crate::input::backdrop::{Backdrop, read_backdrop};
use crate::input::census::read_census;
use crate::input::coordinates::corridor::Corridor;
use crate::input::coordinates::frame::Frame;
use crate::input::monitors::read_monitors;
use crate::input::reader::Reader;
use crate::input::receptors::{NearestPoint, ReceptorExtent, read_receptors};
use crate::input::vibration::read_site_zones;
use crate::study::inputs::vibration::SiteZones;
use crate::study::inputs::{Buildings, Census, Monitor, Receptors};
use crate::study::settings::{
    CensusSettings, InputSettings, ReceptorSettings, StudySettings, VibrationSettings,
};

/// The part of a study's settings that [`read_surroundings`] uses.
#[derive(Clone, Copy)]
pub(crate) struct SurroundingsSettings<'a> {
    /// What paths are relative to.
    folder: &'a Path,
    census: Option<&'a CensusSettings>,
    receptors: &'a [ReceptorSettings],
    monitors: Option<&'a InputSettings>,
    vibration: Option<&'a VibrationSettings>,
    /// `None` without figures, which may draw any of the study's inputs.
    drawn: Option<&'a StudySettings>,
    compares_scenarios: bool,
    places_people_on_homes: bool,
}

impl<'a> SurroundingsSettings<'a> {
    pub(crate) fn new(study: &'a StudySettings) -> Self {
        Self {
            folder: &study.folder,
            census: study.census.as_ref(),
            receptors: &study.receptors,
            monitors: study.monitors.as_ref(),
            vibration: study.vibration.as_ref(),
            drawn: study.figures.is_some().then_some(study),
            compares_scenarios: study.compares_scenarios(),
            places_people_on_homes: study.places_people_on_homes(),
        }
    }
}

/// Who lives around the railroad, and what is drawn around it.
pub(crate) struct Surroundings {
    pub census: Option<Census>,
    /// `None` if the study names no receptors.
    pub receptors: Option<Receptors>,
    /// `None` if the study names no monitors.
    pub monitors: Option<Vec<Monitor>>,
    /// `None` without `[vibration]`.
    pub site_zones: Option<SiteZones>,
    pub backdrop: Backdrop,
}

/// How far the sound of the railroad goes.
#[derive(Clone, Copy)]
pub(crate) struct StudyArea<'a> {
    /// Where the level of some scenario can matter. `None` if errors have kept that from being
    /// known, and then everything is read.
    pub corridor: Option<&'a Corridor>,
    /// Whether a contour may reach into a rectangle.
    pub may_be_in_contour: &'a (dyn Fn(&Bounds) -> bool + Sync),
    /// Whether vibration may reach into a rectangle, as it may from a tunnel where no sound does.
    pub may_vibrate: &'a (dyn Fn(&Bounds) -> bool + Sync),
    pub nearest_point: NearestPoint<'a>,
    /// Those that a receptor may be. `None` under flat propagation.
    pub buildings: Option<&'a Buildings>,
}

impl StudyArea<'_> {
    fn touches(&self, bounds: &Bounds) -> bool {
        self.corridor
            .is_none_or(|corridor| corridor.touches(bounds))
    }
}

/// Reads the census and the receptors that lie within the study area, every monitor, and the
/// figures' backdrop.
pub(crate) fn read_surroundings(
    settings: SurroundingsSettings<'_>,
    frame: Option<&Frame>,
    area: StudyArea<'_>,
    log: &mut Log,
) -> Surroundings {
    let reader = Reader::new(settings.folder, frame);
    let census = || logged(|log| census_within(area, reader, settings, log));
    let receptors =
        |area: StudyArea<'_>| logged(|log| receptors_within(area, reader, settings, log));

    let (census, receptors) = if settings.places_people_on_homes {
        // A polygon's people are shared among all of its homes, however far from the track.
        let census = census();
        let polygons = census.value.iter().flat_map(polygon_bounds);
        let corridor = area.corridor.map(|corridor| corridor.including(polygons));
        let homes = receptors(StudyArea {
            corridor: corridor.as_ref(),
            ..area
        });
        (census, homes)
    } else {
        rayon::join(census, || receptors(area))
    };
    let census = census.merge_into(log);
    let receptors = receptors.merge_into(log);
    let monitors = settings
        .monitors
        .map(|input| read_monitors(reader, input, log));
    let site_zones = settings
        .vibration
        .map(|vibration| read_site_zones(reader, vibration, area.may_vibrate, log));

    let backdrop = match settings.drawn {
        Some(study) => read_backdrop(reader, study, log),
        None => Backdrop::default(),
    };
    Surroundings {
        census,
        receptors,
        monitors,
        site_zones,
        backdrop,
    }
}

/// `None` if the study names no census.
fn census_within(
    area: StudyArea<'_>,
    reader: Reader<'_>,
    settings: SurroundingsSettings<'_>,
    log: &mut Log,
) -> Option<Census> {
    let is_near = |bounds: &Bounds| area.touches(bounds);
    Some(read_census(
        reader,
        settings.census?,
        &is_near,
        area.may_be_in_contour,
        log,
    ))
}

/// `None` if the study names no receptors.
fn receptors_within(
    area: StudyArea<'_>,
    reader: Reader<'_>,
    settings: SurroundingsSettings<'_>,
    log: &mut Log,
) -> Option<Receptors> {
    if settings.receptors.is_empty() {
        return None;
    }

    // Only a comparison of scenarios has FTA impacts, which a quiet site can have from far off.
    let quiet_sites = match reader.frame {
        Some(frame) if settings.compares_scenarios => frame.farthest_reach(),
        _ => None,
    };
    let extent = ReceptorExtent {
        study_area: &|bounds| area.touches(bounds) || (area.may_vibrate)(bounds),
        vibration: settings.vibration.map(|_| area.may_vibrate as _),
        buildings: area.buildings,
        quiet_sites: &|bounds| {
            quiet_sites
                .as_ref()
                .is_some_and(|land| land.touches(bounds))
        },
    };
    Some(read_receptors(
        reader,
        settings.receptors,
        extent,
        area.nearest_point,
        log,
    ))
}

/// The rectangle around each part of each census polygon.
fn polygon_bounds(census: &Census) -> impl Iterator<Item = Bounds> {
    let parts = census.polygons.areas().iter().flat_map(|area| &area.0);
    parts.map(|rings| Bounds::of(ring_edges(&rings[0]).map(|edge| edge.a)))
}
