//! The pixels of one tile that lie under one block of patches.

use gdal::Dataset;

use super::fill::{WeightedMean, nodes_around};
use super::tile::Tile;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, point};

/// Which pixels of a tile are to be read.
pub(super) struct Extent {
    block: Bounds,
    /// Those of the block in the tile's pixels: south-west, south-east, north-west, north-east.
    corners: [Point; 4],
    first: [usize; 2],
    size: [usize; 2],
}

impl Extent {
    /// The pixels under a block, and within `margin_ft` of it. `None` if the tile has none there.
    pub(super) fn of(tile: &Tile, block: &Bounds, margin_ft: f64) -> Option<Self> {
        let Bounds { min, max } = *block;
        let corners = tile.in_pixels([min, point(max.x, min.y), point(min.x, max.y), max])?;
        // A pixel's shorter side may be a third of its longer, in Alaska.
        let wanted = Bounds::of(corners).grown(2.0 + 3.0 * margin_ft / tile.pixel_ft);

        let within = |at: f64, axis: usize| (at as usize).min(tile.size[axis]);
        let first = [within(wanted.min.x, 0), within(wanted.min.y, 1)];
        let end = [within(wanted.max.x, 0), within(wanted.max.y, 1)];
        (first[0] < end[0] && first[1] < end[1]).then(|| Self {
            block: *block,
            corners,
            first,
            size: [end[0] - first[0], end[1] - first[1]],
        })
    }
}

/// Elevations on a grid that may be turned and a little bent in the plane.
pub(super) struct Window {
    block: Bounds,
    /// As in an [`Extent`], but from the centre of the window's first pixel.
    corners: [Point; 4],
    pub columns: usize,
    rows: usize,
    /// Row by row. NaN where there is no data.
    pub feet: Vec<f32>,
    /// The longer side of a pixel, as it was read and as the tile has it.
    pixel_ft: f64,
    pub resolution_ft: f64,
}

impl Window {
    /// Where pixels are far smaller than `pixel_ft`, only some are read, or those of an overview.
    pub(super) fn read(
        tile: &Tile,
        raster: &Dataset,
        extent: &Extent,
        pixel_ft: f64,
    ) -> gdal::errors::Result<Self> {
        let step = ((pixel_ft / tile.pixel_ft) as usize).max(1);
        let [columns, rows] = extent.size.map(|pixels| pixels.div_ceil(step));
        let first = extent.first.map(|index| index as isize).into();
        let size = extent.size.into();

        let band = raster.rasterband(1)?;
        let values = band.read_as::<f32>(first, size, (columns, rows), None)?;
        let (_, mut feet) = values.into_shape_and_vec();
        for value in &mut feet {
            *value = tile.feet(*value);
        }
        if band.mask_flags()?.is_per_dataset() {
            let mask = band.open_mask_band()?;
            let mask = mask.read_as::<u8>(first, size, (columns, rows), None)?;
            for (value, is_valid) in feet.iter_mut().zip(mask.data()) {
                if *is_valid == 0 {
                    *value = f32::NAN;
                }
            }
        }

        let in_window = |at: f64, axis: usize, count: usize| {
            (at - extent.first[axis] as f64) * count as f64 / extent.size[axis] as f64 - 0.5
        };
        Ok(Self {
            block: extent.block,
            corners: extent
                .corners
                .map(|at| point(in_window(at.x, 0, columns), in_window(at.y, 1, rows))),
            columns,
            rows,
            feet,
            pixel_ft: tile.pixel_ft * step as f64,
            resolution_ft: tile.pixel_ft,
        })
    }

    /// Over a block, a map projection is bilinear to within an inch.
    #[inline]
    fn in_pixels(&self, at: Point) -> Point {
        let share = (at - self.block.min) / self.block.size().x;
        let [south_west, south_east, north_west, north_east] = self.corners;
        let south = south_west + (south_east - south_west) * share.x;
        let north = north_west + (north_east - north_west) * share.x;
        south + (north - south) * share.y
    }

    #[inline]
    fn pixel(&self, [column, row]: [i32; 2]) -> Option<f64> {
        let column = usize::try_from(column)
            .ok()
            .filter(|at| *at < self.columns)?;
        let row = usize::try_from(row).ok().filter(|at| *at < self.rows)?;
        let feet = self.feet[row * self.columns + column];
        (!feet.is_nan()).then_some(feet.into())
    }

    /// The bilinear mean of the four pixels around a place. Its weight is under 1 if some of them
    /// have no data.
    #[inline]
    pub(super) fn sample(&self, at: Point) -> WeightedMean {
        let mut mean = WeightedMean::default();
        for (pixel, share) in nodes_around(self.in_pixels(at)) {
            if let Some(feet) = self.pixel(pixel) {
                mean.add(feet, share);
            }
        }
        mean
    }

    /// The top of a crest within half a cell of a place, if samples a cell apart could cut more
    /// than `tolerance_ft` off it. It is better moved a little than lowered, since it screens.
    pub(super) fn crest_near(&self, at: Point, cell_ft: f64, tolerance_ft: f64) -> Option<f64> {
        let cell = cell_ft / self.pixel_ft;
        if cell < 1.0 {
            return None;
        }
        let centre = self.in_pixels(at);
        let around = |at: f64| (at - cell / 2.0).ceil() as i32..(at + cell / 2.0).ceil() as i32;

        let mut top = f64::NEG_INFINITY;
        let mut top_pixel = None;
        for row in around(centre.y) {
            for column in around(centre.x) {
                if let Some(feet) = self.pixel([column, row]).filter(|feet| *feet > top) {
                    top = feet;
                    top_pixel = Some([column, row]);
                }
            }
        }

        let [column, row] = top_pixel?;
        let step = cell.round() as i32;
        let stands_out = |[right, down]: [i32; 2]| {
            let before = self.pixel([column - right, row - down]);
            let after = self.pixel([column + right, row + down]);
            before
                .zip(after)
                .is_some_and(|(before, after)| top - (before + after) / 2.0 > 2.0 * tolerance_ft)
        };
        (stands_out([step, 0]) || stands_out([0, step])).then_some(top)
    }
}
