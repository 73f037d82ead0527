//! The columns that give a plain table its geometry: a pair of coordinates, or well-known text.

use gdal::vector::Geometry;

use crate::base::format::quoted;
use crate::base::log::{Fault, fault};
use crate::geometry::point;
use crate::input::coordinates::shape::Shape;
use crate::input::table::cell::Cell;
use crate::input::table::context::FileContext;
use crate::input::table::field::{Field, quantity, text};
use crate::input::table::number::number_in_cell;

const DEGREES: &[&str] = &["°"];

static FIELDS: [Field; 3] = [
    quantity(
        "lat",
        "latitude, lat_dd, latdd; y, point_y, northing, ycoord, y_coord",
        DEGREES,
    )
    .ignoring_errors(),
    quantity(
        "lon",
        "longitude, long, lng, longitud, lon_dd, longdd; x, point_x, easting, xcoord, x_coord",
        DEGREES,
    )
    .ignoring_errors(),
    text("wkt", "geometry, geom, the_geom").ignoring_errors(),
];

/// Some fields, followed by those of the coordinates if they are wanted.
pub(super) fn with_coordinate_fields(fields: &[Field], are_wanted: bool) -> Vec<Field> {
    if are_wanted {
        [fields, &FIELDS].concat()
    } else {
        fields.to_vec()
    }
}

/// The geometry in a row's cells. It is empty if they are blank.
pub(super) fn shape_in_cells(file: &FileContext<'_>, cells: &[Cell<'_>]) -> Result<Shape, Fault> {
    if file.has("lat") && file.has("lon") {
        return point_in_cells(file, cells);
    }
    match file.cell(cells, "wkt").as_text() {
        Some(wkt) => parse_wkt(&wkt),
        None => Ok(Shape::default()),
    }
}

fn point_in_cells(file: &FileContext<'_>, cells: &[Cell<'_>]) -> Result<Shape, Fault> {
    let x = coordinate(file, cells, "lon")?;
    let y = coordinate(file, cells, "lat")?;

    let mut shape = Shape::default();
    // Inventories write 0 for a coordinate that is not known.
    if let (Some(x), Some(y)) = (x, y)
        && x != 0.0
        && y != 0.0
    {
        shape.points.push(point(x, y));
    }
    Ok(shape)
}

fn coordinate(
    file: &FileContext<'_>,
    cells: &[Cell<'_>],
    field: &str,
) -> Result<Option<f64>, Fault> {
    let cell = file.cell(cells, field);
    number_in_cell(cell, DEGREES, file.decimal_mark()).map_err(|Fault { message, fix }| {
        let heading = file.heading(field).unwrap_or(field);
        fault(format!("in {}, {message}", quoted(heading)), fix)
    })
}

fn parse_wkt(wkt: &str) -> Result<Shape, Fault> {
    let Ok(geometry) = Geometry::from_wkt(wkt) else {
        let message = format!("{} is not a geometry", quoted(wkt));
        return Err(fault(
            message,
            "Write it as WKT, such as POINT (-86.1 39.7).",
        ));
    };
    Shape::from_geometry(&geometry)
}
