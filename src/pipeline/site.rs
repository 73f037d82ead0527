//! The stage that reads what lies within reach of the sound, and sets up the maps of it.

use typed_index_collections::TiSlice;

use super::projection::{OutputCrs, choose_projection};
use crate::acoustics::units::{Decibels, Energy};
use crate::base::error::Result;
use crate::base::format::grouped;
use crate::base::limits;
use crate::base::log::{FileLocation, Log, logged};
use crate::exposure::vibration::VibratingTrack;
use crate::exposure::{ExposureSettings, ROUNDING_MARGIN_DB};
use crate::geometry::Point;
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::input::{
    Corridor, DeferredMessages, Frame, Projection, StudyArea, Surroundings, SurroundingsSettings,
    read_surroundings,
};
use crate::output::raster::RasterGrid;
use crate::propagation::{SoundField, TILE_FT};
use crate::study::ids::ScenarioId;
use crate::study::inputs::Buildings;
use crate::study::settings::StudySettings;

type SoundFields = TiSlice<ScenarioId, SoundField>;

/// The part of a study's settings that [`read_site`] uses. Levels are Ldn, in dBA.
pub(super) struct SiteSettings<'a> {
    study_file: &'a FileLocation,
    surroundings: SurroundingsSettings<'a>,
    crs: OutputCrs<'a>,
    is_iso9613: bool,
    raster_cell_ft: Option<f64>,
    lowest_contour: f64,
    /// The least level at which a receptor is listed.
    quietest_listed: f64,
    /// The least level at which a home can have an FTA impact.
    quietest_impact: f64,
}

impl<'a> SiteSettings<'a> {
    pub(super) fn new(study: &'a StudySettings) -> Self {
        Self {
            study_file: &study.location,
            surroundings: SurroundingsSettings::new(study),
            crs: OutputCrs {
                setting: study.crs.as_deref(),
                location: study.location.column("crs"),
                folder: &study.folder,
            },
            is_iso9613: study.model.iso9613.is_some(),
            raster_cell_ft: study.contours.raster_cell_ft,
            lowest_contour: ExposureSettings::new(study).lowest_drawn_level(),
            quietest_listed: study.quietest_receptor(),
            quietest_impact: study.quietest_impact(),
        }
    }

    /// The tiles in which some scenario may reach a level, or a contour.
    fn tiles_reaching(&self, level: f64, fields: &SoundFields) -> Vec<[i32; 2]> {
        let level = Decibels(level.min(self.lowest_contour) - ROUNDING_MARGIN_DB);
        fields.iter().flat_map(|field| field.tiles(level)).collect()
    }
}

/// The land around the railroad, and how it will be mapped.
pub(super) struct Site {
    pub surroundings: Surroundings,
    pub projection: Projection,
    pub grid: Option<RasterGrid>,
}

/// This is the last stage that reads, so it fails with every error that has been logged.
pub(super) fn read_site(
    fields: &SoundFields,
    vibrating: &[VibratingTrack],
    frame: Option<&Frame>,
    zone_messages: Vec<DeferredMessages>,
    settings: SiteSettings<'_>,
    log: &mut Log,
) -> Result<Site> {
    let within_reach = (!fields.is_empty()).then(|| {
        Corridor::new(
            TILE_FT,
            settings.tiles_reaching(settings.quietest_impact, fields),
        )
    });
    let corridor = within_reach
        .as_ref()
        .or(frame.and_then(Frame::track_buffer));
    report_zones_in(corridor, zone_messages, log);

    let lowest_contour = Energy::of(Decibels(settings.lowest_contour));
    let no_buildings = Buildings::default();
    let area = StudyArea {
        corridor,
        may_be_in_contour: &|bounds: &Bounds| {
            fields
                .iter()
                .any(|field| field.may_reach(bounds, lowest_contour))
        },
        may_vibrate: &|bounds: &Bounds| vibrating.iter().any(|track| track.may_reach(bounds)),
        nearest_point: &|outline: &Area| nearest_to_any_source(outline, fields),
        buildings: settings.is_iso9613.then(|| {
            fields
                .first()
                .map_or(&no_buildings, |field| field.source_model().buildings())
        }),
    };
    let (surroundings, projection) = rayon::join(
        || read_surroundings(settings.surroundings, frame, area, log),
        || logged(|log| choose_projection(&settings.crs, &frame?.plane, fields, log)),
    );
    let projection = projection.merge_into(log);

    let mut raster_tiles = Vec::new();
    if let Some(cell_ft) = settings.raster_cell_ft {
        raster_tiles = settings.tiles_reaching(settings.quietest_listed, fields);
        check_raster_size(&raster_tiles, cell_ft, settings.study_file, log);
    }
    log.stop_on_errors()?;

    let projection = projection.ok_or_else(|| log.failure())?;
    log.note("outputs", format!("in {}", projection.crs().name));
    let grid = settings
        .raster_cell_ft
        .and_then(|cell_ft| RasterGrid::new(&raster_tiles, cell_ft, &projection));
    Ok(Site {
        surroundings,
        projection,
        grid,
    })
}

/// Logs what is wrong with the shielding zones that can matter. Without a corridor, all can.
pub(super) fn report_zones_in(
    corridor: Option<&Corridor>,
    zones: Vec<DeferredMessages>,
    log: &mut Log,
) {
    for messages in zones {
        if corridor.is_none_or(|corridor| corridor.touches(&messages.bounds)) {
            log.absorb(messages.log);
        }
    }
}

/// The point of an outline that is nearest to a source of any scenario.
pub(super) fn nearest_to_any_source(outline: &Area, fields: &SoundFields) -> Option<Point> {
    let in_each_scenario = fields
        .iter()
        .filter_map(|field| field.nearest_on_outline(outline));
    let nearest =
        in_each_scenario.min_by(|a, b| a.distance_squared.total_cmp(&b.distance_squared))?;
    Some(nearest.at)
}

fn check_raster_size(tiles: &[[i32; 2]], cell_ft: f64, study_file: &FileLocation, log: &mut Log) {
    let cells = RasterGrid::estimate_cell_count(tiles, cell_ft);
    if cells > limits::RASTER_CELLS {
        let message = format!(
            "the raster would have {} cells, and {} is the most",
            grouped(cells, 0),
            grouped(limits::RASTER_CELLS, 0)
        );
        log.error(
            &study_file.column("raster_cell_ft"),
            message,
            "Make the cells larger.",
        );
    }
}
