//! Brings the coordinates of one file into the plane, and knows the usual mistakes in them.

use std::cell::OnceCell;

use super::request::SpatialFilter;
use crate::base::log::{Fault, fault};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, length, point};
use crate::input::coordinates::crs::{CRS_FIX, Crs};
use crate::input::coordinates::frame::Frame;
use crate::input::coordinates::shape::Shape;
use crate::input::coordinates::transform::Transform;

const SWAPPED_FIX: &str =
    "Longitude is x, and is negative in the US. Swap them, or for a table use `fields`.";
/// From here on, a positive longitude is one of the Aleutians, and has lost no minus sign.
const ALEUTIANS_BEGIN_DEGREES: f64 = 170.0;
/// No railroad lies farther south. Most longitudes in the US are less than this.
const SOUTHERNMOST_DEGREES: f64 = -60.0;
/// A point this near to longitude 0, latitude 0 is taken to be there.
const NULL_ISLAND_RADIUS_M: f64 = 100.0;
/// Room for a shape's edges to bow in the plane, as a fraction of its rectangle's diagonal.
const BOW_MARGIN: f64 = 0.05;

/// The way from one file's coordinates into the plane.
pub(super) struct Projector<'a> {
    /// Without one, geometry is left in the file's coordinates.
    frame: Option<&'a Frame>,
    crs: &'a Crs,
    to_plane: Box<dyn FnMut(Point) -> Option<Point> + 'a>,
    /// Where longitude 0, latitude 0 is in the file's system.
    null_island: OnceCell<Option<Point>>,
}

impl<'a> Projector<'a> {
    /// `to_plane` leads from `crs` into the frame's plane.
    pub(super) fn new(
        frame: Option<&'a Frame>,
        crs: &'a Crs,
        to_plane: Option<&'a Transform>,
    ) -> Self {
        Self {
            frame,
            crs,
            to_plane: match to_plane {
                Some(transform) => Box::new(transform.interpolator()),
                None => Box::new(Some),
            },
            null_island: OnceCell::new(),
        }
    }

    pub(super) fn frame(&self) -> Option<&'a Frame> {
        self.frame
    }

    /// Whether the file has longitudes and latitudes.
    pub(super) fn is_geographic(&self) -> bool {
        self.crs.is_geographic
    }

    /// Whether the track has been read, so that it is known what is near it.
    pub(super) fn knows_track(&self) -> bool {
        self.frame.and_then(Frame::track_buffer).is_some()
    }

    /// `None` if the file's system has no such place.
    pub(super) fn project_point(&mut self, at: Point) -> Option<Point> {
        (self.to_plane)(at)
    }

    pub(super) fn project_shape(&mut self, shape: &mut Shape) -> Result<(), Fault> {
        if self.frame.is_none() {
            return Ok(());
        }
        let projected = shape.project(&mut self.to_plane, self.crs.is_geographic);
        projected.map_err(|vertex| self.outside_crs(vertex))
    }

    /// The rectangle that a shape will have in the plane, with room for its edges to bow. `first`
    /// is its first vertex.
    pub(super) fn bounds(&mut self, shape: &Shape, first: Point) -> Result<Bounds, Fault> {
        if self.crs.is_geographic {
            check_degrees(first)?;
        }

        let mut bounds = Bounds::EMPTY;
        for vertex in shape.vertices() {
            let at = self
                .project_point(vertex)
                .ok_or_else(|| self.outside_crs(vertex))?;
            bounds = bounds.with(Bounds::at(at));
        }
        Ok(bounds.grown(BOW_MARGIN * length(bounds.size())))
    }

    fn outside_crs(&self, at: Point) -> Fault {
        let message = format!("{}, {} is no place in {}", at.x, at.y, self.crs.name);
        fault(message, CRS_FIX)
    }

    /// Inventories write 0, 0 for a place that is not known, and it stays that place when they are
    /// reprojected.
    pub(super) fn is_null_island(&self, at: Point) -> bool {
        if at == Point::zero() {
            return true;
        }
        if self.crs.is_geographic {
            return false;
        }

        let island = self.null_island.get_or_init(|| self.find_null_island());
        island.is_some_and(|island| {
            length(at - island) * self.crs.metres_per_unit < NULL_ISLAND_RADIUS_M
        })
    }

    fn find_null_island(&self) -> Option<Point> {
        let plane = &self.frame?.plane;
        let geographic = self.crs.to_geographic().ok()?;
        let transform = plane.transform(&geographic, self.crs).ok()?;
        transform.exact(Point::zero())
    }

    /// The mistake, if any, without which a point would be near: a lost minus sign, or x and y
    /// swapped.
    pub(super) fn find_mistake(&mut self, at: Point, is_near: SpatialFilter<'_>) -> Option<Fault> {
        if !self.knows_track() {
            return None;
        }
        let may_have_lost_sign =
            self.crs.is_geographic && at.x > 0.0 && at.x < ALEUTIANS_BEGIN_DEGREES;
        let mut would_be_near = |corrected: Point| {
            self.project_point(corrected)
                .is_some_and(|at| is_near(&Bounds::at(at)))
        };

        if may_have_lost_sign && would_be_near(point(-at.x, at.y)) {
            let message = format!("the longitude {} has lost its minus sign", at.x);
            return Some(fault(message, "Longitudes are negative in the US."));
        }
        if would_be_near(point(at.y, at.x)) {
            let message = format!("the coordinates {}, {} look swapped", at.x, at.y);
            return Some(fault(message, SWAPPED_FIX));
        }
        None
    }

    /// Whether a point would be a possible longitude and latitude with the two swapped.
    pub(super) fn is_possible_if_swapped(&self, at: Point) -> bool {
        self.crs.is_geographic && check_degrees(point(at.y, at.x)).is_ok()
    }
}

/// Refuses a longitude and latitude at which no railroad can be.
fn check_degrees(Point { x: lon, y: lat }: Point) -> Result<(), Fault> {
    if lon.abs() > 360.0 || lat.abs() > 180.0 {
        let message = format!("{lon}, {lat} are not degrees of longitude and latitude");
        return Err(fault(message, CRS_FIX));
    }
    if !(SOUTHERNMOST_DEGREES..=90.0).contains(&lat) {
        let message = format!("latitude and longitude look swapped: the latitude is {lat}");
        return Err(fault(message, SWAPPED_FIX));
    }
    Ok(())
}
