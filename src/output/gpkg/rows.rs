//! Encodes the rows of a layer in batches, and inserts them into its table.

use rayon::prelude::*;
use rusqlite::types::{ToSqlOutput, ValueRef};
use rusqlite::{Connection, Statement, ToSql};

use super::blob::{self, IndexKey};
use super::index::SpatialIndex;
use crate::input::Projection;
use crate::report::layers::{GeometryType, Layer, Schema, Shape, Value};

/// The rows that one thread encodes at a time.
const ROWS_PER_BATCH: usize = 256;
/// The batches that are encoded in parallel while as many are inserted.
const BATCHES_PER_ROUND: usize = 16;

/// A failure of SQLite or of the projection. The caller adds the name of the file to it.
pub(super) type LayerResult<T> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Turns the rows of a layer into what its table stores.
pub(super) struct RowEncoder<'a, 'layer> {
    pub layer: &'a Layer<'layer>,
    pub projection: &'a Projection,
    pub srs_id: i32,
}

/// Consecutive rows with their geometry encoded.
struct Batch<'layer> {
    /// The attributes, row after row.
    values: Vec<Value<'layer>>,
    /// The geometries, end to end.
    blobs: Vec<u8>,
    geometries: Vec<RowGeometry>,
}

/// The geometry of one row of a [`Batch`].
struct RowGeometry {
    /// Where it ends in the batch's blobs. It starts where the one before ends.
    blob_end: usize,
    /// `None` for a row without a geometry.
    key: Option<IndexKey>,
}

impl<'layer> RowEncoder<'_, 'layer> {
    /// The first row of each batch.
    fn batch_starts(&self) -> impl Iterator<Item = usize> {
        (0..self.layer.schema.row_count).step_by(ROWS_PER_BATCH)
    }

    fn encode_batch(&self, first_row: usize) -> LayerResult<Batch<'layer>> {
        let schema = &self.layer.schema;
        let mut project = self.projection.from_plane.interpolator();
        let mut blob = Vec::new();
        let mut batch = Batch {
            values: Vec::with_capacity(ROWS_PER_BATCH * schema.columns.len()),
            blobs: Vec::new(),
            geometries: Vec::new(),
        };

        for row in first_row..schema.row_count.min(first_row + ROWS_PER_BATCH) {
            let shape = self.layer.read_row(row, &mut batch.values);
            let key = blob::encode(&shape, self.srs_id, &mut project, &mut blob);
            if key.is_some() {
                batch.blobs.extend_from_slice(&blob);
            } else if !matches!(shape, Shape::None) {
                let crs = self.projection.crs();
                let message = format!("a feature of {} lies outside {}", schema.name, crs.name);
                return Err(message.into());
            }
            batch.geometries.push(RowGeometry {
                blob_end: batch.blobs.len(),
                key,
            });
        }
        Ok(batch)
    }
}

/// Inserts rows into the table of a layer, and their boxes into its spatial index.
pub(super) struct RowInserter<'a> {
    insert: Statement<'a>,
    /// The number of attributes in a row.
    column_count: usize,
    /// `None` for a table without geometry.
    pub index: Option<SpatialIndex<'a>>,
    /// Features are numbered from 1, so this is also the ID of the last.
    pub row_count: i64,
}

impl<'a> RowInserter<'a> {
    /// The table must exist. Its index is created here.
    pub(super) fn new(connection: &'a Connection, schema: &Schema) -> rusqlite::Result<Self> {
        let has_geometry = schema.geometry != GeometryType::None;
        let column_count = schema.columns.len();

        let parameters = ", ?".repeat(usize::from(has_geometry) + column_count);
        let sql = format!("INSERT INTO \"{}\" VALUES (NULL{parameters})", schema.name);
        let insert = connection.prepare(&sql)?;

        let index = if has_geometry {
            Some(SpatialIndex::create(connection, schema.name)?)
        } else {
            None
        };
        Ok(Self {
            insert,
            column_count,
            index,
            row_count: 0,
        })
    }

    /// Encodes and inserts every row on this thread.
    pub(super) fn insert_all(&mut self, encoder: &RowEncoder<'_, '_>) -> LayerResult<()> {
        for first_row in encoder.batch_starts() {
            let batch = encoder.encode_batch(first_row)?;
            self.insert_batch(&batch)?;
        }
        Ok(())
    }

    /// The other threads encode the next rows while this one inserts the last.
    pub(super) fn insert_all_in_parallel(
        &mut self,
        encoder: &RowEncoder<'_, '_>,
    ) -> LayerResult<()> {
        let batch_starts: Vec<usize> = encoder.batch_starts().collect();

        let mut encoded = Vec::new();
        for round in batch_starts.chunks(BATCHES_PER_ROUND) {
            let previous = std::mem::take(&mut encoded);
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| {
                    let batches = round.par_iter().map(|row| encoder.encode_batch(*row));
                    encoded = batches.collect();
                });
                self.insert_batches(previous)
            })?;
        }
        self.insert_batches(encoded)
    }

    fn insert_batches(&mut self, batches: Vec<LayerResult<Batch<'_>>>) -> LayerResult<()> {
        for batch in batches {
            self.insert_batch(&batch?)?;
        }
        Ok(())
    }

    fn insert_batch(&mut self, batch: &Batch<'_>) -> rusqlite::Result<()> {
        let mut blob_start = 0;
        let mut previous_values: &[Value<'_>] = &[];

        let rows = batch.values.chunks(self.column_count);
        for (values, geometry) in rows.zip(&batch.geometries) {
            self.row_count += 1;
            let blob = &batch.blobs[blob_start..geometry.blob_end];
            self.bind_and_index_geometry(blob, geometry.key)?;
            self.bind_changed_values(values, previous_values)?;
            self.insert.raw_execute()?;

            blob_start = geometry.blob_end;
            previous_values = values;
        }
        Ok(())
    }

    fn bind_and_index_geometry(
        &mut self,
        blob: &[u8],
        key: Option<IndexKey>,
    ) -> rusqlite::Result<()> {
        let Some(index) = &mut self.index else {
            return Ok(());
        };
        match key {
            Some(key) => {
                self.insert.raw_bind_parameter(1, blob)?;
                index.add(self.row_count, key)
            }
            None => self.insert.raw_bind_parameter(1, Value::Null),
        }
    }

    /// A value stays bound from row to row, and binding text is slow.
    fn bind_changed_values(
        &mut self,
        values: &[Value<'_>],
        previous: &[Value<'_>],
    ) -> rusqlite::Result<()> {
        // Parameters count from 1, and the geometry comes first.
        let first_parameter = 1 + usize::from(self.index.is_some());

        for (column, value) in values.iter().enumerate() {
            if previous.get(column) != Some(value) {
                self.insert
                    .raw_bind_parameter(first_parameter + column, value)?;
            }
        }
        Ok(())
    }
}

impl ToSql for Value<'_> {
    fn to_sql(&self) -> rusqlite::Result<ToSqlOutput<'_>> {
        let value = match *self {
            Self::Null => ValueRef::Null,
            Self::Integer(integer) => ValueRef::Integer(integer),
            Self::Real(real) => ValueRef::Real(real),
            Self::Text(text) => ValueRef::Text(text.as_bytes()),
        };
        Ok(ToSqlOutput::Borrowed(value))
    }
}
