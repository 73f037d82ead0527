//! What a file of the base map holds: a raster, or some layers.

use std::path::{Path, PathBuf};

use gdal::vector::LayerAccess;
use gdal::{Dataset, DatasetOptions, GdalOpenFlags, Metadata};

use super::names::without_markup;
use crate::base::log::{Fault, fault};
use crate::input::files::{extension, file_name, locate};
use crate::input::format::{check_is_local, open_raster};
use crate::study::settings::InputSettings;

/// GDAL would take a table of coordinates for a raster.
const TABLE_EXTENSIONS: [&str; 3] = ["csv", "tsv", "txt"];
/// The formats that can have several layers, and their drivers.
const DATABASE_EXTENSIONS: [&str; 2] = ["gpkg", "gdb"];
const DATABASE_DRIVERS: [&str; 2] = ["GPKG", "OpenFileGDB"];

pub(super) enum Source {
    Raster {
        credit: String,
    },
    /// Each as `layer` would name it. A file with one layer has just `None`.
    Layers(Vec<Option<String>>),
}

impl Source {
    /// A file that cannot be opened is taken for one layer, whose reader then says what is wrong.
    pub(super) fn identify(
        folder: &Path,
        name: &str,
        input: &InputSettings,
    ) -> Result<Self, Fault> {
        let path = locate(folder, name)?;
        check_is_local(&path)?;
        if input.layer.is_some() {
            return Ok(Self::Layers(vec![input.layer.clone()]));
        }

        let layers = layer_names(&path);
        if !layers.is_empty() {
            return Ok(Self::Layers(layers.into_iter().map(Some).collect()));
        }
        match (raster_at(&path), extension(&path).as_str()) {
            (Some(raster), _) => Ok(Self::Raster {
                credit: attribution(&raster).unwrap_or_else(|| file_name(&path)),
            }),
            (None, "mbtiles" | "pmtiles") => Err(fault(
                "the file has no raster tiles that can be read; vector tiles are not drawn",
                "Use MBTiles of PNG or JPEG images, or an .osm.pbf extract of the area.",
            )),
            (None, _) => Ok(Self::Layers(vec![None])),
        }
    }
}

fn raster_at(path: &Path) -> Option<Dataset> {
    if TABLE_EXTENSIONS.contains(&extension(path).as_str()) {
        return None;
    }
    let dataset = open_raster(path).ok()?;
    (dataset.raster_count() > 0).then_some(dataset)
}

/// The credit in the metadata of MBTiles, which is HTML.
fn attribution(raster: &Dataset) -> Option<String> {
    let credit = without_markup(&raster.metadata_item("attribution", "")?);
    (!credit.is_empty()).then_some(credit)
}

/// The layers with geometry in a database, or the shapefiles of a zip. Empty for any other file.
fn layer_names(path: &Path) -> Vec<String> {
    match extension(path).as_str() {
        "zip" => layers_in_zip(path),
        ending if DATABASE_EXTENSIONS.contains(&ending) => layers_in_database(path),
        _ => Vec::new(),
    }
}

fn layers_in_zip(zip: &Path) -> Vec<String> {
    let root = PathBuf::from(format!("/vsizip/{{{}}}", zip.display()));
    let mut members = gdal::vsi::read_dir(&root, true).unwrap_or_default();
    // macOS adds a hidden twin of each file.
    members.retain(|member| !file_name(member).starts_with('.'));
    members.sort();

    if let Some(database) = members.iter().find(|member| extension(member) == "gpkg") {
        return layers_in_database(&root.join(database));
    }
    members
        .iter()
        .filter(|member| extension(member) == "shp")
        .filter_map(|shapefile| Some(shapefile.file_stem()?.to_string_lossy().into_owned()))
        .collect()
}

fn layers_in_database(path: &Path) -> Vec<String> {
    let options = DatasetOptions {
        open_flags: GdalOpenFlags::GDAL_OF_VECTOR,
        allowed_drivers: Some(&DATABASE_DRIVERS),
        ..DatasetOptions::default()
    };
    let Ok(database) = Dataset::open_ex(path, options) else {
        return Vec::new();
    };
    database
        .layers()
        .filter(|layer| layer.defn().geom_fields().next().is_some())
        .map(|layer| layer.name())
        .collect()
}
