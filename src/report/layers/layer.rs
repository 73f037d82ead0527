//! A GIS layer in no particular format, whose rows are worked out only as they are read.

use std::borrow::Cow;

use crate::geometry::Point;
use crate::geometry::area::Ring;

/// One attribute of one row. A Boolean is the integer 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value<'a> {
    Null,
    Integer(i64),
    Real(f64),
    Text(&'a str),
}

/// What the values of a column are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ColumnType {
    Text,
    Integer,
    Real,
    Boolean,
}

/// One attribute of a layer.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub name: Cow<'static, str>,
    /// With its unit, for people.
    pub alias: Cow<'static, str>,
    pub kind: ColumnType,
}

/// The geometry of one row, in the study's plane.
pub(crate) enum Shape<'a> {
    None,
    Point(Point),
    Lines(Vec<Vec<Point>>),
    Polygons(&'a [Vec<Ring>]),
    /// Polygons that were drawn here, and whose long edges are straight only in the plane.
    Contour(&'a [Vec<Ring>]),
}

/// What the shapes of a layer are. A layer with none is a plain table.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum GeometryType {
    None,
    Points,
    Lines,
    Polygons,
}

/// What a layer is, without its rows.
#[derive(Clone, Debug)]
pub(crate) struct Schema {
    pub name: &'static str,
    pub title: &'static str,
    pub geometry: GeometryType,
    pub columns: Vec<Column>,
    pub row_count: usize,
}

type RowReader<'a> = Box<dyn Fn(usize, &mut Vec<Value<'a>>) -> Shape<'a> + Send + Sync + 'a>;

/// A schema and its rows, which may be read in any order and from several threads.
pub(crate) struct Layer<'a> {
    pub schema: Schema,
    pub(super) row_reader: RowReader<'a>,
}

impl<'a> Layer<'a> {
    /// Appends the values of one row to `values`, and returns its shape.
    #[inline]
    pub(crate) fn read_row(&self, row: usize, values: &mut Vec<Value<'a>>) -> Shape<'a> {
        (self.row_reader)(row, values)
    }
}
