//! One layer of a GIS file, read through GDAL.
//!
//! Every feature is read, in the file's order. No spatial index is asked: it may be stale, and it knows nothing of
//! features without geometry or of the far parts of a census unit.

use std::borrow::Cow;
use std::ffi::{CStr, CString};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use gdal::vector::{Feature, LayerAccess, OGRFieldType, OwnedLayer};
use gdal::{Dataset, GdalOpenFlags};
use memchr::memmem;

use super::gdal::{open, take_failure};
use super::shapefile::{self, Shapefile};
use super::unreadable::damaged;
use super::{Record, Source, Visitor, Wanted, archive, decode, download, encoding, osm, vrt, vsi};
use crate::base::log::{Fault, FileLocation, Log};
use crate::input::coordinates::crs::Crs;
use crate::input::coordinates::shape::{GeometryTypes, Shape};
use crate::input::table::cell::Cell;
use crate::input::table::row::Origin;

/// Not every GDAL has Parquet and Arrow.
const DRIVERS: [&str; 10] = [
    "ESRI Shapefile",
    "GPKG",
    "GeoJSON",
    "GeoJSONSeq",
    "ESRIJSON",
    "OpenFileGDB",
    "FlatGeobuf",
    "Parquet",
    "Arrow",
    "OGR_VRT",
];

pub(super) struct Layer {
    layer: OwnedLayer,
    /// The layer's fields, and then the tags that are taken from its `other_tags`.
    headings: Vec<String>,
    field_types: Vec<OGRFieldType::Type>,
    other_tags: Option<usize>,
    id_name: String,
    encoding: Option<&'static Encoding>,
    /// What is added to a feature's ID to give its row, where the IDs are row numbers.
    first_id: Option<u64>,
    // After `layer`, so that it is dropped later.
    _shapefile: Option<Shapefile>,
}

pub(super) fn is_json(head: &[u8]) -> bool {
    const RECORD_SEPARATOR: u8 = 0x1e;
    let start = head
        .strip_prefix("\u{feff}".as_bytes())
        .unwrap_or(head)
        .trim_ascii_start();
    matches!(start.first(), Some(&(b'{' | RECORD_SEPARATOR)))
}

/// GDAL recognises Esri JSON only if its keys come in the usual order.
fn is_esri_json(head: &[u8]) -> bool {
    let has = |text: &str| memmem::find(head, text.as_bytes()).is_some();
    is_json(head)
        && (has("\"esriGeometry") || has("\"esriFieldType") || has("\"attributes\""))
        && !has("\"Feature")
}

/// SQLite records its number of pages, and would read what is left of a cut-off file without a word.
fn check_database(path: &Path, head: &[u8]) -> Result<(), Fault> {
    if !head.starts_with(b"SQLite") || head.len() < 100 {
        return Ok(());
    }
    let number = |range: std::ops::Range<usize>| {
        head[range]
            .iter()
            .fold(0, |sum, byte| sum << 8 | u64::from(*byte))
    };
    let page_bytes = if number(16..18) == 1 {
        65_536
    } else {
        number(16..18)
    };
    let is_count_current = number(24..28) == number(92..96);
    if is_count_current {
        shapefile::check_length(path, page_bytes * number(28..32))
    } else {
        Ok(())
    }
}

fn open_single_file(path: &Path, file: &FileLocation, log: &mut Log) -> Result<Dataset, Fault> {
    let head = vsi::head(path);
    vrt::check_is_local(path)?;
    check_database(path, &head)?;
    if is_json(&head) {
        download::warn_if_cut_short(path, file, log);
    }
    let named = if is_esri_json(&head) {
        PathBuf::from(format!("ESRIJSON:{}", path.display()))
    } else {
        path.into()
    };
    open(
        &named,
        GdalOpenFlags::GDAL_OF_VECTOR,
        Some(&DRIVERS),
        &["DATE_AS_STRING=YES"],
    )
}

/// The layer that is named, or else the only one with the right kind of geometry.
fn choose_layer(
    dataset: Dataset,
    named: Option<&str>,
    takes: GeometryTypes,
) -> Result<OwnedLayer, Fault> {
    let mut layers: Vec<_> = dataset
        .layers()
        .enumerate()
        .filter(|(_, layer)| layer.name() != "layer_styles")
        .collect();
    let fits = |(_, layer): &(usize, gdal::vector::Layer<'_>)| {
        GeometryTypes::of_layer(layer.defn().geometry_type()).meets(takes)
    };
    if named.is_none() && layers.iter().any(fits) {
        layers.retain(fits);
    }
    let names: Vec<String> = layers.iter().map(|(_, layer)| layer.name()).collect();
    let (index, _) =
        layers[archive::choose(&names.iter().map(String::as_str).collect::<Vec<_>>(), named)?];
    drop(layers);
    dataset.into_layer(index).map_err(damaged)
}

impl Layer {
    pub(super) fn open(
        found: &archive::Dataset<'_>,
        wanted: Wanted<'_>,
        file: &FileLocation,
        log: &mut Log,
    ) -> Result<Self, Fault> {
        let shapefile = if shapefile::is_shapefile(&found.path) {
            Some(Shapefile::gather(&found.path)?)
        } else {
            None
        };
        let encoding = encoding(wanted.input.encoding.as_deref())?.filter(|_| shapefile.is_some());
        let dataset = match &shapefile {
            Some(shapefile) => {
                let we_decode = encoding.is_some() || !shapefile.has_code_page;
                let options: &[&str] = if we_decode { &["ENCODING="] } else { &[] };
                open(
                    &shapefile.path,
                    GdalOpenFlags::GDAL_OF_VECTOR,
                    Some(&DRIVERS[..1]),
                    options,
                )?
            }
            None => open_single_file(&found.path, file, log)?,
        };
        let first_id = match &*dataset.driver().short_name() {
            "ESRI Shapefile" => Some(1),
            "GPKG" | "OpenFileGDB" => Some(0),
            _ => None,
        };
        let layer = choose_layer(
            dataset,
            found.layer.filter(|_| shapefile.is_none()),
            wanted.takes,
        )?;
        let field_types: Vec<_> = layer
            .defn()
            .fields()
            .map(|field| field.field_type())
            .collect();
        let mut headings: Vec<String> = (0..field_types.len())
            .map(|field| decode(field_name(&layer, field).to_bytes(), encoding).into())
            .collect();
        let other_tags = headings.iter().position(|heading| heading == "other_tags");
        for tag in osm::PACKED_TAGS
            .into_iter()
            .filter(|_| other_tags.is_some())
        {
            if !headings.iter().any(|heading| {
                crate::base::words::alike(heading, tag) || tag.get(..10) == Some(heading)
            }) {
                headings.push(tag.to_owned());
            }
        }
        // SAFETY: the name lives as long as the layer, and is copied.
        let id_name = unsafe { CStr::from_ptr(gdal_sys::OGR_L_GetFIDColumn(layer.c_layer())) }
            .to_string_lossy()
            .into();
        Ok(Self {
            layer,
            headings,
            field_types,
            other_tags,
            id_name,
            encoding,
            first_id,
            _shapefile: shapefile,
        })
    }

    /// Spares GDAL the work of parsing the other fields.
    fn read_only(&self, columns: &[Option<usize>]) {
        let is_read =
            |field: &usize| columns.contains(&Some(*field)) || self.other_tags == Some(*field);
        let name = |field: usize| field_name(&self.layer, field).to_owned();
        let read: Vec<CString> = (0..self.field_types.len())
            .filter(is_read)
            .map(name)
            .collect();
        // GDAL finds a field by its name, regardless of case.
        let is_other = |name: &CString| {
            !read
                .iter()
                .any(|own| own.to_bytes().eq_ignore_ascii_case(name.to_bytes()))
        };
        let others: Vec<CString> = (0..self.field_types.len())
            .map(name)
            .filter(is_other)
            .collect();
        let mut list: Vec<_> = others
            .iter()
            .map(|name| name.as_ptr())
            .chain([std::ptr::null()])
            .collect();
        // SAFETY: the list ends in null, and GDAL keeps no pointer into it.
        unsafe { gdal_sys::OGR_L_SetIgnoredFields(self.layer.c_layer(), list.as_mut_ptr()) };
    }
}

fn field_name(layer: &OwnedLayer, field: usize) -> &CStr {
    // SAFETY: the definition lives as long as the layer, and has a field at this index.
    unsafe {
        let definition = gdal_sys::OGR_FD_GetFieldDefn(layer.defn().c_defn(), field as i32);
        CStr::from_ptr(gdal_sys::OGR_Fld_GetNameRef(definition))
    }
}

impl Source for Layer {
    fn headings(&self) -> &[String] {
        &self.headings
    }

    fn geometry(&self) -> GeometryTypes {
        GeometryTypes::of_layer(self.layer.defn().geometry_type())
    }

    fn crs(&self) -> Option<Result<Crs, Fault>> {
        self.layer.spatial_ref().map(|system| Crs::of(&system))
    }

    fn id_name(&self) -> Option<&str> {
        Some(&self.id_name)
    }

    fn read(
        mut self: Box<Self>,
        _: &Origin<'_>,
        columns: &[Option<usize>],
        log: &mut Log,
        each: &mut Visitor<'_>,
    ) -> Result<(), Fault> {
        self.read_only(columns);
        let Self {
            layer,
            headings,
            field_types,
            other_tags,
            encoding,
            first_id,
            ..
        } = &mut *self;
        let check = || take_failure().map_or(Ok(()), |cause| Err(damaged(cause)));
        take_failure();
        for (position, feature) in (1..).zip(layer.features()) {
            check()?;
            let field = |field: usize| cell(&feature, field as i32, field_types[field], *encoding);
            let value = |column: usize| match *other_tags {
                Some(list) if column >= field_types.len() => {
                    let tag = field(list)
                        .as_text()
                        .and_then(|list| osm::tag_in_list(&list, &headings[column]));
                    tag.map_or(Cell::Blank, |value| Cell::text(&value).into_owned())
                }
                _ => field(column),
            };
            let cells: smallvec::SmallVec<[Cell<'_>; 12]> = columns
                .iter()
                .map(|column| column.map_or(Cell::Blank, &value))
                .collect();
            let shape = || {
                feature
                    .geometry()
                    .map_or_else(|| Ok(Shape::default()), Shape::of)
            };
            let number = first_id
                .zip(feature.fid())
                .map_or(position, |(first, id)| id.wrapping_add(first) as usize);
            let feature_id = feature.fid().unwrap_or_default() as i64;
            if each(
                &Record {
                    feature_id,
                    ..Record::new(number, &cells, &shape)
                },
                log,
            )
            .is_break()
            {
                return Ok(());
            }
            // Testing an invalid polygon leaves an error behind, which is none of the file's.
            take_failure();
        }
        check()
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
            _ => match decode(
                CStr::from_ptr(gdal_sys::OGR_F_GetFieldAsString(handle, field)).to_bytes(),
                encoding,
            ) {
                Cow::Borrowed(text) if kind == OGRFieldType::OFTString => Cell::text(text),
                text => Cell::text(&text).into_owned(),
            },
        }
    }
}
