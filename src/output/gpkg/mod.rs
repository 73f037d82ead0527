//! The GeoPackage. It is written with SQLite directly, which is several times as fast as GDAL 3.6
//! does it.

mod blob;
mod catalog;
mod index;
mod rows;

use std::path::{Path, PathBuf};

use index::SpatialIndex;
use rows::{LayerResult, RowEncoder, RowInserter};
use rusqlite::Connection;

use crate::base::error::{Result, Writing};
use crate::geometry::bounds::Bounds;
use crate::input::Projection;
use crate::report::layers::{Layer, Schema};

/// The name of the GeoPackage in the folder of a run.
pub(crate) const FILE: &str = "noise.gpkg";

/// A layer that is in the GeoPackage.
pub(crate) struct WrittenLayer {
    pub schema: Schema,
    /// In the system of the outputs. Empty for a table without geometry.
    pub bounds: Bounds,
}

/// A GeoPackage that is being written, in one transaction that [`finish`](Self::finish) commits.
pub(crate) struct GeoPackage<'a> {
    connection: Connection,
    path: PathBuf,
    projection: &'a Projection,
    srs_id: i32,
    layers: Vec<WrittenLayer>,
}

/// Which threads encode the rows of a layer.
#[derive(Clone, Copy)]
enum Threads {
    Current,
    All,
}

impl<'a> GeoPackage<'a> {
    /// Creates the file, without layers, in the folder of a run.
    pub(crate) fn create(folder: &Path, projection: &'a Projection) -> Result<Self> {
        let path = folder.join(FILE);
        let absolute_path = std::path::absolute(&path).writing(&path)?;

        let connection = Connection::open(absolute_path).writing(&path)?;
        connection
            .execute_batch(include_str!("schema.sql"))
            .writing(&path)?;
        let srs_id =
            catalog::register_system(&connection, &projection.registered).writing(&path)?;

        Ok(Self {
            connection,
            path,
            projection,
            srs_id,
            layers: Vec::new(),
        })
    }

    /// Writes a layer on this thread alone, and leaves the others to other work.
    pub(crate) fn add_layer(&mut self, layer: &Layer<'_>) -> Result<()> {
        self.write_layer(layer, Threads::Current)
            .writing(&self.path)
    }

    /// Writes a layer, whose rows are encoded on every thread.
    pub(crate) fn add_layer_in_parallel(&mut self, layer: &Layer<'_>) -> Result<()> {
        self.write_layer(layer, Threads::All).writing(&self.path)
    }

    /// Stores each layer's default style, which `style` gives as QML, and closes the file.
    pub(crate) fn finish(self, style: impl Fn(&Schema) -> String) -> Result<Vec<WrittenLayer>> {
        let Self {
            connection,
            path,
            layers,
            ..
        } = self;

        for WrittenLayer { schema, .. } in &layers {
            catalog::register_default_style(&connection, schema, &style(schema)).writing(&path)?;
        }

        connection.execute_batch("COMMIT").writing(&path)?;
        connection
            .close()
            .map_err(|(_, cause)| cause)
            .writing(&path)?;
        Ok(layers)
    }

    fn write_layer(&mut self, layer: &Layer<'_>, threads: Threads) -> LayerResult<()> {
        let connection = &self.connection;
        let schema = &layer.schema;
        catalog::create_table(connection, schema)?;

        let encoder = RowEncoder {
            layer,
            projection: self.projection,
            srs_id: self.srs_id,
        };
        let mut inserter = RowInserter::new(connection, schema)?;
        match threads {
            Threads::Current => inserter.insert_all(&encoder)?,
            Threads::All => inserter.insert_all_in_parallel(&encoder)?,
        }

        // The triggers come after the rows, so that writing the layer does not set them off.
        let RowInserter {
            index, row_count, ..
        } = inserter;
        let bounds = index.as_ref().map_or(Bounds::EMPTY, SpatialIndex::bounds);
        catalog::register_contents(connection, schema, bounds, self.srs_id)?;
        catalog::register_feature_count(connection, schema.name, row_count)?;
        if let Some(index) = index {
            index.finish()?;
            catalog::register_geometry_column(connection, schema, self.srs_id)?;
        }

        self.layers.push(WrittenLayer {
            schema: schema.clone(),
            bounds,
        });
        Ok(())
    }
}
