//! Chooses the coordinate system of the results.

use std::path::Path;

use typed_index_collections::TiSlice;

use crate::base::log::{FileLocation, Log, WarningCode};
use crate::geometry::Point;
use crate::input::{Crs, Plane, Projection};
use crate::propagation::SoundField;
use crate::study::ids::ScenarioId;

/// The `crs` at the top of a study file.
pub(super) struct OutputCrs<'a> {
    /// `None` leaves the choice to us.
    pub setting: Option<&'a str>,
    pub location: FileLocation,
    /// What a path in it is relative to.
    pub folder: &'a Path,
}

/// `None` once an error has been logged.
pub(super) fn choose_projection(
    crs: &OutputCrs<'_>,
    plane: &Plane,
    fields: &TiSlice<ScenarioId, SoundField>,
    log: &mut Log,
) -> Option<Projection> {
    let named = match crs.setting {
        Some(text) => Some(log.check(&crs.location, Crs::from_setting(text, crs.folder))?),
        None => None,
    };
    let chosen = Projection::choose(plane, named, &points_along_track(fields));
    let projection = log.check(&crs.location, chosen)?;

    let shift = projection.datum_shift();
    if let Some(warning) = shift.warning(projection.crs()) {
        if crs.setting.is_some() || shift.is_missing() {
            let fix = "This moves the results' layers, and no count. Choose a `crs` on the track's \
                       datum, or install PROJ's grids with `projsync`.";
            log.warn(WarningCode::Datum, &crs.location, warning.message, fix);
        } else {
            log.note("outputs", warning.message);
        }
    }
    Some(projection)
}

/// The ends and the middle of each alignment that has trains: where the system must be true to
/// scale.
fn points_along_track(fields: &TiSlice<ScenarioId, SoundField>) -> Vec<Point> {
    let mut points = Vec::new();
    for field in fields {
        let track = field.source_model().track();
        for stretches in track
            .stretches
            .raw
            .chunk_by(|a, b| a.alignment == b.alignment)
        {
            let line = &track.alignment_of(&stretches[0]).line;
            points.extend([0.0, 0.5, 1.0].map(|share| line.at(share * line.length())));
        }
    }
    points
}
