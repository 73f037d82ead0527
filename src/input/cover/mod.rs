//! What covers the land, for ISO 9613-2: [`buildings`], and polygons of hard or porous [`ground`].

mod buildings;
mod enclosed;
mod ground;

pub(super) use buildings::HEIGHT_FIELDS;

use crate::base::log::Log;
use crate::geometry::Edge;
use crate::geometry::bounds::Bounds;
use crate::geometry::terrain::Terrain;
use crate::input::coordinates::corridor::Corridor;
use crate::input::coordinates::frame::Frame;
use crate::input::reader::Reader;
use crate::input::terrain::REACH_FT;
use crate::study::inputs::{LandCover, ScenarioInputs, TrackLine};
use crate::study::settings::{BuildingSettings, InputSettings};

/// The part of a study's settings that [`read_cover`] uses.
#[derive(Clone, Copy)]
pub(super) struct CoverSettings<'a> {
    pub buildings: Option<&'a BuildingSettings>,
    pub ground: Option<&'a InputSettings>,
}

/// `around` is all that makes or stops sound. The cover is read as far from it as the terrain is.
pub(super) fn read_cover(
    reader: Reader<'_>,
    settings: CoverSettings<'_>,
    around: &[Edge],
    terrain: Option<&Terrain>,
    log: &mut Log,
) -> LandCover {
    let corridor = Corridor::around(around.iter().map(Edge::bounds), REACH_FT);
    let is_near = |bounds: &Bounds| corridor.touches(bounds);

    let mut cover = LandCover::default();
    if let Some(settings) = settings.buildings {
        cover.buildings = buildings::read_buildings(reader, settings, &is_near, terrain, log);
    }
    if let Some(input) = settings.ground {
        cover.ground = ground::read_ground_zones(reader, input, &is_near, log);
    }
    cover
}

/// A building does not screen what is inside it, which is wrong for an outline that is a little off.
pub(super) fn warn_of_enclosed_sources(
    frame: &Frame,
    settings: CoverSettings<'_>,
    cover: &LandCover,
    lines: &[&TrackLine],
    scenarios: &[ScenarioInputs],
    terrain: Option<&Terrain>,
    log: &mut Log,
) {
    let Some(settings) = settings.buildings else {
        return;
    };
    let places = enclosed::over_track(&cover.buildings, lines);
    enclosed::warn_of_track(
        &places,
        &|at| frame.plane.describe(at),
        &settings.input.files_location(),
        log,
    );
    for source in scenarios.iter().flat_map(|scenario| &scenario.sources) {
        enclosed::warn_of_source(source, &cover.buildings, terrain, log);
    }
}
