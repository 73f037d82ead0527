//! Tells of each feature whether it is near, far, or has geometry that is missing or wrong; and of
//! each file, whether it is in the wrong place as a whole.

use super::projector::Projector;
use super::request::SpatialFilter;
use crate::base::log::{Fault, FileLocation, WarningCode, fault};
use crate::geometry::Point;
use crate::geometry::bounds::Bounds;
use crate::input::coordinates::shape::{GeometryTypes, Shape};
use crate::input::table::row::{Placement, Row};

/// Why a file has nothing near the track.
pub(super) struct MisplacedFile {
    /// The row that shows it, or else the file.
    pub location: FileLocation,
    pub fault: Fault,
}

/// Places the features of one file, and keeps what is needed to check the file as a whole.
pub(super) struct Placer<'a> {
    projector: Projector<'a>,
    wanted_types: GeometryTypes,
    has_feature_in_track_buffer: bool,
    has_row_without_geometry: bool,
    /// The first point of the file, in its own coordinates.
    first_point: Option<Point>,
    /// The first row whose geometry cannot be used.
    first_bad_row: Option<MisplacedFile>,
}

impl<'a> Placer<'a> {
    pub(super) fn new(projector: Projector<'a>, wanted_types: GeometryTypes) -> Self {
        Self {
            projector,
            wanted_types,
            has_feature_in_track_buffer: false,
            has_row_without_geometry: false,
            first_point: None,
            first_bad_row: None,
        }
    }

    /// Sets the row's placement, and its shape if it is near.
    pub(super) fn place(
        &mut self,
        row: &mut Row<'_>,
        shape: Result<Shape, Fault>,
        is_near: SpatialFilter<'_>,
    ) {
        row.placement = match shape {
            Ok(shape) => self.place_shape(row, shape, is_near),
            Err(fault) => Placement::Unusable(fault),
        };
        match &row.placement {
            Placement::Unusable(fault) | Placement::Misplaced(fault) => {
                self.record_bad_row(row, fault)
            }
            Placement::Missing => self.has_row_without_geometry = true,
            Placement::Near | Placement::Far => {}
        }
    }

    fn record_bad_row(&mut self, row: &Row<'_>, fault: &Fault) {
        self.first_bad_row.get_or_insert_with(|| MisplacedFile {
            location: row.location(),
            fault: fault.clone(),
        });
    }

    fn place_shape(
        &mut self,
        row: &mut Row<'_>,
        shape: Shape,
        is_near: SpatialFilter<'_>,
    ) -> Placement {
        let Some(first) = shape.vertices().next() else {
            return Placement::Missing;
        };
        let is_one_point = shape.vertices().all(|at| at == first);
        if is_one_point && self.projector.is_geographic() && first == Point::zero() {
            return Placement::Missing;
        }

        let bounds = self.projector.bounds(&shape, first);
        let lies_near = bounds.as_ref().is_ok_and(is_near);
        if !lies_near && is_one_point && self.projector.is_null_island(first) {
            return Placement::Missing;
        }
        self.first_point.get_or_insert(first);
        let bounds = match bounds {
            Ok(bounds) => bounds,
            Err(fault) => return self.place_impossible(row, first, fault, is_near),
        };

        if let Err(fault) = self.check_geometry_type(&shape) {
            self.record_bad_row(row, &fault);
            return if lies_near {
                Placement::Misplaced(fault)
            } else {
                Placement::Far
            };
        }

        if !self.has_feature_in_track_buffer {
            let frame = self.projector.frame();
            self.has_feature_in_track_buffer =
                frame.is_none_or(|frame| frame.is_in_track_buffer(&bounds));
        }
        if lies_near {
            self.place_near(row, shape)
        } else {
            self.place_far(first, is_near)
        }
    }

    fn check_geometry_type(&self, shape: &Shape) -> Result<(), Fault> {
        let found = shape.geometry_types();
        if found.intersects(self.wanted_types) {
            return Ok(());
        }
        let message = format!(
            "the layer holds {}, where {} are needed",
            found.describe(),
            self.wanted_types.describe()
        );
        let fix = "Check the `file` and `layer`, or leave such features out with `where`.";
        Err(fault(message, fix))
    }

    /// Gives the row its shape, valid and in the plane.
    fn place_near(&mut self, row: &mut Row<'_>, mut shape: Shape) -> Placement {
        let was_invalid = shape.repair();
        if was_invalid {
            let message = if shape.is_empty() {
                "the polygon has no area, so it was skipped"
            } else {
                "the polygon is invalid, and was repaired"
            };
            let fix = "Check it in QGIS, with Check Validity.";
            row.warn(WarningCode::InvalidPolygon, "", message, fix);
        }

        if let Err(fault) = self.projector.project_shape(&mut shape) {
            return Placement::Unusable(fault);
        }
        row.shape = shape;
        Placement::Near
    }

    /// A feature in the eastern hemisphere may be far only by mistake.
    fn place_far(&mut self, first: Point, is_near: SpatialFilter<'_>) -> Placement {
        if self.projector.is_geographic()
            && first.x > 0.0
            && let Some(mistake) = self.projector.find_mistake(first, is_near)
        {
            return Placement::Misplaced(mistake);
        }
        Placement::Far
    }

    /// Coordinates that are impossible, but only swapped, still tell whether the feature is near.
    fn place_impossible(
        &mut self,
        row: &Row<'_>,
        first: Point,
        fault: Fault,
        is_near: SpatialFilter<'_>,
    ) -> Placement {
        self.record_bad_row(row, &fault);
        if self.projector.find_mistake(first, is_near).is_some() {
            Placement::Misplaced(fault)
        } else if self.projector.is_possible_if_swapped(first) && self.projector.knows_track() {
            Placement::Far
        } else {
            Placement::Unusable(fault)
        }
    }

    /// What is wrong with the file, if it has nothing near the track. `can_use_mileposts` says
    /// that its rows without coordinates can be placed all the same.
    pub(super) fn check_file(
        mut self,
        file: &FileLocation,
        can_use_mileposts: bool,
    ) -> Option<MisplacedFile> {
        if self.has_feature_in_track_buffer {
            return None;
        }
        let in_whole_file = |fault| MisplacedFile {
            location: file.clone(),
            fault,
        };

        if let Some(mistake) = self.mistake_in_first_point() {
            return Some(self.first_bad_row.unwrap_or_else(|| in_whole_file(mistake)));
        }
        if can_use_mileposts && self.has_row_without_geometry {
            return None;
        }
        if self.first_bad_row.is_some() {
            return self.first_bad_row;
        }
        self.far_from_track().map(in_whole_file)
    }

    fn mistake_in_first_point(&mut self) -> Option<Fault> {
        let frame = self.projector.frame()?;
        let is_near = |bounds: &Bounds| frame.is_in_track_buffer(bounds);
        self.projector.find_mistake(self.first_point?, &is_near)
    }

    /// Says where the file lies, and where the track does. `None` unless both are known.
    fn far_from_track(&mut self) -> Option<Fault> {
        let first = self.first_point?;
        let frame = self.projector.frame()?;
        let track = frame.plane.describe(frame.track_buffer()?.bounds.centre());
        let layer = match self.projector.project_point(first) {
            Some(at) => frame.plane.describe(at),
            None => format!("{}, {}", first.x, first.y),
        };

        let message = format!(
            "the layer lies nowhere near the track: it is around {layer}, and the track around \
             {track}"
        );
        let fix = "Check that it is the right file. If its coordinate system is wrong, give `crs`.";
        Some(fault(message, fix))
    }
}
