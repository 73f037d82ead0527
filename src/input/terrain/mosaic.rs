//! The ground that some raster tiles give together. Where they overlap, the finest counts.

use std::sync::{Mutex, PoisonError};

use gdal::Dataset;

use super::corridor::Block;
use super::fill::WeightedMean;
use super::grid::Grid;
use super::patches::{FileFault, Surface};
use super::tile::{Tile, unreadable};
use super::window::{Extent, Window};
use super::zeros::Zeros;
use crate::base::log::Fault;
use crate::geometry::Point;
use crate::geometry::bounds::Bounds;
use crate::geometry::terrain::PATCH_FT;
use crate::input::format::open_raster;

/// No raster is sampled more often than this along a pixel.
const CELLS_PER_PIXEL: f64 = 4.5;
/// At least this many pixels are read along a cell, if the tile has them, to find its crests.
const PIXELS_PER_CELL: f64 = 4.0;
/// Closing a tile frees its part of GDAL's cache too.
const MOST_OPEN_TILES: usize = 8;
/// The weight of a sample whose four pixels all have data, and of one at the edge of the data.
const WHOLE: f64 = 0.999;
const AT_EDGE: f64 = 0.499;

pub(super) struct Mosaic {
    /// The finest first, and else in the order of the study.
    tiles: Vec<Tile>,
    /// By their places in `tiles`, the last used at the end. One thread reads at a time.
    open: Mutex<Vec<(usize, Dataset)>>,
    zeros: Mutex<Zeros>,
    zeros_are_holes: bool,
}

impl Mosaic {
    pub(super) fn new(mut tiles: Vec<Tile>) -> Self {
        tiles.sort_by_key(|tile| fineness(tile.pixel_ft));
        Self {
            tiles,
            open: Mutex::default(),
            zeros: Mutex::default(),
            zeros_are_holes: false,
        }
    }

    /// Those in all that has been sampled.
    pub(super) fn zeros(&self) -> Zeros {
        *self.zeros.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn take_zeros_for_holes(&mut self) {
        self.zeros_are_holes = true;
    }

    fn windows(&self, block: &Block) -> Result<Vec<Window>, FileFault> {
        let cells = block.patches.iter().map(|patch| patch.cells(0.0));
        let (Some(fewest), Some(most)) = (cells.clone().min(), cells.max()) else {
            return Ok(Vec::new());
        };
        let margin_ft = PATCH_FT / fewest as f64 / 2.0;
        let pixel_ft = PATCH_FT / most as f64 / PIXELS_PER_CELL;

        let mut windows = Vec::new();
        for (index, tile) in self.tiles.iter().enumerate() {
            if let Some(extent) = Extent::of(tile, &block.bounds, margin_ft) {
                let window = self.read(index, &extent, pixel_ft);
                let mut window =
                    window.map_err(|fault| Box::new((tile.location.clone(), fault)))?;
                self.deal_with_zeros(&mut window);
                windows.push(window);
            }
        }
        Ok(windows)
    }

    fn read(&self, index: usize, extent: &Extent, pixel_ft: f64) -> Result<Window, Fault> {
        let tile = &self.tiles[index];
        let mut open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        let raster = match open.iter().position(|(other, _)| *other == index) {
            Some(position) => open.remove(position).1,
            None => open_raster(&tile.path)?,
        };
        let window = Window::read(tile, &raster, extent, pixel_ft).map_err(unreadable)?;

        open.push((index, raster));
        if open.len() > MOST_OPEN_TILES {
            open.remove(0);
        }
        Ok(window)
    }

    fn deal_with_zeros(&self, window: &mut Window) {
        if self.zeros_are_holes {
            for feet in window.feet.iter_mut().filter(|feet| **feet == 0.0) {
                *feet = f32::NAN;
            }
        } else {
            let found = Zeros::among(&window.feet, window.columns);
            let mut zeros = self.zeros.lock().unwrap_or_else(PoisonError::into_inner);
            zeros.add(found);
        }
    }
}

impl Surface for Mosaic {
    fn sample(&self, block: &Block, keep: &mut dyn FnMut(Grid, f64)) -> Result<(), FileFault> {
        let windows = self.windows(block)?;
        for &patch in &block.patches {
            let Some(finest) = windows.first() else {
                keep(Grid::without_data(patch), f64::NAN);
                continue;
            };
            let cells = patch.cells(finest.resolution_ft / CELLS_PER_PIXEL);
            let cell_ft = PATCH_FT / cells as f64;
            let least_crest_ft = patch.least_crest_ft();
            let grid = Grid::sample(patch, cells, |at| {
                let (feet, window) = elevation(&windows, at)?;
                let crest = window.crest_near(at, cell_ft, least_crest_ft);
                Some(crest.map_or(feet, |top| top.max(feet)))
            });

            let centre = Bounds::cell(patch.key, PATCH_FT).centre();
            let at_centre = elevation(&windows, centre).map_or(finest, |(_, window)| window);
            keep(grid, at_centre.resolution_ft);
        }
        Ok(())
    }
}

/// Lower for finer pixels, and the same for those that differ only by their map projection.
fn fineness(pixel_ft: f64) -> i32 {
    (2.0 * pixel_ft.log2()).round() as i32
}

/// In feet, with the first window that has data there. Where tiles meet, each gives the pixels that
/// it has.
fn elevation(windows: &[Window], at: Point) -> Option<(f64, &Window)> {
    let mut blend = WeightedMean::default();
    let mut first = None;
    for window in windows {
        let sample = window.sample(at);
        let Some(feet) = sample.value() else {
            continue;
        };
        let is_finest =
            |first: &Window| fineness(first.resolution_ft) == fineness(window.resolution_ft);
        if sample.weight > WHOLE && first.is_none_or(is_finest) {
            return Some((feet, window));
        }

        first.get_or_insert(window);
        blend.add(feet, sample.weight.min(1.0 - blend.weight));
        if blend.weight > WHOLE {
            break;
        }
    }
    blend.value().filter(|_| blend.weight > AT_EDGE).zip(first)
}
