//! Geometries in the binary form of a GeoPackage, in the system of the outputs.

use gdal::cpl::CslStringList;
use gdal::vector::Geometry;

use crate::geometry::area::{Ring, ring_edges};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Edge, Point, curve_position, edges};
use crate::report::layers::Shape;

/// An edge that is straight in the plane is curved in another system, by under 0.1 ft at this length.
const LONGEST_EDGE_FT: f64 = 2_000.0;
const POINT: u32 = 1;
const LINE: u32 = 2;
const POLYGON: u32 = 3;
/// Added to a type to give that of several.
const MULTI: u32 = 3;
const HEADER_BYTES: usize = 8;
const ENVELOPE_BYTES: usize = 32;

/// What the spatial index needs of a geometry.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub bounds: Bounds,
    /// On the Hilbert curve.
    pub position: u64,
}

struct Encoder<'a, F> {
    bytes: &'a mut Vec<u8>,
    image: F,
    bounds: Bounds,
    first: Option<Point>,
}

impl<F: FnMut(Point) -> Option<Point>> Encoder<'_, F> {
    fn start(&mut self, kind: u32, parts: Option<usize>) {
        self.bytes.push(1);
        self.bytes.extend(kind.to_le_bytes());
        self.bytes.extend(
            parts
                .into_iter()
                .flat_map(|parts| (parts as u32).to_le_bytes()),
        );
    }

    fn point(&mut self, at: Point) -> Option<()> {
        self.first.get_or_insert(at);
        let at = (self.image)(at)?;
        self.bounds = self.bounds.with(Bounds::at(at));
        self.bytes.extend_from_slice(&at.x.to_le_bytes());
        self.bytes.extend_from_slice(&at.y.to_le_bytes());
        Some(())
    }

    fn run(&mut self, edges: impl Iterator<Item = Edge>, longest: f64) -> Option<()> {
        let counter = self.bytes.len();
        self.bytes.extend([0; 4]);
        for (i, edge) in edges.enumerate() {
            if i == 0 {
                self.point(edge.a)?;
            }
            let steps = (edge.length() / longest).ceil();
            (1..steps as u32).try_for_each(|step| self.point(edge.at(f64::from(step) / steps)))?;
            self.point(edge.b)?;
        }
        let count = ((self.bytes.len() - counter - 4) / 16) as u32;
        self.bytes[counter..counter + 4].copy_from_slice(&count.to_le_bytes());
        Some(())
    }

    fn polygons(&mut self, polygons: &[Vec<Ring>], longest: f64) -> Option<()> {
        self.start(POLYGON + MULTI, Some(polygons.len()));
        polygons.iter().try_for_each(|rings| {
            self.start(POLYGON, Some(rings.len()));
            rings
                .iter()
                .try_for_each(|ring| self.run(ring_edges(ring), longest))
        })
    }
}

/// Rings that touch in the plane may cross by a hair in another system. Returns the mended form, if that happened.
fn mended(wkb: &[u8]) -> Option<Vec<u8>> {
    let invalid = Geometry::from_wkb(wkb)
        .ok()
        .filter(|geometry| !geometry.is_valid())?;
    let options: CslStringList = ["METHOD=STRUCTURE", "KEEP_COLLAPSED=NO"]
        .into_iter()
        .collect();
    let valid = invalid
        .make_valid(&options)
        .or_else(|_| invalid.buffer(0.0, 1))
        .ok()?
        .wkb()
        .ok()?;
    let wrapper = [
        &[1][..],
        &(POLYGON + MULTI).to_le_bytes(),
        &1u32.to_le_bytes(),
    ]
    .concat();
    Some(if valid.get(1..5) == Some(&POLYGON.to_le_bytes()) {
        [wrapper, valid].concat()
    } else {
        valid
    })
}

/// Replaces `bytes` with a shape. `None` if there is no shape, or the system has no such place.
pub(crate) fn encode(
    shape: &Shape<'_>,
    srs_id: i32,
    image: impl FnMut(Point) -> Option<Point>,
    bytes: &mut Vec<u8>,
) -> Option<Extent> {
    let has_envelope = !matches!(shape, Shape::Point(_));
    bytes.clear();
    bytes.extend([b'G', b'P', 0, if has_envelope { 0b11 } else { 0b01 }]);
    bytes.extend(srs_id.to_le_bytes());
    bytes.resize(
        HEADER_BYTES + if has_envelope { ENVELOPE_BYTES } else { 0 },
        0,
    );
    let mut encoder = Encoder {
        bytes,
        image,
        bounds: Bounds::EMPTY,
        first: None,
    };
    match shape {
        Shape::None => None,
        Shape::Point(at) => {
            encoder.start(POINT, None);
            encoder.point(*at)
        }
        Shape::Lines(lines) => {
            encoder.start(LINE + MULTI, Some(lines.len()));
            lines.iter().try_for_each(|line| {
                encoder.start(LINE, None);
                encoder.run(edges(line), LONGEST_EDGE_FT)
            })
        }
        Shape::Polygons(polygons) => encoder.polygons(polygons, f64::INFINITY),
        Shape::Contour(polygons) => encoder.polygons(polygons, LONGEST_EDGE_FT),
    }?;
    let (bounds, position) = (encoder.bounds, curve_position(encoder.first?));
    if has_envelope {
        let envelope =
            [bounds.min.x, bounds.max.x, bounds.min.y, bounds.max.y].map(f64::to_le_bytes);
        bytes[HEADER_BYTES..HEADER_BYTES + ENVELOPE_BYTES].copy_from_slice(envelope.as_flattened());
    }
    let needs_check = match shape {
        Shape::Polygons(polygons) => {
            polygons.iter().map(Vec::len).sum::<usize>() > 1 || polygons[0][0].len() > 64
        }
        other => matches!(other, Shape::Contour(_)),
    };
    if let Some(valid) = needs_check
        .then(|| mended(&bytes[HEADER_BYTES + ENVELOPE_BYTES..]))
        .flatten()
    {
        bytes.truncate(HEADER_BYTES + ENVELOPE_BYTES);
        bytes.extend(valid);
    }
    Some(Extent { bounds, position })
}
