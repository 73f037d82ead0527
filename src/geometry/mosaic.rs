//! Many polygons, indexed. Large ones are also held in small parts, so that no query pays for a
//! whole county.

use std::collections::BTreeMap;

use typed_index_collections::{TiSlice, TiVec};

use super::area::{Area, Ring, ring_edges, snap, unsnap};
use super::bounds::{Bounds, Index};
use super::overlap::Outline;
use super::vector::Point;
use crate::base::id::id_types;

/// A polygon is halved until its parts have no more vertices than this...
const VERTICES_IN_A_PART: usize = 64;
/// ...or are cut from a part that is narrower than this...
const NARROWEST_HALVED_FT: f64 = 64.0;
/// ...or have been halved this often.
const MOST_HALVINGS: usize = 24;

id_types! {
    /// A part of a large polygon.
    PartId,
}

/// Polygons that can be found by place. `Id` is the type of their positions in the list.
#[derive(Debug)]
pub(crate) struct Mosaic<Id: From<usize> = usize> {
    areas: TiVec<Id, Area>,
    /// The parts of large polygons. Their rings may run along themselves where they were cut.
    parts: TiVec<PartId, Area>,
    index: Index<IndexEntry>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct IndexEntry {
    /// An `Id`, in four bytes whatever its type.
    polygon: u32,
    /// `None` for a polygon that is small enough to stay whole.
    part: Option<PartId>,
}

/// A small polygon, or a part of a large one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PolygonPart<'a, Id = usize> {
    pub polygon: Id,
    pub area: &'a Area,
}

/// Two polygons of a mosaic that may overlap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Overlap<Id = usize> {
    pub later: Id,
    pub earlier: Id,
    /// What they have in common, in square feet of the plane.
    pub plane_area: f64,
}

impl<Id: From<usize>> Default for Mosaic<Id> {
    fn default() -> Self {
        Self {
            areas: TiVec::new(),
            parts: TiVec::new(),
            index: Index::default(),
        }
    }
}

impl<Id: Copy + Ord + From<usize>> Mosaic<Id> {
    pub(crate) fn new(areas: Vec<Area>) -> Self {
        let mut parts = TiVec::new();
        let mut entries = Vec::with_capacity(areas.len());

        for (polygon, area) in (0..).zip(&areas) {
            if area.is_empty() {
                continue;
            }
            if is_small(area) {
                entries.push((
                    area.bounds(),
                    IndexEntry {
                        polygon,
                        part: None,
                    },
                ));
                continue;
            }

            let first_part = parts.len();
            halve(area, 0, &mut parts);
            for part in (first_part..parts.len()).map(PartId::new) {
                entries.push((
                    parts[part].bounds(),
                    IndexEntry {
                        polygon,
                        part: Some(part),
                    },
                ));
            }
        }

        Self {
            areas: areas.into(),
            parts,
            index: Index::new(entries),
        }
    }

    /// The whole polygons.
    pub(crate) fn areas(&self) -> &TiSlice<Id, Area> {
        &self.areas
    }

    fn part(&self, entry: IndexEntry) -> PolygonPart<'_, Id> {
        let polygon = entry.polygon as usize;
        let area = match entry.part {
            Some(part) => &self.parts[part],
            None => &self.areas.raw[polygon],
        };
        PolygonPart {
            polygon: polygon.into(),
            area,
        }
    }

    /// The parts that may touch a rectangle, in the order of their polygons.
    pub(crate) fn touching(
        &self,
        bounds: &Bounds,
    ) -> impl Iterator<Item = PolygonPart<'_, Id>> + use<'_, Id> {
        let entries = self.index.sorted(bounds);
        entries.into_iter().map(|entry| self.part(entry))
    }

    /// The land of each class of polygon within a rectangle, and that of them all. Where polygons
    /// overlap, the last counts.
    pub(crate) fn land_by_class<Class: PartialEq>(
        &self,
        within: &Bounds,
        class_of: impl Fn(Id) -> Class,
    ) -> (Vec<(Class, Area)>, Area) {
        let parts: Vec<_> = self.touching(within).collect();
        let runs = parts.chunk_by(|a, b| class_of(a.polygon) == class_of(b.polygon));

        let mut by_class: Vec<(Class, Area)> = Vec::new();
        let mut taken = Area::default();
        // The last polygon takes its land first.
        for run in runs.rev() {
            let class = class_of(run[0].polygon);
            let rings = run.iter().flat_map(|part| part.area.rings());
            let land = Area::fill(rings, Some(within)).without(&taken);
            taken = if taken.is_empty() {
                land.clone()
            } else {
                Area::fill(taken.rings().chain(land.rings()), None)
            };
            match by_class.iter_mut().find(|(known, _)| *known == class) {
                Some((_, known)) => known.0.extend(land.0),
                None => by_class.push((class, land)),
            }
        }
        (by_class, taken)
    }

    /// The overlap of each pair of neighbouring polygons for which `matters(later, earlier)`.
    pub(crate) fn overlaps(&self, matters: impl Fn(Id, Id) -> bool) -> Vec<Overlap<Id>> {
        let mut common_areas = BTreeMap::new();
        for (later, area) in self.areas.iter_enumerated() {
            let earlier_parts: Vec<_> = self
                .touching(&area.bounds())
                .filter(|part| part.polygon < later && matters(later, part.polygon))
                .collect();
            if earlier_parts.is_empty() {
                continue;
            }

            let outline = Outline::new(area);
            for part in earlier_parts {
                let common_area = common_areas.entry((later, part.polygon)).or_insert(0.0);
                *common_area += outline.overlap(part.area, &part.area.bounds());
            }
        }

        common_areas
            .into_iter()
            .map(|((later, earlier), plane_area)| Overlap {
                later,
                earlier,
                plane_area,
            })
            .collect()
    }

    /// The last polygon that holds a point.
    pub(crate) fn at(&self, at: Point) -> Option<Id> {
        self.index
            .touching(&Bounds::at(at))
            .map(|entry| self.part(entry))
            .filter(|part| part.area.holds(at))
            .map(|part| part.polygon)
            .max()
    }
}

fn is_small(area: &Area) -> bool {
    area.rings().map(Vec::len).sum::<usize>() <= VERTICES_IN_A_PART
}

/// Cuts an area across its longer side, again and again, and adds the pieces to `parts`.
fn halve(area: &Area, depth: usize, parts: &mut TiVec<PartId, Area>) {
    let bounds = area.bounds();
    let size = bounds.size();
    let middle = unsnap(snap(bounds.centre()));
    let offset_from_cut = |at: Point| {
        if size.x > size.y {
            at.x - middle.x
        } else {
            at.y - middle.y
        }
    };
    let may_halve_again = depth < MOST_HALVINGS && size.x.max(size.y) >= NARROWEST_HALVED_FT;

    for sign in [-1.0, 1.0] {
        let rings: Vec<Ring> = area
            .rings()
            .map(|ring| clip_to_half_plane(ring, |at| sign * offset_from_cut(at)))
            .filter(|ring| ring.len() > 2)
            .collect();
        if rings.is_empty() {
            continue;
        }

        let half = Area(vec![rings]);
        if !is_small(&half) && may_halve_again {
            halve(&half, depth + 1, parts);
        } else {
            parts.push(half);
        }
    }
}

/// Sutherland and Hodgman's clip, to where `offset` is not negative.
fn clip_to_half_plane(ring: &Ring, offset: impl Fn(Point) -> f64) -> Ring {
    let mut kept = Ring::new();
    for edge in ring_edges(ring) {
        let from = offset(edge.a);
        let to = offset(edge.b);
        if from >= 0.0 {
            kept.push(snap(edge.a));
        }
        if from * to < 0.0 {
            kept.push(snap(edge.at(from / (from - to))));
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::point;

    fn circle(radius: f64) -> Vec<Point> {
        let angles = (0..2_000).map(|step| f64::from(step) / 318.31);
        angles
            .map(|angle| point(angle.cos(), angle.sin()) * radius)
            .collect()
    }

    #[test]
    fn the_parts_of_a_ring_shaped_polygon_make_up_the_whole() {
        let annulus = Area::from_polygons(&[vec![circle(5_000.0), circle(3_000.0)]]);
        let mosaic: Mosaic = Mosaic::new(vec![annulus]);

        let everywhere = Bounds::at(point(0.0, 0.0)).grown(6e3);
        let area: f64 = mosaic
            .touching(&everywhere)
            .map(|part| part.area.plane_area())
            .sum();
        assert!((area / (std::f64::consts::PI * 16e6) - 1.0).abs() < 1e-4);

        let holds = |x| mosaic.at(point(x, 0.0)).is_some();
        assert_eq!(
            [0.0, 2_990.0, 3_010.0, 4_990.0, 5_010.0].map(holds),
            [false, false, true, true, false]
        );
    }
}
