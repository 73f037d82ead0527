//! Reads one layer of a GIS file through GDAL.
//!
//! Every feature is read, in the file's order. No spatial index is asked: it may be stale, and it
//! knows nothing of features without geometry or of the far parts of a census unit.

use std::ffi::CStr;

use gdal::Dataset;
use gdal::vector::{LayerAccess, OwnedLayer};
use smallvec::SmallVec;

use super::attributes::AttributeTable;
use super::dataset::{SHAPEFILE_DRIVER, open_shapefile, open_vector};
use super::shapefile::{Shapefile, is_shapefile};
use crate::base::log::{Fault, FileLocation, Log};
use crate::input::coordinates::crs::Crs;
use crate::input::coordinates::shape::{GeometryTypes, Shape};
use crate::input::format::definition::DataFile;
use crate::input::format::encoding::named_encoding;
use crate::input::format::faults::refused;
use crate::input::format::layer_name::choose_layer;
use crate::input::format::record_reader::{OpenOptions, RecordReader, RecordVisitor};
use crate::input::gdal::take_failure;
use crate::input::table::cell::Cell;
use crate::input::table::context::FileContext;
use crate::input::table::headings::{ColumnId, Headings};
use crate::input::table::record::Record;

/// The table in which QGIS keeps the styles of a GeoPackage.
const STYLE_TABLE: &str = "layer_styles";

struct LayerReader {
    layer: OwnedLayer,
    attributes: AttributeTable,
    feature_id_name: String,
    /// What is added to a feature's ID to give its row, where the IDs are row numbers.
    row_offset: Option<u64>,
    // After `layer`, so that it is dropped later.
    _shapefile: Option<Shapefile>,
}

pub(super) fn open(
    file: &DataFile<'_>,
    options: OpenOptions<'_>,
    location: &FileLocation,
    log: &mut Log,
) -> Result<Box<dyn RecordReader>, Fault> {
    let shapefile = if is_shapefile(&file.path) {
        Some(Shapefile::gather(&file.path)?)
    } else {
        None
    };
    let encoding = named_encoding(options.input.encoding.as_deref())?;
    let dataset = match &shapefile {
        Some(shapefile) => open_shapefile(shapefile, encoding.is_some())?,
        None => open_vector(&file.path, location, log)?,
    };

    // A shapefile has only one layer, and only a shapefile leaves its encoding open.
    let layer_name = if shapefile.is_some() {
        None
    } else {
        file.layer
    };
    let encoding = if shapefile.is_some() { encoding } else { None };

    let row_offset = row_offset(&dataset);
    let layer = into_chosen_layer(dataset, layer_name, options.geometry_types)?;
    Ok(Box::new(LayerReader {
        attributes: AttributeTable::new(&layer, encoding),
        feature_id_name: feature_id_name(&layer),
        layer,
        row_offset,
        _shapefile: shapefile,
    }))
}

fn row_offset(dataset: &Dataset) -> Option<u64> {
    match &*dataset.driver().short_name() {
        SHAPEFILE_DRIVER => Some(1),
        "GPKG" | "OpenFileGDB" => Some(0),
        _ => None,
    }
}

fn feature_id_name(layer: &OwnedLayer) -> String {
    // SAFETY: the name lives as long as the layer, and is copied.
    let name = unsafe { CStr::from_ptr(gdal_sys::OGR_L_GetFIDColumn(layer.c_layer())) };
    name.to_string_lossy().into_owned()
}

fn geometry_types_of(layer: &impl LayerAccess) -> GeometryTypes {
    GeometryTypes::from_layer_type(layer.defn().geometry_type())
}

/// The layer that is named, or else the only one with the right kind of geometry.
fn into_chosen_layer(
    dataset: Dataset,
    name: Option<&str>,
    wanted_types: GeometryTypes,
) -> Result<OwnedLayer, Fault> {
    let mut layers: Vec<_> = dataset.layers().enumerate().collect();
    layers.retain(|(_, layer)| layer.name() != STYLE_TABLE);

    let fits = |layer: &gdal::vector::Layer<'_>| geometry_types_of(layer).intersects(wanted_types);
    if name.is_none() && layers.iter().any(|(_, layer)| fits(layer)) {
        layers.retain(|(_, layer)| fits(layer));
    }

    let names: Vec<String> = layers.iter().map(|(_, layer)| layer.name()).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let (index, _) = layers[choose_layer(&names, name)?];
    drop(layers);
    dataset
        .into_layer(index)
        .map_err(|cause| refused(&cause.to_string()))
}

/// GDAL reports a feature that it cannot read only by the failure that it leaves behind.
fn check_for_failure() -> Result<(), Fault> {
    match take_failure() {
        Some(cause) => Err(refused(&cause)),
        None => Ok(()),
    }
}

impl RecordReader for LayerReader {
    fn headings(&self) -> &Headings {
        self.attributes.headings()
    }

    fn geometry_types(&self) -> GeometryTypes {
        geometry_types_of(&self.layer)
    }

    fn crs(&self) -> Option<Result<Crs, Fault>> {
        self.layer
            .spatial_ref()
            .map(|system| Crs::from_spatial_ref(&system))
    }

    fn feature_id_name(&self) -> Option<&str> {
        Some(&self.feature_id_name)
    }

    fn read(
        mut self: Box<Self>,
        _: &FileContext<'_>,
        columns: &[Option<ColumnId>],
        log: &mut Log,
        visit: &mut RecordVisitor<'_>,
    ) -> Result<(), Fault> {
        self.attributes.ignore_all_but(columns, &self.layer);
        take_failure();

        for (position, feature) in (1..).zip(self.layer.features()) {
            check_for_failure()?;

            let cell = |column| self.attributes.cell(&feature, column);
            let cells: SmallVec<[Cell<'_>; 12]> = columns
                .iter()
                .map(|column| column.map_or(Cell::Blank, cell))
                .collect();
            let shape = || match feature.geometry() {
                Some(geometry) => Shape::from_geometry(geometry),
                None => Ok(Shape::default()),
            };
            let number = match (feature.fid(), self.row_offset) {
                (Some(id), Some(offset)) => id.wrapping_add(offset) as usize,
                _ => position,
            };
            let record = Record {
                feature_id: feature.fid().unwrap_or_default() as i64,
                ..Record::new(number, &cells, &shape)
            };

            if visit(&record, log).is_break() {
                return Ok(());
            }
            // Testing an invalid polygon leaves an error behind, which is none of the file's.
            take_failure();
        }
        check_for_failure()
    }
}
