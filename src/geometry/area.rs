//! Polygons on a grid of 1/16 ft, and their unions and differences.
//!
//! This calls `i_overlay`, the engine behind geo's boolean operations, directly. geo fits a new
//! grid to each operation; one grid for the whole study makes results from different tiles meet
//! exactly.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{IntOverlayOptions, Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::core::solver::Solver;
use i_overlay::i_float::int::point::IntPoint;

use super::bounds::Bounds;
use super::edge::Edge;
use super::ground;
use super::vector::{Point, cross, left, point, unit};

const STEPS_PER_FOOT: f64 = 16.0;
/// The engine's arithmetic holds up to here.
const FARTHEST_STEP: f64 = ((1 << 30) - 1) as f64;
/// A polygon or a hole that is this thin on average is left over from rounding to the grid.
const SLIVER_FT: f64 = 0.1;
/// How far [`Area::swollen`] moves each edge: two steps of the grid.
const SWELL_FT: f64 = 2.0 / STEPS_PER_FOOT;
/// The number of edges for which an overlay has room at first.
const OVERLAY_CAPACITY: usize = 256;

/// A point of the grid.
pub(crate) type Vertex = IntPoint<i32>;
/// Not closed: the last vertex joins the first. The inside is on the left.
pub(crate) type Ring = Vec<Vertex>;

/// The nearest point of the grid.
#[inline]
pub(crate) fn snap(at: Point) -> Vertex {
    let step = |feet: f64| {
        let steps = (feet * STEPS_PER_FOOT).clamp(-FARTHEST_STEP, FARTHEST_STEP);
        (steps + 0.5f64.copysign(steps)) as i32
    };
    Vertex::new(step(at.x), step(at.y))
}

/// A point of the grid, in feet.
#[inline]
pub(crate) fn unsnap(vertex: Vertex) -> Point {
    point(
        f64::from(vertex.x) / STEPS_PER_FOOT,
        f64::from(vertex.y) / STEPS_PER_FOOT,
    )
}

/// The edges of a ring, with the one that closes it.
pub(crate) fn ring_edges(ring: &[Vertex]) -> impl Iterator<Item = Edge> + Clone + '_ {
    let after = ring.iter().skip(1).chain(ring.first());
    ring.iter().zip(after).map(|(a, b)| Edge {
        a: unsnap(*a),
        b: unsnap(*b),
    })
}

/// By the shoelace formula, in square feet of the plane. Negative for a clockwise ring.
pub(super) fn plane_area(ring: &[Vertex]) -> f64 {
    let origin = ring.first().map_or(point(0.0, 0.0), |first| unsnap(*first));
    let doubled: f64 = ring_edges(ring)
        .map(|edge| cross(edge.a - origin, edge.b - origin))
        .sum();
    doubled / 2.0
}

/// Any number of polygons. Each is its outer ring, then its holes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Area(pub Vec<Vec<Ring>>);

/// An area cut in two by another.
#[derive(Debug, Default)]
pub(crate) struct Division {
    pub inside: Area,
    pub outside: Area,
}

impl Area {
    pub(crate) fn rectangle(bounds: &Bounds) -> Self {
        Self(vec![vec![bounds.corners().map(snap).to_vec()]])
    }

    /// From valid polygons whose rings may run either way.
    pub(crate) fn from_polygons(polygons: &[Vec<Vec<Point>>]) -> Self {
        let polygon = |rings: &Vec<Vec<Point>>| {
            let rings = rings.iter().enumerate();
            rings
                .map(|(index, points)| oriented_ring(points, index == 0))
                .collect()
        };
        Self(polygons.iter().map(polygon).collect())
    }

    /// The land that some rings wind around, within a rectangle if one is given. They may cross
    /// themselves and each other.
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

    /// The land that some rings wind around, and that some others do not.
    pub(crate) fn fill_without(rings: &[Ring], others: &[Ring]) -> Self {
        overlay(rings, others, OverlayRule::Difference)
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
        if self.bounds().touches(&other.bounds()) {
            overlay(self.rings(), other.rings(), OverlayRule::Intersect)
        } else {
            Self::default()
        }
    }

    /// What lies outside another area.
    pub(crate) fn without(self, other: &Self) -> Self {
        if self.bounds().touches(&other.bounds()) {
            overlay(self.rings(), other.rings(), OverlayRule::Difference)
        } else {
            self
        }
    }

    /// What lies inside another area, and what lies outside it. Both are cut along the very same
    /// line.
    pub(crate) fn divided_by(self, other: &Self) -> Division {
        if !self.bounds().touches(&other.bounds()) {
            return Division {
                inside: Self::default(),
                outside: self,
            };
        }

        let mut overlay = prepare_overlay(self.rings(), other.rings());
        let Some(graph) = overlay.build_graph_view(FillRule::Positive) else {
            return Division::default();
        };
        let extract = |rule| Self(graph.extract_shapes(rule, &mut Default::default()));
        Division {
            inside: extract(OverlayRule::Intersect),
            outside: extract(OverlayRule::Difference),
        }
    }

    /// Grown by a few steps of the grid, within a rectangle. What is cut from two neighbours that
    /// have been grown overlaps a little, where rounding would otherwise leave a crack between
    /// them.
    pub(crate) fn swollen(&self, within: &Bounds) -> Self {
        let polygon = |rings: &Vec<Ring>| {
            rings
                .iter()
                .map(|ring| swollen_ring(ring, within))
                .collect()
        };
        Self(self.0.iter().map(polygon).collect())
    }

    /// Without the polygons and holes that are left over from rounding, and with no spare memory.
    pub(crate) fn without_slivers(mut self) -> Self {
        self.0.retain(|rings| !is_sliver(&rings[0]));
        for rings in &mut self.0 {
            rings.retain(|ring| !is_sliver(ring));
            for ring in rings {
                ring.shrink_to_fit();
            }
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
        let mut min = Vertex::new(i32::MAX, i32::MAX);
        let mut max = Vertex::new(i32::MIN, i32::MIN);
        for ring in self.rings() {
            for vertex in ring {
                min = Vertex::new(min.x.min(vertex.x), min.y.min(vertex.y));
                max = Vertex::new(max.x.max(vertex.x), max.y.max(vertex.y));
            }
        }

        if min.x > max.x {
            return Bounds::EMPTY;
        }
        Bounds {
            min: unsnap(min),
            max: unsnap(max),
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

    /// Whether a point is inside. A point on an edge that two polygons share is in exactly one of
    /// them.
    pub(crate) fn holds(&self, at: Point) -> bool {
        self.rings()
            .map(|ring| winding_number(ring, at))
            .sum::<i32>()
            != 0
    }
}

/// Snaps a ring, closed or not, and turns it anticlockwise, or clockwise if it is a hole.
fn oriented_ring(points: &[Point], is_outer: bool) -> Ring {
    let open = match points {
        [first, .., last] if first == last => &points[..points.len() - 1],
        _ => points,
    };
    let mut ring: Ring = open.iter().copied().map(snap).collect();

    let is_anticlockwise = plane_area(&ring) > 0.0;
    if is_anticlockwise != is_outer {
        ring.reverse();
    }
    ring
}

fn swollen_ring(ring: &Ring, within: &Bounds) -> Ring {
    let outward = |edge: Edge| left(unit(edge.a - edge.b)) * SWELL_FT;
    let moved_corner = |(before, after): (Edge, Edge)| {
        let moved = before.b + outward(before) + outward(after);
        let x = moved.x.clamp(within.min.x, within.max.x);
        let y = moved.y.clamp(within.min.y, within.max.y);
        snap(point(x, y))
    };

    let next_edges = ring_edges(ring).cycle().skip(1);
    ring_edges(ring).zip(next_edges).map(moved_corner).collect()
}

/// In feet of the plane.
pub(super) fn perimeter(ring: &[Vertex]) -> f64 {
    ring_edges(ring).map(|edge| edge.length()).sum()
}

/// The mean width of a thin ring is twice its area over its perimeter.
fn is_sliver(ring: &Ring) -> bool {
    2.0 * plane_area(ring).abs() < SLIVER_FT * perimeter(ring)
}

/// How many times a ring goes anticlockwise around a point.
#[inline]
fn winding_number(ring: &Ring, at: Point) -> i32 {
    let Some(mut a) = ring.last().copied().map(unsnap) else {
        return 0;
    };

    let mut winding = 0;
    for b in ring.iter().copied().map(unsnap) {
        let passes_the_point = (a.y <= at.y) != (b.y <= at.y);
        if passes_the_point {
            let side = cross(b - a, at - a);
            if a.y < b.y {
                winding += i32::from(side > 0.0);
            } else {
                winding -= i32::from(side < 0.0);
            }
        }
        a = b;
    }
    winding
}

fn prepare_overlay<'a, 'b>(
    subject: impl IntoIterator<Item = &'a Ring>,
    clip: impl IntoIterator<Item = &'b Ring>,
) -> Overlay<i32> {
    let mut overlay = Overlay::new_custom(
        OVERLAY_CAPACITY,
        IntOverlayOptions::ogc(),
        Solver::default(),
    );
    for ring in subject {
        overlay.add_contour(ring, ShapeType::Subject);
    }
    for ring in clip {
        overlay.add_contour(ring, ShapeType::Clip);
    }
    overlay
}

fn overlay<'a, 'b>(
    subject: impl IntoIterator<Item = &'a Ring>,
    clip: impl IntoIterator<Item = &'b Ring>,
    rule: OverlayRule,
) -> Area {
    Area(prepare_overlay(subject, clip).overlay(rule, FillRule::Positive))
}
