//! From the geometries of OGR, which is GDAL's vector library, to [`Shape`]s.

use std::ffi::c_int;
use std::ptr::null_mut;

use gdal::vector::Geometry;
use gdal_sys::{OGRGeometryH, OGRwkbGeometryType as Wkb};

use crate::base::limits;
use crate::base::log::Fault;
use crate::geometry::{Point, point};
use crate::input::coordinates::shape::{GeometryTypes, Shape, too_many_vertices};

/// The greatest step along an arc, where a curve is made into straight lines.
const ARC_STEP_DEGREES: f64 = 0.25;

impl GeometryTypes {
    /// What a layer may hold, by the type that it declares.
    pub(crate) fn from_layer_type(layer_type: Wkb::Type) -> Self {
        match gdal::vector::geometry_type_flatten(layer_type) {
            Wkb::wkbNone => Self::NOTHING,
            Wkb::wkbPoint | Wkb::wkbMultiPoint => Self::POINTS,
            Wkb::wkbLineString
            | Wkb::wkbMultiLineString
            | Wkb::wkbCompoundCurve
            | Wkb::wkbMultiCurve => Self::LINES,
            Wkb::wkbPolygon
            | Wkb::wkbMultiPolygon
            | Wkb::wkbCurvePolygon
            | Wkb::wkbMultiSurface => Self::POLYGONS,
            _ => Self::ANY,
        }
    }
}

impl Shape {
    /// Curves become short straight lines, and the Z of polygons is dropped.
    pub(crate) fn from_geometry(geometry: &Geometry) -> Result<Self, Fault> {
        let mut builder = ShapeBuilder {
            shape: Self::default(),
            vertices_left: limits::VERTICES,
        };
        // SAFETY: the handle is that of a live geometry.
        unsafe { builder.add_with_curves(geometry.c_geometry())? };
        Ok(builder.shape)
    }
}

/// Copies the parts of a geometry, and fails before it has copied too many vertices.
struct ShapeBuilder {
    shape: Shape,
    vertices_left: usize,
}

impl ShapeBuilder {
    /// # Safety
    /// `geometry` must be live.
    unsafe fn add_with_curves(&mut self, geometry: OGRGeometryH) -> Result<(), Fault> {
        // SAFETY: the linear copy is checked, and destroyed once it has been read.
        unsafe {
            if gdal_sys::OGR_G_HasCurveGeometry(geometry, 0) == 0 {
                return self.add(geometry);
            }
            let linear = gdal_sys::OGR_G_GetLinearGeometry(geometry, ARC_STEP_DEGREES, null_mut());
            if linear.is_null() {
                return Ok(());
            }
            let added = self.add(linear);
            gdal_sys::OGR_G_DestroyGeometry(linear);
            added
        }
    }

    /// # Safety
    /// `geometry` must be live, and have no curves.
    unsafe fn add(&mut self, geometry: OGRGeometryH) -> Result<(), Fault> {
        // SAFETY: the parts of a live geometry are live, and are asked for by indices that it
        // reported.
        unsafe {
            if gdal_sys::OGR_G_IsEmpty(geometry) != 0 {
                return Ok(());
            }
            let parts = || {
                (0..gdal_sys::OGR_G_GetGeometryCount(geometry))
                    .map(|index| gdal_sys::OGR_G_GetGeometryRef(geometry, index))
            };

            match gdal_sys::OGR_GT_Flatten(gdal_sys::OGR_G_GetGeometryType(geometry)) {
                Wkb::wkbPoint => {
                    self.count_vertices(1)?;
                    let x = gdal_sys::OGR_G_GetX(geometry, 0);
                    let y = gdal_sys::OGR_G_GetY(geometry, 0);
                    self.shape.points.push(point(x, y));
                    if gdal_sys::OGR_G_Is3D(geometry) != 0 {
                        self.shape.point_z.push(gdal_sys::OGR_G_GetZ(geometry, 0));
                    }
                }
                Wkb::wkbLineString => {
                    let line = self.read_vertices(geometry)?;
                    if gdal_sys::OGR_G_IsMeasured(geometry) != 0 {
                        let measures = (0..line.len() as c_int)
                            .map(|index| gdal_sys::OGR_G_GetM(geometry, index));
                        self.shape.measures.push(measures.collect());
                    }
                    if gdal_sys::OGR_G_Is3D(geometry) != 0 {
                        let z = (0..line.len() as c_int)
                            .map(|index| gdal_sys::OGR_G_GetZ(geometry, index));
                        self.shape.line_z.push(z.collect());
                    }
                    self.shape.lines.push(line);
                }
                Wkb::wkbPolygon | Wkb::wkbTriangle => {
                    let rings = parts()
                        .map(|ring| self.read_vertices(ring))
                        .collect::<Result<_, _>>()?;
                    self.shape.polygons.push(rings);
                }
                _ => {
                    for part in parts() {
                        self.add(part)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// # Safety
    /// `line` must be a live line or ring.
    unsafe fn read_vertices(&mut self, line: OGRGeometryH) -> Result<Vec<Point>, Fault> {
        const STRIDE_BYTES: c_int = size_of::<[f64; 2]>() as c_int;

        // SAFETY: the line is live.
        let count = unsafe { gdal_sys::OGR_G_GetPointCount(line) };
        let count = usize::try_from(count).map_err(|_| too_many_vertices())?;
        self.count_vertices(count)?;

        let mut pairs = vec![[0f64; 2]; count];
        let first_x = pairs.as_mut_ptr().cast::<f64>();
        let first_y = first_x.wrapping_add(1);
        // SAFETY: the buffer has a pair of doubles for each point that GDAL reported, and the
        // strides say so.
        unsafe {
            gdal_sys::OGR_G_GetPoints(
                line,
                first_x.cast(),
                STRIDE_BYTES,
                first_y.cast(),
                STRIDE_BYTES,
                null_mut(),
                0,
            );
        }
        Ok(pairs.into_iter().map(Point::from).collect())
    }

    fn count_vertices(&mut self, count: usize) -> Result<(), Fault> {
        self.vertices_left = self
            .vertices_left
            .checked_sub(count)
            .ok_or_else(too_many_vertices)?;
        Ok(())
    }
}
