//! Makes polygons valid, as GDAL and QGIS understand that.

use gdal::cpl::CslStringList;
use gdal::vector::Geometry;
use gdal_sys::OGRwkbGeometryType as Wkb;

use crate::geometry::{Point, cross, edges, point};
use crate::input::coordinates::shape::{Rings, Shape};

/// The first byte of a geometry in well-known binary, which gives its byte order.
const LITTLE_ENDIAN: u8 = 1;

impl Shape {
    /// Makes its polygons valid. Returns whether they were not.
    pub(crate) fn repair(&mut self) -> bool {
        if is_plainly_valid(&self.polygons) {
            return false;
        }
        let Ok(geometry) = Geometry::from_wkb(&well_known_binary(&self.polygons)) else {
            return false;
        };
        if geometry.is_valid() {
            return false;
        }

        self.polygons = make_valid(geometry).unwrap_or_default();
        true
    }
}

/// Most blocks and buildings are one star-shaped ring, which spares them the full test of validity.
fn is_plainly_valid(polygons: &[Rings]) -> bool {
    match polygons {
        [] => true,
        [rings] => matches!(&rings[..], [ring] if is_star_shaped(ring)),
        _ => false,
    }
}

/// Whether a ring is closed, and goes once around the mean of its vertices without turning back.
fn is_star_shaped(ring: &[Point]) -> bool {
    let middle = ring.iter().fold(point(0.0, 0.0), |sum, at| sum + *at) / ring.len() as f64;
    let laps = edges(ring)
        .filter(|edge| edge.a.y < middle.y && edge.b.y >= middle.y)
        .count();
    let turns = || {
        edges(ring)
            .filter(|edge| edge.a != edge.b)
            .map(|edge| cross(edge.a - middle, edge.b - middle))
    };

    ring.first() == ring.last()
        && laps == 1
        && (turns().all(|turn| turn > 0.0) || turns().all(|turn| turn < 0.0))
}

/// `None` if GDAL can make nothing of the geometry.
fn make_valid(geometry: Geometry) -> Option<Vec<Rings>> {
    // SAFETY: the handle is that of our own geometry.
    unsafe { gdal_sys::OGR_G_CloseRings(geometry.c_geometry()) };

    // This method joins parts that overlap, where the default would cut the overlap out.
    let options: CslStringList = ["METHOD=STRUCTURE"].into_iter().collect();
    let valid = geometry
        .make_valid(&options)
        .or_else(|_| geometry.make_valid(&CslStringList::new()))
        .ok()?;
    let shape = Shape::from_geometry(&valid).ok()?;
    Some(shape.polygons)
}

/// Polygons as one multipolygon, in well-known binary.
fn well_known_binary(polygons: &[Rings]) -> Vec<u8> {
    let mut bytes = Vec::new();
    push_header(&mut bytes, Wkb::wkbMultiPolygon, polygons.len());
    for rings in polygons {
        push_header(&mut bytes, Wkb::wkbPolygon, rings.len());
        for ring in rings {
            bytes.extend((ring.len() as u32).to_le_bytes());
            for vertex in ring {
                bytes.extend(vertex.x.to_le_bytes());
                bytes.extend(vertex.y.to_le_bytes());
            }
        }
    }
    bytes
}

fn push_header(bytes: &mut Vec<u8>, geometry_type: Wkb::Type, parts: usize) {
    bytes.push(LITTLE_ENDIAN);
    bytes.extend(geometry_type.to_le_bytes());
    bytes.extend((parts as u32).to_le_bytes());
}
