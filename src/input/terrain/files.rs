//! Which files a name under `[terrain]` stands for, and which of them are rasters.

use std::path::{Path, PathBuf};

use crate::input::files::{entries, extension, file_name};
use crate::input::format::{check_is_local, open_raster};

/// A file with one of these is a raster even if it cannot be opened.
const RASTER_EXTENSIONS: [&str; 8] = ["tif", "tiff", "img", "asc", "dem", "bil", "flt", "hgt"];
/// GDAL would take a table of points for a raster, if they lay on a grid.
const TABLE_EXTENSIONS: [&str; 3] = ["csv", "tsv", "txt"];

/// The raster itself, or the tiles in a folder. None if it holds lines or points. `layer` is the one
/// that the study names in it.
pub(crate) fn rasters_at(path: &Path, layer: Option<&str>) -> Vec<PathBuf> {
    let mut tiles = entries(path);
    tiles.retain(|file| is_named_as_raster(file) && !is_hidden(file));
    if tiles.is_empty() && is_raster(path, layer) {
        tiles.push(path.to_owned());
    }
    tiles
}

fn is_raster(path: &Path, layer: Option<&str>) -> bool {
    is_named_as_raster(path)
        || (layer.is_none()
            && !TABLE_EXTENSIONS.contains(&extension(path).as_str())
            && check_is_local(path).is_ok()
            && open_raster(path).is_ok_and(|raster| raster.raster_count() > 0))
}

fn is_named_as_raster(path: &Path) -> bool {
    RASTER_EXTENSIONS.contains(&extension(path).as_str())
}

/// A Mac leaves such a file beside each that it copies.
fn is_hidden(path: &Path) -> bool {
    file_name(path).starts_with('.')
}
