//! Reads the footprints from which zones are derived: the outer ring of each building, or one
//! vertex where it is a point.

use rayon::prelude::*;

use super::DeferredMessages;
use crate::base::format::{count, short};
use crate::base::log::{FileLocation, Log, WarningCode};
use crate::geometry::area::{Area, Ring, snap, unsnap};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, curve_position};
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::cover::HEIGHT_FIELDS;
use crate::input::format::Theme;
use crate::input::reader::{Reader, Request, SpatialFilter};
use crate::input::receptors::read_shapes;
use crate::input::table::field::{Field, text};
use crate::input::table::row::Row;
use crate::study::settings::{
    BuiltUpSettings, BuiltUpSource, InputSettings, ReceptorSettings, ShieldingSettings,
};

/// OpenStreetMap's tags, which tell a building from the grounds around it.
pub(in crate::input) static TAG_FIELDS: [Field; 3] = [
    text("building", "").unless_ambiguous().ignoring_errors(),
    text("amenity", "").unless_ambiguous().ignoring_errors(),
    text("social_facility", "")
        .unless_ambiguous()
        .ignoring_errors(),
];

/// The inputs of a study that may hold buildings.
#[derive(Clone, Copy)]
pub(crate) struct BuildingLayers<'a> {
    /// For messages.
    pub study_file: &'a FileLocation,
    pub buildings: Option<&'a InputSettings>,
    pub receptors: &'a [ReceptorSettings],
}

/// The footprints so far, and how many features gave none.
#[derive(Default)]
struct Footprints {
    rings: Vec<Ring>,
    /// Those that are not buildings.
    grounds: usize,
    /// Those with no outline where one is needed, or with no geometry.
    without_shape: usize,
}

impl Footprints {
    /// Each polygon of a feature is a building.
    fn add_building(&mut self, row: &Row<'_>) {
        if is_grounds(row) {
            self.grounds += 1;
        } else if row.shape.polygons.is_empty() {
            self.without_shape += 1;
        } else {
            self.add_outlines(row);
        }
    }

    fn add_receptor(&mut self, row: &Row<'_>) {
        if row.shape.points.is_empty() || !row.shape.polygons.is_empty() {
            self.add_building(row);
        } else {
            let points = row.shape.points.iter();
            self.rings.extend(points.map(|at| vec![snap(*at)]));
        }
    }

    fn add_outlines(&mut self, row: &Row<'_>) {
        let polygons = Area::from_polygons(&row.shape.polygons).0;
        let outer_rings = polygons
            .into_iter()
            .filter_map(|rings| rings.into_iter().next());
        self.rings.extend(outer_rings.map(in_standard_form));
    }

    fn note_what_was_left_out(&self, log: &mut Log) {
        if self.grounds > 0 {
            let features = count(self.grounds, "feature");
            let note =
                format!("the zones leave out {features} tagged as grounds, with no `building`");
            log.note("shielding", note);
        }
        if self.without_shape > 0 {
            let features = count(self.without_shape, "feature");
            log.note(
                "shielding",
                format!("the zones leave out {features} with no outline"),
            );
        }
    }
}

/// The footprints that are near, each once, along the Hilbert curve. The order of the rows leaves
/// no trace in them.
pub(super) fn read_footprints(
    reader: Reader<'_>,
    source: BuiltUpSource,
    layers: BuildingLayers<'_>,
    is_near: SpatialFilter<'_>,
    deferred: &mut Vec<DeferredMessages>,
    log: &mut Log,
) -> Vec<Ring> {
    let errors_before = log.error_count();
    let mut footprints = Footprints::default();
    match (source, layers.buildings) {
        (BuiltUpSource::Buildings, Some(input)) => {
            read_buildings(reader, input, is_near, &mut footprints, deferred, log);
        }
        (BuiltUpSource::Buildings, None) => {
            for layer in layers.receptors {
                read_shapes(reader, layer, &TAG_FIELDS, is_near, log, |row, _| {
                    footprints.add_building(row);
                });
            }
        }
        (BuiltUpSource::Receptors, _) => {
            for layer in layers.receptors {
                read_shapes(
                    reader,
                    layer,
                    &TAG_FIELDS,
                    is_near,
                    log,
                    |row, is_receptor| {
                        if is_receptor {
                            footprints.add_receptor(row);
                        }
                    },
                );
            }
        }
    }

    footprints.note_what_was_left_out(log);
    let was_read = log.error_count() == errors_before;
    if was_read && footprints.rings.is_empty() && source == BuiltUpSource::Buildings {
        report_no_outlines(layers, log);
    }

    let mut rings = footprints.rings;
    rings.par_sort_unstable();
    rings.dedup();
    rings.par_sort_by_cached_key(|ring| curve_position(centre(ring)));
    rings
}

/// Reads the `[buildings]` section.
fn read_buildings(
    reader: Reader<'_>,
    input: &InputSettings,
    is_near: SpatialFilter<'_>,
    footprints: &mut Footprints,
    deferred: &mut Vec<DeferredMessages>,
    log: &mut Log,
) {
    let request = Request {
        theme: Theme::Buildings,
        shared_fields: &HEIGHT_FIELDS,
        ..Request::layer(input, &TAG_FIELDS, GeometryTypes::POLYGONS).within(is_near)
    };
    reader.read(request, log, |row| {
        footprints.add_building(row);
        if !row.log.is_empty() {
            deferred.push(DeferredMessages {
                bounds: row.shape.bounds(),
                log: row.take_log(),
            });
        }
    });
}

/// Whether OpenStreetMap's tags say that an outline is a car park, a school's grounds or the like.
pub(in crate::input) fn is_grounds(row: &Row<'_>) -> bool {
    let has_use = row.has_value("amenity") || row.has_value("social_facility");
    let is_building = row.text("building").is_some_and(|value| value != "no");
    has_use && row.file.has("building") && !is_building
}

/// Without repeated vertices, and from its least vertex, so that copies of a ring are equal.
fn in_standard_form(mut ring: Ring) -> Ring {
    ring.dedup();
    if ring.len() > 1 && ring.first() == ring.last() {
        ring.pop();
    }
    let least = (0..ring.len()).min_by_key(|&index| ring[index]);
    ring.rotate_left(least.unwrap_or(0));
    ring
}

/// The place at which a building is counted: the middle of the rectangle around it.
pub(super) fn centre(footprint: &Ring) -> Point {
    Bounds::of(footprint.iter().copied().map(unsnap)).centre()
}

fn report_no_outlines(layers: BuildingLayers<'_>, log: &mut Log) {
    let miles = short(BuiltUpSettings::REACH_MILES);
    match layers.buildings {
        Some(input) => log.error(
            &input.files_location(),
            format!("there are no building outlines within {miles} miles of the track"),
            "Check the `file`, `layer` and `where` of [buildings].",
        ),
        None => log.error(
            &layers.study_file.column("built_up"),
            format!(
                "the receptor files have no building outlines within {miles} miles of the track"
            ),
            "Add a [buildings] section with the `file` of the outlines, or derive the zones from \
             points with `built_up = \"receptors\"`.",
        ),
    }
}

/// A study that names buildings expects them to shield.
pub(crate) fn warn_of_unused_buildings(
    layers: BuildingLayers<'_>,
    shielding: &ShieldingSettings,
    log: &mut Log,
) {
    let source = shielding.built_up.map(|rule| rule.source);
    if let Some(input) = layers.buildings
        && source != Some(BuiltUpSource::Buildings)
    {
        log.warn(
            WarningCode::IgnoredSetting,
            &input.location,
            "the buildings are not used, and shield nothing",
            "Set `built_up = \"buildings\"` in [shielding] or `propagation = \"iso9613\"` in \
             [model], or take out [buildings].",
        );
    }
}
