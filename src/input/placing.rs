//! Brings each feature into the plane, and notices those that are empty, invalid, swapped or far away.

use std::sync::{Arc, OnceLock};

use gdal::vector::Geometry;

use super::crs::{CRS_FIX, Crs};
use super::plane::Plane;
use super::reader::Request;
use super::row::Row;
use super::shape::{Shape, repaired};
use super::transform::Transform;
use super::vicinity::Vicinity;
use crate::base::log::{Code, Fault, Log, Place, fault};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, point};

/// A layer with nothing this near the track is taken to be in the wrong place.
pub(crate) const NEIGHBOURHOOD_FT: f64 = 10.0 * 5_280.0;
const SWAPPED_FIX: &str = "Longitude is x, and is negative in the US. Swap them, or for a table use `fields`.";

/// Where a study is.
pub(crate) struct Frame {
    pub plane: Plane,
    /// Set once the track has been read.
    pub neighbourhood: OnceLock<Vicinity>,
}

impl Frame {
    /// The way from a file's system into the plane.
    pub(crate) fn entry(&self, crs: &Crs, place: &Place, log: &mut Log) -> Result<Arc<Transform>, Fault> {
        if (crs.semi_major - self.plane.crs.semi_major).abs() > 1.0 && !crs.name.contains("Mercator") {
            let message =
                format!("{} is on another datum than the track, and the shift may be off by 30 ft or more", crs.name);
            log.warn(
                Code::Datum,
                place,
                message,
                "Check in QGIS that the layers line up, or reproject one of them there.",
            );
        }
        self.plane.between(crs, &self.plane.crs)
    }
}

/// What is wrong with a longitude and latitude at which no railroad can be.
pub(crate) fn impossible_degrees(Point { x, y }: Point) -> Option<Fault> {
    if x.abs() > 360.0 || y.abs() > 180.0 {
        Some(fault(format!("{x}, {y} are not degrees of longitude and latitude"), CRS_FIX))
    } else {
        (!(-60.0..=90.0).contains(&y))
            .then(|| fault(format!("latitude and longitude look swapped: the latitude is {y}"), SWAPPED_FIX))
    }
}

type Cursor<'a> = Box<dyn FnMut(Point) -> Option<Point> + 'a>;

pub(crate) struct Placer<'a> {
    frame: Option<&'a Frame>,
    cursor: Cursor<'a>,
    near: Option<&'a Vicinity>,
    pub far: usize,
    /// A point of the file as written, for as long as nothing has been found in the neighbourhood.
    stray: Option<Point>,
    has_neighbour: bool,
}

impl<'a> Placer<'a> {
    pub(crate) fn new(frame: Option<&'a Frame>, transform: Option<&'a Transform>, near: Option<&'a Vicinity>) -> Self {
        let cursor = transform.map_or(Box::new(Some) as Cursor<'a>, |transform| Box::new(transform.cursor()));
        Self { frame, cursor, near, far: 0, stray: None, has_neighbour: false }
    }

    fn neighbourhood(&self) -> Option<&'a Vicinity> {
        self.frame?.neighbourhood.get()
    }

    /// The rectangle of a large layer that is worth reading, unless that is nearly all of it or none.
    pub(crate) fn window(&mut self, crs: &Crs, extent: Bounds) -> Option<Bounds> {
        let (plane, near) = (&self.frame?.plane, self.near.filter(|near| !near.bounds.is_empty())?);
        let window = plane.between(&plane.crs, crs).ok()?.bounds(&near.bounds)?;
        self.has_neighbour = window.touches(&extent);
        self.stray = Some(extent.centre());
        (!window.encloses(&extent)).then_some(window)
    }

    fn is_in_neighbourhood(&mut self, written: Point) -> bool {
        (self.cursor)(written).zip(self.neighbourhood()).is_some_and(|(at, land)| land.touches(&Bounds::at(at)))
    }

    /// The slip that would explain why a point is far away.
    fn slip(&mut self, at: Point, crs: &Crs) -> Option<Fault> {
        if crs.geographic && at.x > 0.0 && self.is_in_neighbourhood(point(-at.x, at.y)) {
            return Some(fault(
                format!("the longitude {} has lost its minus sign", at.x),
                "Longitudes are negative in the US.",
            ));
        }
        let is_swapped = !self.is_in_neighbourhood(at) && self.is_in_neighbourhood(point(at.y, at.x));
        is_swapped.then(|| fault(format!("the coordinates {}, {} look swapped", at.x, at.y), SWAPPED_FIX))
    }

    /// What is wrong with a file that has nothing near the track.
    pub(crate) fn astray(&mut self, crs: &Crs) -> Option<Fault> {
        let (at, plane) = (self.stray.filter(|_| !self.has_neighbour)?, &self.frame?.plane);
        let track = plane.describe(self.neighbourhood()?.bounds.centre());
        let found = (self.cursor)(at).map_or_else(|| format!("{}, {}", at.x, at.y), |at| plane.describe(at));
        let message =
            format!("the layer lies nowhere near the track: it is around {found}, and the track around {track}");
        Some(self.slip(at, crs).unwrap_or_else(|| {
            fault(message, "Check that it is the right file. If its coordinate system is wrong, give `crs`.")
        }))
    }

    /// Fills in the row's shape. Returns whether the row is to be read.
    pub(crate) fn place(&mut self, row: &mut Row<'_>, geometry: Option<&Geometry>, request: Request<'_>) -> bool {
        self.try_to_place(row, geometry, request).unwrap_or_else(|Fault { message, fix }| {
            row.error("", message, fix);
            false
        })
    }

    fn try_to_place(
        &mut self,
        row: &mut Row<'_>,
        geometry: Option<&Geometry>,
        request: Request<'_>,
    ) -> Result<bool, Fault> {
        let mut shape = geometry.map_or_else(|| Ok(std::mem::take(&mut row.shape)), Shape::of)?;
        let is_degrees = row.origin.crs.as_ref().is_some_and(|crs| crs.geographic);
        if is_degrees && shape.points.iter().all(|at| *at == point(0.0, 0.0)) {
            shape.points.clear();
        }
        let (Some(first), Some(crs)) = (shape.vertices().next(), &row.origin.crs) else {
            if !request.takes_unplaced && !row.failed {
                row.warn(
                    Code::EmptyGeometry,
                    "",
                    "the feature has no geometry, and was skipped",
                    "Draw it, or delete it.",
                );
            }
            return Ok(request.takes_unplaced && !row.failed);
        };
        if !shape.kinds().meets(request.takes) {
            let message =
                format!("the layer holds {}, where {} are needed", shape.kinds().describe(), request.takes.describe());
            return Err(fault(message, "Check the `file` and `layer`, or leave such features out with `where`."));
        }
        impossible_degrees(first).filter(|_| is_degrees).map_or(Ok(()), Err)?;
        let off_the_map = |at: Point| fault(format!("{}, {} is no place in {}", at.x, at.y, crs.name), CRS_FIX);
        let is_plain = shape.is_plainly_valid();
        shape.transform(&mut self.cursor).map_err(off_the_map)?;
        let bounds = shape.bounds();
        if !self.has_neighbour {
            self.has_neighbour = self.neighbourhood().is_none_or(|land| land.touches(&bounds));
            self.stray.get_or_insert(first);
        }
        if self.near.is_some_and(|near| !near.touches(&bounds)) {
            self.far += 1;
            (row.shape, row.is_far) = (shape, true);
            return (is_degrees && first.x > 0.0)
                .then(|| self.slip(first, crs))
                .flatten()
                .map_or(Ok(request.takes_far), Err);
        }
        if let Some(valid) = geometry.filter(|_| !is_plain).and_then(repaired) {
            shape = valid;
            shape.transform(&mut self.cursor).map_err(off_the_map)?;
            let outcome = if shape.is_empty() { "has no area, and was skipped" } else { "was repaired" };
            row.warn(
                Code::InvalidPolygon,
                "",
                format!("the polygon is invalid, and {outcome}"),
                "Check it in QGIS, with Check Validity.",
            );
        }
        row.shape = shape;
        Ok(!row.shape.is_empty())
    }
}
