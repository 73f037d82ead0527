//! Crossings, as the FRA inventory, OpenStreetMap or a hand-made list has them.

use compact_str::CompactString;

use crate::base::format::quoted;
use crate::base::log::{Log, WarningCode};
use crate::base::us_state::UsState;
use crate::base::words::{Keyword, keywords, plain};
use crate::geometry::bounds::Bounds;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::format::Theme;
use crate::input::reader::{FileColumns, Reader, Request};
use crate::input::table::field::{Field, ROUTE, milepost, text};
use crate::input::table::number::parse_number;
use crate::input::table::row::{Placement, Row};
use crate::study::inputs::{
    Crossing, CrossingPosition, CrossingType, Crossings, LineName, QuietZone,
};
use crate::study::settings::InputSettings;

static FIELDS: [Field; 14] = [
    text(
        "id",
        "crossing_id|crossing|crossing_number|dot_number|xing_id",
    ),
    text("type", "crossing_type_code|typexing|crossing_type"),
    text(
        "position",
        "crossing_position_code|posxing|crossing_position",
    ),
    text("quiet_zone", "whistle_ban_code|whistban|whistle_ban"),
    text("closed", "crossing_closed|crossingcl"),
    text("reason", "reason_id|reason_code|reason_description"),
    milepost("milepost", "mp, railroad_milepost_number").ignoring_errors(),
    text("name", "street; street_name, road").ignoring_errors(),
    ROUTE.ignoring_errors(),
    text("railroad", "railroad_code; railroad_name").ignoring_errors(),
    text(
        "state",
        "; state_code|statecd|state_name|statename|stateab|state_abbr|state_fips",
    )
    .unless_ambiguous()
    .ignoring_errors(),
    text("purpose", "crossing_purpose_code|xpurpose|crossing_purpose").unless_ambiguous(),
    text("wayside_horn", "; awhornchk|wayside_horn_code").unless_ambiguous(),
    text("railway", "").unless_ambiguous().ignoring_errors(),
];

/// The fields that can silence a horn, each with words that a heading for it might hold.
const HEADING_HINTS: [(&str, &[&str]); 4] = [
    ("type", &["public", "private", "type"]),
    ("position", &["grade", "position", "separat"]),
    ("quiet_zone", &["quiet", "qz", "whist", "horn"]),
    ("closed", &["status", "closed", "open", "active"]),
];

/// The inventory's ReasonID for a closed crossing.
const REASON_ID_CLOSED: f64 = 16.0;
/// The same in its older REASON, which had no code above 4.
const OLD_REASON_CLOSED: f64 = 3.0;

// The inventory's Crossing Purpose, which is 1 for a highway.
const PURPOSE_PATHWAY: f64 = 2.0;
const PURPOSE_STATION: f64 = 3.0;

keywords! {
    /// The inventory writes 1 for yes and 2 for no.
    Checkbox, "yes or no" {
        Yes = "yes" | "y" | "true" | "1" | "closed",
        No = "no" | "n" | "false" | "0" | "2" | "open",
    }
}

/// Reads the crossings near the track, and those with no coordinates.
pub(super) fn read_crossings(
    reader: Reader<'_>,
    input: &InputSettings,
    log: &mut Log,
) -> Crossings {
    let is_near = |bounds: &Bounds| reader.is_in_track_buffer(bounds);
    let request = Request {
        theme: Theme::Crossings,
        includes_unplaced_rows: true,
        includes_far_rows: true,
        ..Request::layer(input, &FIELDS, GeometryTypes::POINTS).within(&is_near)
    };

    let errors_before = log.error_count();
    let mut crossings = Crossings::default();
    let summary = reader.read(request, log, |row| {
        if row.placement != Placement::Far {
            crossings.near.push(read_crossing(row));
        } else if row.has_value("milepost") {
            crossings.lines_elsewhere.insert(line_name(row));
        }
    });

    for file in &summary.files {
        warn_of_likely_columns(file, input, log);
    }
    crossings.has_errors = log.error_count() > errors_before;
    crossings
}

/// What is wrong with its row is kept with it, and counts only if it turns out to be on the track.
fn read_crossing(row: &mut Row<'_>) -> Crossing {
    if row.shape.points.len() > 1 {
        let fix = "Give each its own row, with Multipart to Singleparts.";
        row.error("", "the crossing has several points", fix);
    }

    let closed = read_closed(row);
    let kind = row.keyword("type").unwrap_or(CrossingType::Public);
    let position = row.keyword("position").unwrap_or(CrossingPosition::AtGrade);
    let quiet_zone = row.keyword("quiet_zone").unwrap_or(QuietZone::None);
    // Where one of these is blank, horns are taken to sound, with a warning.
    let blank_columns = ["position", "type"]
        .into_iter()
        .filter(|field| row.file.has(field) && !row.has_value(field))
        .collect();
    let row_log = row.take_log();

    Crossing {
        location: row.location(),
        id: compact_text(row, "id").unwrap_or_else(|| row.number.to_string().into()),
        name: compact_text(row, "name"),
        line: line_name(row),
        state: row.text("state").and_then(|text| UsState::parse(&text)),
        points: row.shape.points.clone(),
        milepost: readable_milepost(row),
        closed,
        kind,
        position,
        quiet_zone,
        is_pathway: is_pathway(row),
        has_wayside_horn: has_wayside_horn(row),
        blank_columns,
        row_log: (!row_log.is_empty()).then(|| Box::new(row_log)),
    }
}

fn compact_text(row: &Row<'_>, field: &str) -> Option<CompactString> {
    row.text(field).map(|text| text.as_ref().into())
}

fn line_name(row: &Row<'_>) -> LineName {
    let railroad = row.text("railroad");
    let route = row.text("route");
    LineName::new(railroad.as_deref(), route.as_deref())
}

/// The inventory's mileposts are free text. One that cannot be read places nothing, which is
/// reported later.
fn readable_milepost(row: &Row<'_>) -> Option<f64> {
    let text = row.text("milepost")?;
    parse_number(&text, &["mp"], row.file.decimal_mark()).ok()
}

/// Whether the crossing is closed: by its own column, or else by the reason for its last update.
fn read_closed(row: &mut Row<'_>) -> bool {
    if let Some(closed) = row.keyword::<Checkbox>("closed") {
        return closed == Checkbox::Yes;
    }
    let Some(reason) = row.text("reason") else {
        return false;
    };

    let heading = row.file.heading("reason");
    let has_old_codes = heading.is_some_and(|heading| plain(heading) == "reason");
    let code = reason.parse::<f64>();
    code == Ok(REASON_ID_CLOSED)
        || (has_old_codes && code == Ok(OLD_REASON_CLOSED))
        || plain(&reason).starts_with("closed")
}

fn is_pathway(row: &Row<'_>) -> bool {
    let Some(purpose) = row.text("purpose") else {
        // OpenStreetMap has `railway=crossing` for a path.
        return row.text("railway").is_some_and(|tag| tag == "crossing");
    };

    let words = plain(&purpose);
    matches!(purpose.parse(), Ok(PURPOSE_PATHWAY | PURPOSE_STATION))
        || ["path", "ped", "station"]
            .iter()
            .any(|start| words.starts_with(start))
}

fn has_wayside_horn(row: &Row<'_>) -> bool {
    row.text("wayside_horn")
        .is_some_and(|text| Checkbox::parse(&text) == Some(Checkbox::Yes))
}

/// An inventory has hundreds of columns that do not matter, so this warns only of those that look
/// like a missing field.
fn warn_of_likely_columns(file: &FileColumns, input: &InputSettings, log: &mut Log) {
    for (field, hints) in HEADING_HINTS {
        let is_settled = file.has(field)
            || input.fields.contains_key(field)
            || (field == "closed" && file.has("reason"));
        if is_settled {
            continue;
        }

        for heading in &file.unused_headings {
            if is_likely_heading(heading, hints) {
                let message = "the column is not used, so it silences no horn";
                let fix = format!(
                    "If it gives `{field}`, say `fields = {{ {field} = {} }}`; if not, \
                     `fields = {{ {field} = \"\" }}`.",
                    quoted(heading)
                );
                let column = file.location.column(heading);
                log.warn(WarningCode::UnusedColumn, &column, message, fix);
            }
        }
    }
}

/// Whether a heading holds one of the hints, and is not about wayside horns.
fn is_likely_heading(heading: &str, hints: &[&str]) -> bool {
    let heading = plain(heading);
    let holds_any = |words: &[&str]| words.iter().any(|word| heading.contains(word));
    holds_any(hints) && !holds_any(&["wayside", "awhorn"])
}
