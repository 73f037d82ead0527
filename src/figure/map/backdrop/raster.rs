//! Aerial photos and map tiles, as one image that fills a map.

use crate::base::error::{Error, Result};
use crate::figure::drawing::Image;
use crate::figure::map::viewport::Viewport;
use crate::geometry::point;
use crate::input::backdrop::AerialPhoto;
use crate::input::{PixelGrid, Plane};
use crate::report::palette::PAPER;

/// 180 pixels to the inch.
const PIXELS_PER_POINT: f64 = 2.5;
/// A raster keeps this share of its darkness, so that dark lines read on it.
const STRENGTH: f32 = 0.6;

/// Later rasters lie on top. `None` if none touches the map.
pub(super) fn mosaic<'a>(
    viewport: &Viewport,
    rasters: impl Iterator<Item = &'a AerialPhoto>,
    plane: &Plane,
) -> Result<Option<Image>> {
    let grid = pixel_grid(viewport, PIXELS_PER_POINT);
    let extent = viewport.extent();

    let mut pixels = Vec::new();
    for raster in rasters.filter(|raster| raster.bounds.touches(&extent)) {
        pixels.resize(grid.width * grid.height, PAPER);
        if let Err(fault) = raster.paint(&plane.crs, &grid, &mut pixels) {
            let message = format!("{}: {}", raster.path.display(), fault.message);
            return Err(Error::usage(message, fault.fix));
        }
    }
    if pixels.iter().all(|pixel| *pixel == PAPER) {
        return Ok(None);
    }

    for channel in pixels.as_flattened_mut() {
        let darkness = f32::from(u8::MAX - *channel);
        *channel = u8::MAX - (darkness * STRENGTH) as u8;
    }
    Ok(Some(Image {
        frame: viewport.frame,
        columns: grid.width,
        rows: grid.height,
        pixels,
    }))
}

/// Where the pixels of an image that fills the map frame lie in the plane.
pub(super) fn pixel_grid(viewport: &Viewport, pixels_per_point: f64) -> PixelGrid {
    let frame = viewport.frame;
    let width = (frame.size().x * pixels_per_point) as usize;
    let height = (frame.size().y * pixels_per_point) as usize;

    let top_left = viewport.to_plane(frame.min);
    let top_right = viewport.to_plane(point(frame.max.x, frame.min.y));
    let bottom_left = viewport.to_plane(point(frame.min.x, frame.max.y));
    PixelGrid {
        corner: top_left,
        right: (top_right - top_left) / width as f64,
        down: (bottom_left - top_left) / height as f64,
        width,
        height,
    }
}
