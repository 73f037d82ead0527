//! Many polygons, indexed. Large ones are also held in small parts, so that no query pays for a whole county.

use super::area::{Area, Ring, snap, unsnap};
use super::bounds::{Bounds, Index};
use super::{Edge, Point};

const VERTICES_IN_A_PART: usize = 64;

#[derive(Debug, Default)]
pub(crate) struct Mosaic {
    areas: Vec<Area>,
    /// The parts of large polygons. Their rings may run along themselves where they were cut.
    parts: Vec<Area>,
    /// A polygon, and one of its parts if it was cut.
    index: Index<(u32, Option<u32>)>,
}

impl Mosaic {
    pub(crate) fn new(areas: Vec<Area>) -> Self {
        let (mut parts, mut entries) = (Vec::new(), Vec::with_capacity(areas.len()));
        for (i, area) in (0..).zip(&areas).filter(|(_, area)| !area.is_empty()) {
            if is_small(area) {
                entries.push((area.bounds(), (i, None)));
            } else {
                let first = parts.len();
                halve(area, 0, &mut parts);
                entries.extend(
                    (first..parts.len()).map(|part| (parts[part].bounds(), (i, Some(part as u32)))),
                );
            }
        }
        Self {
            areas,
            parts,
            index: Index::new(entries),
        }
    }

    pub(crate) fn areas(&self) -> &[Area] {
        &self.areas
    }

    fn part(&self, (area, part): (u32, Option<u32>)) -> (usize, &Area) {
        (
            area as usize,
            part.map_or(&self.areas[area as usize], |part| {
                &self.parts[part as usize]
            }),
        )
    }

    /// The parts that may touch a rectangle, each with its polygon's number, in the polygons' order.
    pub(crate) fn touching(
        &self,
        bounds: &Bounds,
    ) -> impl Iterator<Item = (usize, &Area)> + use<'_> {
        self.index
            .sorted(bounds)
            .into_iter()
            .map(|entry| self.part(entry))
    }

    /// Each pair of polygons that `matters` and that overlap: the later, the earlier, and their common area.
    pub(crate) fn overlaps(
        &self,
        matters: impl Fn(usize, usize) -> bool,
    ) -> Vec<(usize, usize, f64)> {
        let mut common = std::collections::BTreeMap::new();
        for (later, area) in self.areas.iter().enumerate() {
            let others: Vec<_> = self
                .touching(&area.bounds())
                .filter(|(earlier, _)| *earlier < later && matters(later, *earlier))
                .collect();
            if !others.is_empty() {
                let outline = super::overlap::Outline::new(area);
                others.into_iter().for_each(|(earlier, part)| {
                    *common.entry((later, earlier)).or_insert(0.0) +=
                        outline.overlap(part, &part.bounds())
                });
            }
        }
        common
            .into_iter()
            .map(|((later, earlier), area)| (later, earlier, area))
            .collect()
    }

    /// The last polygon that holds a point.
    pub(crate) fn at(&self, at: Point) -> Option<usize> {
        self.index
            .touching(&Bounds::at(at))
            .map(|entry| self.part(entry))
            .filter(|(_, part)| part.holds(at))
            .map(|(i, _)| i)
            .max()
    }
}

fn is_small(area: &Area) -> bool {
    area.rings().map(Vec::len).sum::<usize>() <= VERTICES_IN_A_PART
}

fn halve(area: &Area, depth: usize, parts: &mut Vec<Area>) {
    let bounds = area.bounds();
    let (size, middle) = (bounds.size(), unsnap(snap(bounds.centre())));
    let side = |at: Point| {
        if size.x > size.y {
            at.x - middle.x
        } else {
            at.y - middle.y
        }
    };
    for sign in [-1.0, 1.0] {
        let rings = area
            .rings()
            .map(|ring| keep_side(ring, |at| sign * side(at)));
        let half = Area(vec![rings.filter(|ring| ring.len() > 2).collect()]);
        if !is_small(&half) && depth < 24 && size.x.max(size.y) >= 64.0 {
            halve(&half, depth + 1, parts);
        } else if !half.0[0].is_empty() {
            parts.push(half);
        }
    }
}

/// Sutherland and Hodgman's clip, to where `side` is not negative.
fn keep_side(ring: &Ring, side: impl Fn(Point) -> f64) -> Ring {
    let mut kept = Ring::new();
    for edge @ Edge { a, b } in super::area::ring_edges(ring) {
        let (from, to) = (side(a), side(b));
        if from >= 0.0 {
            kept.push(snap(a));
        }
        if from * to < 0.0 {
            kept.push(snap(edge.at(from / (from - to))));
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::super::point;
    use super::*;

    #[test]
    fn the_parts_of_a_ring_shaped_polygon_make_up_the_whole() {
        let circle = |radius: f64| {
            (0..2_000)
                .map(f64::from)
                .map(|i| point((i / 318.31).cos(), (i / 318.31).sin()) * radius)
                .collect()
        };
        let mosaic = Mosaic::new(vec![Area::from_polygons(&[vec![
            circle(5_000.0),
            circle(3_000.0),
        ]])]);
        let area: f64 = mosaic
            .touching(&Bounds::at(point(0.0, 0.0)).grown(6e3))
            .map(|(_, part)| part.plane_area())
            .sum();
        assert!((area / (std::f64::consts::PI * 16e6) - 1.0).abs() < 1e-4);
        assert_eq!(
            [0.0, 2_990.0, 3_010.0, 4_990.0, 5_010.0].map(|x| mosaic.at(point(x, 0.0)).is_some()),
            [false, false, true, true, false]
        );
    }
}
