//! From files to the typed inputs of a study. GDAL and PROJ stay in here, and in the raster output.

pub(crate) mod backdrop;
mod calc_sheet;
mod census;
pub(crate) mod coordinates;
mod crossings;
mod files;
pub(crate) mod fingerprint;
mod format;
mod operations;
mod placing;
mod reader;
mod receptors;
mod shielding_zones;
mod sources;
mod table;
mod track;

use std::path::Path;
use std::sync::Arc;

use coordinates::corridor::Corridor;
pub(crate) use format::gdal::{proj_data, take_failure as gdal_failure, versions};
pub(crate) use placing::Frame;
use reader::Reader;
pub(crate) use shielding_zones::LocalFindings;

use crate::acoustics::model::AcousticModel;
use crate::base::limits;
use crate::base::log::{Log, logged};
use crate::geometry::area::ring_edges;
use crate::geometry::bounds::Bounds;
use crate::study::inputs::{Census, Crossings, Operation, Railroad, Receptors, ScenarioInputs};
use crate::study::settings::{InputSettings, ScenarioSettings, StudySettings};

/// All that makes or stops sound, and where it is.
pub(crate) struct RailroadInputs {
    /// `None` once an error has been logged. The rest is then read only to find what else is wrong.
    pub frame: Option<Frame>,
    pub railroad: Railroad,
    /// What is wrong with the shielding zones, place by place.
    pub zone_findings: Vec<LocalFindings>,
}

fn scenario_inputs(
    reader: Reader<'_>,
    scenario: &ScenarioSettings,
    operations: Vec<Operation>,
    common_crossings: &Arc<Crossings>,
    model: &AcousticModel,
    log: &mut Log,
) -> ScenarioInputs {
    let own_crossings = scenario
        .crossings
        .as_ref()
        .map(|input| Arc::new(crossings::read(reader, input, log)));
    ScenarioInputs {
        operations,
        crossings: own_crossings.unwrap_or_else(|| common_crossings.clone()),
        sidings: scenario
            .sidings
            .as_ref()
            .map(|input| sources::sidings(reader, input, log))
            .unwrap_or_default(),
        sources: scenario
            .sources
            .as_ref()
            .map(|input| sources::sources(reader, input, model, log))
            .unwrap_or_default(),
        barriers: scenario
            .barriers
            .as_ref()
            .map(|input| sources::barriers(reader, input, log))
            .unwrap_or_default(),
    }
}

/// The operations come first, since they say which of the track is used.
pub(crate) fn railroad(
    settings: &StudySettings,
    model: &AcousticModel,
    log: &mut Log,
) -> RailroadInputs {
    let track = &settings.track.input;
    let unplaced = Reader {
        folder: &settings.folder,
        frame: None,
    };
    let table = |scenario: &ScenarioSettings| {
        operations::read(unplaced, &scenario.operations, track, model, log)
    };
    let tables: Vec<Vec<Operation>> = settings.scenarios.iter().map(table).collect();
    let demand = track::Demand::new(settings, &tables);

    let errors = log.error_count();
    let frame = track::survey(unplaced, track, &demand, log);
    let reader = Reader {
        frame: frame.as_ref(),
        ..unplaced
    };
    let lines = if frame.is_some() {
        track::lines(reader, track, &demand, log)
    } else {
        Vec::new()
    };
    let mileposts = settings
        .mileposts
        .as_ref()
        .map(|input| track::mileposts(reader, input, &demand, log));
    let track_is_whole = log.error_count() == errors;

    let mut zone_findings = Vec::new();
    let zones = |log: &mut Log| {
        let reach = within_reach(reader.frame);
        let near = |bounds: &Bounds| reach.as_ref().is_none_or(|reach| reach.touches(bounds));
        shielding_zones::read(reader, &settings.shielding, &near, &mut zone_findings, log)
    };
    let scenarios = |log: &mut Log| {
        let common = settings
            .crossings
            .input
            .as_ref()
            .map(|input| crossings::read(reader, input, log));
        let common = Arc::new(common.unwrap_or_default());
        let inputs = |(scenario, operations)| {
            scenario_inputs(reader, scenario, operations, &common, model, log)
        };
        settings.scenarios.iter().zip(tables).map(inputs).collect()
    };
    let ((scenarios, scenarios_log), (zones, zones_log)) =
        rayon::join(|| logged(scenarios), || logged(zones));
    log.absorb(scenarios_log);
    log.absorb(zones_log);
    RailroadInputs {
        frame,
        railroad: Railroad {
            lines,
            mileposts,
            track_is_whole,
            zones,
            scenarios,
        },
        zone_findings,
    }
}

/// The land to which any contour could reach.
fn within_reach(frame: Option<&Frame>) -> Option<Corridor> {
    Some(
        frame?
            .neighbourhood
            .get()?
            .widened(limits::REACH_FT - placing::NEIGHBOURHOOD_FT),
    )
}

/// Who hears the railroad, and what is drawn around it.
pub(crate) struct Surroundings {
    pub census: Option<Census>,
    /// `None` if the study names no receptors.
    pub receptors: Option<Receptors>,
    pub backdrop: backdrop::Backdrop,
}

/// How far the sound of the railroad goes.
#[derive(Clone, Copy)]
pub(crate) struct StudyArea<'a> {
    /// Where some scenario may be heard. `None` if errors have kept that from being known.
    pub land: Option<&'a Corridor>,
    /// Whether a contour may reach into a rectangle.
    pub may_be_in_contour: &'a (dyn Fn(&Bounds) -> bool + Sync),
    pub nearest: receptors::Nearest<'a>,
}

/// Reads what lies within earshot.
pub(crate) fn surroundings(
    settings: &StudySettings,
    frame: Option<&Frame>,
    earshot: StudyArea<'_>,
    log: &mut Log,
) -> Surroundings {
    let reader = Reader {
        folder: &settings.folder,
        frame,
    };
    let census = || {
        let near = |bounds: &Bounds| earshot.land.is_none_or(|land| land.touches(bounds));
        let read = |census, log: &mut Log| {
            census::read(reader, census, &near, earshot.may_be_in_contour, log)
        };
        logged(|log| settings.census.as_ref().map(|census| read(census, log)))
    };
    let receptors = |land: Option<&Corridor>| {
        let wider = within_reach(frame).filter(|_| settings.compares_scenarios());
        let reach = receptors::Reach {
            earshot: &|bounds| land.is_none_or(|land| land.touches(bounds)),
            quiet_sites: &|bounds| wider.as_ref().is_some_and(|wider| wider.touches(bounds)),
        };
        let named = Some(&settings.receptors).filter(|inputs| !inputs.is_empty());
        logged(|log| {
            named.map(|inputs| receptors::read(reader, inputs, reach, earshot.nearest, log))
        })
    };
    let ((census, first), (receptors, second)) = if settings.places_people_on_homes() {
        // A polygon's people are shared among all of its homes, however far from the track.
        let census = census();
        let polygons = census
            .0
            .iter()
            .flat_map(|census| census.polygons.areas())
            .flat_map(|area| &area.0);
        let outlines = polygons.map(|rings| Bounds::of(ring_edges(&rings[0]).map(|edge| edge.a)));
        let homes = receptors(earshot.land.map(|land| land.with(outlines)).as_ref());
        (census, homes)
    } else {
        rayon::join(census, || receptors(earshot.land))
    };
    [first, second]
        .into_iter()
        .for_each(|findings| log.absorb(findings));
    let backdrop = settings
        .figures
        .as_ref()
        .map(|figures| backdrop::read(reader, figures, log))
        .unwrap_or_default();
    Surroundings {
        census,
        receptors,
        backdrop,
    }
}

/// Reads the table of `railnoise calc`.
pub(crate) fn calc_sheet(
    input: &InputSettings,
    log: &mut Log,
) -> Vec<crate::acoustics::screening::sheet::Row> {
    calc_sheet::read(
        Reader {
            folder: Path::new(""),
            frame: None,
        },
        input,
        log,
    )
}
