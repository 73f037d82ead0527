//! From a study's settings to its fields and its surroundings, with every problem found on the way.

use std::sync::Arc;

use rayon::prelude::*;

use crate::acoustics::model::AcousticModel;
use crate::acoustics::train::Metric;
use crate::acoustics::units::Decibels;
use crate::base::error::Result;
use crate::base::format::{grouped, quoted, short};
use crate::base::limits;
use crate::base::log::{Log, WarningCode, logged};
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::input::coordinates::corridor::Corridor;
use crate::input::coordinates::crs::Crs;
use crate::input::coordinates::plane::Projection;
use crate::input::{self, Frame, Surroundings};
use crate::output::raster::Grid;
use crate::propagation::scene::{Environment, SourceModel};
use crate::propagation::{SoundField, TILE_FT};
use crate::study::inputs::Railroad;
use crate::study::settings::StudySettings;
use crate::{exposure, track};

/// A study that has been read and found sound.
pub(crate) struct Prepared {
    pub frame: Frame,
    pub projection: Projection,
    /// For each scenario.
    pub fields: Vec<SoundField>,
    pub surroundings: Surroundings,
    pub grid: Option<Grid>,
}

fn check_model(
    settings: &StudySettings,
    model: &AcousticModel,
    railroad: &Railroad,
    log: &mut Log,
) {
    let method = model.options.method;
    for key in model.ignored_settings() {
        let message = match key {
            "ground" => format!(
                "the {method} method has no term for ground, so `ground` acts only on horns, barriers and stationary sources"
            ),
            _ => format!("the {method} method has no use for `{key}`"),
        };
        log.warn(
            WarningCode::IgnoredSetting,
            &settings.location.column(key),
            message,
            "Take it out of [model], or choose another method.",
        );
    }
    let mut labels = model
        .options
        .measured
        .iter()
        .filter(|measured| measured.train.is_some());
    let rows = || {
        railroad
            .scenarios
            .iter()
            .flat_map(|scenario| &scenario.operations)
    };
    if let Some(stray) = labels.find(|measured| {
        log.error_count() == 0 && !rows().any(|row| measured.applies_to(&row.label))
    }) {
        let message = format!(
            "no row has the `train` label {}",
            quoted(stray.train.as_deref().unwrap_or_default())
        );
        log.error(
            &settings.location.column("measured"),
            message,
            "Use a label from the operation tables.",
        );
    }
    if settings.impact.epa && settings.census.is_none() {
        log.error(
            &settings.location.column("epa"),
            "the EPA's measures count people, and the study has no census",
            "Add a [census] section.",
        );
    }
}

/// Empty once an error has been logged.
fn fields(
    settings: &StudySettings,
    model: AcousticModel,
    railroad: Railroad,
    frame: Option<&Frame>,
    log: &mut Log,
) -> Vec<SoundField> {
    check_model(settings, &model, &railroad, log);
    let Railroad {
        lines,
        mileposts,
        zones,
        scenarios,
        track_is_whole,
    } = railroad;
    let Some(frame) = frame.filter(|_| track_is_whole) else {
        return Vec::new();
    };

    let laid = track::lay(
        settings,
        (&lines, mileposts.as_deref()),
        scenarios,
        &model,
        &|at| frame.plane.describe(at),
        log,
    );
    if log.error_count() > 0 {
        return Vec::new();
    }
    drop(lines);
    let setting = Arc::new(Environment {
        model,
        zones,
        default: settings.shielding.default,
        shape: settings.contours.shape,
    });
    let field = |(laid, scenario): (_, &crate::study::settings::ScenarioSettings)| {
        SoundField::new(
            Arc::new(SourceModel::new(&scenario.name, laid, setting.clone())),
            Metric::Ldn,
        )
    };
    let fields: Vec<SoundField> = laid
        .into_par_iter()
        .zip(&settings.scenarios)
        .map(field)
        .collect();
    let lowest = exposure::levels_drawn(settings)[0];
    if let Some(field) = fields
        .iter()
        .find(|field| field.farthest_reach(Decibels(lowest)).0 > limits::REACH_FT)
    {
        let message = format!(
            "in {}, {} dBA carries over {} ft",
            quoted(&field.source_model.name),
            short(lowest),
            grouped(limits::REACH_FT, 0)
        );
        log.error(
            &settings.location.column("levels"),
            message,
            "No method holds that far. Check the traffic, or raise the lowest level.",
        );
        return Vec::new();
    }
    fields
}

/// The coordinate system of the results. `None` once an error has been logged.
fn projection(
    settings: &StudySettings,
    frame: &Frame,
    fields: &[SoundField],
    log: &mut Log,
) -> Option<Projection> {
    let mut samples = Vec::new();
    for layout in fields.iter().map(|field| &field.source_model.layout.track) {
        for stretches in layout.stretches.chunk_by(|a, b| a.alignment == b.alignment) {
            let line = &layout.network.alignments[stretches[0].alignment].line;
            samples.extend([0.0, 0.5, 1.0].map(|share| line.at(share * line.length())));
        }
    }
    let place = settings.location.column("crs");
    let named = log.check(
        &place,
        settings
            .crs
            .as_deref()
            .map(|text| Crs::named(text, &settings.folder))
            .transpose(),
    )?;
    let projection = log.check(&place, frame.plane.projection(named, &samples))?;
    let shift = projection.from_plane.shift;
    match shift.doubt(&projection.system.crs) {
        Some(doubt) if settings.crs.is_some() || shift.is_missing() => {
            let fix = "This moves the results' layers, and no count. Choose a `crs` on the track's datum, or install \
                       PROJ's grids with `projsync`.";
            log.warn(WarningCode::Datum, &place, doubt.message, fix);
        }
        Some(doubt) => log.note("outputs", doubt.message),
        None => {}
    }
    Some(projection)
}

/// `stage` is told when each stage begins.
pub(crate) fn prepare(
    settings: &StudySettings,
    stage: &dyn Fn(&'static str),
    log: &mut Log,
) -> Result<Prepared> {
    stage("railroad");
    let model = AcousticModel::new(&settings.model);
    let input::RailroadInputs {
        frame,
        railroad,
        zone_findings,
    } = input::railroad(settings, &model, log);
    let fields = fields(settings, model, railroad, frame.as_ref(), log);

    stage("surroundings");
    let lowest_contour = Decibels(exposure::levels_drawn(settings)[0]);
    let tiles_at = |level: f64| -> Vec<[i32; 2]> {
        fields
            .iter()
            .flat_map(|field| field.tiles(Decibels(level.min(lowest_contour.0) - 0.01)))
            .collect()
    };
    let heard =
        (!fields.is_empty()).then(|| Corridor::new(TILE_FT, tiles_at(settings.quietest_impact())));
    let tiles = if settings.contours.raster_cell_ft.is_some() {
        tiles_at(settings.quietest_receptor())
    } else {
        Vec::new()
    };
    let land = heard
        .as_ref()
        .or(frame.as_ref().and_then(|frame| frame.neighbourhood.get()));
    for findings in zone_findings
        .into_iter()
        .filter(|own| land.is_none_or(|land| land.touches(&own.bounds)))
    {
        log.absorb(findings.log);
    }
    let may_be_in_contour = |bounds: &Bounds| {
        fields
            .iter()
            .any(|field| field.may_reach(bounds, lowest_contour.energy()))
    };
    let nearest = |outline: &Area| {
        fields
            .iter()
            .filter_map(|field| field.nearest_of(outline))
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(at, _)| at)
    };
    let earshot = input::StudyArea {
        land,
        may_be_in_contour: &may_be_in_contour,
        nearest: &nearest,
    };
    let (surroundings, (projection, projection_log)) = rayon::join(
        || input::surroundings(settings, frame.as_ref(), earshot, log),
        || logged(|log| projection(settings, frame.as_ref()?, &fields, log)),
    );
    log.absorb(projection_log);
    if let Some(cells) = settings
        .contours
        .raster_cell_ft
        .map(|cell| Grid::size_of(&tiles, cell))
        .filter(|cells| *cells > limits::RASTER_CELLS)
    {
        let message = format!(
            "the raster would have {} cells, and {} is the most",
            grouped(cells, 0),
            grouped(limits::RASTER_CELLS, 0)
        );
        log.error(
            &settings.location.column("raster_cell_ft"),
            message,
            "Make the cells larger.",
        );
    }
    log.stop_on_errors()?;
    let (frame, projection) = frame.zip(projection).ok_or_else(|| log.failure())?;
    log.note("outputs", format!("in {}", projection.system.crs.name));
    let grid = settings
        .contours
        .raster_cell_ft
        .and_then(|cell| Grid::new(&tiles, cell, &projection));
    Ok(Prepared {
        frame,
        projection,
        fields,
        surroundings,
        grid,
    })
}
