//! The census polygons near the track, each with all the other features of its GEOID, however far
//! those lie.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};
use typed_index_collections::TiVec;

use super::counts::read_count;
use super::geoid::{GEOID, join_key};
use crate::base::id::id_types;
use crate::base::log::Log;
use crate::geometry::area::Area;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::reader::{ReadSummary, Reader, Request, SpatialFilter};
use crate::input::table::field::Field;
use crate::input::table::row::{Placement, Row};
use crate::study::inputs::{CensusCounts, HOUSING};
use crate::study::settings::CensusSettings;

id_types! {
    /// The features that share a GEOID, in the order in which the layer first has each GEOID.
    GroupId,
}

/// One row of the layer.
pub(super) struct Feature {
    /// Its row number, if it has none.
    pub geoid: CompactString,
    pub area: Area,
    /// From its own columns.
    pub counts: CensusCounts,
    pub is_near: bool,
}

/// What was read of the polygon layer.
pub(super) struct Polygons {
    /// No group is empty.
    pub by_geoid: TiVec<GroupId, Vec<Feature>>,
    pub summary: ReadSummary,
    /// For each count, what is wrong with its cells. That matters only if no table gives the count.
    pub count_logs: Vec<Log>,
}

impl Polygons {
    /// That of each group.
    pub(super) fn join_keys(&self) -> impl Iterator<Item = &str> {
        self.by_geoid
            .iter()
            .map(|features| join_key(&features[0].geoid))
    }

    /// Whether some file has a column for a field.
    pub(super) fn has(&self, field: &Field) -> bool {
        self.summary.files.iter().any(|file| file.has(&field.name))
    }
}

/// Stands for a join key, in less memory: a national layer has millions of far ones.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct KeyHash(u64);

impl KeyHash {
    fn new(geoid: &str) -> Self {
        Self(BuildHasherDefault::<DefaultHasher>::default().hash_one(join_key(geoid)))
    }
}

/// What one pass over the layer finds.
struct Pass {
    polygons: Polygons,
    /// Those of the features that were too far to be read.
    far_keys: Vec<KeyHash>,
}

/// A GEOID that has far features as well as near ones is rare, so the layer is read a second time
/// only if there is one.
pub(super) fn read_polygons(
    reader: Reader<'_>,
    settings: &CensusSettings,
    count_fields: &[Field],
    is_near: SpatialFilter<'_>,
    log: &mut Log,
) -> Polygons {
    let read = |partly_near: &FxHashSet<KeyHash>, log: &mut Log| {
        read_pass(reader, settings, count_fields, is_near, partly_near, log)
    };

    let mut first_log = Log::default();
    let Pass { polygons, far_keys } = read(&FxHashSet::default(), &mut first_log);
    let near_keys: FxHashSet<KeyHash> = polygons
        .by_geoid
        .iter()
        .map(|features| KeyHash::new(&features[0].geoid))
        .collect();
    let partly_near: FxHashSet<KeyHash> = far_keys
        .into_iter()
        .filter(|key| near_keys.contains(key))
        .collect();
    if partly_near.is_empty() {
        log.absorb(first_log);
        return polygons;
    }

    drop(polygons);
    read(&partly_near, log).polygons
}

/// `partly_near` are the GEOIDs whose far features are read too.
fn read_pass(
    reader: Reader<'_>,
    settings: &CensusSettings,
    count_fields: &[Field],
    is_near: SpatialFilter<'_>,
    partly_near: &FxHashSet<KeyHash>,
    log: &mut Log,
) -> Pass {
    let fields = layer_fields(count_fields, settings.table.is_some());
    let is_partly_near = |row: &Row<'_>| {
        !partly_near.is_empty()
            && row
                .text("geoid")
                .is_some_and(|geoid| partly_near.contains(&KeyHash::new(&geoid)))
    };
    let request = Request {
        includes_far_rows: true,
        is_wanted_anywhere: Some(&is_partly_near),
        ..Request::layer(&settings.input, &fields, GeometryTypes::POLYGONS).within(is_near)
    };

    let mut groups = Groups::default();
    let mut far_keys = Vec::new();
    let mut count_logs = vec![Log::default(); count_fields.len()];
    let summary = reader.read(request, log, |row| {
        let geoid = row.text("geoid");
        if row.placement == Placement::Far {
            if let Some(geoid) = geoid {
                far_keys.push(KeyHash::new(&geoid));
            }
            return;
        }

        let feature = Feature {
            geoid: match &geoid {
                Some(geoid) => geoid.as_ref().into(),
                None => row.number.to_string().into(),
            },
            area: Area::from_polygons(&row.shape.polygons),
            counts: read_counts(row, count_fields, &mut count_logs),
            is_near: !is_partly_near(row) || is_near(&row.shape.bounds()),
        };
        groups.add(geoid.as_deref(), feature);
    });

    let polygons = Polygons {
        by_geoid: groups.features,
        summary,
        count_logs,
    };
    Pass { polygons, far_keys }
}

/// With a table, the layer needs only its GEOIDs. Without one, it needs every count but housing.
fn layer_fields(count_fields: &[Field], has_table: bool) -> Vec<Field> {
    let mut fields = vec![if has_table { GEOID.required() } else { GEOID }];
    for (column, field) in count_fields.iter().cloned().enumerate() {
        fields.push(if has_table {
            field.unless_ambiguous().ignoring_errors()
        } else if column == HOUSING {
            field
        } else {
            field.required()
        });
    }
    fields
}

/// What is wrong with each count goes to its own log, and not to the row's.
fn read_counts(row: &mut Row<'_>, count_fields: &[Field], count_logs: &mut [Log]) -> CensusCounts {
    let row_log = row.take_log();
    let mut counts = CensusCounts::new();
    for (field, count_log) in count_fields.iter().zip(count_logs) {
        counts.push(read_count(row, &field.name));
        count_log.absorb(row.take_log());
    }
    row.log = row_log;
    counts
}

/// Features, grouped by GEOID as they are read.
#[derive(Default)]
struct Groups {
    features: TiVec<GroupId, Vec<Feature>>,
    by_join_key: FxHashMap<CompactString, GroupId>,
}

impl Groups {
    /// A feature without a GEOID is a group of its own.
    fn add(&mut self, geoid: Option<&str>, feature: Feature) {
        let new_group = self.features.next_key();
        let group = match geoid {
            Some(geoid) => *self
                .by_join_key
                .entry(join_key(geoid).into())
                .or_insert(new_group),
            None => new_group,
        };

        if group == new_group {
            self.features.push(vec![feature]);
        } else {
            self.features[group].push(feature);
        }
    }
}
