//! The ground between contour lines and spot heights: a constrained Delaunay triangulation, in
//! which no triangle crosses a line.

use rustc_hash::FxHashMap;
use spade::{
    ConstrainedDelaunayTriangulation, FloatTriangulation, HasPosition, HierarchyHintGenerator,
    Point2, Triangulation,
};

use super::corridor::{Block, TerrainCorridor};
use super::grid::Grid;
use super::patches::{FileFault, Surface};
use super::unit::{ElevationUnit, LAND_FT};
use crate::base::format::{count, grouped};
use crate::base::log::{Fault, Log, WarningCode, fault};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, point};
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::reader::{Reader, Request};
use crate::input::table::field::{Field, number};
use crate::input::table::row::Row;
use crate::study::settings::TerrainSettings;

/// The National Map's contours have `ContourElevation`.
static FIELDS: [Field; 1] = [number("elevation", "; contour_elevation|elev|contour|z")];

/// Vertices are put on a grid of this size, so that those of lines that meet are one.
const SNAP_FT: f64 = 1.0 / 64.0;
/// Lines and points are exact where they lie, so their spacing blurs less than that of pixels.
const COARSEST_RESOLUTION_FT: f64 = 10.0;

struct Vertex {
    at: Point2<f64>,
    feet: f64,
}

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.at
    }
}

type Triangles = ConstrainedDelaunayTriangulation<Vertex, (), (), (), HierarchyHintGenerator<f64>>;

pub(super) struct Contours {
    triangles: Triangles,
    resolution_ft: f64,
    /// That of the last file.
    pub unit: ElevationUnit,
}

impl Contours {
    /// `None` once an error has been logged.
    pub(super) fn read(
        reader: Reader<'_>,
        settings: &TerrainSettings,
        corridor: &TerrainCorridor,
        log: &mut Log,
    ) -> Option<Self> {
        let location = settings.input.files_location();
        let errors_before = log.error_count();
        let is_near = |bounds: &Bounds| corridor.may_touch(bounds);
        let request = Request::layer(&settings.input, &FIELDS, GeometryTypes::POINTS_OR_LINES);

        let mut mesh = Mesh::default();
        let mut unit = None;
        reader.read(request.within(&is_near), log, |row| {
            let in_file = row
                .file
                .crs
                .as_ref()
                .and_then(|crs| crs.metres_per_vertical_unit);
            let settled = ElevationUnit::settle(settings.unit, in_file.as_slice());
            if let Some(settled) = row.log.check(&row.file.location, settled) {
                mesh.add_row(row, settled, &is_near);
                unit = Some(settled);
            }
        });
        if log.error_count() > errors_before {
            return None;
        }

        let checked = mesh.triangulate();
        let (triangles, crossings) = log.check(&location, checked)?;
        if let Some((first, frame)) = crossings.first().zip(reader.frame) {
            let note = format!(
                "lines cross in {}, such as {}; there the ground follows only one of them",
                count(crossings.len(), "place"),
                frame.plane.describe(*first)
            );
            log.note(&location, note);
        }
        Some(Self {
            resolution_ft: median_edge_ft(&triangles).min(COARSEST_RESOLUTION_FT),
            triangles,
            unit: unit?,
        })
    }
}

impl Surface for Contours {
    fn sample(&self, block: &Block, keep: &mut dyn FnMut(Grid, f64)) -> Result<(), FileFault> {
        let linear = self.triangles.barycentric();
        let elevation =
            |at: Point| linear.interpolate(|vertex| vertex.data().feet, Point2::new(at.x, at.y));
        for &patch in &block.patches {
            let grid = Grid::sample(patch, patch.cells(0.0), elevation);
            keep(grid, self.resolution_ft);
        }
        Ok(())
    }
}

fn median_edge_ft(triangles: &Triangles) -> f64 {
    let mut squares = Vec::from_iter(triangles.undirected_edges().map(|edge| edge.length_2()));
    let middle = squares.len() / 2;
    squares
        .select_nth_unstable_by(middle, f64::total_cmp)
        .1
        .sqrt()
}

/// Vertices, each once, and the edges of the lines between them.
#[derive(Default)]
struct Mesh {
    vertices: Vec<Vertex>,
    by_place: FxHashMap<[i64; 2], usize>,
    edges: Vec<[usize; 2]>,
}

impl Mesh {
    /// The `elevation` counts where there is one, and else the Z.
    fn add_row(
        &mut self,
        row: &mut Row<'_>,
        unit: ElevationUnit,
        is_near: &dyn Fn(&Bounds) -> bool,
    ) {
        let in_column = row.number("elevation", f64::MIN..=f64::MAX);
        let shape = std::mem::take(&mut row.shape);
        if in_column.is_none() && !shape.has_z() {
            report_no_elevation(row);
            return;
        }

        let mut impossible = None;
        let mut feet = |z: Option<&f64>| {
            let feet = in_column.or(z.copied())? * unit.feet();
            if !LAND_FT.contains(&feet) {
                impossible = Some(feet);
            }
            LAND_FT.contains(&feet).then_some(feet)
        };
        for (index, at) in shape.points.iter().enumerate() {
            if let Some(feet) = feet(shape.point_z.get(index)) {
                self.vertex(*at, feet);
            }
        }
        for (part, line) in shape.lines.iter().enumerate() {
            let z = shape.line_z.get(part).map_or(&[][..], Vec::as_slice);
            for (index, &[a, b]) in line.array_windows().enumerate() {
                if is_near(&Bounds::of([a, b]))
                    && let Some((from, to)) = feet(z.get(index)).zip(feet(z.get(index + 1)))
                {
                    let edge = [self.vertex(a, from), self.vertex(b, to)];
                    self.edges.push(edge);
                }
            }
        }

        if let Some(feet) = impossible {
            let message = format!(
                "no land is at {} ft, so that was left out",
                grouped(feet, 0)
            );
            let fix = "Correct it, or check `unit`.";
            row.warn(WarningCode::Implausible, "elevation", message, fix);
        }
    }

    /// Of two at one place, the first counts.
    fn vertex(&mut self, at: Point, feet: f64) -> usize {
        let [x, y] = [at.x, at.y].map(|feet| (feet / SNAP_FT).round());
        *self
            .by_place
            .entry([x as i64, y as i64])
            .or_insert_with(|| {
                let at = Point2::new(x * SNAP_FT, y * SNAP_FT);
                self.vertices.push(Vertex { at, feet });
                self.vertices.len() - 1
            })
    }

    /// With the places at which a line was not followed, because another crosses it.
    fn triangulate(mut self) -> Result<(Triangles, Vec<Point>), Fault> {
        drop(self.by_place);
        self.edges.retain(|[a, b]| a != b);
        if self.vertices.len() > 2 && self.vertices.iter().all(|vertex| vertex.feet == 0.0) {
            return Err(fault("every elevation is 0", NO_ELEVATION_FIX));
        }

        let mut crossing = Vec::new();
        let triangles =
            Triangles::try_bulk_load_cdt(self.vertices, self.edges, |[a, _]| crossing.push(a))
                .map_err(|cause| {
                    fault(format!("a vertex cannot be used: {cause}"), "Delete it.")
                })?;
        if triangles.num_inner_faces() == 0 {
            return Err(fault(
                "there are too few lines and points near the track to make a surface",
                "Check that it is the right file, and its `crs`.",
            ));
        }
        let place = |index| {
            let at = triangles.get_vertex(spade::handles::FixedVertexHandle::from_index(index))?;
            Some(point(at.position().x, at.position().y))
        };
        let places = crossing.into_iter().filter_map(place).collect();
        Ok((triangles, places))
    }
}

const NO_ELEVATION_FIX: &str =
    "Name the column of elevations with `fields = { elevation = \"...\" }`.";

fn report_no_elevation(row: &mut Row<'_>) {
    if !row.file.has("elevation") {
        let message = "the features have neither Z values nor an `elevation`";
        row.log.error(&row.file.location, message, NO_ELEVATION_FIX);
    } else if !row.has_error {
        row.require("elevation");
    }
}
