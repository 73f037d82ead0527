//! The layers of the GeoPackage. Each column stands beside the code that fills it.

mod people;
mod railroad;

use std::borrow::Cow;

pub(crate) use people::{receptors, summary, tallies};
pub(crate) use railroad::distances;

use super::Results;
use crate::base::format::round;
use crate::geometry::Point;
use crate::geometry::area::Ring;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value<'a> {
    Null,
    Whole(i64),
    Real(f64),
    Text(&'a str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Type {
    Text,
    Whole,
    Real,
    Flag,
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub name: Cow<'static, str>,
    /// With its unit, for people.
    pub alias: Cow<'static, str>,
    pub kind: Type,
}

/// In the plane.
pub(crate) enum Shape<'a> {
    None,
    Point(Point),
    Lines(Vec<Vec<Point>>),
    Polygons(&'a [Vec<Ring>]),
    /// Polygons that were drawn here, and whose long edges are straight only in the plane.
    Contour(&'a [Vec<Ring>]),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Geometry {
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
    pub geometry: Geometry,
    pub columns: Vec<Column>,
    pub rows: usize,
}

type Row<'a> = Box<dyn Fn(usize, &mut Vec<Value<'a>>) -> Shape<'a> + Send + Sync + 'a>;

pub(crate) struct Layer<'a> {
    pub schema: Schema,
    /// Adds the values of one row, and returns its shape.
    pub row: Row<'a>,
}

type Getter<'a, T> = Box<dyn Fn(&T) -> Value<'a> + Send + Sync + 'a>;

struct Builder<'a, T> {
    columns: Vec<Column>,
    getters: Vec<Getter<'a, T>>,
}

impl<'a, T: 'a> Builder<'a, T> {
    fn new() -> Self {
        Self {
            columns: Vec::new(),
            getters: Vec::new(),
        }
    }

    fn column(
        mut self,
        name: impl Into<Cow<'static, str>>,
        alias: impl Into<Cow<'static, str>>,
        kind: Type,
        get: impl Fn(&T) -> Option<Value<'a>> + Send + Sync + 'a,
    ) -> Self {
        self.columns.push(Column {
            name: name.into(),
            alias: alias.into(),
            kind,
        });
        self.getters
            .push(Box::new(move |item| get(item).unwrap_or(Value::Null)));
        self
    }

    fn text<V: Into<Option<&'a str>>>(
        self,
        name: &'static str,
        alias: &'static str,
        get: impl Fn(&T) -> V + Send + Sync + 'a,
    ) -> Self {
        self.column(name, alias, Type::Text, move |item| {
            get(item).into().map(Value::Text)
        })
    }

    fn whole<V: Into<Option<u32>>>(
        self,
        name: &'static str,
        alias: &'static str,
        get: impl Fn(&T) -> V + Send + Sync + 'a,
    ) -> Self {
        self.column(name, alias, Type::Whole, move |item| {
            get(item).into().map(|whole| Value::Whole(whole.into()))
        })
    }

    fn flag<V: Into<Option<bool>>>(
        self,
        name: &'static str,
        alias: &'static str,
        get: impl Fn(&T) -> V + Send + Sync + 'a,
    ) -> Self {
        self.column(name, alias, Type::Flag, move |item| {
            get(item).into().map(|flag| Value::Whole(flag.into()))
        })
    }

    fn real<V: Into<Option<f64>>>(
        self,
        name: impl Into<Cow<'static, str>>,
        alias: impl Into<Cow<'static, str>>,
        decimals: usize,
        get: impl Fn(&T) -> V + Send + Sync + 'a,
    ) -> Self {
        self.column(name, alias, Type::Real, move |item| {
            get(item)
                .into()
                .filter(|real| real.is_finite())
                .map(|real| Value::Real(round(real, decimals)))
        })
    }

    /// Adds more columns for each of some things, which may be none.
    fn each<U>(self, things: impl IntoIterator<Item = U>, add: impl Fn(Self, U) -> Self) -> Self {
        things.into_iter().fold(self, add)
    }

    fn only_if(self, wanted: bool, add: impl FnOnce(Self) -> Self) -> Self {
        if wanted { add(self) } else { self }
    }

    fn indexed(
        self,
        [name, title]: [&'static str; 2],
        geometry: Geometry,
        rows: usize,
        item: impl Fn(usize) -> T + Send + Sync + 'a,
        shape: impl Fn(&T) -> Shape<'a> + Send + Sync + 'a,
    ) -> Layer<'a> {
        let Self { columns, getters } = self;
        let row = move |index, values: &mut Vec<Value<'a>>| {
            let item = item(index);
            values.extend(getters.iter().map(|get| get(&item)));
            shape(&item)
        };
        Layer {
            schema: Schema {
                name,
                title,
                geometry,
                columns,
                rows,
            },
            row: Box::new(row),
        }
    }

    fn layer(
        self,
        names: [&'static str; 2],
        geometry: Geometry,
        items: Vec<T>,
        shape: impl Fn(&T) -> Shape<'a> + Send + Sync + 'a,
    ) -> Layer<'a>
    where
        T: Copy + Send + Sync,
    {
        self.indexed(
            names,
            geometry,
            items.len(),
            move |index| items[index],
            shape,
        )
    }

    fn table(self, names: [&'static str; 2], items: Vec<T>) -> Layer<'a>
    where
        T: Copy + Send + Sync,
    {
        self.layer(names, Geometry::None, items, |_| Shape::None)
    }
}

/// Every layer but the receptors, which are written while the contours are being drawn.
pub(crate) fn others(results: Results<'_>) -> Vec<Layer<'_>> {
    let always = [
        railroad::segments,
        railroad::crossings,
        people::contours,
        people::census,
        distances,
        summary,
    ];
    let optional = [
        railroad::sources,
        railroad::source_lines,
        railroad::barriers,
        railroad::shielding,
        people::impact,
        railroad::quiet_crossings,
    ];
    let filled = optional
        .into_iter()
        .map(|layer| layer(results))
        .filter(|layer| layer.schema.rows > 0);
    always
        .into_iter()
        .map(|layer| layer(results))
        .chain(filled)
        .collect()
}

/// Each scenario's number with each of its items.
fn by_scenario<I: IntoIterator>(
    results: Results<'_>,
    items: impl Fn(usize) -> I,
) -> Vec<(usize, I::Item)> {
    results
        .scenarios()
        .flat_map(|scenario| {
            items(scenario)
                .into_iter()
                .map(move |item| (scenario, item))
        })
        .collect()
}

/// The first column of nearly every layer.
fn with_scenario<'a, T: 'a>(results: Results<'a>) -> Builder<'a, (usize, T)> {
    Builder::new().text("scenario", "Scenario", move |(scenario, _): &(usize, T)| {
        &*results.source_model(*scenario).name
    })
}

impl<'a> Results<'a> {
    /// The ID of a sub-segment, or "all".
    pub(crate) fn sub_segment(&self, scenario: usize, index: Option<usize>) -> &'a str {
        index.map_or("all", |index| {
            &self.source_model(scenario).layout.track.sub_segments[index].id
        })
    }
}
