//! From files to the typed inputs of a study. GDAL and PROJ stay in here, and in the raster output.

pub(crate) mod backdrop;
mod cell;
mod census;
mod columns;
mod crossings;
pub(crate) mod crs;
pub(crate) mod files;
mod format;
mod kinds;
mod operations;
mod placing;
pub(crate) mod plane;
mod reader;
mod receptors;
mod row;
mod shape;
mod sheet;
mod sources;
mod track;
pub(crate) mod transform;
pub(crate) mod vicinity;
mod zones;

use std::path::Path;
use std::sync::Arc;

pub(crate) use format::gdal::{take_failure as gdal_failure, versions};
pub(crate) use placing::Frame;
use reader::Reader;
use vicinity::Vicinity;

use crate::acoustics::model::Model;
use crate::base::limits;
use crate::base::log::{Log, logged};
use crate::study::inputs::{Census, Railroad, Receptors, ScenarioInputs};
use crate::study::settings::{Input, Settings};

/// Finds where the study is. `None` once an error has been logged.
pub(crate) fn frame(settings: &Settings, log: &mut Log) -> Option<Frame> {
    track::survey(Reader { folder: &settings.folder, frame: None }, &settings.track.input, log)
}

/// Reads all that makes or stops sound. Without a frame, this only finds what else is wrong.
pub(crate) fn railroad(settings: &Settings, frame: Option<&Frame>, model: &Model, log: &mut Log) -> Railroad {
    let (reader, track) = (Reader { folder: &settings.folder, frame }, &settings.track.input);
    let carries_traffic = settings.scenarios.iter().any(|scenario| scenario.operations.is_same_layer(track));
    let lines = if frame.is_some() { track::lines(reader, track, carries_traffic, log) } else { Vec::new() };
    let mileposts = settings.mileposts.as_ref().map(|input| track::mileposts(reader, input, log));
    let track_is_whole = log.error_count() == 0;
    let zones = |log: &mut Log| {
        let parts = lines
            .iter()
            .flat_map(|line| &line.parts)
            .map(|part| crate::geometry::bounds::Bounds::of(part.iter().copied()));
        let near = frame.map(|_| Vicinity::around(parts, limits::REACH_FT));
        zones::read(reader, &settings.shielding, near.as_ref(), log)
    };
    let scenarios = |log: &mut Log| {
        let crossings = |input: &Input, log: &mut Log| Arc::new(crossings::read(reader, input, log));
        let common = settings.crossings.input.as_ref().map(|input| crossings(input, log)).unwrap_or_default();
        let read = |scenario: &crate::study::settings::Scenario| ScenarioInputs {
            operations: operations::read(reader, &scenario.operations, track, model, log),
            crossings: scenario.crossings.as_ref().map_or_else(|| common.clone(), |input| crossings(input, log)),
            sidings: scenario.sidings.as_ref().map(|input| sources::sidings(reader, input, log)).unwrap_or_default(),
            sources: scenario
                .sources
                .as_ref()
                .map(|input| sources::sources(reader, input, model, log))
                .unwrap_or_default(),
            barriers: scenario.barriers.as_ref().map(|input| sources::barriers(reader, input, log)).unwrap_or_default(),
        };
        settings.scenarios.iter().map(read).collect()
    };
    let ((scenarios, first), (zones, second)) = rayon::join(|| logged(scenarios), || logged(zones));
    [first, second].into_iter().for_each(|findings| log.absorb(findings));
    Railroad { lines, mileposts, track_is_whole, zones, scenarios }
}

/// Who hears the railroad, and what is drawn around it.
pub(crate) struct Surroundings {
    pub census: Option<Census>,
    /// `None` if the study names no receptors.
    pub receptors: Option<Receptors>,
    pub backdrop: backdrop::Backdrop,
}

/// Reads what lies `near`: where some scenario may be heard.
pub(crate) fn surroundings(
    settings: &Settings,
    frame: Option<&Frame>,
    near: Option<&Vicinity>,
    nearest: receptors::Nearest<'_>,
    log: &mut Log,
) -> Surroundings {
    let reader = Reader { folder: &settings.folder, frame };
    let named = Some(&settings.receptors).filter(|inputs| !inputs.is_empty());
    let census = || logged(|log| settings.census.as_ref().map(|census| census::read(reader, census, near, log)));
    let receptors =
        |near: Option<&Vicinity>| logged(|log| named.map(|inputs| receptors::read(reader, inputs, near, nearest, log)));
    let ((census, first), (receptors, second)) = if settings.places_people_on_homes() {
        // A polygon's people are shared among all of its homes, however far from the track.
        let census = census();
        let polygons = census.0.iter().flat_map(|census| census.polygons.areas()).map(|area| area.bounds());
        let homes = receptors(near.map(|near| near.with(polygons)).as_ref());
        (census, homes)
    } else {
        rayon::join(census, || receptors(near))
    };
    [first, second].into_iter().for_each(|findings| log.absorb(findings));
    let backdrop = settings.figures.as_ref().map(|figures| backdrop::read(reader, figures, log)).unwrap_or_default();
    Surroundings { census, receptors, backdrop }
}

/// Reads the table of `railnoise calc`.
pub(crate) fn calc_sheet(input: &Input, log: &mut Log) -> Vec<crate::acoustics::screening::sheet::Row> {
    sheet::read(Reader { folder: Path::new(""), frame: None }, input, log)
}
