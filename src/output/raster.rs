//! The Ldn of one scenario as a GeoTIFF. Only the blocks near the railroad are worked out and stored.

use std::collections::BTreeSet;
use std::path::Path;

use gdal::DriverManager;
use gdal::raster::{Buffer, RasterCreationOptions};
use rayon::prelude::*;

use crate::acoustics::units::{Decibels, METRES_PER_FOOT};
use crate::base::error::{Result, Writing};
use crate::exposure::receptors::reported;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, point};
use crate::input::coordinates::plane::Projection;
use crate::input::coordinates::transform::Transform;
use crate::propagation::{SoundField, TILE_FT};

const BLOCK: usize = 256;

/// The cells that all scenarios share, in the system of the outputs.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    /// Top left.
    corner: Point,
    cell: f64,
    pub size: (usize, usize),
    blocks: BTreeSet<(usize, usize)>,
}

impl Grid {
    /// `tiles` are those in which some scenario can be heard.
    pub(crate) fn size_of(tiles: &[[i32; 2]], cell_ft: f64) -> f64 {
        let size = tiles
            .iter()
            .map(|tile| Bounds::cell(*tile, TILE_FT))
            .fold(Bounds::EMPTY, Bounds::with)
            .size();
        if tiles.is_empty() {
            0.0
        } else {
            size.x * size.y / (cell_ft * cell_ft)
        }
    }

    pub(crate) fn new(tiles: &[[i32; 2]], cell_ft: f64, projection: &Projection) -> Option<Self> {
        let (cell, mut image) = (
            cell_ft * METRES_PER_FOOT / projection.system.crs.metres,
            projection.from_plane.cursor(),
        );
        let boxes: Vec<Bounds> = tiles
            .iter()
            .map(|tile| {
                Bounds::of(
                    Bounds::cell(*tile, TILE_FT)
                        .corners()
                        .into_iter()
                        .filter_map(&mut image),
                )
            })
            .collect();
        let all = Some(boxes.iter().copied().fold(Bounds::EMPTY, Bounds::with))
            .filter(|all| !all.is_empty())?;
        let corner = point((all.min.x / cell).floor(), (all.max.y / cell).ceil()) * cell;
        let index = |at: Point| {
            (
                ((at.x - corner.x) / cell) as usize,
                ((corner.y - at.y) / cell) as usize,
            )
        };
        let blocks = boxes
            .iter()
            .filter(|bounds| !bounds.is_empty())
            .flat_map(|bounds| {
                let ((left, bottom), (right, top)) = (index(bounds.min), index(bounds.max));
                (top / BLOCK..=bottom / BLOCK).flat_map(move |row| {
                    (left / BLOCK..=right / BLOCK).map(move |column| (row, column))
                })
            });
        let (right, bottom) = index(point(all.max.x, all.min.y));
        Some(Self {
            corner,
            cell,
            size: (right + 1, bottom + 1),
            blocks: blocks.collect(),
        })
    }

    fn block(
        &self,
        (row, column): (usize, usize),
        field: &SoundField,
        to_plane: &Transform,
        quietest: f64,
    ) -> Buffer<f32> {
        let (left, top) = (column * BLOCK, row * BLOCK);
        let (width, height) = (BLOCK.min(self.size.0 - left), BLOCK.min(self.size.1 - top));
        let (mut listener, mut image, mut values) = (
            field.sampler(),
            to_plane.cursor(),
            vec![f32::NAN; width * height],
        );
        // In patches, most of which a bound shows to be too quiet.
        for (x0, y0) in (0..height)
            .step_by(16)
            .flat_map(|y| (0..width).step_by(16).map(move |x| (x, y)))
        {
            let cells = (y0..height.min(y0 + 16))
                .flat_map(|y| (x0..width.min(x0 + 16)).map(move |x| (x, y)));
            let centre = |x: usize, y: usize| {
                self.corner + point((left + x) as f64 + 0.5, -((top + y) as f64 + 0.5)) * self.cell
            };
            let places: Vec<(usize, Point)> = cells
                .filter_map(|(x, y)| Some((y * width + x, image(centre(x, y))?)))
                .collect();
            if !places.is_empty()
                && field.may_reach(
                    &Bounds::of(places.iter().map(|(_, at)| *at)),
                    Decibels(quietest - 0.01).energy(),
                )
            {
                for (i, at) in places {
                    values[i] = listener
                        .level_at(at)
                        .and_then(|heard| reported(heard.energy))
                        .filter(|ldn| *ldn >= quietest)
                        .map_or(f32::NAN, |ldn| ldn as f32);
                }
            }
        }
        Buffer::new((width, height), values)
    }

    /// Cells under `quietest` have no value.
    pub(crate) fn write(
        &self,
        field: &SoundField,
        projection: &Projection,
        quietest: f64,
        path: &Path,
    ) -> Result<()> {
        let options = RasterCreationOptions::from_iter([
            "TILED=YES",
            "COMPRESS=DEFLATE",
            "PREDICTOR=3",
            "SPARSE_OK=TRUE",
            "BIGTIFF=IF_SAFER",
        ]);
        let driver = DriverManager::get_driver_by_name("GTiff").writing(path)?;
        let mut dataset = driver
            .create_with_band_type_with_options::<f32, _>(
                path,
                self.size.0,
                self.size.1,
                1,
                &options,
            )
            .writing(path)?;
        dataset
            .set_geo_transform(&[
                self.corner.x,
                self.cell,
                0.0,
                self.corner.y,
                0.0,
                -self.cell,
            ])
            .writing(path)?;
        dataset
            .set_projection(&projection.system.crs.definition)
            .writing(path)?;
        let mut band = dataset.rasterband(1).writing(path)?;
        band.set_no_data_value(Some(f64::NAN)).writing(path)?;
        for batch in self.blocks.iter().copied().collect::<Vec<_>>().chunks(32) {
            let buffers: Vec<Buffer<f32>> = batch
                .par_iter()
                .map(|block| self.block(*block, field, &projection.to_plane, quietest))
                .collect();
            for ((row, column), mut buffer) in batch
                .iter()
                .zip(buffers)
                .filter(|(_, buffer)| buffer.data().iter().any(|value| !value.is_nan()))
            {
                band.write(
                    ((column * BLOCK) as isize, (row * BLOCK) as isize),
                    buffer.shape(),
                    &mut buffer,
                )
                .writing(path)?;
            }
        }
        // GDAL 3.6 tells of a failure to close only through its last error.
        crate::input::gdal_failure();
        dataset
            .flush_cache()
            .and_then(|()| dataset.close())
            .writing(path)?;
        crate::input::gdal_failure()
            .map_or(Ok(()), Err)
            .writing(path)
    }
}

/// The file of a scenario's raster. Its number keeps names apart that differ only in punctuation.
pub(crate) fn file_name(scenario: usize, name: &str) -> String {
    let words: Vec<&str> = name
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
        .take(8)
        .collect();
    format!(
        "ldn-{}-{:.60}.tif",
        scenario + 1,
        words.join("-").to_lowercase()
    )
    .replace("-.", ".")
}
