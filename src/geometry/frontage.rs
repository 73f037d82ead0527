//! The sides of an area that face some lines.

use rstar::RTree;
use rstar::primitives::Line;

use super::area::{Area, Ring, plane_area, ring_edges, snap};
use super::edge::Edge;
use super::ground;
use super::vector::{Point, unit};

/// Lines, indexed so that their point nearest to any place is soon found.
pub(crate) struct LineIndex(RTree<Line<[f64; 2]>>);

impl LineIndex {
    pub(crate) fn new(edges: impl Iterator<Item = Edge>) -> Self {
        let with_length = edges.filter(|edge| edge.a != edge.b);
        let lines = with_length.map(|edge| Line::new(edge.a.into(), edge.b.into()));
        Self(RTree::bulk_load(lines.collect()))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.size() == 0
    }

    /// `None` if there are no lines.
    pub(crate) fn nearest(&self, from: Point) -> Option<Point> {
        let from: [f64; 2] = from.into();
        let line = self.0.nearest_neighbor(from)?;
        Some(line.nearest_point(&from).into())
    }
}

/// An area less the land that its edges pass over as they move straight away from the nearest
/// line, by some feet of ground. Only an edge that faces the line moves inward.
pub(crate) fn without_frontage(area: Area, lines: &LineIndex, depth_ft: f64) -> Area {
    let moved_back = |at: Point| {
        let away = unit(at - lines.nearest(at).unwrap_or(at));
        at + away * (depth_ft * ground::scale(at))
    };
    // Two triangles, since an edge may face the line at only one of its ends.
    let swept = |edge: Edge| {
        let [a, b] = [edge.a, edge.b].map(snap);
        let [behind_a, behind_b] = [edge.a, edge.b].map(moved_back).map(snap);
        [vec![a, b, behind_b], vec![a, behind_b, behind_a]]
    };

    let inward: Vec<Ring> = area
        .rings()
        .flat_map(|ring| ring_edges(ring))
        .flat_map(swept)
        .filter(|triangle| plane_area(triangle) > 0.0)
        .collect();
    area.without(&Area(vec![inward])).without_slivers()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::bounds::Bounds;
    use crate::geometry::point;

    /// What is left of a rectangle beside the x axis, or across it.
    fn trimmed(south: f64, north: f64) -> Area {
        let axis = Edge {
            a: point(-5_000.0, 0.0),
            b: point(5_000.0, 0.0),
        };
        let area = Area::rectangle(&Bounds::of([point(0.0, south), point(1_000.0, north)]));
        without_frontage(area, &LineIndex::new([axis].into_iter()), 75.0)
    }

    #[test]
    fn only_the_side_that_faces_the_line_moves() {
        let left = trimmed(300.0, 800.0);
        assert_eq!(
            left.bounds(),
            Bounds::of([point(0.0, 375.0), point(1_000.0, 800.0)])
        );
        assert_eq!(left.plane_area(), 1_000.0 * 425.0);
        assert_eq!(trimmed(-800.0, -300.0).bounds().max.y, -375.0);
    }

    #[test]
    fn an_area_across_the_line_stays_whole_and_a_thin_one_goes() {
        assert_eq!(trimmed(-300.0, 300.0).plane_area(), 1_000.0 * 600.0);
        assert!(trimmed(300.0, 370.0).is_empty());
    }
}
