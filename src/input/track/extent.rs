//! Finds where on the earth the track lies, to centre the plane on it.

use super::fields::track_request;
use super::selection::{TrackSelection, Usage};
use crate::base::log::{Fault, Log, fault};
use crate::geometry::Point;
use crate::input::coordinates::crs::{CRS_FIX, Crs};
use crate::input::coordinates::frame::Frame;
use crate::input::coordinates::plane::Plane;
use crate::input::coordinates::transform::Transform;
use crate::input::reader::Reader;
use crate::input::table::row::Row;
use crate::study::settings::InputSettings;

/// The ends of a run of lines that share a coordinate system, in that system.
struct LineEnds {
    crs: Crs,
    used: Vec<Point>,
    unused: Vec<Point>,
}

/// Reads the track in its own coordinates, and centres a plane on the lines that are used. `None`
/// once an error has been logged.
pub(crate) fn frame_around_track(
    reader: Reader<'_>,
    input: &InputSettings,
    has_terrain: bool,
    selection: &TrackSelection,
    log: &mut Log,
) -> Option<Frame> {
    // Unless this reading fails, the next one says all that there is to say.
    let mut trial_log = Log::default();
    let mut groups = Vec::new();
    reader.read(track_request(input, has_terrain), &mut trial_log, |row| {
        row.discard_log();
        add_line_ends(&mut groups, row, selection.usage(row));
    });
    if trial_log.error_count() > 0 {
        log.absorb(trial_log);
        return None;
    }

    let plane = log.check(&input.files_location(), plane_around(&groups))?;
    Some(Frame::new(plane))
}

fn add_line_ends(groups: &mut Vec<LineEnds>, row: &Row<'_>, usage: Usage) {
    if let Some(crs) = &row.file.crs
        && groups.last().is_none_or(|last| last.crs != *crs)
    {
        groups.push(LineEnds {
            crs: crs.clone(),
            used: Vec::new(),
            unused: Vec::new(),
        });
    }
    let Some(group) = groups.last_mut() else {
        return;
    };

    let ends = match usage {
        Usage::Unused => &mut group.unused,
        Usage::Possible | Usage::Named => &mut group.used,
    };
    for line in &row.shape.lines {
        ends.extend([line[0], line[line.len() - 1]]);
    }
}

/// The plane around the lines that are used, or around all if none is. It is on the datum of the
/// first of them.
fn plane_around(groups: &[LineEnds]) -> Result<Plane, Fault> {
    let any_is_used = groups.iter().any(|group| !group.used.is_empty());
    let mut lon_lats = Vec::new();
    let mut first_crs = None;
    for LineEnds { crs, used, unused } in groups {
        let ends = if any_is_used { used } else { unused };
        let to_lon_lat = Transform::new(crs, &crs.to_geographic()?, &[])?;
        lon_lats.extend(ends.iter().copied().filter_map(to_lon_lat.interpolator()));
        if first_crs.is_none() && !ends.is_empty() {
            first_crs = Some(crs);
        }
    }

    let Some(crs) = first_crs else {
        let fix = "Check the `file`, and its `where` filter.";
        return Err(fault("there are no track lines", fix));
    };
    if lon_lats.is_empty() {
        let message = format!("the track is no place in {}", crs.name);
        return Err(fault(message, CRS_FIX));
    }
    Plane::new(crs, lon_lats)
}
