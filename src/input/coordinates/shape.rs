//! From GDAL's geometries to plain points, lines and valid polygons.

use gdal::cpl::CslStringList;
use gdal::vector::Geometry;
use gdal_sys::{OGRGeometryH, OGRwkbGeometryType as Type};

use crate::base::format::grouped;
use crate::base::limits;
use crate::base::log::{Fault, fault};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, cross, edges, point};
use crate::input::coordinates::densify;

/// The geometry of one feature. A collection may fill more than one member.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shape {
    pub points: smallvec::SmallVec<[Point; 1]>,
    pub lines: Vec<Vec<Point>>,
    /// The M values of each line, if it has them.
    pub measures: Vec<Vec<f64>>,
    /// Each is its outer ring, then its holes.
    pub polygons: Vec<Vec<Vec<Point>>>,
}

/// The kinds of geometry that an input takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct GeometryTypes {
    pub points: bool,
    pub lines: bool,
    pub polygons: bool,
}

impl GeometryTypes {
    pub(crate) const NOTHING: Self = Self {
        points: false,
        lines: false,
        polygons: false,
    };
    pub(crate) const POINTS: Self = Self {
        points: true,
        ..Self::NOTHING
    };
    pub(crate) const LINES: Self = Self {
        lines: true,
        ..Self::NOTHING
    };
    pub(crate) const POLYGONS: Self = Self {
        polygons: true,
        ..Self::NOTHING
    };
    pub(crate) const ANY: Self = Self {
        points: true,
        lines: true,
        polygons: true,
    };

    pub(crate) fn of_layer(kind: Type::Type) -> Self {
        match gdal::vector::geometry_type_flatten(kind) {
            Type::wkbNone => Self::NOTHING,
            Type::wkbPoint | Type::wkbMultiPoint => Self::POINTS,
            Type::wkbLineString
            | Type::wkbMultiLineString
            | Type::wkbCompoundCurve
            | Type::wkbMultiCurve => Self::LINES,
            Type::wkbPolygon
            | Type::wkbMultiPolygon
            | Type::wkbCurvePolygon
            | Type::wkbMultiSurface => Self::POLYGONS,
            _ => Self::ANY,
        }
    }

    pub(crate) fn meets(self, other: Self) -> bool {
        (self.points && other.points)
            || (self.lines && other.lines)
            || (self.polygons && other.polygons)
    }

    pub(crate) fn describe(self) -> String {
        let kinds = [
            (self.points, "points"),
            (self.lines, "lines"),
            (self.polygons, "polygons"),
        ];
        kinds
            .into_iter()
            .filter(|(taken, _)| *taken)
            .map(|(_, name)| name)
            .collect::<Vec<_>>()
            .join(" or ")
    }
}

impl Shape {
    /// Curves become short straight lines, and Z is dropped.
    pub(crate) fn of(geometry: &Geometry) -> Result<Self, Fault> {
        let (mut shape, mut room) = (Self::default(), limits::VERTICES);
        // SAFETY: the handle is that of a live geometry, and the linear copy is destroyed once it has been read.
        let fits = unsafe {
            let handle = geometry.c_geometry();
            if gdal_sys::OGR_G_HasCurveGeometry(handle, 0) == 0 {
                shape.add(handle, &mut room)
            } else {
                let linear = gdal_sys::OGR_G_GetLinearGeometry(handle, 0.25, std::ptr::null_mut());
                let fits = linear.is_null() || shape.add(linear, &mut room);
                gdal_sys::OGR_G_DestroyGeometry(linear);
                fits
            }
        };
        if fits {
            Ok(shape)
        } else {
            Err(too_many_vertices())
        }
    }

    pub(crate) fn within_limit(self) -> Result<Self, Fault> {
        if self.vertices().count() > limits::VERTICES {
            Err(too_many_vertices())
        } else {
            Ok(self)
        }
    }

    /// An empty line is left out.
    pub(crate) fn add_line(&mut self, line: Vec<Point>) {
        self.lines.extend((!line.is_empty()).then_some(line));
    }

    /// From its outer ring and its holes, which are closed here if they are open.
    pub(crate) fn add_polygon(&mut self, mut rings: Vec<Vec<Point>>) {
        rings.retain(|ring| !ring.is_empty());
        for ring in rings.iter_mut().filter(|ring| ring.first() != ring.last()) {
            ring.push(ring[0]);
        }
        self.polygons.extend((!rings.is_empty()).then_some(rings));
    }

    /// Returns whether there was room.
    ///
    /// # Safety
    /// `handle` must be a live geometry without curves.
    unsafe fn add(&mut self, handle: OGRGeometryH, room: &mut usize) -> bool {
        // SAFETY: the parts of a live geometry are live, and are asked for by indices that it reported.
        unsafe {
            let parts = || {
                (0..gdal_sys::OGR_G_GetGeometryCount(handle))
                    .map(|i| gdal_sys::OGR_G_GetGeometryRef(handle, i))
            };
            match gdal_sys::OGR_GT_Flatten(gdal_sys::OGR_G_GetGeometryType(handle)) {
                _ if gdal_sys::OGR_G_IsEmpty(handle) != 0 => {}
                Type::wkbPoint if *room == 0 => return false,
                Type::wkbPoint => {
                    *room -= 1;
                    self.points.push(point(
                        gdal_sys::OGR_G_GetX(handle, 0),
                        gdal_sys::OGR_G_GetY(handle, 0),
                    ));
                }
                Type::wkbLineString => {
                    let Some(line) = vertices(handle, room) else {
                        return false;
                    };
                    if gdal_sys::OGR_G_IsMeasured(handle) != 0 {
                        self.measures.push(
                            (0..line.len() as i32)
                                .map(|i| gdal_sys::OGR_G_GetM(handle, i))
                                .collect(),
                        );
                    }
                    self.lines.push(line);
                }
                Type::wkbPolygon | Type::wkbTriangle => {
                    let Some(rings) = parts().map(|ring| vertices(ring, room)).collect() else {
                        return false;
                    };
                    self.polygons.push(rings);
                }
                _ => return parts().all(|part| self.add(part, room)),
            }
        }
        true
    }

    pub(crate) fn kinds(&self) -> GeometryTypes {
        GeometryTypes {
            points: !self.points.is_empty(),
            lines: !self.lines.is_empty(),
            polygons: !self.polygons.is_empty(),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.kinds() == GeometryTypes::NOTHING
    }

    pub(crate) fn vertices(&self) -> impl Iterator<Item = Point> + '_ {
        self.points
            .iter()
            .chain(self.lines.iter().flatten())
            .chain(self.polygons.iter().flatten().flatten())
            .copied()
    }

    pub(crate) fn bounds(&self) -> Bounds {
        Bounds::of(self.vertices())
    }

    /// GDAL's name for its kind of geometry.
    pub(crate) fn type_name(&self) -> &'static str {
        match [self.points.len(), self.lines.len(), self.polygons.len()] {
            [0, 0, 0] => "",
            [1, 0, 0] => "POINT",
            [0, 1, 0] => "LINESTRING",
            [0, 0, 1] => "POLYGON",
            [_, 0, 0] => "MULTIPOINT",
            [0, _, 0] => "MULTILINESTRING",
            [0, 0, _] => "MULTIPOLYGON",
            _ => "GEOMETRYCOLLECTION",
        }
    }

    pub(crate) fn multi_polygon(&self) -> geo::MultiPolygon {
        let ring = |points: &Vec<Point>| geo::LineString(points.clone());
        let polygon = |rings: &Vec<Vec<Point>>| {
            geo::Polygon::new(ring(&rings[0]), rings[1..].iter().map(ring).collect())
        };
        geo::MultiPolygon(self.polygons.iter().map(polygon).collect())
    }

    /// In the units of its coordinates.
    pub(crate) fn area(&self) -> f64 {
        geo::Area::unsigned_area(&self.multi_polygon())
    }

    /// Moves it into the plane. Fails with the first vertex that cannot be moved.
    pub(crate) fn project(
        &mut self,
        image: &mut dyn FnMut(Point) -> Option<Point>,
        is_degrees: bool,
    ) -> Result<(), Point> {
        for at in &mut self.points {
            *at = image(*at).ok_or(*at)?;
        }
        let has_measures = self.measures.len() == self.lines.len();
        for (i, line) in self.lines.iter_mut().enumerate() {
            let measures = self.measures.get_mut(i).filter(|_| has_measures);
            densify::project(line, measures, image, is_degrees)?;
        }
        self.polygons
            .iter_mut()
            .flatten()
            .try_for_each(|ring| densify::project(ring, None, image, is_degrees))
    }

    /// Makes its polygons valid. Returns whether they were not.
    pub(crate) fn repair(&mut self) -> bool {
        let valid = if self.is_plainly_valid() {
            None
        } else {
            repaired(&self.polygons)
        };
        valid.map(|polygons| self.polygons = polygons).is_some()
    }

    /// Whether it is one ring that goes once around its middle without turning back. Most blocks and buildings
    /// do, which spares them the full test of validity.
    fn is_plainly_valid(&self) -> bool {
        let [polygon] = &self.polygons[..] else {
            return self.polygons.is_empty();
        };
        let [ring] = &polygon[..] else { return false };
        let middle = ring.iter().fold(point(0.0, 0.0), |sum, at| sum + *at) / ring.len() as f64;
        let turns = || {
            edges(ring)
                .filter(|e| e.a != e.b)
                .map(|e| cross(e.a - middle, e.b - middle))
        };
        let laps = edges(ring)
            .filter(|edge| edge.a.y < middle.y && edge.b.y >= middle.y)
            .count();
        ring.first() == ring.last()
            && laps == 1
            && (turns().all(|turn| turn > 0.0) || turns().all(|turn| turn < 0.0))
    }
}

/// # Safety
/// `handle` must be a live line or ring.
unsafe fn vertices(handle: OGRGeometryH, room: &mut usize) -> Option<Vec<Point>> {
    // SAFETY: the buffer has a pair of doubles for each point that GDAL reported, and the strides say so.
    unsafe {
        let count = usize::try_from(gdal_sys::OGR_G_GetPointCount(handle)).ok()?;
        *room = room.checked_sub(count)?;
        let mut pairs = vec![[0f64; 2]; count];
        let x = pairs.as_mut_ptr().cast::<f64>();
        gdal_sys::OGR_G_GetPoints(
            handle,
            x.cast(),
            16,
            x.wrapping_add(1).cast(),
            16,
            std::ptr::null_mut(),
            0,
        );
        Some(pairs.into_iter().map(Point::from).collect())
    }
}

/// Whether a fault is that of a feature past the limit, which is refused wherever it lies.
pub(crate) fn is_over_limit(fault: &Fault) -> bool {
    *fault == too_many_vertices()
}

fn too_many_vertices() -> Fault {
    fault(
        format!(
            "the feature has over {} vertices",
            grouped(limits::VERTICES as f64, 0)
        ),
        "Split it, or simplify it.",
    )
}

/// Polygons as one multipolygon, in well-known binary.
fn well_known_binary(polygons: &[Vec<Vec<Point>>]) -> Vec<u8> {
    let start = |kind: Type::Type, parts: usize| {
        [&[1][..], &kind.to_le_bytes(), &(parts as u32).to_le_bytes()].concat()
    };
    let mut bytes = start(Type::wkbMultiPolygon, polygons.len());
    for rings in polygons {
        bytes.extend(start(Type::wkbPolygon, rings.len()));
        for ring in rings {
            bytes.extend((ring.len() as u32).to_le_bytes());
            bytes.extend(
                ring.iter()
                    .flat_map(|at| [at.x, at.y])
                    .flat_map(f64::to_le_bytes),
            );
        }
    }
    bytes
}

/// Some polygons made valid. `None` if they were valid.
fn repaired(polygons: &[Vec<Vec<Point>>]) -> Option<Vec<Vec<Vec<Point>>>> {
    let geometry = Geometry::from_wkb(&well_known_binary(polygons))
        .ok()
        .filter(|geometry| !geometry.is_valid())?;
    // SAFETY: the handle is that of our own geometry.
    unsafe { gdal_sys::OGR_G_CloseRings(geometry.c_geometry()) };
    // This method joins parts that overlap, where the default would cut the overlap out.
    let options: CslStringList = ["METHOD=STRUCTURE"].into_iter().collect();
    let valid = geometry
        .make_valid(&options)
        .or_else(|_| geometry.make_valid(&CslStringList::new()));
    Some(
        valid
            .ok()
            .and_then(|valid| Shape::of(&valid).ok())
            .map(|shape| shape.polygons)
            .unwrap_or_default(),
    )
}
