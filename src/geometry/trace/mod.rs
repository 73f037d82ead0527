//! Draws the region where a function is not negative, within one square.
//!
//! A [`quadtree`] splits only where the function may change sign and is not yet as good as linear,
//! so the work goes with the length of the boundary. Steps and corners come out sharp because they
//! are never linear. The [`boundary`] is then followed from cell to cell across the finest edges,
//! which leaves no cracks where sizes differ, and is closed into [`rings`].

mod boundary;
mod quadtree;
mod rings;
mod sample;

pub(crate) use sample::Sample;

use super::area::Area;
use super::bounds::Bounds;
use super::vector::Point;
use quadtree::Quadtree;

/// The part of `square` in which the value of `function` is not negative.
///
/// The widths of `square` and of the smallest cell must be powers of two.
pub(crate) fn region(
    square: &Bounds,
    smallest_ft: f64,
    function: impl FnMut(Point) -> Sample,
) -> Area {
    let mut tree = Quadtree::new(square, smallest_ft, function);
    let links = boundary::link_crossings(&mut tree);
    Area::fill(&rings::close_rings(&mut tree, links), None)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::geometry::{length, point};

    const SIDE_FT: f64 = 2_048.0;

    fn draw(signed_distance: impl Fn(Point) -> f64) -> Area {
        region(&Bounds::cell([0, 0], SIDE_FT), 1.0, |at| {
            let value = signed_distance(at) as f32;
            Sample {
                value,
                certain: value.abs(),
                spacing: 100.0,
                tolerance: 0.5,
            }
        })
    }

    #[track_caller]
    fn assert_shape(area: &Area, polygons: usize, rings: usize, square_feet: f64) {
        assert_eq!(area.0.len(), polygons);
        assert_eq!(area.rings().count(), rings);
        let found = area.plane_area();
        assert!(
            (found / square_feet - 1.0).abs() < 2e-3,
            "{found} is not {square_feet}"
        );
    }

    #[test]
    fn holes_islands_and_borders_have_their_areas() {
        let distance = |at: Point, x, y| length(at - point(x, y));

        let island_in_annulus = draw(|at| {
            let radius = distance(at, 900.0, 1e3);
            (100.0 - (radius - 500.0).abs()).max(30.0 - radius)
        });
        assert_shape(&island_in_annulus, 2, 3, PI * 200_900.0);

        let square_with_hole = draw(|at| distance(at, 700.0, 700.0) - 300.0);
        assert_shape(&square_with_hole, 1, 2, SIDE_FT * SIDE_FT - PI * 9e4);

        let discs_on_border =
            draw(|at| 600.0 - distance(at, 0.0, 0.0).min(distance(at, SIDE_FT, 1e3)));
        assert_shape(&discs_on_border, 2, 2, 0.75 * PI * 36e4);

        let square_with_slit = draw(|at| (at.y - 1_000.3).abs() - 7.0);
        assert_shape(&square_with_slit, 2, 2, SIDE_FT * 2_034.0);

        assert!(draw(|_| -5e3).is_empty());
    }
}
