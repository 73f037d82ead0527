//! The Ldn of one scenario as a GeoTIFF. Only the blocks near the railroad are computed and stored.

mod cells;

use std::collections::BTreeSet;
use std::path::Path;

use cells::{BLOCK_CELLS, Georeference, GridIndex, Window};
use gdal::raster::{Buffer, RasterCreationOptions};
use gdal::{Dataset, DriverManager};
use rayon::prelude::*;

use crate::acoustics::units::{Decibels, Energy, METRES_PER_FOOT};
use crate::base::error::{Result, Writing};
use crate::exposure::reported_level;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, point};
use crate::input::{Projection, Transform, gdal_failure};
use crate::propagation::{SoundField, TILE_FT};
use crate::study::ids::ScenarioId;

/// The blocks that are computed in parallel before they are written.
const BLOCKS_PER_BATCH: usize = 32;
/// A level this far under the quietest may still be rounded up to it.
const ROUNDING_MARGIN: Decibels = Decibels(0.01);
const NO_DATA: f32 = f32::NAN;

/// The cells that the rasters of all scenarios share.
#[derive(Clone, Debug)]
pub(crate) struct RasterGrid {
    georeference: Georeference,
    columns: usize,
    rows: usize,
    /// Those that may hold a level, row by row.
    blocks: Vec<GridIndex>,
}

impl RasterGrid {
    /// About how many cells a grid over some tiles would have, without making it.
    pub(crate) fn estimate_cell_count(tiles: &[[i32; 2]], cell_ft: f64) -> f64 {
        if tiles.is_empty() {
            return 0.0;
        }
        let tile_bounds = tiles.iter().map(|tile| Bounds::cell(*tile, TILE_FT));
        let size = tile_bounds.fold(Bounds::EMPTY, Bounds::with).size();
        size.x * size.y / (cell_ft * cell_ft)
    }

    /// A grid over the tiles that the sound of any scenario reaches. `None` if there are none.
    pub(crate) fn new(tiles: &[[i32; 2]], cell_ft: f64, projection: &Projection) -> Option<Self> {
        let mut project = projection.from_plane.interpolator();
        let projected_bounds = |tile: &[i32; 2]| {
            let corners = Bounds::cell(*tile, TILE_FT).corners();
            Bounds::of(corners.into_iter().filter_map(&mut project))
        };
        let tile_bounds: Vec<Bounds> = tiles.iter().map(projected_bounds).collect();

        let extent = tile_bounds
            .iter()
            .copied()
            .fold(Bounds::EMPTY, Bounds::with);
        if extent.is_empty() {
            return None;
        }

        // The edges of the cells lie on whole multiples of their size.
        let cell_size = cell_ft * METRES_PER_FOOT / projection.crs().metres_per_unit;
        let left = (extent.min.x / cell_size).floor();
        let top = (extent.max.y / cell_size).ceil();
        let georeference = Georeference {
            top_left: point(left, top) * cell_size,
            cell_size,
        };

        let blocks: BTreeSet<GridIndex> = tile_bounds
            .into_iter()
            .filter(|bounds| !bounds.is_empty())
            .flat_map(|bounds| georeference.blocks_under(bounds))
            .collect();
        let bottom_right = georeference.cell_at(point(extent.max.x, extent.min.y));
        Some(Self {
            georeference,
            columns: bottom_right.column + 1,
            rows: bottom_right.row + 1,
            blocks: blocks.into_iter().collect(),
        })
    }

    /// Writes the Ldn at the centre of each cell. Cells under `quietest` have no value.
    pub(crate) fn write(
        &self,
        field: &SoundField,
        projection: &Projection,
        quietest: Decibels,
        path: &Path,
    ) -> Result<()> {
        let dataset = self.create_geotiff(projection, path).writing(path)?;
        let mut band = dataset.rasterband(1).writing(path)?;
        band.set_no_data_value(Some(f64::NAN)).writing(path)?;

        for batch in self.blocks.chunks(BLOCKS_PER_BATCH) {
            let windows: Vec<Window> = batch.iter().map(|block| self.window_of(*block)).collect();
            let buffers: Vec<Buffer<f32>> = windows
                .par_iter()
                .map(|window| self.compute_levels(*window, field, &projection.to_plane, quietest))
                .collect();

            for (window, mut buffer) in windows.iter().zip(buffers) {
                // A block that is never written takes no room in the file.
                if buffer.data().iter().any(|level| !level.is_nan()) {
                    let origin = (window.left as isize, window.top as isize);
                    band.write(origin, buffer.shape(), &mut buffer)
                        .writing(path)?;
                }
            }
        }
        close_geotiff(dataset, path)
    }

    fn create_geotiff(
        &self,
        projection: &Projection,
        path: &Path,
    ) -> gdal::errors::Result<Dataset> {
        let options = RasterCreationOptions::from_iter([
            "TILED=YES",
            "COMPRESS=DEFLATE",
            "PREDICTOR=3",
            "SPARSE_OK=TRUE",
            "BIGTIFF=IF_SAFER",
        ]);
        let driver = DriverManager::get_driver_by_name("GTiff")?;
        let mut dataset = driver.create_with_band_type_with_options::<f32, _>(
            path,
            self.columns,
            self.rows,
            1,
            &options,
        )?;

        dataset.set_geo_transform(&self.georeference.geo_transform())?;
        dataset.set_projection(&projection.crs().definition)?;
        Ok(dataset)
    }

    /// The cells of a block, cut off at the edge of the grid.
    fn window_of(&self, block: GridIndex) -> Window {
        let left = block.column * BLOCK_CELLS;
        let top = block.row * BLOCK_CELLS;
        Window {
            left,
            top,
            width: BLOCK_CELLS.min(self.columns - left),
            height: BLOCK_CELLS.min(self.rows - top),
        }
    }

    /// The Ldn in each cell of a window, in dBA.
    fn compute_levels(
        &self,
        window: Window,
        field: &SoundField,
        to_plane: &Transform,
        quietest: Decibels,
    ) -> Buffer<f32> {
        let mut sampler = field.sampler();
        let mut project = to_plane.interpolator();
        let threshold = Energy::of(quietest - ROUNDING_MARGIN);
        let mut levels = vec![NO_DATA; window.width * window.height];

        for patch in window.patches() {
            let receivers: Vec<(GridIndex, Point)> = patch
                .cells()
                .filter_map(|cell| Some((cell, project(self.georeference.centre_of(cell))?)))
                .collect();
            let bounds = Bounds::of(receivers.iter().map(|(_, at)| *at));
            if receivers.is_empty() || !field.may_reach(&bounds, threshold) {
                continue;
            }

            for (cell, at) in receivers {
                if let Some(level) = sampler.level_at(at)
                    && let Some(ldn) = reported_level(level.total)
                    && ldn >= quietest.0
                {
                    levels[window.offset_of(cell)] = ldn as f32;
                }
            }
        }
        Buffer::new((window.width, window.height), levels)
    }
}

fn close_geotiff(mut dataset: Dataset, path: &Path) -> Result<()> {
    // GDAL 3.6 tells of a failure to close only through its last error, so that is cleared first.
    gdal_failure();
    dataset.flush_cache().writing(path)?;
    dataset.close().writing(path)?;

    match gdal_failure() {
        Some(cause) => Err(cause).writing(path),
        None => Ok(()),
    }
}

/// The file of a scenario's raster. Its number keeps names apart that differ only in punctuation.
pub(crate) fn file_name(scenario: ScenarioId, name: &str) -> String {
    const MAX_WORDS: usize = 8;
    const MAX_CHARACTERS: usize = 60;

    let words: Vec<&str> = name
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
        .take(MAX_WORDS)
        .collect();
    let slug = words.join("-").to_lowercase();

    let number = scenario.index() + 1;
    let stem = format!("ldn-{number}-{slug:.MAX_CHARACTERS$}");
    format!("{}.tif", stem.trim_end_matches('-'))
}
