//! Crossings, as the FRA inventory, OpenStreetMap or a hand-made list has them.

use compact_str::CompactString;

use crate::base::format::quoted;
use crate::base::log::{Log, WarningCode};
use crate::base::words::{Keyword, keywords, plain};
use crate::geometry::bounds::Bounds;
use crate::input::coordinates::shape::GeometryTypes;
use crate::input::format::Subject;
use crate::input::reader::{FileColumns, Reader, Request};
use crate::input::table::cell;
use crate::input::table::columns::{Field, ROUTE, milepost, text};
use crate::input::table::row::{Location, Row};
use crate::study::inputs::{
    Crossing, CrossingPosition, CrossingType, Crossings, LineName, QuietZone,
};
use crate::study::settings::InputSettings;

static FIELDS: [Field; 13] = [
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
    milepost("milepost", "mp, railroad_milepost_number").forgiving(),
    text("name", "street; street_name, road").forgiving(),
    ROUTE.forgiving(),
    text("railroad", "railroad_code; railroad_name").forgiving(),
    text("purpose", "crossing_purpose_code|xpurpose|crossing_purpose").unless_ambiguous(),
    text("wayside_horn", "; awhornchk|wayside_horn_code").unless_ambiguous(),
    text("railway", "").unless_ambiguous().forgiving(),
];

keywords! {
    /// The inventory writes 1 for yes and 2 for no.
    Checked, "yes or no" {
        Yes = "yes" | "y" | "true" | "1" | "closed",
        No = "no" | "n" | "false" | "0" | "2" | "open",
    }
}

fn is_closed(row: &mut Row<'_>) -> bool {
    // ReasonID has 16 for closed. The inventory's older REASON had 3, and no code above 4.
    let is_old = row
        .origin
        .heading("reason")
        .is_some_and(|heading| plain(heading) == "reason");
    let says_closed = |reason: &str| {
        reason.parse() == Ok(16.0)
            || (is_old && reason.parse() == Ok(3.0))
            || plain(reason).starts_with("closed")
    };
    match row.word::<Checked>("closed") {
        Some(closed) => closed == Checked::Yes,
        None => row
            .text("reason")
            .is_some_and(|reason| says_closed(&reason)),
    }
}

/// Crossing Purpose is 1 for a highway, 2 for a pathway and 3 for a station. OpenStreetMap has `railway=crossing`.
fn is_pathway(row: &Row<'_>) -> bool {
    let says_pathway = |purpose: &str| {
        let words = plain(purpose);
        matches!(purpose.parse(), Ok(2.0 | 3.0))
            || ["path", "ped", "station"]
                .iter()
                .any(|start| words.starts_with(start))
    };
    match row.text("purpose") {
        Some(purpose) => says_pathway(&purpose),
        None => row.text("railway").is_some_and(|tag| tag == "crossing"),
    }
}

/// A word that decides whether horns sound. Where its cell is blank they are taken to, with a warning.
fn or_assumed<W: Keyword>(
    row: &mut Row<'_>,
    field: &'static str,
    usual: W,
    blank: &mut Option<&'static str>,
) -> W {
    if row.origin.has(field) && !row.gives(field) {
        *blank = Some(field);
    }
    row.word(field).unwrap_or(usual)
}

/// An inventory has hundreds of columns that do not matter, so only those that look like a missing field are told of.
fn warn_of_likely_columns(columns: &FileColumns, input: &InputSettings, log: &mut Log) {
    for (field, hints) in [
        ("type", "public private type"),
        ("position", "grade position separat"),
        ("quiet_zone", "quiet qz whist horn"),
        ("closed", "status closed open active"),
    ] {
        if columns.has(field)
            || input.fields.contains_key(field)
            || (field == "closed" && columns.has("reason"))
        {
            continue;
        }
        let is_about_wayside_horns =
            |name: &str| ["wayside", "awhorn"].iter().any(|word| name.contains(word));
        let is_likely = |name: &str| {
            hints.split(' ').any(|hint| name.contains(hint)) && !is_about_wayside_horns(name)
        };
        for name in columns.unused.iter().filter(|name| is_likely(&plain(name))) {
            let fix = format!(
                "If it gives `{field}`, say `fields = {{ {field} = {} }}`; if not, `fields = {{ {field} = \"\" }}`.",
                quoted(name)
            );
            log.warn(
                WarningCode::UnusedColumn,
                &columns.file.column(name),
                "the column is not used, so it silences no horn",
                fix,
            );
        }
    }
}

fn short_text(row: &Row<'_>, field: &str) -> Option<CompactString> {
    row.text(field).map(|text| text.as_ref().into())
}

fn line_name(row: &Row<'_>) -> LineName {
    LineName::new(
        row.text("railroad").as_deref(),
        row.text("route").as_deref(),
    )
}

/// What is wrong with its row is kept with it, and counts only if it turns out to be on the track.
fn crossing(row: &mut Row<'_>) -> Crossing {
    if row.shape.points.len() > 1 {
        row.error(
            "",
            "the crossing has several points",
            "Give each its own row, with Multipart to Singleparts.",
        );
    }
    let milepost = row
        .text("milepost")
        .and_then(|text| cell::number(&text, &["mp"], row.origin.mark.mark()).ok());
    let mut blank = None;
    Crossing {
        location: row.place(),
        id: short_text(row, "id").unwrap_or_else(|| row.number.to_string().into()),
        name: short_text(row, "name"),
        line: line_name(row),
        points: row.shape.points.clone(),
        // The inventory's mileposts are free text. One that cannot be read places nothing, which is reported later.
        milepost,
        closed: is_closed(row),
        kind: or_assumed(row, "type", CrossingType::Public, &mut blank),
        position: or_assumed(row, "position", CrossingPosition::AtGrade, &mut blank),
        quiet_zone: row.word("quiet_zone").unwrap_or(QuietZone::None),
        is_pathway: is_pathway(row),
        has_wayside_horn: row
            .text("wayside_horn")
            .and_then(|text| Checked::parse(&text))
            == Some(Checked::Yes),
        blank,
        row_log: Some(row.take_log())
            .filter(|findings| !findings.is_empty())
            .map(Box::new),
    }
}

pub(crate) fn read(reader: Reader<'_>, input: &InputSettings, log: &mut Log) -> Crossings {
    let errors = log.error_count();
    let mut crossings = Crossings::default();
    let near = |bounds: &Bounds| reader.is_in_neighbourhood(bounds);
    let request = Request {
        subject: Subject::Crossings,
        takes_unplaced: true,
        takes_far: true,
        ..Request::layer(input, &FIELDS, GeometryTypes::POINTS).near(&near)
    };
    let tally = reader.read(request, log, |row| match row.location {
        Location::Far if row.gives("milepost") => {
            drop(crossings.lines_elsewhere.insert(line_name(row)))
        }
        Location::Far => {}
        _ => crossings.near.push(crossing(row)),
    });
    for columns in &tally.files {
        warn_of_likely_columns(columns, input, log);
    }
    Crossings {
        has_errors: log.error_count() > errors,
        ..crossings
    }
}
