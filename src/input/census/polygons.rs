//! The census polygons near the track, each with all the other rows of its GEOID, however far those lie.

use std::hash::BuildHasher;

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

use super::counts::{self, GEOID, join_key};
use crate::base::log::Log;
use crate::geometry::area::Area;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::placing::Near;
use crate::input::reader::{Reader, Request, Tally};
use crate::input::table::columns::Field;
use crate::input::table::row::{Location, Row};
use crate::study::inputs::CensusCounts;
use crate::study::settings;

/// One row of the layer.
pub(super) struct Part {
    pub geoid: CompactString,
    pub area: Area,
    pub tallies: CensusCounts,
    pub is_near: bool,
}

pub(super) struct Polygons {
    /// The rows of each GEOID, in the order of the layer.
    pub groups: Vec<Vec<Part>>,
    pub tally: Tally,
    /// For each count, what is wrong with its cells. That matters only if no table gives the count.
    pub findings: Vec<Log>,
}

fn key_hash(geoid: &str) -> u64 {
    std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::default().hash_one(join_key(geoid))
}

/// `split` are the keys of the units whose far rows are read too. Also returns the keys of the other far rows.
fn read_once(
    reader: Reader<'_>,
    settings: &settings::CensusSettings,
    count_fields: &[Field],
    near: Near<'_>,
    split: &FxHashSet<u64>,
    log: &mut Log,
) -> (Polygons, Vec<u64>) {
    let own_field = |(i, field): (usize, &Field)| match &settings.table {
        Some(_) => field.clone().unless_ambiguous().forgiving(),
        None if i == crate::study::inputs::HOUSING => field.clone(),
        None => field.clone().required(),
    };
    let geoid = if settings.table.is_some() {
        GEOID.required()
    } else {
        GEOID
    };
    let fields: Vec<Field> = std::iter::once(geoid)
        .chain(count_fields.iter().enumerate().map(own_field))
        .collect();
    let is_split = |row: &Row<'_>| {
        !split.is_empty()
            && row
                .text("geoid")
                .is_some_and(|id| split.contains(&key_hash(&id)))
    };
    let request = Request {
        takes_far: true,
        also_near: Some(&is_split),
        ..Request::layer(&settings.input, &fields, GeometryTypes::POLYGONS).near(near)
    };
    let mut groups: Vec<Vec<Part>> = Vec::new();
    let mut positions = FxHashMap::<CompactString, usize>::default();
    let mut far_keys = Vec::new();
    let mut findings = vec![Log::default(); count_fields.len()];
    let tally = reader.read(request, log, |row| {
        let geoid = row.text("geoid");
        if row.location == Location::Far {
            far_keys.extend(geoid.map(|geoid| key_hash(&geoid)));
            return;
        }
        let about_geometry = row.take_log();
        let mut tallies = CensusCounts::new();
        for (field, findings) in count_fields.iter().zip(&mut findings) {
            tallies.push(counts::count(row, &field.name));
            findings.absorb(row.take_log());
        }
        row.log = about_geometry;
        let position = geoid.as_ref().map_or(groups.len(), |id| {
            *positions.entry(join_key(id).into()).or_insert(groups.len())
        });
        if position == groups.len() {
            groups.push(Vec::with_capacity(1));
        }
        groups[position].push(Part {
            geoid: geoid.map_or_else(|| row.number.to_string().into(), |id| id.as_ref().into()),
            area: Area::from_polygons(&row.shape.polygons),
            tallies,
            is_near: !is_split(row) || near(&row.shape.bounds()),
        });
    });
    (
        Polygons {
            groups,
            tally,
            findings,
        },
        far_keys,
    )
}

/// A unit that has far rows as well as near ones is rare, so the layer is read a second time only for those.
pub(super) fn read(
    reader: Reader<'_>,
    settings: &settings::CensusSettings,
    count_fields: &[Field],
    near: Near<'_>,
    log: &mut Log,
) -> Polygons {
    let mut first_log = Log::default();
    let (polygons, far_keys) = read_once(
        reader,
        settings,
        count_fields,
        near,
        &FxHashSet::default(),
        &mut first_log,
    );
    let near_keys: FxHashSet<u64> = polygons
        .groups
        .iter()
        .map(|parts| key_hash(&parts[0].geoid))
        .collect();
    let split: FxHashSet<u64> = far_keys
        .into_iter()
        .filter(|key| near_keys.contains(key))
        .collect();
    if split.is_empty() {
        log.absorb(first_log);
        return polygons;
    }
    drop(polygons);
    read_once(reader, settings, count_fields, near, &split, log).0
}
