//! Geometries in the binary form of a GeoPackage: a header, an envelope, and well-known binary
//! (WKB) in the coordinate system of the outputs.

use gdal::cpl::CslStringList;
use gdal::vector::Geometry;

use crate::geometry::area::{Ring, ring_edges};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Edge, Point, curve_position, edges};
use crate::report::layers::Shape;

/// An edge that is straight in the plane is curved in another system, by under 0.1 ft at this
/// length.
const MAX_EDGE_FT: f64 = 2_000.0;
/// A polygon of one ring with no more vertices than this is written without a check of validity.
const MAX_UNCHECKED_VERTICES: usize = 64;

const HEADER_BYTES: usize = 8;
const ENVELOPE_BYTES: usize = 32;
const COUNT_BYTES: usize = 4;
const VERTEX_BYTES: usize = 16;

const FORMAT_VERSION: u8 = 0;
/// The byte order of WKB, and the same flag in the header.
const LITTLE_ENDIAN: u8 = 0b01;
/// The header's flag for an envelope of x and y.
const HAS_XY_ENVELOPE: u8 = 0b10;

/// The codes of the types of geometry in WKB.
#[derive(Clone, Copy)]
enum WkbType {
    Point = 1,
    LineString = 2,
    Polygon = 3,
    MultiLineString = 5,
    MultiPolygon = 6,
}

impl WkbType {
    fn to_le_bytes(self) -> [u8; 4] {
        (self as u32).to_le_bytes()
    }
}

/// What the spatial index needs of a geometry.
#[derive(Clone, Copy)]
pub(super) struct IndexKey {
    /// In the system of the outputs.
    pub bounds: Bounds,
    /// The position of the first vertex on the Hilbert curve.
    pub hilbert_position: u64,
}

/// Replaces `bytes` with the blob of a shape. `project` takes a point from the plane to the system
/// of the outputs.
///
/// `None` if there is no shape, or it lies outside that system.
pub(super) fn encode(
    shape: &Shape<'_>,
    srs_id: i32,
    project: impl FnMut(Point) -> Option<Point>,
    bytes: &mut Vec<u8>,
) -> Option<IndexKey> {
    let has_envelope = !matches!(shape, Shape::Point(_));
    start_blob(bytes, srs_id, has_envelope);
    let wkb_start = bytes.len();

    let mut writer = WkbWriter {
        bytes,
        project,
        bounds: Bounds::EMPTY,
        first_vertex: None,
    };
    writer.write_shape(shape)?;
    let key = IndexKey {
        bounds: writer.bounds,
        hilbert_position: curve_position(writer.first_vertex?),
    };

    if has_envelope {
        let Bounds { min, max } = key.bounds;
        let envelope = [min.x, max.x, min.y, max.y].map(f64::to_le_bytes);
        bytes[HEADER_BYTES..wkb_start].copy_from_slice(envelope.as_flattened());
    }
    if may_be_invalid(shape)
        && let Some(repaired) = repair_if_invalid(&bytes[wkb_start..])
    {
        bytes.truncate(wkb_start);
        bytes.extend(repaired);
    }
    Some(key)
}

/// Replaces `bytes` with a header, and room for the envelope.
fn start_blob(bytes: &mut Vec<u8>, srs_id: i32, has_envelope: bool) {
    let envelope_flag = if has_envelope { HAS_XY_ENVELOPE } else { 0 };

    bytes.clear();
    bytes.extend([b'G', b'P', FORMAT_VERSION, LITTLE_ENDIAN | envelope_flag]);
    bytes.extend(srs_id.to_le_bytes());
    if has_envelope {
        bytes.resize(HEADER_BYTES + ENVELOPE_BYTES, 0);
    }
}

/// Projects geometries and appends them as WKB. Its methods return `None` at a point that cannot
/// be projected.
struct WkbWriter<'a, F> {
    bytes: &'a mut Vec<u8>,
    project: F,
    /// Of the projected vertices so far.
    bounds: Bounds,
    /// In the plane.
    first_vertex: Option<Point>,
}

impl<F: FnMut(Point) -> Option<Point>> WkbWriter<'_, F> {
    fn write_shape(&mut self, shape: &Shape<'_>) -> Option<()> {
        match shape {
            Shape::None => None,
            Shape::Point(at) => {
                write_type(self.bytes, WkbType::Point);
                self.write_vertex(*at)
            }
            Shape::Lines(lines) => self.write_lines(lines),
            Shape::Polygons(polygons) => self.write_polygons(polygons, f64::INFINITY),
            Shape::Contour(polygons) => self.write_polygons(polygons, MAX_EDGE_FT),
        }
    }

    fn write_lines(&mut self, lines: &[Vec<Point>]) -> Option<()> {
        write_type(self.bytes, WkbType::MultiLineString);
        write_count(self.bytes, lines.len());
        for line in lines {
            write_type(self.bytes, WkbType::LineString);
            self.write_densified(edges(line), MAX_EDGE_FT)?;
        }
        Some(())
    }

    fn write_polygons(&mut self, polygons: &[Vec<Ring>], max_edge_ft: f64) -> Option<()> {
        write_type(self.bytes, WkbType::MultiPolygon);
        write_count(self.bytes, polygons.len());
        for rings in polygons {
            write_type(self.bytes, WkbType::Polygon);
            write_count(self.bytes, rings.len());
            for ring in rings {
                self.write_densified(ring_edges(ring), max_edge_ft)?;
            }
        }
        Some(())
    }

    /// Writes the count and the vertices of a line or a ring, with its long edges divided evenly.
    fn write_densified(
        &mut self,
        edges: impl Iterator<Item = Edge>,
        max_edge_ft: f64,
    ) -> Option<()> {
        // The count is known only at the end.
        let count_start = self.bytes.len();
        write_count(self.bytes, 0);
        let vertices_start = count_start + COUNT_BYTES;

        for (index, edge) in edges.enumerate() {
            if index == 0 {
                self.write_vertex(edge.a)?;
            }
            let steps = (edge.length() / max_edge_ft).ceil();
            for step in 1..steps as u32 {
                self.write_vertex(edge.at(f64::from(step) / steps))?;
            }
            self.write_vertex(edge.b)?;
        }

        let count = ((self.bytes.len() - vertices_start) / VERTEX_BYTES) as u32;
        self.bytes[count_start..vertices_start].copy_from_slice(&count.to_le_bytes());
        Some(())
    }

    fn write_vertex(&mut self, at: Point) -> Option<()> {
        self.first_vertex.get_or_insert(at);

        let projected = (self.project)(at)?;
        self.bounds = self.bounds.with(Bounds::at(projected));
        self.bytes.extend_from_slice(&projected.x.to_le_bytes());
        self.bytes.extend_from_slice(&projected.y.to_le_bytes());
        Some(())
    }
}

/// Begins a geometry.
fn write_type(bytes: &mut Vec<u8>, wkb_type: WkbType) {
    bytes.push(LITTLE_ENDIAN);
    bytes.extend(wkb_type.to_le_bytes());
}

/// Says how many parts, rings or vertices follow.
fn write_count(bytes: &mut Vec<u8>, count: usize) {
    bytes.extend((count as u32).to_le_bytes());
}

/// Whether a shape is intricate enough to be worth a check: rings that touch in the plane may
/// cross by a hair in another system.
fn may_be_invalid(shape: &Shape<'_>) -> bool {
    match shape {
        Shape::Contour(_) => true,
        Shape::Polygons(polygons) => {
            let ring_count: usize = polygons.iter().map(Vec::len).sum();
            ring_count > 1 || polygons[0][0].len() > MAX_UNCHECKED_VERTICES
        }
        Shape::None | Shape::Point(_) | Shape::Lines(_) => false,
    }
}

/// The valid form of a multipolygon. `None` if it is valid already, or cannot be repaired.
fn repair_if_invalid(wkb: &[u8]) -> Option<Vec<u8>> {
    let geometry = Geometry::from_wkb(wkb).ok()?;
    if geometry.is_valid() {
        return None;
    }

    let options = CslStringList::from_iter(["METHOD=STRUCTURE", "KEEP_COLLAPSED=NO"]);
    let repaired = geometry
        .make_valid(&options)
        .or_else(|_| geometry.buffer(0.0, 1));
    let repaired_wkb = repaired.ok()?.wkb().ok()?;
    Some(promote_to_multipolygon(repaired_wkb))
}

/// A repair may leave a single polygon, which a layer of multipolygons must not hold.
fn promote_to_multipolygon(wkb: Vec<u8>) -> Vec<u8> {
    // The type follows the one byte that gives the byte order.
    let is_polygon = wkb.get(1..5) == Some(&WkbType::Polygon.to_le_bytes());
    if !is_polygon {
        return wkb;
    }

    let mut multipolygon = Vec::new();
    write_type(&mut multipolygon, WkbType::MultiPolygon);
    write_count(&mut multipolygon, 1);
    multipolygon.extend(wkb);
    multipolygon
}
