//! Homes, schools and the like, from points or from building outlines.

mod campus;
mod kinds;
mod sorter;

use campus::Institution;
use compact_str::ToCompactString;
use geo::{Centroid, InteriorPoint};
use kinds::Meaning;
use rayon::prelude::*;
use sorter::{KIND_FIELDS, Sorter};

use crate::base::format::{count, quoted, some_of};
use crate::base::log::{Log, WarningCode};
use crate::geometry::area::Area;
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, curve_position};
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::format::Subject;
use crate::input::placing::Near;
use crate::input::reader::{Reader, Request};
use crate::input::table::columns::{Field, measure, number, text};
use crate::input::table::row::{Location, Row};
use crate::study::inputs::{Receptor, ReceptorKind, Receptors};
use crate::study::settings::{self, ReceiverPosition};

/// The point of an outline that is nearest to the railroad.
pub(crate) type Nearest<'a> = &'a (dyn Fn(&Area) -> Option<Point> + Sync);

const FIELDS: [Field; 5] = [
    text("id", "receptor_id; build_id, fd_id; osm_id|osm_way_id"),
    number("units", "dwelling_units, res_units"),
    measure("existing_ldn", "measured_ldn", &["dba", "db"]),
    measure("existing_leq", "; measured_leq", &["dba", "db"]).unless_ambiguous(),
    text("category", "fta_category, land_use_category"),
];
/// Where the study gives the kind, the class of a building still tells its dwelling units.
static OCCUPANCY: [Field; 1] = [text("occtype", "").unless_ambiguous().forgiving()];

/// Where receptors are read.
#[derive(Clone, Copy)]
pub(crate) struct Reach<'a> {
    /// Where any receptor may matter.
    pub earshot: Near<'a>,
    /// Where one may still have an FTA impact, if it has a measured level or is judged by the peak hour.
    pub quiet_sites: Near<'a>,
}

/// The receptors so far.
struct Collector<'a> {
    reach: Reach<'a>,
    nearest: Nearest<'a>,
    residences: Vec<Receptor>,
    institutions: Vec<Institution>,
    far: usize,
    /// How many have their dwelling units from their class.
    with_least_units: usize,
}

impl Collector<'_> {
    fn len(&self) -> usize {
        self.residences.len() + self.institutions.len()
    }

    fn read(&mut self, reader: Reader<'_>, settings: &settings::ReceptorSettings, log: &mut Log) {
        let fields = [
            &FIELDS[..],
            if settings.kind.is_none() {
                &KIND_FIELDS
            } else {
                &OCCUPANCY
            },
        ]
        .concat();
        let Reach {
            earshot,
            quiet_sites,
        } = self.reach;
        let near = |bounds: &Bounds| earshot(bounds) || quiet_sites(bounds);
        let request = Request {
            subject: Subject::Buildings,
            takes_unplaced: true,
            ..Request::layer(
                &settings.input,
                &fields,
                GeometryTypes {
                    lines: false,
                    ..GeometryTypes::ANY
                },
            )
            .near(&near)
        };
        let mut sorter = Sorter::new(settings);
        let found_before = self.len();
        let far_before = self.far;
        let tally = reader.read(request, log, |row| self.add_row(row, settings, &mut sorter));
        self.far += tally.far;
        sorter.report(&tally.files, log);
        let file = settings.input.named();
        let found = count(self.len() - found_before, "receptor");
        log.note(
            &file,
            format!(
                "{found} near the track; {} farther off",
                count(self.far - far_before, "feature")
            ),
        );
        if self.with_least_units > 0 {
            let buildings = count(
                std::mem::take(&mut self.with_least_units),
                "apartment building",
            );
            log.note(
                &file,
                format!("gave {buildings} the least `units` of their class, RES3A to RES3F"),
            );
        }
    }

    fn add_row(
        &mut self,
        row: &mut Row<'_>,
        settings: &settings::ReceptorSettings,
        sorter: &mut Sorter<'_>,
    ) {
        let verdict = sorter.judge(row);
        let is_placed = row.location == Location::Near && !row.shape.is_empty();
        let is_in_earshot = is_placed && (self.reach.earshot)(&row.shape.bounds());
        if is_in_earshot {
            sorter.count(&verdict);
        }
        let receptor = match verdict.meaning {
            Meaning::NoReceptor => return row.dismiss(),
            _ if !is_placed => return row.report_location(true),
            Meaning::Is(kind) => Some(self.receptor(row, kind, settings)),
            Meaning::Unknown => None,
        };
        if !is_in_earshot {
            row.dismiss();
        }
        match receptor {
            Some(receptor) if is_in_earshot || receptor.may_be_quiet_site() => {
                self.place(receptor, row, settings.at)
            }
            _ => self.far += usize::from(!is_in_earshot),
        }
    }

    /// Without its place.
    fn receptor(
        &mut self,
        row: &mut Row<'_>,
        kind: ReceptorKind,
        settings: &settings::ReceptorSettings,
    ) -> Receptor {
        let given_units = row.number("units", 0.0..=100_000.0);
        let class = row.text("occtype").or_else(|| row.text("kind"));
        let least_units = class
            .and_then(|class| kinds::least_units(&class))
            .filter(|_| given_units.is_none());
        self.with_least_units += usize::from(least_units.is_some());
        Receptor {
            at: Point::zero(),
            id: row
                .text("id")
                .map_or_else(|| row.number.to_compact_string(), |id| id.as_ref().into()),
            kind,
            category: row
                .word("category")
                .or(settings.category)
                .unwrap_or(kind.usual_category()),
            units: given_units.or(least_units).unwrap_or(1.0) as f32,
            existing_ldn: row
                .number("existing_ldn", 20.0..=120.0)
                .map(|ldn| ldn as f32),
            existing_leq: row
                .number("existing_leq", 20.0..=120.0)
                .map(|leq| leq as f32),
        }
    }

    fn place(&mut self, receptor: Receptor, row: &Row<'_>, heard_at: ReceiverPosition) {
        if row.shape.polygons.is_empty() {
            let units = if row.gives("units") {
                receptor.units / row.shape.points.len() as f32
            } else {
                receptor.units
            };
            for at in &row.shape.points {
                self.push(
                    Receptor {
                        at: *at,
                        units,
                        ..receptor.clone()
                    },
                    Area::default(),
                    || *at,
                );
            }
            return;
        }
        let outline = Area::from_polygons(&row.shape.polygons);
        let corner = row.shape.polygons[0][0][0];
        let nearest = if heard_at == ReceiverPosition::Nearest {
            (self.nearest)(&outline)
        } else {
            None
        };
        let at = nearest
            .or_else(|| Some(row.shape.multi_polygon().centroid()?.0))
            .unwrap_or(corner);
        let inside = || {
            row.shape
                .multi_polygon()
                .interior_point()
                .map_or(corner, |inside| inside.0)
        };
        self.push(Receptor { at, ..receptor }, outline, inside);
    }

    fn push(&mut self, receptor: Receptor, outline: Area, inside: impl FnOnce() -> Point) {
        if matches!(receptor.kind, ReceptorKind::Residence | ReceptorKind::Other) {
            self.residences.push(receptor);
        } else {
            self.institutions.push(Institution {
                receptor,
                outline,
                inside: inside(),
            });
        }
    }
}

pub(crate) fn read(
    reader: Reader<'_>,
    inputs: &[settings::ReceptorSettings],
    reach: Reach<'_>,
    nearest: Nearest<'_>,
    log: &mut Log,
) -> Receptors {
    let mut all = Collector {
        reach,
        nearest,
        residences: Vec::new(),
        institutions: Vec::new(),
        far: 0,
        with_least_units: 0,
    };
    for settings in inputs {
        all.read(reader, settings, log);
    }
    let Collector {
        residences: mut near,
        institutions,
        far,
        ..
    } = all;
    let campus::Merged {
        receptors,
        absorbed,
    } = campus::merge(institutions);
    if !absorbed.is_empty() {
        let ids = some_of(absorbed.iter().map(|id| quoted(id)), 10);
        let features = count(absorbed.len(), "feature");
        log.note(
            "receptors",
            format!("{features} within an outline of the same kind counted as part of it: {ids}"),
        );
    }
    near.extend(receptors);
    near.par_sort_by_cached_key(|receptor| curve_position(receptor.at));
    near.shrink_to_fit();
    note_measurements(&near, log);
    if let Some(last) = inputs.last() {
        warn_of_copies(&near, last, log);
    }
    Receptors { near, far }
}

/// Says where a measured level is not in the measure that the FTA judges the receptor by.
fn note_measurements(receptors: &[Receptor], log: &mut Log) {
    let converted = receptors
        .iter()
        .filter(|receptor| receptor.needs_conversion())
        .count();
    if converted > 0 {
        let some = count(converted, "receptor");
        log.note(
            "receptors",
            format!(
                "`existing_ldn` was converted to a peak-hour Leq at {some} with no `existing_leq`"
            ),
        );
    }
    let has_only_leq =
        |receptor: &&Receptor| receptor.existing_leq.is_some() && !receptor.may_be_quiet_site();
    let unused = receptors.iter().filter(has_only_leq).count();
    if unused > 0 {
        let some = count(unused, "receptor");
        log.note(
            "receptors",
            format!(
                "`existing_leq` was not used at {some} where people sleep; give `existing_ldn`"
            ),
        );
    }
}

/// `sorted` has copies close together.
fn warn_of_copies(sorted: &[Receptor], last_input: &settings::ReceptorSettings, log: &mut Log) {
    let is_copy = |(i, receptor): &(usize, &Receptor)| {
        sorted[i.saturating_sub(8)..*i]
            .iter()
            .any(|other| other.at == receptor.at && other.id == receptor.id)
    };
    for (_, copy) in sorted.iter().enumerate().filter(is_copy) {
        let message = format!(
            "the receptor {} is given twice at one place, and is counted twice",
            quoted(&copy.id)
        );
        let fix = "Delete the copies, or give each [[receptors]] section its own `where`.";
        log.warn(
            WarningCode::DuplicateFeature,
            &last_input.input.location,
            message,
            fix,
        );
    }
}
