//! Crossings, as the FRA inventory or a hand-made list has them.

use super::columns::{Field, ROUTE, milepost, text};
use super::reader::{Reader, Request};
use super::row::Row;
use super::shape::Takes;
use crate::base::format::quoted;
use crate::base::log::{Code, Log};
use crate::base::words::{Word, plain, words};
use crate::study::inputs::{Crossing, CrossingType, Crossings, Position, QuietZone};
use crate::study::settings::Input;

static FIELDS: [Field; 10] = [
    text("id", "crossing_id|crossing|crossing_number|dot_number|xing_id"),
    text("type", "crossing_type_code|typexing|crossing_type"),
    text("position", "crossing_position_code|posxing|crossing_position"),
    text("quiet_zone", "whistle_ban_code|whistban|whistle_ban"),
    text("closed", "crossing_closed|crossingcl"),
    text("reason", "reason_id|reason_code|reason_description"),
    milepost("milepost", "mp, railroad_milepost_number"),
    text("name", "street; street_name, road"),
    ROUTE,
    text("railroad", "railroad_code; railroad_name"),
];

words! {
    /// The national layer writes 1 for closed and 2 for open.
    Closed, "yes or no" {
        Yes = "yes" | "y" | "true" | "1" | "closed",
        No = "no" | "n" | "false" | "0" | "2" | "open",
    }
}

fn is_closed(row: &mut Row<'_>) -> bool {
    // ReasonID has 16 for closed. The inventory's older REASON had 3, and no code above 4.
    let is_old = row.origin.heading("reason").is_some_and(|heading| plain(heading) == "reason");
    let says_closed = |reason: &str| {
        reason.parse() == Ok(16.0) || (is_old && reason.parse() == Ok(3.0)) || plain(reason).starts_with("closed")
    };
    match row.word::<Closed>("closed") {
        Some(closed) => closed == Closed::Yes,
        None => row.text("reason").is_some_and(|reason| says_closed(&reason)),
    }
}

/// A word that decides whether horns sound. Where its cell is blank they are taken to, with a warning.
fn or_assumed<W: Word>(row: &mut Row<'_>, field: &'static str, usual: W, blank: &mut Option<&'static str>) -> W {
    if row.origin.has(field) && !row.gives(field) {
        *blank = Some(field);
    }
    row.word(field).unwrap_or(usual)
}

/// An inventory has hundreds of columns that do not matter, so only those that look like a missing field are told of.
fn warn_of_likely_columns(row: &mut Row<'_>, input: &Input) {
    for (field, hints) in [
        ("type", "public private type"),
        ("position", "grade position separat"),
        ("quiet_zone", "quiet qz whist horn"),
        ("closed", "status closed open active"),
    ] {
        let is_settled = row.origin.has(field)
            || input.fields.contains_key(field)
            || (field == "closed" && row.origin.has("reason"));
        for name in
            row.origin.unused().filter(|name| !is_settled && hints.split(' ').any(|hint| plain(name).contains(hint)))
        {
            let fix = format!(
                "If it gives `{field}`, say `fields = {{ {field} = {} }}`; if not, `fields = {{ {field} = \"\" }}`.",
                quoted(name)
            );
            row.log.warn(
                Code::UnusedColumn,
                &row.origin.place.column(name),
                "the column is not used, so it silences no horn",
                fix,
            );
        }
    }
}

pub(crate) fn read(reader: Reader<'_>, input: &Input, log: &mut Log) -> Crossings {
    let (mut near, errors, mut checked) = (Vec::new(), log.error_count(), None);
    let land = reader.frame.and_then(|frame| frame.neighbourhood.get());
    let request = Request { takes_unplaced: true, ..Request::layer(input, &FIELDS, Takes::POINTS).near(land) };
    let tally = reader.read(request, log, |row| {
        let text = |row: &Row<'_>, field| row.text(field).map(|text| text.as_ref().into());
        let (at, closed) = (row.shape.points.first().copied(), is_closed(row));
        // The inventory's mileposts are free text. One that cannot be read places nothing, which is reported later.
        let milepost = row.text("milepost").and_then(|text| super::cell::number(&text, &["mp"], row.origin.mark).ok());
        if row.shape.points.len() > 1 {
            return row.error(
                "",
                "the crossing has several points",
                "Give each its own row, with Multipart to Singleparts.",
            );
        }
        if checked.replace(row.origin.place.file.clone()).as_ref() != Some(&row.origin.place.file) {
            warn_of_likely_columns(row, input);
        }
        let mut blank = None;
        let crossing = Crossing {
            place: row.place(),
            id: text(row, "id").unwrap_or_else(|| row.number.to_string().into()),
            name: text(row, "name"),
            route: text(row, "route"),
            railroad: text(row, "railroad"),
            at,
            milepost,
            kind: or_assumed(row, "type", CrossingType::Public, &mut blank),
            position: or_assumed(row, "position", Position::AtGrade, &mut blank),
            quiet_zone: row.word("quiet_zone").unwrap_or(QuietZone::None),
            closed,
            blank,
        };
        near.push(crossing);
    });
    Crossings { near, far: tally.far, has_errors: log.error_count() > errors }
}
