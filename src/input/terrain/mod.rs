//! The elevation of the ground, from rasters or from contour lines and points.
//!
//! 1. [`corridor`] says which patches of the plane are wanted, and in what detail.
//! 2. A [`patches::Surface`] samples them, block by block: the [`mosaic`] of some raster tiles, or
//!    the triangles between [`contours`].
//! 3. [`grid`] thins each patch, and [`fill`] makes up the ground for which there is no data.

mod contours;
mod corridor;
mod files;
mod fill;
mod grid;
mod mosaic;
mod patches;
mod tile;
mod unit;
mod window;
mod zeros;

pub(super) use corridor::REACH_FT;
pub(super) use files::rasters_at;

use std::path::{Path, PathBuf};

use contours::Contours;
use corridor::TerrainCorridor;
use mosaic::Mosaic;
use patches::Patches;
use tile::Tile;
use unit::ElevationUnit;

use crate::base::format::{count, grouped, quoted};
use crate::base::log::{FileLocation, Log};
use crate::geometry::Edge;
use crate::geometry::terrain::Terrain;
use crate::input::coordinates::frame::Frame;
use crate::input::files::{entries, file_name, locate};
use crate::input::reader::Reader;
use crate::study::inputs::TerrainSurvey;
use crate::study::settings::TerrainSettings;

/// Reads the ground around some edges: those of the track, the fixed sources and the barriers.
/// `None` once an error has been logged.
pub(super) fn read_terrain(
    reader: Reader<'_>,
    settings: &TerrainSettings,
    edges: &[Edge],
    log: &mut Log,
) -> Option<(Terrain, TerrainSurvey)> {
    let frame = reader.frame?;
    let corridor = TerrainCorridor::around(edges)?;
    let location = settings.input.files_location();

    let rasters = find_rasters(reader, settings, log)?;
    let (patches, units) = if rasters.is_empty() {
        let contours = Contours::read(reader, settings, &corridor, log)?;
        let patches = Patches::sample(&contours, &corridor, log)?;
        (patches, vec![contours.unit])
    } else {
        read_rasters(rasters, reader.folder, frame, settings, &corridor, log)?
    };
    if patches.has_no_data() {
        let message = format!(
            "there are no elevations near the track, which is around {}",
            frame.plane.describe(corridor.first_place())
        );
        let fix = "Check that these are the right files, and their `crs` and `unit`.";
        log.error(&location, message, fix);
        return None;
    }

    let (terrain, gaps) = patches.filled();
    let mut unit_names: Vec<String> = units.iter().map(|unit| unit.name()).collect();
    unit_names.sort_unstable();
    unit_names.dedup();
    let note = format!(
        "elevations in {}, about {} ft apart",
        unit_names.join(" and "),
        grouped(terrain.resolution_ft, 0)
    );
    log.note(&location, note);

    let survey = TerrainSurvey {
        location,
        may_be_in_feet: units.iter().any(|unit| unit.may_be_feet()),
        gaps,
    };
    Some((terrain, survey))
}

/// A raster as the study would name it, and its path.
type NamedRaster = (String, PathBuf);

/// Empty if the files are layers. `None` once an error has been logged.
fn find_rasters(
    reader: Reader<'_>,
    settings: &TerrainSettings,
    log: &mut Log,
) -> Option<Vec<NamedRaster>> {
    let input = &settings.input;
    let errors_before = log.error_count();
    let mut rasters: Vec<NamedRaster> = Vec::new();
    let mut layers = Vec::new();
    for name in &input.files {
        let Some(path) = log.check(&FileLocation::file(name), locate(reader.folder, name)) else {
            continue;
        };
        let found = rasters_at(&path, input.layer.as_deref());
        if found.is_empty() && path.is_dir() && entries(&path).is_empty() {
            let fix = "Put the tiles in it.";
            log.error(&FileLocation::file(name), "the folder is empty", fix);
        } else if found.is_empty() {
            layers.push(name);
        }
        for raster in found {
            let own_name = if raster == path {
                name.clone()
            } else {
                format!(
                    "{}/{}",
                    name.trim_end_matches(['/', '\\']),
                    file_name(&raster)
                )
            };
            rasters.push((own_name, raster));
        }
    }

    if let (Some((raster, _)), Some(layer)) = (rasters.first(), layers.first()) {
        let message = format!(
            "{} is a raster, and {} is not",
            quoted(raster),
            quoted(layer)
        );
        let fix = "Give either rasters, or contour lines and points.";
        log.error(&input.location, message, fix);
        return None;
    }
    let has_layer_keys =
        input.layer.is_some() || input.filter.is_some() || !input.fields.is_empty();
    if has_layer_keys && !rasters.is_empty() {
        let message = "a raster has no `layer`, `where` or `fields`";
        log.error(&input.location, message, "Take those keys out.");
        return None;
    }
    (log.error_count() == errors_before).then_some(rasters)
}

fn read_rasters(
    rasters: Vec<NamedRaster>,
    folder: &Path,
    frame: &Frame,
    settings: &TerrainSettings,
    corridor: &TerrainCorridor,
    log: &mut Log,
) -> Option<(Patches, Vec<ElevationUnit>)> {
    let wanted = rasters.len();
    let mut tiles = Vec::new();
    for (name, path) in rasters {
        let location = FileLocation::file(&name);
        let tile = Tile::open(
            location.clone(),
            path,
            folder,
            frame,
            settings,
            corridor,
            log,
        );
        tiles.extend(log.check(&location, tile));
    }
    if tiles.len() < wanted {
        return None;
    }
    if tiles.iter().any(|tile| tile.may_be_in_metres) {
        let note = "`unit` says feet, but rasters in degrees or UTM, such as those of USGS 3DEP, \
                    are mostly in metres; check the elevation of the rails";
        log.note(settings.input.files_location(), note);
    }
    let units = tiles.iter().map(|tile| tile.unit).collect();

    let mut mosaic = Mosaic::new(tiles);
    let mut patches = Patches::sample(&mosaic, corridor, log)?;
    let zeros = mosaic.zeros();
    if zeros.are_holes() && !patches.has_sources_at_zero(corridor) {
        let note = format!(
            "{} of exactly 0 amid higher land were taken for holes",
            count(zeros.count, "cell")
        );
        log.note(settings.input.files_location(), note);
        mosaic.take_zeros_for_holes();
        drop(patches);
        patches = Patches::sample(&mosaic, corridor, log)?;
    }
    Some((patches, units))
}

#[cfg(test)]
mod tests;
