//! Reads all that makes or stops sound: the trains, the track, and what stands along it.

use std::path::Path;
use std::sync::Arc;

use typed_index_collections::{TiSlice, TiVec};

use crate::acoustics::model::AcousticModel;
use crate::base::log::{Log, logged};
use crate::geometry::bounds::Bounds;
use crate::geometry::terrain::Terrain;
use crate::geometry::{Edge, edges, edges_or_dot};
use crate::input::barriers::{measure_heights, read_barriers};
use crate::input::coordinates::frame::Frame;
use crate::input::cover::{CoverSettings, read_cover, warn_of_enclosed_sources};
use crate::input::crossings::read_crossings;
use crate::input::fixed_sources::read_fixed_sources;
use crate::input::mileposts::read_mileposts;
use crate::input::operations::{TrackLayer, read_operations};
use crate::input::reader::Reader;
use crate::input::shielding_zones::{
    BuildingLayers, DeferredMessages, derive_shielding_zones, read_shielding_zones, track_in_use,
    warn_of_unused_buildings,
};
use crate::input::sidings::read_sidings;
use crate::input::terrain::read_terrain;
use crate::input::track::{TrackSelection, frame_around_track, read_track_lines, track_fields};
use crate::study::ids::ScenarioId;
use crate::study::inputs::{
    Crossings, LandCover, Operation, Railroad, ScenarioInputs, TerrainSurvey, TrackLine,
};
use crate::study::settings::{
    InputSettings, ScenarioSettings, ShieldingSettings, StudySettings, TerrainSettings,
    TrackSettings,
};

/// The part of a study's settings that [`read_railroad`] uses.
#[derive(Clone, Copy)]
pub(crate) struct RailroadSettings<'a> {
    /// What paths are relative to.
    folder: &'a Path,
    track: &'a TrackSettings,
    terrain: Option<&'a TerrainSettings>,
    mileposts: Option<&'a InputSettings>,
    /// The crossings of each scenario that names none of its own.
    crossings: Option<&'a InputSettings>,
    shielding: &'a ShieldingSettings,
    buildings: BuildingLayers<'a>,
    /// `None` under flat propagation.
    cover: Option<CoverSettings<'a>>,
    scenarios: &'a TiSlice<ScenarioId, ScenarioSettings>,
}

impl<'a> RailroadSettings<'a> {
    pub(crate) fn new(study: &'a StudySettings) -> Self {
        Self {
            folder: &study.folder,
            track: &study.track,
            terrain: study.terrain.as_ref(),
            mileposts: study.mileposts.as_ref(),
            crossings: study.crossings.input.as_ref(),
            shielding: &study.shielding,
            buildings: BuildingLayers {
                study_file: &study.location,
                buildings: study.buildings.as_ref().map(|buildings| &buildings.input),
                receptors: &study.receptors,
            },
            cover: study.model.iso9613.as_ref().map(|_| CoverSettings {
                buildings: study.buildings.as_ref(),
                ground: study.ground.as_ref(),
            }),
            scenarios: &study.scenarios,
        }
    }

    /// Whether some scenario's operations are attributes of the track layer.
    fn track_carries_operations(&self) -> bool {
        self.scenarios
            .iter()
            .any(|scenario| scenario.operations.is_same_layer(&self.track.input))
    }
}

/// All that makes or stops sound, and where on the earth it is.
pub(crate) struct RailroadInputs {
    /// `None` once an error has been logged. The rest is then read only to find what else is wrong.
    pub frame: Option<Frame>,
    pub railroad: Railroad,
    /// What is wrong with the shielding zones, place by place.
    pub zone_messages: Vec<DeferredMessages>,
}

/// Reads the railroad of every scenario. The operations come first, since they say which of the
/// track is used, and the plane is centred on that.
pub(crate) fn read_railroad(
    settings: RailroadSettings<'_>,
    model: &AcousticModel,
    log: &mut Log,
) -> RailroadInputs {
    let unprojected = Reader::unprojected(settings.folder);
    let has_terrain = settings.terrain.is_some();
    let track_layer = TrackLayer {
        input: &settings.track.input,
        fields: track_fields(has_terrain),
    };
    let operations: TiVec<ScenarioId, Vec<Operation>> = settings
        .scenarios
        .iter()
        .map(|scenario| read_operations(unprojected, &scenario.operations, track_layer, model, log))
        .collect();
    let selection = TrackSelection::new(
        operations.iter().flatten(),
        settings.mileposts.is_some(),
        settings.track_carries_operations(),
    );

    let errors_before_track = log.error_count();
    let frame = frame_around_track(
        unprojected,
        &settings.track.input,
        has_terrain,
        &selection,
        log,
    );
    let reader = Reader::new(settings.folder, frame.as_ref());
    let lines = if frame.is_some() {
        read_track_lines(reader, settings.track, has_terrain, &selection, log)
    } else {
        Vec::new()
    };
    let mileposts = settings
        .mileposts
        .map(|input| read_mileposts(reader, input, &selection, log));
    let track_is_whole = log.error_count() == errors_before_track;

    if settings.cover.is_none() {
        warn_of_unused_buildings(settings.buildings, settings.shielding, log);
    }
    let track_for_zones = settings
        .shielding
        .built_up
        .map(|_| track_in_use(&lines, operations.iter().flatten(), &selection));

    let mut zone_messages = Vec::new();
    let scenarios = |log: &mut Log| read_scenarios(reader, settings, operations, model, log);
    let zones = |log: &mut Log| {
        if let Some(track) = &track_for_zones {
            return derive_shielding_zones(
                reader,
                settings.shielding,
                settings.buildings,
                track,
                &mut zone_messages,
                log,
            );
        }

        let reach = reader.frame.and_then(Frame::farthest_reach);
        let is_near = |bounds: &Bounds| reach.as_ref().is_none_or(|reach| reach.touches(bounds));
        read_shielding_zones(
            reader,
            settings.shielding,
            &is_near,
            &mut zone_messages,
            log,
        )
    };
    let (scenarios, zones) = rayon::join(|| logged(scenarios), || logged(zones));
    let mut scenarios = scenarios.merge_into(log);
    let zones = zones.merge_into(log);

    let used_lines = selection.lines_in_use(&lines);
    let around = match settings.cover {
        Some(_) => sources_and_barriers(&used_lines, &scenarios.raw),
        None => Vec::new(),
    };
    let (terrain, terrain_survey) = read_elevations(reader, settings, &around, log).unzip();
    let mut cover = LandCover::default();
    if terrain.is_some() == has_terrain {
        if let Some((settings, frame)) = settings.cover.zip(frame.as_ref())
            && !around.is_empty()
        {
            cover = read_cover(reader, settings, &around, terrain.as_ref(), log);
            warn_of_enclosed_sources(
                frame,
                settings,
                &cover,
                &used_lines,
                &scenarios.raw,
                terrain.as_ref(),
                log,
            );
        }
        for scenario in &mut scenarios {
            measure_heights(&mut scenario.barriers, terrain.as_ref(), log);
        }
    }

    RailroadInputs {
        frame,
        railroad: Railroad {
            lines,
            mileposts,
            track_is_whole,
            zones,
            terrain: terrain.map(Arc::new),
            terrain_survey,
            cover: Arc::new(cover),
            scenarios: scenarios.raw,
        },
        zone_messages,
    }
}

/// Reads the terrain around all that makes or stops sound. `None` if the study has none, or once an
/// error has been logged.
fn read_elevations(
    reader: Reader<'_>,
    settings: RailroadSettings<'_>,
    around: &[Edge],
    log: &mut Log,
) -> Option<(Terrain, TerrainSurvey)> {
    let Some(terrain) = settings.terrain else {
        if settings.track.z.is_some() {
            log.error(
                &settings.track.input.location.column("elevation"),
                "the rails have elevations, and the ground has none",
                "Add a [terrain] section, or take out `elevation` and `unit`.",
            );
        }
        return None;
    };

    read_terrain(reader, terrain, around, log)
}

/// All that makes or stops sound, in any scenario.
fn sources_and_barriers(lines: &[&TrackLine], scenarios: &[ScenarioInputs]) -> Vec<Edge> {
    let parts = lines.iter().flat_map(|line| &line.parts);
    let mut around: Vec<Edge> = parts.flat_map(|part| edges(part)).collect();
    for scenario in scenarios {
        around.extend(
            scenario
                .sources
                .iter()
                .flat_map(|source| edges_or_dot(&source.points)),
        );
        around.extend(
            scenario
                .barriers
                .iter()
                .flat_map(|barrier| barrier.panels()),
        );
    }
    around
}

/// Reads what each scenario has beside its operations.
fn read_scenarios(
    reader: Reader<'_>,
    settings: RailroadSettings<'_>,
    operations: TiVec<ScenarioId, Vec<Operation>>,
    model: &AcousticModel,
    log: &mut Log,
) -> TiVec<ScenarioId, ScenarioInputs> {
    let common_crossings = Arc::new(match settings.crossings {
        Some(input) => read_crossings(reader, input, log),
        None => Crossings::default(),
    });

    settings
        .scenarios
        .iter()
        .zip(operations)
        .map(|(scenario, operations)| {
            read_scenario(reader, scenario, operations, &common_crossings, model, log)
        })
        .collect()
}

fn read_scenario(
    reader: Reader<'_>,
    scenario: &ScenarioSettings,
    operations: Vec<Operation>,
    common_crossings: &Arc<Crossings>,
    model: &AcousticModel,
    log: &mut Log,
) -> ScenarioInputs {
    let crossings = match &scenario.crossings {
        Some(input) => Arc::new(read_crossings(reader, input, log)),
        None => Arc::clone(common_crossings),
    };
    let sidings = match &scenario.sidings {
        Some(input) => read_sidings(reader, input, log),
        None => Vec::new(),
    };
    let sources = match &scenario.sources {
        Some(input) => read_fixed_sources(reader, input, model, log),
        None => Vec::new(),
    };
    let barriers = match &scenario.barriers {
        Some(input) => read_barriers(reader, input, scenario.barrier_z, model, log),
        None => Vec::new(),
    };

    ScenarioInputs {
        operations,
        crossings,
        sidings,
        sources,
        barriers,
    }
}
