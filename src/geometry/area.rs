//! Polygons on a grid of 1/16 ft, and their unions and differences.
//!
//! This calls `i_overlay`, the engine behind geo's boolean operations, directly. geo fits a new grid to each
//! operation; one grid for the whole study makes results from different tiles meet exactly.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{IntOverlayOptions, Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::core::solver::Solver;
use i_overlay::i_float::int::point::IntPoint;

use super::bounds::Bounds;
use super::{Edge, Point, cross, ground, left, point, unit};

const STEPS_PER_FOOT: f64 = 16.0;
/// The engine's arithmetic holds up to here.
const FARTHEST_STEP: f64 = ((1 << 30) - 1) as f64;
/// A polygon or a hole that is this thin on average is left over from rounding to the grid.
const SLIVER_FT: f64 = 0.1;

pub(crate) type Vertex = IntPoint<i32>;
/// Not closed: the last vertex joins the first. The inside is on the left.
pub(crate) type Ring = Vec<Vertex>;

#[inline]
pub(crate) fn snap(at: Point) -> Vertex {
    let step = |feet: f64| {
        let steps = (feet * STEPS_PER_FOOT).clamp(-FARTHEST_STEP, FARTHEST_STEP);
        (steps + 0.5f64.copysign(steps)) as i32
    };
    Vertex::new(step(at.x), step(at.y))
}

#[inline]
pub(crate) fn unsnap(vertex: Vertex) -> Point {
    point(
        f64::from(vertex.x) / STEPS_PER_FOOT,
        f64::from(vertex.y) / STEPS_PER_FOOT,
    )
}

pub(crate) fn ring_edges(ring: &[Vertex]) -> impl Iterator<Item = Edge> + Clone + '_ {
    let after = ring.iter().skip(1).chain(ring.first());
    ring.iter().zip(after).map(|(a, b)| Edge {
        a: unsnap(*a),
        b: unsnap(*b),
    })
}

fn plane_area(ring: &[Vertex]) -> f64 {
    let origin = ring.first().map_or(point(0.0, 0.0), |first| unsnap(*first));
    ring_edges(ring)
        .map(|edge| cross(edge.a - origin, edge.b - origin))
        .sum::<f64>()
        / 2.0
}

/// Any number of polygons. Each is its outer ring, then its holes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Area(pub Vec<Vec<Ring>>);

impl Area {
    pub(crate) fn rectangle(bounds: &Bounds) -> Self {
        Self(vec![vec![bounds.corners().map(snap).to_vec()]])
    }

    /// From valid polygons whose rings may run either way.
    pub(crate) fn from_polygons(polygons: &[Vec<Vec<Point>>]) -> Self {
        let ring = |(index, points): (usize, &Vec<Point>)| {
            let open =
                points.len() - usize::from(points.len() > 1 && points.first() == points.last());
            let mut ring: Ring = points[..open].iter().copied().map(snap).collect();
            if (plane_area(&ring) > 0.0) != (index == 0) {
                ring.reverse();
            }
            ring
        };
        Self(
            polygons
                .iter()
                .map(|rings| rings.iter().enumerate().map(ring).collect())
                .collect(),
        )
    }

    /// The land that some rings wind around, within a rectangle if one is given. They may cross at will.
    pub(crate) fn fill<'a>(
        rings: impl IntoIterator<Item = &'a Ring>,
        within: Option<&Bounds>,
    ) -> Self {
        match within {
            Some(bounds) => overlay(
                rings,
                Self::rectangle(bounds).rings(),
                OverlayRule::Intersect,
            ),
            None => overlay(rings, [], OverlayRule::Subject),
        }
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
        if self.bounds().touches(&other.bounds()) {
            overlay(self.rings(), other.rings(), OverlayRule::Intersect)
        } else {
            Self::default()
        }
    }

    pub(crate) fn without(self, other: &Self) -> Self {
        if self.bounds().touches(&other.bounds()) {
            overlay(self.rings(), other.rings(), OverlayRule::Difference)
        } else {
            self
        }
    }

    /// What lies inside another area, and what lies outside it. Both are cut along the very same line.
    pub(crate) fn divided_by(self, other: &Self) -> (Self, Self) {
        if !self.bounds().touches(&other.bounds()) {
            return (Self::default(), self);
        }
        let mut overlay = prepare(self.rings(), other.rings());
        let Some(graph) = overlay.build_graph_view(FillRule::Positive) else {
            return Default::default();
        };
        let [inside, outside] = [OverlayRule::Intersect, OverlayRule::Difference]
            .map(|rule| Self(graph.extract_shapes(rule, &mut Default::default())));
        (inside, outside)
    }

    /// Grown by a few steps of the grid, within a rectangle. What is cut from two neighbours that have been grown
    /// overlaps a little, where rounding would otherwise leave a crack between them.
    pub(crate) fn swollen(&self, within: &Bounds) -> Self {
        let swell = |ring: &Ring| -> Ring {
            let outward = |edge: Edge| left(unit(edge.a - edge.b)) * (2.0 / STEPS_PER_FOOT);
            let edges = ring_edges(ring).zip(ring_edges(ring).cycle().skip(1));
            let moved = edges.map(|(before, after)| before.b + outward(before) + outward(after));
            moved
                .map(|at| {
                    snap(point(
                        at.x.clamp(within.min.x, within.max.x),
                        at.y.clamp(within.min.y, within.max.y),
                    ))
                })
                .collect()
        };
        Self(
            self.0
                .iter()
                .map(|rings| rings.iter().map(swell).collect())
                .collect(),
        )
    }

    pub(crate) fn without_slivers(mut self) -> Self {
        let is_sliver = |ring: &Ring| {
            2.0 * plane_area(ring).abs()
                < SLIVER_FT * ring_edges(ring).map(|edge| edge.length()).sum::<f64>()
        };
        self.0.retain(|rings| !is_sliver(&rings[0]));
        for rings in &mut self.0 {
            rings.retain(|ring| !is_sliver(ring));
            rings.iter_mut().for_each(Vec::shrink_to_fit);
        }
        self
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn rings(&self) -> impl Iterator<Item = &Ring> + Clone {
        self.0.iter().flatten()
    }

    pub(crate) fn edges(&self) -> impl Iterator<Item = Edge> + Clone + '_ {
        self.rings().flat_map(|ring| ring_edges(ring))
    }

    pub(crate) fn bounds(&self) -> Bounds {
        let (low, high) = self.rings().flatten().fold(
            ((i32::MAX, i32::MAX), (i32::MIN, i32::MIN)),
            |(low, high), v| {
                (
                    (low.0.min(v.x), low.1.min(v.y)),
                    (high.0.max(v.x), high.1.max(v.y)),
                )
            },
        );
        if low.0 > high.0 {
            Bounds::EMPTY
        } else {
            Bounds {
                min: unsnap(Vertex::new(low.0, low.1)),
                max: unsnap(Vertex::new(high.0, high.1)),
            }
        }
    }

    /// In square feet of the plane.
    pub(crate) fn plane_area(&self) -> f64 {
        self.rings().map(|ring| plane_area(ring)).sum()
    }

    /// In square feet of ground.
    pub(crate) fn ground_area(&self) -> f64 {
        ground::area(self.edges())
    }

    /// A point on an edge that two polygons share is in exactly one of them.
    pub(crate) fn holds(&self, at: Point) -> bool {
        let mut winding = 0;
        for ring in self.rings() {
            let Some(mut a) = ring.last().copied().map(unsnap) else {
                continue;
            };
            for b in ring.iter().copied().map(unsnap) {
                if (a.y <= at.y) != (b.y <= at.y) {
                    let side = cross(b - a, at - a);
                    winding += if a.y < b.y {
                        i32::from(side > 0.0)
                    } else {
                        -i32::from(side < 0.0)
                    };
                }
                a = b;
            }
        }
        winding != 0
    }
}

fn prepare<'a, 'b>(
    subject: impl IntoIterator<Item = &'a Ring>,
    clip: impl IntoIterator<Item = &'b Ring>,
) -> Overlay<i32> {
    let mut overlay = Overlay::new_custom(256, IntOverlayOptions::ogc(), Solver::default());
    subject
        .into_iter()
        .for_each(|ring| overlay.add_contour(ring, ShapeType::Subject));
    clip.into_iter()
        .for_each(|ring| overlay.add_contour(ring, ShapeType::Clip));
    overlay
}

fn overlay<'a, 'b>(
    subject: impl IntoIterator<Item = &'a Ring>,
    clip: impl IntoIterator<Item = &'b Ring>,
    rule: OverlayRule,
) -> Area {
    Area(prepare(subject, clip).overlay(rule, FillRule::Positive))
}
