//! The attributes of GDAL's features, as cells.

use std::borrow::Cow;
use std::ffi::{CStr, CString};

use encoding_rs::Encoding;
use gdal::vector::{Feature, LayerAccess, OGRFieldType, OwnedLayer};
use typed_index_collections::TiVec;

use crate::base::words::alike;
use crate::input::format::encoding::decode;
use crate::input::table::cell::Cell;
use crate::input::table::headings::{ColumnId, DBF_NAME_LENGTH, Headings};
use crate::input::table::packed_tags::packed_tag;

/// The OpenStreetMap tags that are taken from the `other_tags` column, into which ogr2ogr and QGIS
/// pack them.
const UNPACKED_TAGS: [&str; 5] = [
    "tunnel",
    "railway",
    "social_facility",
    "amenity",
    "building",
];

/// The columns of a layer: its own fields, and then the tags that are taken from its `other_tags`.
pub(super) struct AttributeTable {
    headings: TiVec<ColumnId, String>,
    /// Of the layer's own fields only.
    field_types: TiVec<ColumnId, OGRFieldType::Type>,
    other_tags: Option<ColumnId>,
    /// The one that the study names.
    encoding: Option<&'static Encoding>,
}

impl AttributeTable {
    pub(super) fn new(layer: &OwnedLayer, encoding: Option<&'static Encoding>) -> Self {
        let fields = layer.defn().fields();
        let field_types: TiVec<ColumnId, _> = fields.map(|field| field.field_type()).collect();
        let mut headings: TiVec<ColumnId, String> = field_types
            .keys()
            .map(|field| decode(field_name(layer, field).to_bytes(), encoding).into())
            .collect();

        let other_tags = headings.position(|heading| heading == "other_tags");
        if other_tags.is_some() {
            for tag in UNPACKED_TAGS {
                let truncated = tag.get(..DBF_NAME_LENGTH);
                let is_tag = |heading: &String| alike(heading, tag) || truncated == Some(heading);
                if !headings.iter().any(is_tag) {
                    headings.push(tag.to_owned());
                }
            }
        }

        Self {
            headings,
            field_types,
            other_tags,
            encoding,
        }
    }

    pub(super) fn headings(&self) -> &Headings {
        &self.headings
    }

    /// Spares GDAL the work of parsing the fields that will not be read.
    pub(super) fn ignore_all_but(&self, columns: &[Option<ColumnId>], layer: &OwnedLayer) {
        let name_of = |field| field_name(layer, field).to_owned();
        let is_needed =
            |field: &ColumnId| columns.contains(&Some(*field)) || self.other_tags == Some(*field);
        let fields = || self.field_types.keys();
        let needed: Vec<CString> = fields().filter(is_needed).map(name_of).collect();

        // GDAL finds a field by its name, regardless of case.
        let is_needed_name = |name: &CString| {
            let name = name.to_bytes();
            needed
                .iter()
                .any(|own| own.to_bytes().eq_ignore_ascii_case(name))
        };
        let mut ignored: Vec<CString> = fields().map(name_of).collect();
        ignored.retain(|name| !is_needed_name(name));

        let mut list: Vec<_> = ignored.iter().map(|name| name.as_ptr()).collect();
        list.push(std::ptr::null());
        // SAFETY: the list ends in null, and GDAL keeps no pointer into it.
        unsafe { gdal_sys::OGR_L_SetIgnoredFields(layer.c_layer(), list.as_mut_ptr()) };
    }

    /// The value in a column, for a feature of the layer that this table was made from.
    pub(super) fn cell<'a>(&self, feature: &'a Feature<'_>, column: ColumnId) -> Cell<'a> {
        match self.other_tags {
            Some(other_tags) if column.index() >= self.field_types.len() => {
                let list = self.field_cell(feature, other_tags);
                let key = &self.headings[column];
                match list.as_text().and_then(|list| packed_tag(&list, key)) {
                    Some(value) => Cell::text(&value).into_owned(),
                    None => Cell::Blank,
                }
            }
            _ => self.field_cell(feature, column),
        }
    }

    /// Text stays text here, since GDAL would read "1,200" as 1 and "n/a" as 0.
    fn field_cell<'a>(&self, feature: &'a Feature<'_>, field: ColumnId) -> Cell<'a> {
        let field_type = self.field_types[field];
        let index = field.index() as i32;

        // SAFETY: the field is one of the feature's. The value of a string field lives as long as
        // the feature; any other is formatted into a buffer that the next call reuses, and is
        // copied.
        unsafe {
            let handle = feature.c_feature();
            if gdal_sys::OGR_F_IsFieldSetAndNotNull(handle, index) == 0 {
                return Cell::Blank;
            }
            match field_type {
                OGRFieldType::OFTInteger | OGRFieldType::OFTInteger64 => {
                    Cell::Whole(gdal_sys::OGR_F_GetFieldAsInteger64(handle, index))
                }
                OGRFieldType::OFTReal => match gdal_sys::OGR_F_GetFieldAsDouble(handle, index) {
                    number if number.is_nan() => Cell::Blank,
                    number => Cell::Number(number),
                },
                _ => {
                    let raw = CStr::from_ptr(gdal_sys::OGR_F_GetFieldAsString(handle, index));
                    let is_string = field_type == OGRFieldType::OFTString;
                    match decode(raw.to_bytes(), self.encoding) {
                        Cow::Borrowed(text) if is_string => Cell::text(text),
                        text => Cell::text(&text).into_owned(),
                    }
                }
            }
        }
    }
}

/// As bytes, since a shapefile's names may be in any encoding.
fn field_name(layer: &OwnedLayer, field: ColumnId) -> &CStr {
    let index = field.index() as i32;
    // SAFETY: the definition lives as long as the layer, and has a field at this index.
    unsafe {
        let definition = gdal_sys::OGR_FD_GetFieldDefn(layer.defn().c_defn(), index);
        CStr::from_ptr(gdal_sys::OGR_Fld_GetNameRef(definition))
    }
}
