//! Homes, schools and the like, from points or from building outlines.

use compact_str::{CompactString, ToCompactString};
use geo::Centroid;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::columns::{Field, measure, number, text};
use super::kinds::{Meaning, meaning};
use super::reader::{Reader, Request};
use super::row::Row;
use super::shape::Takes;
use super::vicinity::Vicinity;
use crate::base::format::{count, grouped, quoted, some_of};
use crate::base::log::{Code, Log};
use crate::base::words::alike;
use crate::geometry::area::Area;
use crate::geometry::{Point, curve_position};
use crate::study::inputs::{Kind, Receptor, Receptors};
use crate::study::settings::{self, At};

/// The point of an outline that is nearest to the railroad.
pub(crate) type Nearest<'a> = &'a (dyn Fn(&Area) -> Option<Point> + Sync);

const FIELDS: [Field; 4] = [
    text("id", "receptor_id; build_id, fd_id; osm_id|osm_way_id"),
    number("units", "dwelling_units, res_units"),
    measure("existing_ldn", "measured_ldn", &["dba", "db"]),
    text("category", "fta_category, land_use_category"),
];
/// Columns that tell the kind. The first whose value says something decides.
static KIND_FIELDS: [Field; 7] = [
    text("kind", "receptor_kind, receptor_type"),
    text("prim_occ", ""),
    text("occ_cls", ""),
    text("occtype", ""),
    text("social_facility", ""),
    text("amenity", ""),
    text("building", ""),
];

/// Decides what each feature is, and counts the values that it saw.
struct Sorter<'a> {
    settings: &'a settings::Receptors,
    seen: FxHashMap<CompactString, (Meaning, usize)>,
}

impl Sorter<'_> {
    fn kind(&mut self, row: &mut Row<'_>) -> Option<Kind> {
        let columns = if self.settings.input.fields.contains_key("kind") { &KIND_FIELDS[..1] } else { &KIND_FIELDS };
        let mut chosen: Option<(CompactString, Meaning)> = None;
        // A cafe on the ground floor does not undo the flats above it.
        let is_overruled = |first: Meaning, next: Meaning| {
            first == Meaning::NoReceptor && matches!(next, Meaning::Is(_)) && row.gives("amenity") && !row.gives("kind")
        };
        for value in columns.iter().filter_map(|field| row.text(&field.name)) {
            let meaning = self.seen.get(&*value).map_or_else(|| self.meaning(&value), |(meaning, _)| *meaning);
            if chosen.as_ref().is_none_or(|(_, first)| {
                (*first == Meaning::Unknown && meaning != Meaning::Unknown) || is_overruled(*first, meaning)
            }) {
                chosen = Some((value.as_ref().into(), meaning));
            }
        }
        if chosen.is_none() && !columns.iter().any(|field| row.origin.has(&field.name)) {
            let fix = "Give `kind = \"residence\"` for the whole file, or name the column with `fields = { kind = \"...\" }`.";
            row.log.error(&row.origin.place, "no column tells the kind of receptor", fix);
        }
        let (value, meaning) = chosen.unwrap_or_else(|| ("".into(), self.meaning("")));
        self.seen.entry(value).or_insert((meaning, 0)).1 += 1;
        if let Meaning::Is(kind) = meaning { Some(kind) } else { None }
    }

    fn meaning(&self, value: &str) -> Meaning {
        let own = self.settings.kinds.iter().find(|(theirs, _)| alike(theirs, value));
        own.map_or_else(|| meaning(value), |(_, kind)| kind.map_or(Meaning::NoReceptor, Meaning::Is))
    }

    fn report(self, log: &mut Log) {
        let mut seen: Vec<_> = self
            .seen
            .into_iter()
            .map(|(value, (meaning, number))| (meaning, std::cmp::Reverse(number), value))
            .collect();
        seen.sort();
        let place = self.settings.input.named();
        for group in seen.chunk_by(|a, b| a.0 == b.0) {
            let values = some_of(
                group.iter().map(|(_, n, value)| format!("{} ({})", quoted(value), grouped(n.0 as f64, 0))),
                40,
            );
            match group[0].0 {
                Meaning::Is(kind) => log.note(&place, format!("taken as {kind}: {values}")),
                Meaning::NoReceptor => log.note(&place, format!("left out as no receptor: {values}")),
                Meaning::Unknown => {
                    let fix = format!(
                        "Say what they are, as in `kinds = {{ {} = \"residence\" }}`, or \"none\".",
                        quoted(&group[0].2)
                    );
                    log.warn(
                        Code::UnknownKind,
                        &place,
                        format!("features of unknown kind were left out: {values}"),
                        fix,
                    );
                }
            }
        }
    }
}

fn centroid(polygons: &[Vec<Vec<Point>>]) -> Option<Point> {
    let ring = |points: &Vec<Point>| geo::LineString(points.clone());
    let polygon = |rings: &Vec<Vec<Point>>| geo::Polygon::new(ring(&rings[0]), rings[1..].iter().map(ring).collect());
    geo::MultiPolygon(polygons.iter().map(polygon).collect()).centroid().map(|centroid| centroid.0)
}

pub(crate) fn read(
    reader: Reader<'_>,
    inputs: &[settings::Receptors],
    near: Option<&Vicinity>,
    nearest: Nearest<'_>,
    log: &mut Log,
) -> Receptors {
    let mut all = Receptors::default();
    for settings in inputs {
        let fields = [&FIELDS[..], if settings.kind.is_none() { &KIND_FIELDS } else { &[] }].concat();
        let (mut sorter, before) = (Sorter { settings, seen: FxHashMap::default() }, all.near.len());
        let request = Request::layer(&settings.input, &fields, Takes { lines: false, ..Takes::ANY }).near(near);
        let tally = reader.read(request, log, |row| {
            let Some(kind) = settings.kind.or_else(|| sorter.kind(row)) else { return };
            let receptor = Receptor {
                at: Point::zero(),
                id: row.text("id").map_or_else(|| row.number.to_compact_string(), |id| id.as_ref().into()),
                kind,
                category: row.word("category").or(settings.category).unwrap_or(kind.usual_category()),
                units: row.number("units", 0.0..=100_000.0).unwrap_or(1.0) as f32,
                existing_ldn: row.number("existing_ldn", 20.0..=120.0).map(|ldn| ldn as f32),
            };
            let outline = &row.shape.polygons;
            if outline.is_empty() {
                let units = if row.gives("units") { receptor.units / row.shape.points.len() as f32 } else { 1.0 };
                all.near.extend(row.shape.points.iter().map(|at| Receptor { at: *at, units, ..receptor.clone() }));
            } else {
                let at = (settings.at == At::Nearest).then(|| nearest(&Area::from_polygons(outline))).flatten();
                all.near
                    .push(Receptor { at: at.or_else(|| centroid(outline)).unwrap_or(outline[0][0][0]), ..receptor });
            }
        });
        sorter.report(log);
        let found = count(all.near.len() - before, "receptor");
        log.note(
            settings.input.named(),
            format!("{found} near the track; {} farther off", count(tally.far, "feature")),
        );
        all.far += tally.far;
    }
    all.near.par_sort_by_cached_key(|receptor| curve_position(receptor.at));
    all.near.shrink_to_fit();
    // Sorting has put copies close together.
    let is_copy = |i: &usize| {
        all.near[i.saturating_sub(8)..*i].iter().any(|other| other.at == all.near[*i].at && other.id == all.near[*i].id)
    };
    let copies: Vec<usize> = (0..all.near.len()).filter(is_copy).collect();
    if let Some(last) = inputs.last().filter(|_| !copies.is_empty()) {
        let ids = some_of(copies.iter().map(|i| quoted(&all.near[*i].id)), 3);
        let message = format!("receptors with the same ID and place are each counted again: {ids}");
        log.warn(
            Code::DuplicateFeature,
            &last.input.place,
            message,
            "Delete the copies, or give each [[receptors]] section its own `where`.",
        );
    }
    all
}
