//! Milepost points, which calibrate the track.

use crate::base::format::{count, some_of};
use crate::base::log::Log;
use crate::geometry::bounds::Bounds;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::reader::{Reader, Request};
use crate::input::table::field::{Field, ROUTE, milepost};
use crate::input::table::row::MILEPOST_RANGE;
use crate::input::track::TrackSelection;
use crate::study::inputs::Milepost;
use crate::study::settings::InputSettings;

static FIELDS: [Field; 2] = [
    milepost("milepost", "mp, mile_post, milepost_no; mile")
        .required()
        .ignoring_errors(),
    ROUTE.ignoring_errors(),
];

/// Reads the points near the track. A published layer has many without a number, so those are left
/// out with a note.
pub(super) fn read_mileposts(
    reader: Reader<'_>,
    input: &InputSettings,
    selection: &TrackSelection,
    log: &mut Log,
) -> Vec<Milepost> {
    let is_near = |bounds: &Bounds| reader.is_in_track_buffer(bounds);
    let request = Request {
        includes_unplaced_rows: true,
        ..Request::layer(input, &FIELDS, GeometryTypes::POINTS).within(&is_near)
    };

    let mut mileposts = Vec::new();
    let mut unnumbered_rows = Vec::new();
    reader.read(request, log, |row| {
        let route = row.string("route");
        let is_on_other_route = route
            .as_ref()
            .is_some_and(|route| selection.excludes_route(route));
        let milepost = row.number("milepost", MILEPOST_RANGE);
        row.discard_log();

        match (milepost, row.shape.points.first()) {
            (Some(milepost), Some(&at)) => mileposts.push(Milepost {
                location: row.location(),
                route,
                milepost,
                at,
            }),
            (Some(_), None) if !is_on_other_route => row.report_placement(true),
            (None, Some(_)) => unnumbered_rows.push(row.number.to_string()),
            _ => {}
        }
    });

    if !unnumbered_rows.is_empty() {
        let message = format!(
            "left out {} with no number: rows {}",
            count(unnumbered_rows.len(), "point"),
            some_of(&unnumbered_rows, 10)
        );
        if mileposts.is_empty() {
            let fix = "Fill in the `milepost` of each, in miles.";
            log.error(&input.files_location(), message, fix);
        } else {
            log.note(input.files_location(), message);
        }
    }
    mileposts
}
