//! Monitors: the sites at which the Ldn was measured.

use rustc_hash::FxHashMap;

use crate::base::format::{quoted, short};
use crate::base::log::{FileLocation, Log, WarningCode};
use crate::base::words::key;
use crate::geometry::Point;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::reader::{Reader, Request};
use crate::input::table::field::{Field, quantity, text};
use crate::input::table::row::{Placement, Row};
use crate::study::inputs::{Monitor, PLAUSIBLE_LDN};
use crate::study::settings::InputSettings;

static FIELDS: [Field; 2] = [
    text("id", "site_id, monitor_id; site, monitor, name").required(),
    quantity(
        "ldn",
        "ldn_dba, ldn_db, dnl, dnl_dba, dnl_db, measured_ldn, measured_ldn_dba, ldn_measured; \
         existing_ldn",
        &["dba", "db"],
    )
    .required(),
];

/// Reads every site, however far from the track, so that the results can list them all.
pub(super) fn read_monitors(
    reader: Reader<'_>,
    input: &InputSettings,
    log: &mut Log,
) -> Vec<Monitor> {
    let request = Request {
        includes_unplaced_rows: true,
        ..Request::layer(input, &FIELDS, GeometryTypes::POINTS)
    };

    let mut monitors = Vec::new();
    let mut first_rows = FxHashMap::default();
    reader.read(request, log, |row| {
        // All are read before any is given up on, so that all are reported.
        let id = read_id(row, &mut first_rows);
        let ldn = read_ldn(row);
        let at = read_position(row);
        if let (Some(id), Some(at)) = (id, at) {
            monitors.push(Monitor {
                location: row.location(),
                id,
                ldn,
                at,
            });
        }
    });
    monitors
}

/// `first_rows` has the row of each ID so far. A site that came twice would count double in the
/// statistics, and only the user knows whether it is a slip or a second day.
fn read_id(row: &mut Row<'_>, first_rows: &mut FxHashMap<String, FileLocation>) -> Option<String> {
    let id = row.require("id").string("id")?;
    if let Some(first) = first_rows.get(&key(&id)) {
        let message = format!("the site {} is also in {first}", quoted(&id));
        let fix = "Give each site one row and an ID of its own. For several days at one site, \
                   give the energy average of their Ldn, or choose one day with `where`.";
        row.error("id", message, fix);
        return None;
    }
    first_rows.insert(key(&id), row.location());
    Some(id)
}

fn read_ldn(row: &mut Row<'_>) -> Option<f64> {
    let ldn = row.number("ldn", f64::MIN..=f64::MAX)?;
    if !PLAUSIBLE_LDN.contains(&ldn) {
        let message = format!(
            "{} dBA is not a plausible Ldn, so the site is left out of the statistics",
            short(ldn)
        );
        let fix = format!(
            "Give a level from {} to {}, or leave it blank if there is no measurement.",
            short(*PLAUSIBLE_LDN.start()),
            short(*PLAUSIBLE_LDN.end())
        );
        row.warn(WarningCode::Implausible, "ldn", message, fix);
    }
    Some(ldn)
}

/// `None` once an error has been logged.
fn read_position(row: &mut Row<'_>) -> Option<Point> {
    match (&row.placement, &row.shape.points[..]) {
        (Placement::Near, [only]) => return Some(*only),
        (Placement::Unusable(_) | Placement::Misplaced(_), _) => row.report_placement(false),
        (Placement::Missing, _) => {
            let fix = "Give the place of the microphone, or leave the row out with `where`.";
            row.error("", "the site has no location", fix);
        }
        (Placement::Near | Placement::Far, _) => {
            let fix = "Give the place of the microphone, with a row for each.";
            row.error("", "a site is one point", fix);
        }
    }
    None
}
