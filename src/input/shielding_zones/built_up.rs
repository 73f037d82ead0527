//! Derives shielding zones from where the buildings stand. `docs/methods/built-up.md` has the rule.

use rustc_hash::FxHashSet;

use super::DeferredMessages;
use super::footprints::{BuildingLayers, centre, read_footprints};
use crate::base::format::{count, grouped, short};
use crate::base::log::Log;
use crate::base::words::key;
use crate::geometry::area::{Area, Ring};
use crate::geometry::bounds::Bounds;
use crate::geometry::closing::Closing;
use crate::geometry::frontage::{LineIndex, without_frontage};
use crate::geometry::mosaic::Mosaic;
use crate::geometry::{edges, ground};
use crate::input::reader::Reader;
use crate::input::track::TrackSelection;
use crate::study::inputs::{Operation, ShieldingZones, TrackLine};
use crate::study::settings::{BuiltUpSettings, ShieldingSettings};

const REACH_FT: f64 = BuiltUpSettings::REACH_MILES * 5_280.0;
const SQ_FT_IN_AN_ACRE: f64 = 43_560.0;

/// The lines that an operation names, or that its mileposts may turn out to lie on.
pub(crate) fn track_in_use<'a>(
    lines: &[TrackLine],
    operations: impl Iterator<Item = &'a Operation>,
    selection: &TrackSelection,
) -> LineIndex {
    let mut sub_segments = FxHashSet::default();
    let mut uses_mileposts = false;
    for operation in operations {
        sub_segments.insert(key(&operation.sub_segment));
        uses_mileposts |= operation.mileposts.is_some();
    }

    let is_used = |line: &&TrackLine| {
        let id = line.sub_segment.as_deref();
        let is_named = id.is_some_and(|id| sub_segments.contains(&key(id)));
        let route = line.route.as_deref();
        let is_on_other_route = route.is_some_and(|route| selection.excludes_route(route));
        is_named || (uses_mileposts && !is_on_other_route)
    };
    let mut used: Vec<&TrackLine> = lines.iter().filter(is_used).collect();
    // Milepost points may name their route otherwise than the lines do.
    if used.is_empty() {
        used.extend(lines);
    }

    let parts = used.into_iter().flat_map(|line| &line.parts);
    LineIndex::new(parts.flat_map(|part| edges(part)))
}

/// What is wrong with a file as a whole goes to `log`, and what is wrong with a building to
/// `deferred`.
pub(crate) fn derive_shielding_zones(
    reader: Reader<'_>,
    settings: &ShieldingSettings,
    layers: BuildingLayers<'_>,
    track: &LineIndex,
    deferred: &mut Vec<DeferredMessages>,
    log: &mut Log,
) -> ShieldingZones {
    let (Some(rule), Some(condition)) = (settings.built_up, settings.condition) else {
        return ShieldingZones::default();
    };
    // That there is no track has been logged as an error.
    if track.is_empty() {
        return ShieldingZones::default();
    }

    let is_near = |bounds: &Bounds| {
        let centre = bounds.centre();
        let nearest = track.nearest(centre);
        nearest.is_some_and(|nearest| ground::distance(centre, nearest) <= REACH_FT)
    };
    let footprints = read_footprints(reader, rule.source, layers, &is_near, deferred, log);
    let zones = zones_around(&footprints, &rule, track);

    note_zones(&zones, footprints.len(), &rule, log);
    ShieldingZones {
        conditions: vec![condition; zones.len()],
        polygons: Mosaic::new(zones).into(),
    }
}

/// One polygon for each zone.
fn zones_around(footprints: &[Ring], rule: &BuiltUpSettings, track: &LineIndex) -> Vec<Area> {
    let closing = Closing {
        gap_ft: rule.gap_ft,
        margin_ft: BuiltUpSettings::MARGIN_FT,
        largest_hole_sq_ft: rule.enclosed_square_ft().powi(2),
    };
    let mut land = closing.of(footprints);
    if rule.first_row_ft > 0.0 {
        land = without_frontage(land, track, BuiltUpSettings::MARGIN_FT + rule.first_row_ft);
    }
    pieces_holding(land, footprints, rule.min_buildings)
}

/// The polygons of some land in which at least so many buildings stand.
fn pieces_holding(land: Area, footprints: &[Ring], least: usize) -> Vec<Area> {
    let pieces: Mosaic = Mosaic::new(land.0.into_iter().map(|rings| Area(vec![rings])).collect());
    let mut buildings = vec![0; pieces.areas().len()];
    for footprint in footprints {
        if let Some(piece) = pieces.at(centre(footprint)) {
            buildings[piece] += 1;
        }
    }

    let counted = pieces.areas().iter().zip(buildings);
    counted
        .filter(|(_, buildings)| *buildings >= least)
        .map(|(piece, _)| piece.clone())
        .collect()
}

fn note_zones(zones: &[Area], building_count: usize, rule: &BuiltUpSettings, log: &mut Log) {
    let buildings = count(building_count, "building");
    let miles = short(BuiltUpSettings::REACH_MILES);
    let source = format!("{buildings} within {miles} miles of the track");

    let note = if zones.is_empty() {
        format!(
            "no zone was derived from {source}: with `gap_ft` = {}, no group has \
             `min_buildings` = {} behind its first row",
            short(rule.gap_ft),
            rule.min_buildings
        )
    } else {
        let sq_ft: f64 = zones.iter().map(Area::ground_area).sum();
        format!(
            "derived {}, {} acres in all, from {source}; check the `shielding` layer against a map",
            count(zones.len(), "zone"),
            grouped(sq_ft / SQ_FT_IN_AN_ACRE, 1)
        )
    };
    log.note("shielding", note);
}
