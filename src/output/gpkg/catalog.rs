//! The SQL that declares a layer, and enters it in the tables that describe a GeoPackage.
//!
//! The names of layers and columns are put straight into the statements. They are the program's
//! own, and never the user's text.

use rusqlite::{Connection, Result, params};

use crate::geometry::bounds::Bounds;
use crate::input::RegisteredCrs;
use crate::report::layers::{ColumnType, GeometryType, Schema};

/// The ID of a system that has no EPSG code.
const CUSTOM_SRS_ID: i32 = 100_000;
/// The ID that a table without geometry gives as its system.
const UNDEFINED_SRS_ID: i32 = 0;

/// Enters the coordinate system of the outputs, and returns its ID.
pub(super) fn register_system(connection: &Connection, system: &RegisteredCrs) -> Result<i32> {
    let (organisation, code) = match &system.authority {
        Some(authority) => (authority.name.as_str(), authority.code),
        None => ("NONE", CUSTOM_SRS_ID),
    };
    let srs_id = if organisation == "EPSG" {
        code
    } else {
        CUSTOM_SRS_ID
    };

    connection.execute(
        "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)",
        params![system.crs.name, srs_id, organisation, code, system.wkt1],
    )?;
    Ok(srs_id)
}

/// Creates the empty table of a layer: its feature ID, its geometry if any, and its attributes.
pub(super) fn create_table(connection: &Connection, schema: &Schema) -> Result<()> {
    let mut columns = String::from("fid INTEGER PRIMARY KEY NOT NULL");
    if let Some(geometry_type) = geometry_type_name(schema.geometry) {
        columns += &format!(", \"geom\" {geometry_type}");
    }
    for column in &schema.columns {
        columns += &format!(", \"{}\" {}", column.name, column_type_name(column.kind));
    }
    connection.execute_batch(&format!("CREATE TABLE \"{}\" ({columns})", schema.name))
}

/// Lists a layer among the contents of the file. Empty bounds are stored as nulls.
pub(super) fn register_contents(
    connection: &Connection,
    schema: &Schema,
    bounds: Bounds,
    srs_id: i32,
) -> Result<()> {
    let Bounds { min, max } = bounds;
    let [west, south, east, north] =
        [min.x, min.y, max.x, max.y].map(|side| side.is_finite().then_some(side));
    let (data_type, srs_id) = match schema.geometry {
        GeometryType::None => ("attributes", UNDEFINED_SRS_ID),
        _ => ("features", srs_id),
    };

    connection.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, description, \
         min_x, min_y, max_x, max_y, srs_id) VALUES (?1, ?2, ?1, ?3, ?4, ?5, ?6, ?7, ?8)",
        params![
            schema.name,
            data_type,
            schema.title,
            west,
            south,
            east,
            north,
            srs_id
        ],
    )?;
    Ok(())
}

/// Stores the number of a layer's rows, with the triggers that keep it true through later edits.
pub(super) fn register_feature_count(
    connection: &Connection,
    layer: &str,
    count: i64,
) -> Result<()> {
    connection.execute(
        "INSERT INTO gpkg_ogr_contents VALUES (?, ?)",
        params![layer, count],
    )?;

    for (event, step) in [("insert", "+ 1"), ("delete", "- 1")] {
        connection.execute_batch(&format!(
            "CREATE TRIGGER \"trigger_{event}_feature_count_{layer}\" \
             AFTER {event} ON \"{layer}\" BEGIN \
             UPDATE gpkg_ogr_contents SET feature_count = feature_count {step} \
             WHERE table_name = '{layer}'; END"
        ))?;
    }
    Ok(())
}

/// Declares a layer's geometry, with the triggers that keep its index true through later edits.
pub(super) fn register_geometry_column(
    connection: &Connection,
    schema: &Schema,
    srs_id: i32,
) -> Result<()> {
    connection.execute(
        "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)",
        params![schema.name, geometry_type_name(schema.geometry), srs_id],
    )?;

    let index_new_row = "INSERT OR REPLACE INTO \"rtree_{t}_geom\" VALUES (NEW.fid, \
        ST_MinX(NEW.geom), ST_MaxX(NEW.geom), ST_MinY(NEW.geom), ST_MaxY(NEW.geom))";
    let triggers = include_str!("triggers.sql")
        .replace("{put}", index_new_row)
        .replace("{t}", schema.name);
    connection.execute_batch(&triggers)
}

/// Stores the QML that QGIS applies to a layer when it is opened.
pub(super) fn register_default_style(
    connection: &Connection,
    schema: &Schema,
    qml: &str,
) -> Result<()> {
    let geometry_column = match schema.geometry {
        GeometryType::None => "",
        _ => "geom",
    };
    connection.execute(
        "INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name, \
         f_geometry_column, styleName, styleQML, styleSLD, useAsDefault, description, owner) \
         VALUES ('', '', ?1, ?2, ?1, ?3, '', 1, ?4, '')",
        params![schema.name, geometry_column, qml, schema.title],
    )?;
    Ok(())
}

fn geometry_type_name(geometry: GeometryType) -> Option<&'static str> {
    match geometry {
        GeometryType::None => None,
        GeometryType::Points => Some("POINT"),
        GeometryType::Lines => Some("MULTILINESTRING"),
        GeometryType::Polygons => Some("MULTIPOLYGON"),
    }
}

fn column_type_name(column_type: ColumnType) -> &'static str {
    match column_type {
        ColumnType::Text => "TEXT",
        ColumnType::Integer => "MEDIUMINT",
        ColumnType::Real => "REAL",
        ColumnType::Boolean => "BOOLEAN",
    }
}
