//! Reads the lines of the track into the plane.

use super::fields::track_request;
use super::selection::{TrackSelection, Usage};
use crate::base::format::quoted;
use crate::base::limits;
use crate::base::log::{Log, WarningCode, fault};
use crate::base::words::{Keyword, keywords};
use crate::geometry::bounds::Bounds;
use crate::geometry::{Point, edges, length};
use crate::input::reader::Reader;
use crate::input::table::row::{Placement, Row};
use crate::study::inputs::TrackLine;
use crate::study::settings::{LengthUnit, TrackSettings};

/// A part that stays this near to its first point has no length.
const MIN_PART_FT: f64 = 0.01;
/// An M value beyond this stands for none.
const NO_DATA_MEASURE: f64 = 1e30;

keywords! {
    /// The values of OpenStreetMap's `tunnel`, and the T and F of Geofabrik's shapefiles. A snow
    /// shed is open on one side.
    Tunnel, "yes or no" {
        Yes = "yes" | "y" | "true" | "t" | "1" | "x" | "tunnel" | "building_passage",
        No = "no" | "n" | "false" | "f" | "0" | "none" | "avalanche_protector",
    }
}

keywords! {
    /// The values of OpenStreetMap's `bridge`, and the T and F of Geofabrik's shapefiles.
    Bridge, "yes or no" {
        Yes = "yes" | "y" | "true" | "t" | "1" | "x" | "bridge" | "viaduct" | "trestle" | "movable"
            | "cantilever" | "covered" | "aqueduct" | "low_water_crossing",
        No = "no" | "n" | "false" | "f" | "0" | "none",
    }
}

/// Reads every line of the layer, and sets the frame's track buffer around those that are used.
pub(crate) fn read_track_lines(
    reader: Reader<'_>,
    settings: &TrackSettings,
    has_terrain: bool,
    selection: &TrackSelection,
    log: &mut Log,
) -> Vec<TrackLine> {
    let mut lines = Vec::new();
    let mut is_used = Vec::new();
    reader.read(track_request(&settings.input, has_terrain), log, |row| {
        let usage = selection.usage(row);
        if let Some(line) = read_line(row, usage, selection, settings.z) {
            lines.push(line);
            is_used.push(usage != Usage::Unused);
        }
        if usage == Usage::Unused {
            row.discard_log();
        }
    });

    if let Some(frame) = reader.frame {
        frame.set_track_buffer(used_edge_bounds(&lines, &is_used));
    }
    lines
}

/// The rectangle around each edge of the lines that are used, or of all if none is.
fn used_edge_bounds(lines: &[TrackLine], is_used: &[bool]) -> impl Iterator<Item = Bounds> {
    let none_is_used = !is_used.contains(&true);
    let used_parts = lines
        .iter()
        .zip(is_used)
        .filter(move |(_, is_used)| **is_used || none_is_used)
        .flat_map(|(line, _)| &line.parts);
    used_parts
        .flat_map(|part| edges(part))
        .map(|edge| edge.bounds())
}

/// `None` if the line has no usable geometry.
fn read_line(
    row: &mut Row<'_>,
    usage: Usage,
    selection: &TrackSelection,
    z_unit: Option<LengthUnit>,
) -> Option<TrackLine> {
    let may_be_skipped = usage != Usage::Named;
    if let Placement::Misplaced(fault) = &row.placement {
        // Nothing is known to be near until the track has been read, so a stray point may lie
        // anywhere.
        row.placement = Placement::Unusable(fault.clone());
    }
    if row.placement != Placement::Near {
        row.report_placement(may_be_skipped);
        return None;
    }

    let mut elevations = z_unit
        .and_then(|unit| row.shape.take_line_elevations(unit.feet()))
        .unwrap_or_default();
    let mut parts = std::mem::take(&mut row.shape.lines);
    let mut measures = std::mem::take(&mut row.shape.measures);
    let parts_with_length: Vec<bool> = parts.iter().map(|part| has_length(part)).collect();
    crate::base::keep(&mut measures, &parts_with_length);
    crate::base::keep(&mut elevations, &parts_with_length);
    parts.retain(|part| has_length(part));

    let is_beyond_plane = |at: &Point| length(*at) > limits::EXTENT_FT;
    if parts.iter().flatten().any(is_beyond_plane) {
        let message = "the line is over 5,000 miles from the middle of the track";
        let fix = "Check its coordinates, or split the study.";
        row.placement = Placement::Unusable(fault(message, fix));
        row.report_placement(may_be_skipped);
        return None;
    }
    if parts.is_empty() {
        let message = "the line has no length, and was skipped";
        row.warn(WarningCode::EmptyGeometry, "", message, "Delete it.");
        return None;
    }

    // Milepost points take the place of the lines' own mileposts.
    let mileposts = if selection.has_milepost_points {
        None
    } else {
        row.mileposts()
    };
    Some(TrackLine {
        location: row.location(),
        route: row.string("route"),
        sub_segment: selection.sub_segment(row),
        mileposts,
        is_tunnel: read_mark(row, "tunnel", "in the open") == Some(Tunnel::Yes),
        is_bridge: read_mark(row, "bridge", "on the ground") == Some(Bridge::Yes),
        elevations,
        measures: usable_measures(measures, parts.len()),
        parts,
    })
}

fn has_length(part: &[Point]) -> bool {
    part.iter().any(|at| length(*at - part[0]) > MIN_PART_FT)
}

/// The M values of a line's parts, or none unless each part has them and they vary. Some programs
/// fill M with zeros, or with a huge negative number, where there is none.
fn usable_measures(mut measures: Vec<Vec<f64>>, part_count: usize) -> Vec<Vec<f64>> {
    for measure in measures.iter_mut().flatten() {
        if measure.abs() > NO_DATA_MEASURE {
            *measure = f64::NAN;
        }
    }

    let differs_from_first = |measure: &f64| measure.is_finite() && *measure != measures[0][0];
    if measures.len() != part_count || !measures.iter().flatten().any(differs_from_first) {
        measures.clear();
    }
    measures
}

/// What a column of yes or no says. `otherwise` is where the line is taken to be if that is unclear.
fn read_mark<Mark: Keyword>(row: &mut Row<'_>, field: &str, otherwise: &str) -> Option<Mark> {
    let value = row.text(field).filter(|_| row.has_value(field))?;
    let mark = Mark::parse(&value);
    if mark.is_none() {
        let message = format!(
            "{} is neither yes nor no, so the line was taken to be {otherwise}",
            quoted(&value)
        );
        let fix = format!("Write yes or no, or set `fields = {{ {field} = \"\" }}`.");
        row.warn(WarningCode::AssumedValue, field, message, fix);
    }
    mark
}
