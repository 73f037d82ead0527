//! Esri JSON may leave out what its features show: their fields, their type of geometry and their
//! coordinate system. GDAL needs those stated, so they are added here.

use memchr::memmem;
use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};

use crate::base::log::{Fault, fault};
use crate::input::format::bytes::contains_text;

/// The key by which each type of geometry is known.
const GEOMETRY_TYPES: [(&str, &str); 4] = [
    ("x", "esriGeometryPoint"),
    ("points", "esriGeometryMultipoint"),
    ("paths", "esriGeometryPolyline"),
    ("rings", "esriGeometryPolygon"),
];

/// Whether a file states all three before its features, as a server's answer does.
pub(super) fn starts_complete(head: &[u8]) -> bool {
    let end = memmem::find(head, b"\"features\"").unwrap_or(head.len());
    [
        "\"esriFieldType",
        "\"geometryType\"",
        "\"spatialReference\"",
    ]
    .iter()
    .all(|key| contains_text(&head[..end], key))
}

/// The entries that a document with these features lacks.
pub(super) fn missing_entries(
    document: &Value,
    features: &[Value],
) -> Result<Map<String, Value>, Fault> {
    let geometries = || features.iter().map(|feature| &feature["geometry"]);
    let mut entries = Map::new();

    if document["fields"].as_array().is_none_or(Vec::is_empty) {
        entries.insert("fields".into(), fields_of(features));
    }
    if document["geometryType"].is_null()
        && let Some(name) = geometries().find_map(geometry_type)
    {
        entries.insert("geometryType".into(), name.into());
    }
    if document["spatialReference"].is_null() {
        let systems = geometries().map(|geometry| &geometry["spatialReference"]);
        if let Some(system) = only_system(systems)? {
            entries.insert("spatialReference".into(), system.clone());
        }
    }
    Ok(entries)
}

fn geometry_type(geometry: &Value) -> Option<&'static str> {
    let found = GEOMETRY_TYPES
        .iter()
        .find(|(key, _)| geometry.get(key).is_some());
    found.map(|(_, name)| *name)
}

fn only_system<'a>(systems: impl Iterator<Item = &'a Value>) -> Result<Option<&'a Value>, Fault> {
    let mut stated = systems.filter(|system| !system.is_null());
    let Some(first) = stated.next() else {
        return Ok(None);
    };

    let has_same_code = |other: &Value| !first["wkid"].is_null() && other["wkid"] == first["wkid"];
    if stated.all(|other| other == first || has_same_code(other)) {
        return Ok(Some(first));
    }
    Err(fault(
        "the features are in several coordinate systems",
        "Save those of each `spatialReference` in a file of their own, and list them in `file`.",
    ))
}

/// Each can hold the values of those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum FieldType {
    Integer,
    Double,
    Text,
}

impl FieldType {
    fn of(value: &Value) -> Self {
        match value {
            Value::Null => Self::Integer,
            Value::Number(number) if number.is_f64() => Self::Double,
            // A long whole number is an ID, and keeps its digits as text.
            _ => match value.as_i64().map(i32::try_from) {
                Some(Ok(_)) => Self::Integer,
                _ => Self::Text,
            },
        }
    }

    fn esri_name(self) -> &'static str {
        match self {
            Self::Integer => "esriFieldTypeInteger",
            Self::Double => "esriFieldTypeDouble",
            Self::Text => "esriFieldTypeString",
        }
    }
}

/// Every attribute that any feature has, in the order in which they first appear.
fn fields_of(features: &[Value]) -> Value {
    let mut names = Vec::new();
    let mut types: FxHashMap<&str, FieldType> = FxHashMap::default();
    let attributes = features
        .iter()
        .filter_map(|feature| feature["attributes"].as_object());
    for (name, value) in attributes.flatten() {
        let field_type = types.entry(name).or_insert_with(|| {
            names.push(name.as_str());
            FieldType::Integer
        });
        *field_type = FieldType::of(value).max(*field_type);
    }

    let field = |name: &str| json!({ "name": name, "type": types[name].esri_name() });
    names.into_iter().map(field).collect()
}
