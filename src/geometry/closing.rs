//! The land that some shapes take up together with the gaps between them: their morphological
//! closing. They are grown until they join, and what they have become is shrunk again.

use std::f64::consts::PI;

use rayon::prelude::*;

use super::area::{Area, Ring, perimeter, plane_area, unsnap};
use super::buffer::offset;
use super::simplify::simplified;
use super::vector::Point;

/// So many shapes are joined at once. Those of a whole town would cross one another far more often
/// than the outlines of its parts do.
const SHAPES_IN_A_UNION: usize = 8;
/// How far the outline may be moved to save vertices.
const OUTLINE_TOLERANCE_FT: f64 = 3.0;

/// Which land between shapes is taken in. Lengths are on the ground.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Closing {
    /// Land stays open where a circle this wide fits between the shapes.
    pub gap_ft: f64,
    /// How far the result reaches beyond the shapes. Less than half of the gap.
    pub margin_ft: f64,
    /// Open land that is enclosed is taken in up to about this size.
    pub largest_hole_sq_ft: f64,
}

impl Closing {
    /// Each shape is an anticlockwise ring, or one vertex for a point. The time is linear if
    /// neighbours are close together in the list.
    pub(crate) fn of(&self, shapes: &[Ring]) -> Area {
        let mut grown = grown_union(shapes, self.gap_ft / 2.0);
        // Holes go first, because the least of them would widen to the whole gap.
        for rings in &mut grown.0 {
            rings.retain(|ring| !self.is_small_hole(ring));
        }

        let shrunk: Vec<Area> = grown.0.par_iter().map(|rings| self.shrunk(rings)).collect();
        // What stood in a hole that was filled is now part of the polygon around it.
        Area::fill(shrunk.iter().flat_map(Area::rings), None).without_slivers()
    }

    /// A hole among the grown shapes is where the centre of the circle can be. The land that the
    /// circle then covers is A + P r + π r², by Steiner's formula, or a little less if the hole is
    /// not convex.
    fn is_small_hole(&self, ring: &Ring) -> bool {
        let radius = self.gap_ft / 2.0;
        let hole_area = -plane_area(ring);
        let open_area = hole_area + perimeter(ring) * radius + PI * radius * radius;
        hole_area > 0.0 && open_area <= self.largest_hole_sq_ft
    }

    /// One grown polygon, shrunk back to the margin.
    fn shrunk(&self, rings: &[Ring]) -> Area {
        let inset_ft = self.gap_ft / 2.0 - self.margin_ft;
        let inset = |ring: &Ring| reversed(&offset(&reversed(ring), inset_ft));
        let insets: Vec<Ring> = rings.iter().map(inset).collect();

        let mut shrunk = Area::fill(&insets, None);
        for ring in shrunk.0.iter_mut().flatten() {
            *ring = simplified_ring(ring);
        }
        shrunk
    }
}

/// The land within some feet of any shape. The list is halved in the same way whatever the number
/// of threads.
fn grown_union(shapes: &[Ring], feet: f64) -> Area {
    if shapes.len() <= SHAPES_IN_A_UNION {
        let grown: Vec<Ring> = shapes.iter().map(|shape| offset(shape, feet)).collect();
        return Area::fill(&grown, None);
    }

    let (first, second) = shapes.split_at(shapes.len() / 2);
    let (first, second) = rayon::join(|| grown_union(first, feet), || grown_union(second, feet));
    Area::fill(first.rings().chain(second.rings()), None)
}

fn reversed(ring: &Ring) -> Ring {
    ring.iter().rev().copied().collect()
}

fn simplified_ring(ring: &Ring) -> Ring {
    let closed = ring.iter().chain(ring.first());
    let points: Vec<Point> = closed.copied().map(unsnap).collect();
    let kept = simplified(&points, OUTLINE_TOLERANCE_FT);
    // The last point is the first again.
    kept[..kept.len() - 1]
        .iter()
        .map(|&index| ring[index])
        .collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::area::{ring_edges, snap};
    use crate::geometry::point;

    const CLOSING: Closing = Closing {
        gap_ft: 200.0,
        margin_ft: 25.0,
        largest_hole_sq_ft: 600.0 * 600.0,
    };

    fn ring(corners: &[[f64; 2]]) -> Ring {
        corners.iter().map(|&[x, y]| snap(point(x, y))).collect()
    }

    fn block(west: f64, south: f64, east: f64, north: f64) -> Ring {
        ring(&[[west, south], [east, south], [east, north], [west, north]])
    }

    #[test]
    fn long_blocks_join_across_a_gap_that_the_circle_cannot_enter() {
        let pieces = |gap: f64| {
            let south = block(0.0, -100.0, 1_000.0, 0.0);
            let north = block(0.0, gap, 1_000.0, gap + 100.0);
            CLOSING.of(&[south, north]).0.len()
        };
        assert_eq!([195.0, 205.0].map(pieces), [1, 2]);
    }

    #[test]
    fn a_lone_block_gains_only_the_margin() {
        let area = CLOSING.of(&[block(0.0, 0.0, 1_000.0, 400.0)]).plane_area();
        let by_hand = 1_000.0 * 400.0 + 2_800.0 * 25.0 + PI * 25.0 * 25.0;
        assert!((area - by_hand).abs() < 2_800.0 * OUTLINE_TOLERANCE_FT / 2.0);
    }

    #[test]
    fn a_courtyard_is_filled_up_to_the_largest_hole() {
        let holds_the_middle = |side: f64| {
            let walls = [
                block(-50.0, -50.0, side + 50.0, 0.0),
                block(-50.0, side, side + 50.0, side + 50.0),
                block(-50.0, 0.0, 0.0, side),
                block(side, 0.0, side + 50.0, side),
            ];
            CLOSING.of(&walls).holds(point(side, side) / 2.0)
        };
        assert_eq!([590.0, 620.0].map(holds_the_middle), [true, false]);
    }

    /// A point, a line that doubles back, or a building in the shape of an L.
    fn shape() -> impl Strategy<Value = Ring> {
        (0..3u8, 0.0..900.0, 0.0..900.0, 5.0..150.0).prop_map(
            |(kind, x, y, side): (u8, f64, f64, f64)| {
                let corners: &[[f64; 2]] = match kind {
                    0 => &[[0.0, 0.0]],
                    1 => &[[0.0, 0.0], [1.0, 0.0], [2.0, 0.0]],
                    _ => &[
                        [0.0, 0.0],
                        [2.0, 0.0],
                        [2.0, 1.0],
                        [1.0, 1.0],
                        [1.0, 2.0],
                        [0.0, 2.0],
                    ],
                };
                let place =
                    |&[east, north]: &[f64; 2]| snap(point(x + east * side, y + north * side));
                corners.iter().map(place).collect()
            },
        )
    }

    proptest! {
        #![proptest_config(crate::base::testing::seeded(40))]

        /// Against the definition: no land is taken that a circle clear of all shapes covers, but
        /// for the margin, and all land within the margin of a shape is.
        #[test]
        fn it_holds_the_shapes_and_no_land_that_the_circle_covers(
            shapes in prop::collection::vec(shape(), 1..30),
            probes in prop::collection::vec((-200.0..1_300.0, -200.0..1_300.0, 0.0..6.3), 300),
        ) {
            let closing = Closing { largest_hole_sq_ft: 0.0, ..CLOSING };
            let area = closing.of(&shapes);

            for (x, y, angle) in probes {
                let at = point(x, y);
                let edges = shapes.iter().flat_map(|shape| ring_edges(shape));
                let clearance = edges
                    .map(|edge| edge.nearest(at).distance_squared.sqrt())
                    .fold(f64::INFINITY, f64::min);
                if clearance < 21.0 {
                    prop_assert!(area.holds(at), "{at:?}");
                } else if clearance > 101.0 {
                    let in_circle = at + point(f64::cos(angle), f64::sin(angle)) * 71.0;
                    prop_assert!(!area.holds(in_circle), "{at:?}");
                }
            }
        }
    }
}
