//! The terrain as shaded relief.
//!
//! The light comes from the top left of the page, whichever way the map is turned, since in any
//! other light the eye takes valleys for ridges.

use std::f64::consts::FRAC_1_SQRT_2;

use super::raster::pixel_grid;
use crate::figure::drawing::Image;
use crate::figure::map::viewport::Viewport;
use crate::figure::symbology::{DARKEST_SHADE, LEVEL_GROUND_SHADE};
use crate::geometry::terrain::Terrain;
use crate::geometry::{Point, length, point, unit};

const PIXELS_PER_POINT: f64 = 1.0;
/// Slopes are drawn this many times as steep as they are, since the land by a railroad is gentle.
const EXAGGERATION: f64 = 2.0;
/// The grey levels between ground that is square to the light and ground that is edge on to it.
const CONTRAST: f64 = 62.0;

/// Ground that was not read is drawn as level. `None` if the map has no other.
pub(super) fn shade(viewport: &Viewport, terrain: &Terrain) -> Option<Image> {
    let grid = pixel_grid(viewport, PIXELS_PER_POINT);
    // Slopes over less than a cell of the data would show its grid.
    let reach_ft = length(grid.right).max(terrain.resolution_ft / 2.0);
    let slope_along = |at: Point, direction: Point| {
        let step = unit(direction) * reach_ft;
        let rise = terrain.elevation(at + step)? - terrain.elevation(at - step)?;
        Some(rise / (2.0 * reach_ft))
    };

    let mut has_ground = false;
    let mut pixels = Vec::with_capacity(grid.width * grid.height);
    for row in 0..grid.height {
        let row_start = grid.corner + grid.down * (row as f64 + 0.5);
        for column in 0..grid.width {
            let at = row_start + grid.right * (column as f64 + 0.5);
            let slope = slope_along(at, grid.right).zip(slope_along(at, grid.down));
            has_ground |= slope.is_some();
            pixels.push([grey(slope.map_or(point(0.0, 0.0), Point::from)); 3]);
        }
    }

    has_ground.then_some(Image {
        frame: viewport.frame,
        columns: grid.width,
        rows: grid.height,
        pixels,
    })
}

/// By Lambert's law, with the light 45° up. `slope` is the rise of the ground in a foot to the
/// right, and in a foot down the page.
fn grey(slope: Point) -> u8 {
    let slope = slope * EXAGGERATION;
    let normal_length = length(slope).hypot(1.0);
    let lit_share = ((slope.x + slope.y) / 2.0 + FRAC_1_SQRT_2) / normal_length;

    let shade = f64::from(LEVEL_GROUND_SHADE) + CONTRAST * (lit_share - FRAC_1_SQRT_2);
    shade.clamp(DARKEST_SHADE.into(), u8::MAX.into()).round() as u8
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figure::drawing::rectangle;
    use crate::geometry::terrain::Patch;

    #[test]
    fn the_light_comes_from_the_left_of_the_page_however_the_map_is_turned() {
        // One patch, which rises 50 ft to the east.
        let patch = Patch::new(1, Box::new([0.0, 50.0, 0.0, 50.0]));
        let terrain = Terrain::new([([0, 0], patch)].into_iter().collect(), 10.0);
        let middle_pixel = |centre: Point, right: Point| {
            let viewport = Viewport::new(centre, right, 5.0, rectangle(0.0, 0.0, 9.0, 9.0));
            shade(&viewport, &terrain).map(|image| image.pixels[40][0])
        };

        let centre = point(128.0, 128.0);
        assert!(middle_pixel(centre, point(1.0, 0.0)).unwrap() > LEVEL_GROUND_SHADE);
        assert!(middle_pixel(centre, point(-1.0, 0.0)).unwrap() < LEVEL_GROUND_SHADE);
        assert_eq!(middle_pixel(point(900.0, 0.0), point(1.0, 0.0)), None);
    }
}
