//! One layer of a GIS file, read through GDAL.

use std::ffi::{CStr, CString};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use gdal::GdalOpenFlags;
use gdal::vector::{Feature, Geometry, LayerAccess, OGRFieldType, OwnedLayer};

use super::gdal::{bad_filter, open, start, take_failure};
use super::shapefile::{self, Shapefile};
use super::{decode, encoding, unreadable};
use crate::base::format::quoted;
use crate::base::log::{Fault, fault};
use crate::base::words::{alike, offer};
use crate::geometry::bounds::Bounds;
use crate::geometry::point;
use crate::input::cell::Cell;
use crate::input::crs::Crs;
use crate::input::files::{extension, members};
use crate::input::shape::Takes;
use crate::study::settings::Input;

const DRIVERS: [&str; 9] =
    ["ESRI Shapefile", "GPKG", "GeoJSON", "GeoJSONSeq", "OpenFileGDB", "LIBKML", "KML", "FlatGeobuf", "OGR_VRT"];
/// What is looked for in an archive or a folder.
const PACKED: [&str; 6] = ["shp", "gpkg", "geojson", "kml", "gdb", "fgb"];

pub(crate) struct Layer {
    layer: OwnedLayer,
    pub names: Vec<String>,
    pub holds: Takes,
    kinds: Vec<OGRFieldType::Type>,
    encoding: Option<&'static Encoding>,
    /// What is added to a feature's ID to give its row, where the IDs are row numbers.
    first_id: Option<u64>,
    is_filtered: bool,
    // After `layer`, so that it is dropped later.
    _parts: Option<Shapefile>,
}

/// The one of some choices that is named, or else the only one.
fn choose<T>(mut choices: Vec<(String, T)>, named: Option<&str>) -> Result<T, Fault> {
    let names: Vec<String> = choices.iter().map(|(name, _)| name.clone()).collect();
    let listed: Vec<&str> = names.iter().map(String::as_str).collect();
    let index = match named {
        Some(named) => (listed
            .iter()
            .position(|name| *name == named)
            .or_else(|| listed.iter().position(|name| alike(name, named))))
        .ok_or_else(|| fault(format!("there is no layer {}", quoted(named)), offer(named, &listed)))?,
        None if names.len() == 1 => 0,
        None if names.is_empty() => {
            return Err(fault("the file holds no layer", "It may be cut off. A zipped table must be unzipped first."));
        }
        None => {
            return Err(fault("the file has several layers", format!("Name one with `layer`. {}", offer("", &listed))));
        }
    };
    Ok(choices.swap_remove(index).1)
}

/// The dataset inside an archive or a folder, and whether the layer's name went into choosing it.
fn unpack(path: &Path, layer: Option<&str>) -> Result<(PathBuf, bool), Fault> {
    let root = match &*extension(path) {
        "zip" => PathBuf::from(format!("/vsizip/{{{}}}", path.display())),
        "gdb" => return Ok((path.to_owned(), false)),
        _ if path.is_dir() => path.to_owned(),
        _ => return Ok((path.to_owned(), false)),
    };
    let mut found: Vec<PathBuf> =
        gdal::vsi::read_dir(&root, !path.is_dir()).map_err(|_| unreadable("it is not a whole archive"))?;
    found = found
        .iter()
        .filter_map(|entry| entry.ancestors().find(|part| PACKED.contains(&&*extension(part))))
        .map(Path::to_owned)
        .collect();
    found.retain(|entry| !entry.starts_with("__MACOSX"));
    found.sort();
    found.dedup();
    let by_name = found.len() != 1 || extension(&found[0]) == "shp";
    let stem = |entry: &PathBuf| entry.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let entry = choose(found.into_iter().map(|entry| (stem(&entry), entry)).collect(), layer.filter(|_| by_name))?;
    Ok((root.join(entry.components().collect::<PathBuf>()), by_name))
}

/// SQLite records its number of pages, and would read what is left of a cut-off file without a word.
fn check_database(path: &Path) -> Result<(), Fault> {
    let (bytes, length) = shapefile::head(path)?;
    let big = |range: std::ops::Range<usize>| bytes[range].iter().fold(0, |sum, byte| sum << 8 | u64::from(*byte));
    let page = if big(16..18) == 1 { 65_536 } else { big(16..18) };
    if bytes.starts_with(b"SQLite") && big(24..28) == big(92..96) {
        shapefile::cut_off(path, length, page * big(28..32))
    } else {
        Ok(())
    }
}

impl Layer {
    pub(crate) fn open(path: &Path, input: &Input, takes: Takes) -> Result<Self, Fault> {
        start();
        members(path)?;
        let (path, was_named) = unpack(path, input.layer.as_deref())?;
        let parts = matches!(&*extension(&path), "shp" | "dbf").then(|| Shapefile::gather(&path)).transpose()?;
        if extension(&path) == "gpkg" {
            check_database(&path)?;
        }
        let encoding = encoding(input.encoding.as_deref())?.filter(|_| parts.is_some());
        let is_raw = parts.as_ref().is_some_and(|parts| encoding.is_some() || !parts.has_code_page);
        let options: &[&str] = if is_raw { &["ENCODING="] } else { &[] };
        let dataset = open(
            parts.as_ref().map_or(&path, |parts| &parts.path),
            GdalOpenFlags::GDAL_OF_VECTOR,
            Some(&DRIVERS),
            options,
        )?;
        let first_id = match &*dataset.driver().short_name() {
            "ESRI Shapefile" => Some(1),
            "GPKG" | "OpenFileGDB" => Some(0),
            _ => None,
        };
        let is_kml = dataset.driver().short_name() == "LIBKML";
        let named = input.layer.as_deref().filter(|_| !was_named && parts.is_none());
        let holds = |layer: &gdal::vector::Layer<'_>| Takes::of_layer(layer.defn().geometry_type());
        let mut layers: Vec<_> =
            dataset.layers().enumerate().map(|(i, layer)| (layer.name(), (i, holds(&layer)))).collect();
        layers.retain(|(name, _)| name != "layer_styles");
        if named.is_none() && layers.iter().any(|(_, (_, holds))| holds.meets(takes)) {
            layers.retain(|(_, (_, holds))| holds.meets(takes));
        }
        let (index, holds) = choose(layers, named)?;
        let mut layer = dataset.into_layer(index).map_err(unreadable)?;
        let kinds: Vec<_> = layer.defn().fields().map(|field| field.field_type()).collect();
        // SAFETY: the definition lives as long as the layer, and has a field at each of these indices.
        let name = |i| unsafe {
            CStr::from_ptr(gdal_sys::OGR_Fld_GetNameRef(gdal_sys::OGR_FD_GetFieldDefn(layer.defn().c_defn(), i)))
        };
        let mut names: Vec<String> =
            (0..kinds.len() as i32).map(|i| decode(name(i).to_bytes(), encoding).into_owned()).collect();
        // GDAL gives every KML layer a `begin` and an `end` for times, which would be taken for mileposts.
        names.iter_mut().filter(|name| is_kml && matches!(name.as_str(), "begin" | "end")).for_each(String::clear);
        if let Some(filter) = &input.filter {
            take_failure();
            layer.set_attribute_filter(filter).map_err(|_| bad_filter(filter, &names))?;
            // A database does not look at the filter until it is asked for a row.
            let _ = layer.features().next();
            take_failure().map_or(Ok(()), |_| Err(bad_filter(filter, &names)))?;
        }
        Ok(Self { layer, names, holds, kinds, encoding, first_id, is_filtered: input.filter.is_some(), _parts: parts })
    }

    pub(crate) fn crs(&self) -> Option<Result<Crs, Fault>> {
        self.layer.spatial_ref().map(|system| Crs::of(&system))
    }

    /// The number of features, where the format has it at hand or a filter makes it worth a pass.
    pub(crate) fn count(&self) -> Option<usize> {
        self.first_id.map(|_| self.layer.feature_count() as usize)
    }

    pub(crate) fn extent(&self) -> Option<Bounds> {
        let extent = self.layer.get_extent().ok()?;
        Some(Bounds { min: point(extent.MinX, extent.MinY), max: point(extent.MaxX, extent.MaxY) })
    }

    pub(crate) fn restrict(&mut self, to: &Bounds) {
        self.layer.set_spatial_filter_rect(to.min.x, to.min.y, to.max.x, to.max.y);
    }

    fn skip_other_columns(&self, columns: &[Option<usize>]) {
        let others = (0..self.names.len()).filter(|i| !columns.contains(&Some(*i)) && self.names[*i].is_ascii());
        let names: Vec<CString> = others.filter_map(|i| CString::new(&*self.names[i]).ok()).collect();
        let mut list: Vec<_> = names.iter().map(|name| name.as_ptr()).chain([std::ptr::null()]).collect();
        // SAFETY: the list ends in null, and GDAL keeps no pointer into it.
        unsafe { gdal_sys::OGR_L_SetIgnoredFields(self.layer.c_layer(), list.as_mut_ptr()) };
    }

    /// Calls `each` with the row number, cells and geometry of each feature, for as long as it returns true.
    pub(crate) fn rows(
        &mut self,
        columns: &[Option<usize>],
        mut each: impl FnMut(usize, &[Cell<'_>], Option<&Geometry>) -> bool,
    ) -> Result<(), Fault> {
        if !self.is_filtered {
            self.skip_other_columns(columns);
        }
        take_failure();
        for (i, feature) in self.layer.features().enumerate() {
            take_failure().map_or(Ok(()), |cause| Err(unreadable(cause)))?;
            let row = self
                .first_id
                .or(self.is_filtered.then_some(1))
                .and_then(|first| Some((feature.fid()? + first) as usize));
            let value = |column: &Option<usize>| {
                column.map_or(Cell::Blank, |c| cell(&feature, c as i32, self.kinds[c], self.encoding))
            };
            let cells: smallvec::SmallVec<[Cell<'_>; 12]> = columns.iter().map(value).collect();
            if !each(row.unwrap_or(i + 1), &cells, feature.geometry()) {
                return Ok(());
            }
            // Testing an invalid polygon leaves an error behind, which is none of the file's.
            take_failure();
        }
        take_failure().map_or(Ok(()), |cause| Err(unreadable(cause)))
    }
}

/// Text stays text here, since GDAL would read "1,200" as 1 and "n/a" as 0.
fn cell<'a>(
    feature: &'a Feature<'_>,
    field: i32,
    kind: OGRFieldType::Type,
    encoding: Option<&'static Encoding>,
) -> Cell<'a> {
    // SAFETY: the field is one of the feature's. The value of a string field lives as long as the feature; any
    // other is formatted into a buffer that the next call reuses, and is copied.
    unsafe {
        let handle = feature.c_feature();
        match kind {
            _ if gdal_sys::OGR_F_IsFieldSetAndNotNull(handle, field) == 0 => Cell::Blank,
            OGRFieldType::OFTInteger | OGRFieldType::OFTInteger64 => {
                Cell::Whole(gdal_sys::OGR_F_GetFieldAsInteger64(handle, field))
            }
            OGRFieldType::OFTReal => Some(gdal_sys::OGR_F_GetFieldAsDouble(handle, field))
                .filter(|number| !number.is_nan())
                .map_or(Cell::Blank, Cell::Number),
            _ => match decode(CStr::from_ptr(gdal_sys::OGR_F_GetFieldAsString(handle, field)).to_bytes(), encoding) {
                std::borrow::Cow::Borrowed(text) if kind == OGRFieldType::OFTString => Cell::text(text),
                text => Cell::text(&text).into_owned(),
            },
        }
    }
}
