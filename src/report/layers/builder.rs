//! Builds a layer one column at a time, each from a function of the row.

use std::borrow::Cow;

use super::layer::{Column, ColumnType, GeometryType, Layer, Schema, Shape, Value};
use crate::base::format::round;

/// What stands for the sub-segment or the kind in a row that adds up all of them.
pub(super) const ALL: &str = "all";

type Getter<'a, Row> = Box<dyn Fn(&Row) -> Value<'a> + Send + Sync + 'a>;

/// The columns of a layer so far. Each has a name, an alias for people, and a function that gives
/// its value in a `Row`, or `None` for null.
pub(super) struct LayerBuilder<'a, Row> {
    name: &'static str,
    title: &'static str,
    columns: Vec<Column>,
    getters: Vec<Getter<'a, Row>>,
}

impl<'a, Row: 'a> LayerBuilder<'a, Row> {
    pub(super) fn new(name: &'static str, title: &'static str) -> Self {
        Self {
            name,
            title,
            columns: Vec::new(),
            getters: Vec::new(),
        }
    }

    /// Adds the name of the scenario, which is the first column of nearly every layer.
    pub(super) fn scenario(&mut self, get: impl Fn(&Row) -> &'a str + Send + Sync + 'a) {
        self.text("scenario", "Scenario", get);
    }

    pub(super) fn text<V: Into<Option<&'a str>>>(
        &mut self,
        name: &'static str,
        alias: &'static str,
        get: impl Fn(&Row) -> V + Send + Sync + 'a,
    ) {
        self.add_column(name.into(), alias.into(), ColumnType::Text, move |row| {
            get(row).into().map(Value::Text)
        });
    }

    pub(super) fn integer<V: Into<Option<u32>>>(
        &mut self,
        name: &'static str,
        alias: &'static str,
        get: impl Fn(&Row) -> V + Send + Sync + 'a,
    ) {
        self.add_column(name.into(), alias.into(), ColumnType::Integer, move |row| {
            let integer: u32 = get(row).into()?;
            Some(Value::Integer(integer.into()))
        });
    }

    pub(super) fn boolean<V: Into<Option<bool>>>(
        &mut self,
        name: &'static str,
        alias: &'static str,
        get: impl Fn(&Row) -> V + Send + Sync + 'a,
    ) {
        self.add_column(name.into(), alias.into(), ColumnType::Boolean, move |row| {
            let boolean: bool = get(row).into()?;
            Some(Value::Integer(boolean.into()))
        });
    }

    /// Adds a column of numbers, rounded to `decimals`. One that is not finite is null.
    pub(super) fn real<V: Into<Option<f64>>>(
        &mut self,
        name: impl Into<Cow<'static, str>>,
        alias: impl Into<Cow<'static, str>>,
        decimals: usize,
        get: impl Fn(&Row) -> V + Send + Sync + 'a,
    ) {
        self.add_column(name.into(), alias.into(), ColumnType::Real, move |row| {
            let real: f64 = get(row).into()?;
            real.is_finite().then(|| Value::Real(round(real, decimals)))
        });
    }

    fn add_column(
        &mut self,
        name: Cow<'static, str>,
        alias: Cow<'static, str>,
        kind: ColumnType,
        get: impl Fn(&Row) -> Option<Value<'a>> + Send + Sync + 'a,
    ) {
        self.columns.push(Column { name, alias, kind });
        self.getters
            .push(Box::new(move |row| get(row).unwrap_or(Value::Null)));
    }

    /// A layer of `rows`, each with a shape.
    pub(super) fn build(
        self,
        geometry: GeometryType,
        rows: Vec<Row>,
        shape: impl Fn(&Row) -> Shape<'a> + Send + Sync + 'a,
    ) -> Layer<'a>
    where
        Row: Copy + Send + Sync,
    {
        self.build_on_demand(geometry, rows.len(), move |index| rows[index], shape)
    }

    /// A layer of `rows` with no geometry.
    pub(super) fn build_table(self, rows: Vec<Row>) -> Layer<'a>
    where
        Row: Copy + Send + Sync,
    {
        self.build(GeometryType::None, rows, |_| Shape::None)
    }

    /// A layer with too many rows to hold: `make_row` makes each one as it is read.
    pub(super) fn build_on_demand(
        self,
        geometry: GeometryType,
        row_count: usize,
        make_row: impl Fn(usize) -> Row + Send + Sync + 'a,
        shape: impl Fn(&Row) -> Shape<'a> + Send + Sync + 'a,
    ) -> Layer<'a> {
        let getters = self.getters;
        let read_row = move |index, values: &mut Vec<Value<'a>>| {
            let row = make_row(index);
            values.extend(getters.iter().map(|get| get(&row)));
            shape(&row)
        };

        Layer {
            schema: Schema {
                name: self.name,
                title: self.title,
                geometry,
                columns: self.columns,
                row_count,
            },
            row_reader: Box::new(read_row),
        }
    }
}
