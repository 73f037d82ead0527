//! The geometry of one feature, as plain points, lines and polygons.

use smallvec::SmallVec;

use crate::base::format::grouped;
use crate::base::limits;
use crate::base::log::{Fault, fault};
use crate::geometry::Point;
use crate::geometry::bounds::Bounds;
use crate::input::coordinates::densify::project_line;

/// A polygon: its outer ring, then its holes.
pub(crate) type Rings = Vec<Vec<Point>>;

/// The geometry of one feature. A collection may fill more than one member.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shape {
    pub points: SmallVec<[Point; 1]>,
    pub lines: Vec<Vec<Point>>,
    /// The M values of each line, if it has them.
    pub measures: Vec<Vec<f64>>,
    /// The Z value of each point, and those of each line, if they have them.
    pub point_z: Vec<f64>,
    pub line_z: Vec<Vec<f64>>,
    pub polygons: Vec<Rings>,
}

impl Shape {
    /// Refuses a shape that has too many vertices.
    pub(crate) fn check_vertex_limit(self) -> Result<Self, Fault> {
        if self.vertices().count() > limits::VERTICES {
            Err(too_many_vertices())
        } else {
            Ok(self)
        }
    }

    /// An empty line is left out.
    pub(crate) fn add_line(&mut self, line: Vec<Point>) {
        if !line.is_empty() {
            self.lines.push(line);
        }
    }

    /// Empty rings are left out, and open ones are closed.
    pub(crate) fn add_polygon(&mut self, mut rings: Rings) {
        rings.retain(|ring| !ring.is_empty());
        for ring in &mut rings {
            if ring.first() != ring.last() {
                ring.push(ring[0]);
            }
        }
        if !rings.is_empty() {
            self.polygons.push(rings);
        }
    }

    pub(crate) fn geometry_types(&self) -> GeometryTypes {
        GeometryTypes {
            points: !self.points.is_empty(),
            lines: !self.lines.is_empty(),
            polygons: !self.polygons.is_empty(),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.geometry_types() == GeometryTypes::NOTHING
    }

    /// Whether all of its points and lines have Z values.
    pub(crate) fn has_z(&self) -> bool {
        self.point_z.len() == self.points.len() && self.line_z.len() == self.lines.len()
    }

    /// Takes the Z values of its lines, in feet. `None` unless every vertex has one.
    pub(crate) fn take_line_elevations(&mut self, feet_per_unit: f64) -> Option<Vec<Vec<f64>>> {
        let mut elevations = std::mem::take(&mut self.line_z);
        for elevation in elevations.iter_mut().flatten() {
            *elevation *= feet_per_unit;
        }
        let is_whole = elevations.len() == self.lines.len()
            && elevations.iter().flatten().all(|feet| feet.is_finite());
        is_whole.then_some(elevations)
    }

    pub(crate) fn vertices(&self) -> impl Iterator<Item = Point> + '_ {
        let of_lines = self.lines.iter().flatten();
        let of_polygons = self.polygons.iter().flatten().flatten();
        self.points
            .iter()
            .chain(of_lines)
            .chain(of_polygons)
            .copied()
    }

    pub(crate) fn bounds(&self) -> Bounds {
        Bounds::of(self.vertices())
    }

    /// GDAL's name for its type of geometry.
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

    /// Its polygons, for the algorithms of the `geo` crate.
    pub(crate) fn multi_polygon(&self) -> geo::MultiPolygon {
        let ring = |points: &Vec<Point>| geo::LineString(points.clone());
        let polygon = |rings: &Rings| {
            let holes = rings[1..].iter().map(ring).collect();
            geo::Polygon::new(ring(&rings[0]), holes)
        };
        geo::MultiPolygon(self.polygons.iter().map(polygon).collect())
    }

    /// In the units of its coordinates, squared.
    pub(crate) fn area(&self) -> f64 {
        geo::Area::unsigned_area(&self.multi_polygon())
    }

    /// Moves it into the plane. Fails with the first vertex that cannot be moved. `is_geographic`
    /// says that it is in longitudes and latitudes.
    pub(crate) fn project(
        &mut self,
        to_plane: &mut dyn FnMut(Point) -> Option<Point>,
        is_geographic: bool,
    ) -> Result<(), Point> {
        for at in &mut self.points {
            *at = to_plane(*at).ok_or(*at)?;
        }

        let has_measures = self.measures.len() == self.lines.len();
        let has_z = self.line_z.len() == self.lines.len();
        for (index, line) in self.lines.iter_mut().enumerate() {
            let measures = has_measures.then(|| &mut self.measures[index]);
            let z = has_z.then(|| &mut self.line_z[index]);
            project_line(line, [measures, z], to_plane, is_geographic)?;
        }

        for ring in self.polygons.iter_mut().flatten() {
            project_line(ring, [None, None], to_plane, is_geographic)?;
        }
        Ok(())
    }
}

/// Whether a fault is that of a feature with too many vertices, which is refused wherever it lies.
pub(crate) fn is_over_vertex_limit(fault: &Fault) -> bool {
    *fault == too_many_vertices()
}

pub(super) fn too_many_vertices() -> Fault {
    let limit = grouped(limits::VERTICES as f64, 0);
    let message = format!("the feature has over {limit} vertices");
    fault(message, "Split it, or simplify it.")
}

/// A set of geometry types: those that an input accepts, or that a layer or a feature has.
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
    pub(crate) const POINTS_OR_LINES: Self = Self {
        polygons: false,
        ..Self::ANY
    };
    pub(crate) const POINTS_OR_POLYGONS: Self = Self {
        lines: false,
        ..Self::ANY
    };
    pub(crate) const ANY: Self = Self {
        points: true,
        lines: true,
        polygons: true,
    };

    /// Whether the two sets have a type in common.
    pub(crate) fn intersects(self, other: Self) -> bool {
        (self.points && other.points)
            || (self.lines && other.lines)
            || (self.polygons && other.polygons)
    }

    /// Such as "points or lines".
    pub(crate) fn describe(self) -> String {
        let mut names = Vec::new();
        if self.points {
            names.push("points");
        }
        if self.lines {
            names.push("lines");
        }
        if self.polygons {
            names.push("polygons");
        }
        names.join(" or ")
    }
}
