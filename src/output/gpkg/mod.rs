//! The GeoPackage. It is written with SQLite directly, which is several times as fast as GDAL 3.6 does it.

mod blob;
mod index;

use std::path::{Path, PathBuf};

use index::Index;
use rayon::prelude::*;
use rusqlite::types::{ToSqlOutput, ValueRef};
use rusqlite::{Connection, params};

use crate::base::error::{Result, Writing};
use crate::geometry::bounds::Bounds;
use crate::input::coordinates::plane::Projection;
use crate::report::layers::{Geometry, Layer, Schema, Shape, Type, Value};

pub(crate) const FILE: &str = "noise.gpkg";
/// The ID of a system that has no EPSG code.
const OWN_SRS_ID: i32 = 100_000;
/// Rows that are made ready together.
const BATCH: usize = 256;

type Failure = Box<dyn std::error::Error + Send + Sync>;

/// A layer that has been written.
pub(crate) struct Written {
    pub schema: Schema,
    pub bounds: Bounds,
}

pub(crate) struct GeoPackage<'a> {
    connection: Connection,
    path: PathBuf,
    projection: &'a Projection,
    srs_id: i32,
    pub layers: Vec<Written>,
}

/// Rows with their geometry encoded.
#[derive(Default)]
struct Batch<'a> {
    values: Vec<Value<'a>>,
    blobs: Vec<u8>,
    /// Where each row's blob ends, and its extent.
    shapes: Vec<(usize, Option<blob::Extent>)>,
}

impl<'a> Batch<'a> {
    fn new(
        layer: &Layer<'a>,
        first: usize,
        projection: &Projection,
        srs_id: i32,
    ) -> std::result::Result<Self, Failure> {
        let (mut batch, mut image, mut bytes) =
            (Self::default(), projection.from_plane.cursor(), Vec::new());
        batch.values.reserve(BATCH * layer.schema.columns.len());
        for row in first..layer.schema.rows.min(first + BATCH) {
            let shape = (layer.row)(row, &mut batch.values);
            let extent = blob::encode(&shape, srs_id, &mut image, &mut bytes);
            if extent.is_none() && !matches!(shape, Shape::None) {
                return Err(format!(
                    "a feature of {} lies outside {}",
                    layer.schema.name, projection.system.crs.name
                )
                .into());
            }
            batch
                .blobs
                .extend_from_slice(if extent.is_some() { &bytes } else { &[] });
            batch.shapes.push((batch.blobs.len(), extent));
        }
        Ok(batch)
    }
}

impl rusqlite::ToSql for Value<'_> {
    fn to_sql(&self) -> rusqlite::Result<ToSqlOutput<'_>> {
        Ok(ToSqlOutput::Borrowed(match *self {
            Self::Null => ValueRef::Null,
            Self::Whole(whole) => ValueRef::Integer(whole),
            Self::Real(real) => ValueRef::Real(real),
            Self::Text(text) => ValueRef::Text(text.as_bytes()),
        }))
    }
}

impl<'a> GeoPackage<'a> {
    pub(crate) fn create(folder: &Path, projection: &'a Projection) -> Result<Self> {
        let (path, system) = (folder.join(FILE), &projection.system);
        let (organisation, code) = system
            .authority
            .clone()
            .unwrap_or(("NONE".into(), OWN_SRS_ID));
        let srs_id = if organisation == "EPSG" {
            code
        } else {
            OWN_SRS_ID
        };
        let connection =
            Connection::open(std::path::absolute(&path).writing(&path)?).writing(&path)?;
        connection
            .execute_batch(include_str!("schema.sql"))
            .writing(&path)?;
        let row = params![system.crs.name, srs_id, organisation, code, system.wkt1];
        connection
            .execute(
                "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)",
                row,
            )
            .writing(&path)?;
        Ok(Self {
            connection,
            path,
            projection,
            srs_id,
            layers: Vec::new(),
        })
    }

    /// With `in_parallel`, rows are made ready on every thread. Without, the others are left to other work.
    pub(crate) fn add(&mut self, layer: &Layer<'_>, in_parallel: bool) -> Result<()> {
        let bounds = self.write(layer, in_parallel).writing(&self.path)?;
        self.layers.push(Written {
            schema: layer.schema.clone(),
            bounds,
        });
        Ok(())
    }

    fn write(&self, layer: &Layer<'_>, in_parallel: bool) -> std::result::Result<Bounds, Failure> {
        // The names of layers and columns are our own, and never the user's text.
        let Schema {
            name,
            title,
            geometry,
            columns,
            rows,
        } = &layer.schema;
        let shape_type = [
            None,
            Some("POINT"),
            Some("MULTILINESTRING"),
            Some("MULTIPOLYGON"),
        ][*geometry as usize];
        let declared = |kind| match kind {
            Type::Text => "TEXT",
            Type::Whole => "MEDIUMINT",
            Type::Real => "REAL",
            Type::Flag => "BOOLEAN",
        };
        let fields: String = shape_type
            .map(|kind| ("geom", kind))
            .into_iter()
            .chain(columns.iter().map(|c| (&*c.name, declared(c.kind))))
            .map(|(name, kind)| format!(", \"{name}\" {kind}"))
            .collect();
        self.connection.execute_batch(&format!(
            "CREATE TABLE \"{name}\" (fid INTEGER PRIMARY KEY NOT NULL{fields})"
        ))?;
        let has_shape = usize::from(*geometry != Geometry::None);
        let mut insert = self.connection.prepare(&format!(
            "INSERT INTO \"{name}\" VALUES (NULL{})",
            ", ?".repeat(has_shape + columns.len())
        ))?;
        let mut index = shape_type
            .map(|_| Index::new(&self.connection, name))
            .transpose()?;

        let (projection, srs_id, mut id) = (self.projection, self.srs_id, 0);
        let batch = |first: &usize| Batch::new(layer, *first, projection, srs_id);
        let firsts: Vec<usize> = (0..*rows).step_by(BATCH).collect();
        let mut store = |batches: Vec<std::result::Result<Batch<'_>, Failure>>| -> std::result::Result<(), Failure> {
            for batch in batches {
                let (batch, mut start, mut before) = (batch?, 0, &[][..]);
                for (values, (end, extent)) in batch.values.chunks(columns.len()).zip(&batch.shapes) {
                    id += 1;
                    if let Some(index) = &mut index {
                        insert.raw_bind_parameter(
                            1,
                            extent.map(|_| &batch.blobs[std::mem::replace(&mut start, *end)..*end]),
                        )?;
                        extent.map(|extent| index.add(id, extent)).transpose()?;
                    }
                    // A value stays bound from row to row, and binding text is slow.
                    for (i, value) in values.iter().enumerate().filter(|(i, value)| before.get(*i) != Some(*value)) {
                        insert.raw_bind_parameter(1 + has_shape + i, value)?;
                    }
                    before = values;
                    insert.raw_execute()?;
                }
            }
            Ok(())
        };
        if in_parallel {
            // The other threads make the next rows ready while this one stores the last.
            let mut ready = Vec::new();
            for firsts in firsts.chunks(16).chain([&[][..]]) {
                let last = std::mem::take(&mut ready);
                rayon::in_place_scope(|scope| {
                    scope.spawn(|_| ready = firsts.par_iter().map(batch).collect());
                    store(last)
                })?;
            }
        } else {
            firsts
                .iter()
                .try_for_each(|first| store(vec![batch(first)]))?;
        }

        let bounds = index.as_ref().map_or(Bounds::EMPTY, |index| index.bounds);
        let [west, south, east, north] = [bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y]
            .map(|side| Some(side).filter(|side| side.is_finite()));
        let (kind, system) = if index.is_some() {
            ("features", srs_id)
        } else {
            ("attributes", 0)
        };
        let sql = "INSERT INTO gpkg_contents (table_name, data_type, identifier, description, min_x, min_y, max_x, max_y, srs_id) VALUES (?1, ?2, ?1, ?3, ?4, ?5, ?6, ?7, ?8)";
        self.connection.execute(
            sql,
            params![name, kind, title, west, south, east, north, system],
        )?;
        self.connection.execute(
            "INSERT INTO gpkg_ogr_contents VALUES (?, ?)",
            params![name, id],
        )?;
        for (event, step) in [("insert", "+ 1"), ("delete", "- 1")] {
            let update = format!(
                "UPDATE gpkg_ogr_contents SET feature_count = feature_count {step} WHERE table_name = '{name}'"
            );
            self.connection.execute_batch(&format!("CREATE TRIGGER \"trigger_{event}_feature_count_{name}\" AFTER {event} ON \"{name}\" BEGIN {update}; END"))?;
        }
        if let Some(index) = index {
            index.finish()?;
            self.connection.execute(
                "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)",
                params![name, shape_type, srs_id],
            )?;
            let put = "INSERT OR REPLACE INTO \"rtree_{t}_geom\" VALUES (NEW.fid, ST_MinX(NEW.geom), ST_MaxX(NEW.geom), ST_MinY(NEW.geom), ST_MaxY(NEW.geom))";
            self.connection.execute_batch(
                &include_str!("triggers.sql")
                    .replace("{put}", put)
                    .replace("{t}", name),
            )?;
        }
        Ok(bounds)
    }

    /// Stores each layer's default style, and closes the file.
    pub(crate) fn finish(self, style: impl Fn(&Schema) -> String) -> Result<Vec<Written>> {
        for Written { schema, .. } in &self.layers {
            let sql = "INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name, f_geometry_column, styleName, styleQML, styleSLD, useAsDefault, description, owner) \
                       VALUES ('', '', ?1, ?2, ?1, ?3, '', 1, ?4, '')";
            let column = if schema.geometry == Geometry::None {
                ""
            } else {
                "geom"
            };
            self.connection
                .execute(
                    sql,
                    params![schema.name, column, style(schema), schema.title],
                )
                .writing(&self.path)?;
        }
        self.connection
            .execute_batch("COMMIT")
            .writing(&self.path)?;
        self.connection
            .close()
            .map_err(|(_, cause)| cause)
            .writing(&self.path)?;
        Ok(self.layers)
    }
}
