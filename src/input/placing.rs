//! Brings each feature into the plane, and notices those that are empty, invalid, swapped or far away.

use std::cell::OnceCell;
use std::sync::{Arc, OnceLock};

use crate::base::log::{Fault, FileLocation, Log, WarningCode, fault};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, length, point};
use crate::input::coordinates::corridor::Corridor;
use crate::input::coordinates::crs::{CRS_FIX, Crs};
use crate::input::coordinates::plane::Plane;
use crate::input::coordinates::shape::{GeometryTypes, Shape};
use crate::input::coordinates::transform::Transform;
use crate::input::table::row::{Location, Row};

/// A layer with nothing this near the track is taken to be in the wrong place.
pub(crate) const NEIGHBOURHOOD_FT: f64 = 10.0 * 5_280.0;
const SWAPPED_FIX: &str =
    "Longitude is x, and is negative in the US. Swap them, or for a table use `fields`.";
/// West of this, a positive longitude is one of the Aleutians, and has lost no minus sign.
const ALEUTIANS_BEGIN: f64 = 170.0;

/// Whether something in a rectangle of the plane could matter.
pub(crate) type Near<'a> = &'a dyn Fn(&Bounds) -> bool;

/// Where a study is.
pub(crate) struct Frame {
    pub plane: Plane,
    /// Set once the track has been read.
    pub neighbourhood: OnceLock<Corridor>,
}

impl Frame {
    /// The way from a file's system into the plane.
    pub(crate) fn entry(
        &self,
        crs: &Crs,
        place: &FileLocation,
        log: &mut Log,
    ) -> Result<Arc<Transform>, Fault> {
        let transform = self.plane.between(crs, &self.plane.crs)?;
        if let Some(Fault { message, fix }) = transform.shift.doubt(crs) {
            log.warn(WarningCode::Datum, place, message, fix);
        }
        Ok(transform)
    }

    /// Whether a rectangle lies within some ten miles of the track.
    pub(crate) fn is_in_neighbourhood(&self, bounds: &Bounds) -> bool {
        self.neighbourhood
            .get()
            .is_none_or(|land| land.touches(bounds))
    }
}

/// What is wrong with a longitude and latitude at which no railroad can be.
fn impossible_degrees(Point { x, y }: Point) -> Option<Fault> {
    if x.abs() > 360.0 || y.abs() > 180.0 {
        Some(fault(
            format!("{x}, {y} are not degrees of longitude and latitude"),
            CRS_FIX,
        ))
    } else {
        (!(-60.0..=90.0).contains(&y)).then(|| {
            fault(
                format!("latitude and longitude look swapped: the latitude is {y}"),
                SWAPPED_FIX,
            )
        })
    }
}

type Cursor<'a> = Box<dyn FnMut(Point) -> Option<Point> + 'a>;

/// Places the features of one file.
pub(crate) struct Placer<'a> {
    frame: Option<&'a Frame>,
    crs: &'a Crs,
    cursor: Cursor<'a>,
    takes: GeometryTypes,
    /// Where longitude 0, latitude 0 is in the file's system.
    null_island: OnceCell<Option<Point>>,
    has_neighbour: bool,
    /// The first point of the file, as written.
    first_point: Option<Point>,
    /// The first row whose geometry cannot be used, and why.
    first_fault: Option<(FileLocation, Fault)>,
    has_row_without_place: bool,
}

impl<'a> Placer<'a> {
    /// Without a transform, geometry is left in the file's coordinates.
    pub(crate) fn new(
        frame: Option<&'a Frame>,
        crs: &'a Crs,
        transform: Option<&'a Transform>,
        takes: GeometryTypes,
    ) -> Self {
        Self {
            frame,
            crs,
            cursor: transform.map_or(Box::new(Some) as Cursor<'a>, |transform| {
                Box::new(transform.cursor())
            }),
            takes,
            null_island: OnceCell::new(),
            has_neighbour: false,
            first_point: None,
            first_fault: None,
            has_row_without_place: false,
        }
    }

    fn is_in_neighbourhood(&self, bounds: &Bounds) -> bool {
        self.frame
            .is_none_or(|frame| frame.is_in_neighbourhood(bounds))
    }

    /// The slip that would bring a point `near`: a lost minus sign, or x and y swapped.
    fn slip(&mut self, at: Point, near: Near<'_>) -> Option<Fault> {
        self.frame?.neighbourhood.get()?;
        let may_have_lost_sign = self.crs.geographic && at.x > 0.0 && at.x < ALEUTIANS_BEGIN;
        let mut is_near =
            |written: Point| (self.cursor)(written).is_some_and(|at| near(&Bounds::at(at)));
        if may_have_lost_sign && is_near(point(-at.x, at.y)) {
            let message = format!("the longitude {} has lost its minus sign", at.x);
            return Some(fault(message, "Longitudes are negative in the US."));
        }
        is_near(point(at.y, at.x)).then(|| {
            fault(
                format!("the coordinates {}, {} look swapped", at.x, at.y),
                SWAPPED_FIX,
            )
        })
    }

    /// What is wrong with a file that has nothing near the track, and where.
    /// `places_others` says that rows without coordinates can be placed some other way.
    pub(crate) fn astray(
        mut self,
        file: &FileLocation,
        places_others: bool,
    ) -> Option<(FileLocation, Fault)> {
        if self.has_neighbour {
            return None;
        }
        let frame = self.frame;
        let in_neighbourhood =
            |bounds: &Bounds| frame.is_some_and(|frame| frame.is_in_neighbourhood(bounds));
        if let Some(slip) = self
            .first_point
            .and_then(|at| self.slip(at, &in_neighbourhood))
        {
            return Some(self.first_fault.unwrap_or((file.clone(), slip)));
        }
        if places_others && self.has_row_without_place {
            return None;
        }
        if self.first_fault.is_some() {
            return self.first_fault;
        }
        let (at, frame) = self.first_point.zip(frame)?;
        let track = frame
            .plane
            .describe(frame.neighbourhood.get()?.bounds.centre());
        let found = (self.cursor)(at).map_or_else(
            || format!("{}, {}", at.x, at.y),
            |at| frame.plane.describe(at),
        );
        let message = format!(
            "the layer lies nowhere near the track: it is around {found}, and the track around {track}"
        );
        let fix = "Check that it is the right file. If its coordinate system is wrong, give `crs`.";
        Some((file.clone(), fault(message, fix)))
    }

    /// Sets the row's location, and its shape if that is `near`.
    pub(crate) fn place(&mut self, row: &mut Row<'_>, shape: Result<Shape, Fault>, near: Near<'_>) {
        row.location = shape
            .and_then(|shape| self.locate(row, shape, near))
            .unwrap_or_else(Location::Unusable);
        match &row.location {
            Location::Unusable(fault) | Location::Misplaced(fault)
                if self.first_fault.is_none() =>
            {
                self.first_fault = Some((row.place(), fault.clone()));
            }
            Location::Missing => self.has_row_without_place = true,
            _ => {}
        }
    }

    /// Inventories write 0, 0 for a place that is not known, and it stays that place when they are reprojected.
    fn is_null_island(&self, at: Point) -> bool {
        let island = || {
            let transform = self
                .frame?
                .plane
                .between(&self.crs.degrees().ok()?, self.crs)
                .ok()?;
            transform.exact(Point::zero())
        };
        let is_image = |island: Point| length(at - island) * self.crs.metres < 100.0;
        at == Point::zero()
            || (!self.crs.geographic && self.null_island.get_or_init(island).is_some_and(is_image))
    }

    /// The rectangle around a shape in the plane, with room for its edges to bow.
    fn bounds(&mut self, shape: &Shape) -> Result<Bounds, Fault> {
        let mut bounds = Bounds::EMPTY;
        for at in shape.vertices() {
            let image = (self.cursor)(at).ok_or_else(|| self.no_place(at))?;
            bounds = bounds.with(Bounds::at(image));
        }
        Ok(bounds.grown(0.05 * length(bounds.size())))
    }

    fn no_place(&self, at: Point) -> Fault {
        fault(
            format!("{}, {} is no place in {}", at.x, at.y, self.crs.name),
            CRS_FIX,
        )
    }

    fn locate(
        &mut self,
        row: &mut Row<'_>,
        shape: Shape,
        near: Near<'_>,
    ) -> Result<Location, Fault> {
        let Some(first) = shape.vertices().next() else {
            return Ok(Location::Missing);
        };
        let is_one_place = shape.vertices().all(|at| at == first);
        if is_one_place && self.crs.geographic && first == Point::zero() {
            return Ok(Location::Missing);
        }
        let impossible = impossible_degrees(first).filter(|_| self.crs.geographic);
        let bounds = match impossible.map_or_else(|| self.bounds(&shape), Err) {
            Ok(bounds) => bounds,
            Err(_) if is_one_place && self.is_null_island(first) => return Ok(Location::Missing),
            Err(fault) => return Ok(self.locate_impossible(row, first, fault, near)),
        };
        let is_near = near(&bounds);
        if !is_near && is_one_place && self.is_null_island(first) {
            return Ok(Location::Missing);
        }
        self.first_point.get_or_insert(first);
        if !shape.kinds().meets(self.takes) {
            let message = format!(
                "the layer holds {}, where {} are needed",
                shape.kinds().describe(),
                self.takes.describe()
            );
            let wrong = fault(
                message,
                "Check the `file` and `layer`, or leave such features out with `where`.",
            );
            self.first_fault
                .get_or_insert_with(|| (row.place(), wrong.clone()));
            return Ok(if is_near {
                Location::Misplaced(wrong)
            } else {
                Location::Far
            });
        }
        self.has_neighbour = self.has_neighbour || self.is_in_neighbourhood(&bounds);
        if !is_near {
            let slip = if self.crs.geographic && first.x > 0.0 {
                self.slip(first, near)
            } else {
                None
            };
            return Ok(slip.map_or(Location::Far, Location::Misplaced));
        }
        self.bring_in(row, shape)
    }

    /// Coordinates that are only swapped still tell whether the feature is near.
    fn locate_impossible(
        &mut self,
        row: &Row<'_>,
        first: Point,
        fault: Fault,
        near: Near<'_>,
    ) -> Location {
        self.first_point.get_or_insert(first);
        self.first_fault
            .get_or_insert_with(|| (row.place(), fault.clone()));
        let is_swapped =
            self.crs.geographic && impossible_degrees(point(first.y, first.x)).is_none();
        let knows_track = self
            .frame
            .is_some_and(|frame| frame.neighbourhood.get().is_some());
        match self.slip(first, near) {
            Some(_) => Location::Misplaced(fault),
            None if is_swapped && knows_track => Location::Far,
            None => Location::Unusable(fault),
        }
    }

    fn bring_in(&mut self, row: &mut Row<'_>, mut shape: Shape) -> Result<Location, Fault> {
        if shape.repair() {
            let outcome = if shape.is_empty() {
                "has no area, and was skipped"
            } else {
                "was repaired"
            };
            let message = format!("the polygon is invalid, and {outcome}");
            row.warn(
                WarningCode::InvalidPolygon,
                "",
                message,
                "Check it in QGIS, with Check Validity.",
            );
        }
        if self.frame.is_some() {
            let projected = shape.project(&mut self.cursor, self.crs.geographic);
            projected.map_err(|at| self.no_place(at))?;
        }
        row.shape = shape;
        Ok(Location::Near)
    }
}
